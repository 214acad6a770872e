"""Register the flows that the service offers. What was chosen in the UI stays as it is."""

import asyncio
import sys
from dataclasses import dataclass
from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import PrefectClient
from prefect.client.schemas.actions import DeploymentScheduleCreate, DeploymentUpdate
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.schedules import CronSchedule
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.variables import Variable

from foodbank import __version__
from foodbank.service.client import entrypoint
from foodbank.settings import Settings
from foodbank.workspace import Workspace

# All that a restart sends again. Parameters, tags and the rest belong to whoever edits them.
_FROM_THE_CODE = {"name", "flow_name", "entrypoint", "version", "description", "paused"}


@dataclass(frozen=True)
class ServedFlow:
    """A flow that has a deployment, and so can be started from the UI or by a schedule."""

    name: str  # of the file in flows/, of its function, and of the deployment and its schedule
    flow_name: str
    setting: str | None = None  # the setting that holds its cron schedule, if it can have one
    noun: str = "run"  # what messages call one run of it

    def schedule_in(self, settings: Settings) -> CronSchedule | None:
        """Return the schedule that the settings give this flow, or None if they give it none."""
        cron = getattr(settings, self.setting) if self.setting else None
        return CronSchedule(cron=cron, timezone=settings.timezone) if cron else None


SERVED = (
    ServedFlow("monthly", "foodbank", "schedule"),
    ServedFlow("round", "foodbank-round", "round_schedule", noun="round"),
    ServedFlow("approval", "foodbank-approval"),
)


async def register(
    settings: Settings, executor: Runner | str
) -> dict[ServedFlow, DeploymentResponse]:
    """Create or update the deployments, and return each as the server now has it.

    `executor` is the runner that will run them, or the name of a work pool. A flow whose
    schedule has always been blank is not in use, and gets no deployment.
    """
    registered = {}
    async with get_client() as client:
        for flow in SERVED:
            try:
                before = await client.read_deployment_by_name(f"{flow.flow_name}/{flow.name}")
            except ObjectNotFound:
                before = None
            if before or flow.schedule_in(settings) or not flow.setting:
                deployment_id = await _create_or_update(client, flow, before, executor)
                if flow.setting:
                    await _set_schedule(client, flow, settings, deployment_id)
                registered[flow] = await client.read_deployment(deployment_id)
    return registered


async def _create_or_update(
    client: PrefectClient,
    flow: ServedFlow,
    before: DeploymentResponse | None,
    executor: Runner | str,
) -> UUID:
    deployment = RunnerDeployment.from_entrypoint(
        entrypoint(flow.name), flow.name, version=__version__, paused=bool(before and before.paused)
    )
    deployment.model_fields_set.intersection_update(_FROM_THE_CODE)
    if isinstance(executor, Runner):
        deployment_id = await executor.aadd_deployment(deployment)
    else:
        deployment_id = await deployment.aapply(work_pool_name=executor)
    # Without this step, each run would copy the folder that the deployment was first made in.
    stay = {"prefect.deployments.steps.set_working_directory": {"directory": str(Path.cwd())}}
    await client.update_deployment(deployment_id, DeploymentUpdate(pull_steps=[stay]))
    return deployment_id


async def _set_schedule(
    client: PrefectClient, flow: ServedFlow, settings: Settings, deployment_id: UUID
) -> None:
    """Apply the settings' schedule if it has changed since we last applied it.

    So the later change wins, whether it was made in the settings or in the UI. A Prefect variable
    remembers what we last applied.
    """
    wanted, variable = flow.schedule_in(settings), f"foodbank_applied_{flow.setting}"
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


if __name__ == "__main__":  # deploy/start-worker.sh names its work pool.
    asyncio.run(register(Workspace.open().settings, sys.argv[1]))
