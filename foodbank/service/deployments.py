"""Register the flows that the service offers. What was chosen in the UI stays as it is."""

from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.actions import DeploymentScheduleCreate, DeploymentUpdate
from prefect.client.schemas.responses import DeploymentResponse
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.variables import Variable

from foodbank import __version__
from foodbank.service.claims import SET_DIRECTORY_STEP, claim, find
from foodbank.service.client import entrypoint
from foodbank.service.owners import Owner
from foodbank.service.served import SERVED, ServedFlow, with_slug
from foodbank.settings import Settings
from foodbank.workspace import Workspace

# All that a restart sends again. Parameters, tags and the rest belong to whoever edits them.
_FROM_THE_CODE = {"name", "flow_name", "entrypoint", "version", "description", "paused"}


async def register(
    workspace: Workspace, executor: Runner | str, on_own_server: bool = False
) -> dict[ServedFlow, DeploymentResponse]:
    """Create or update the workspace's deployments, and return each as the server now has it.

    `executor` is the runner that will run them, or the name of a work pool. A flow whose
    schedule has always been blank is not in use, and gets no deployment.
    """
    registered, settings = {}, workspace.settings
    async with get_client() as client:
        owner = await claim(client, workspace, on_own_server)
        for flow in SERVED:
            before = await find(client, flow, settings.slug)
            if before or flow.schedule_in(settings) or not flow.setting:
                deployment_id = await _create_or_update(flow, settings.slug, before, executor)
                await _bind(client, deployment_id, owner, before)
                if flow.setting:
                    await _set_schedule(client, flow, settings, deployment_id)
                registered[flow] = await client.read_deployment(deployment_id)
    return registered


async def _create_or_update(
    flow: ServedFlow, slug: str, before: DeploymentResponse | None, executor: Runner | str
) -> UUID:
    deployment = RunnerDeployment.from_entrypoint(
        entrypoint(flow.name),
        flow.deployment_name(slug),
        version=__version__,
        paused=bool(before and before.paused),
    )
    deployment.model_fields_set.intersection_update(_FROM_THE_CODE)
    if isinstance(executor, Runner):
        return await executor.aadd_deployment(deployment)
    return await deployment.aapply(work_pool_name=executor)


async def _bind(
    client: PrefectClient, deployment_id: UUID, owner: Owner, before: DeploymentResponse | None
) -> None:
    """Say in the deployment which workspace it belongs to, and where its runs start."""
    job_variables = dict((before and before.job_variables) or {})
    job_variables["env"] = (job_variables.get("env") or {}) | owner.variables
    # Without this step, each run would copy the folder that the deployment was first made in.
    stay = {SET_DIRECTORY_STEP: {"directory": str(Path.cwd())}}
    update = DeploymentUpdate(pull_steps=[stay], job_variables=job_variables)
    await client.update_deployment(deployment_id, update)


async def _set_schedule(
    client: PrefectClient, flow: ServedFlow, settings: Settings, deployment_id: UUID
) -> None:
    """Apply the settings' schedule if it has changed since we last applied it.

    So the later change wins, whether it was made in the settings or in the UI. A Prefect variable
    remembers what we last applied.
    """
    wanted = flow.schedule_in(settings)
    variable = with_slug(f"foodbank_applied_{flow.setting}", settings.slug)
    applied = f"{wanted.cron}, {wanted.timezone}, for {deployment_id}" if wanted else "none"
    if await Variable.aget(variable) == applied:
        return
    schedules = await client.read_deployment_schedules(deployment_id)
    ours = next((schedule for schedule in schedules if schedule.slug == flow.name), None)
    if ours and wanted:  # In place, since a cancelled run stays cancelled only under the same id.
        await client.update_deployment_schedule(deployment_id, ours.id, schedule=wanted)
    elif wanted:
        new = DeploymentScheduleCreate(schedule=wanted, slug=flow.name)
        await client.create_deployment_schedules(deployment_id, [new])
    elif ours:
        await client.delete_deployment_schedule(deployment_id, ours.id)
    await Variable.aset(variable, applied, overwrite=True)
