"""Register the flows that run on a schedule. What was chosen in the UI stays as it is."""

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
class Scheduled:
    name: str  # of the file in flows/, of its function, and of the deployment and its schedule
    flow_name: str
    setting: str
    noun: str

    def wanted(self, settings: Settings) -> CronSchedule | None:
        cron = getattr(settings, self.setting)
        return CronSchedule(cron=cron, timezone=settings.timezone) if cron else None


SCHEDULED = (
    Scheduled("monthly", "foodbank", "schedule", "run"),
    Scheduled("round", "foodbank-round", "round_schedule", "round"),
)


async def register(settings: Settings, by: Runner | str) -> dict[Scheduled, DeploymentResponse]:
    """For a runner, or the work pool of that name. One that never had a schedule is left out."""
    registered = {}
    async with get_client() as client:
        for each in SCHEDULED:
            try:
                before = await client.read_deployment_by_name(f"{each.flow_name}/{each.name}")
            except ObjectNotFound:
                before = None
            if before or each.wanted(settings):
                deployment_id = await _apply(client, each, before, by)
                await _schedule(client, each, settings, deployment_id)
                registered[each] = await client.read_deployment(deployment_id)
    return registered


async def _apply(
    client: PrefectClient, each: Scheduled, before: DeploymentResponse | None, by: Runner | str
) -> UUID:
    deployment = RunnerDeployment.from_entrypoint(
        entrypoint(each.name), each.name, version=__version__, paused=bool(before and before.paused)
    )
    deployment.model_fields_set.intersection_update(_FROM_THE_CODE)
    if isinstance(by, Runner):
        deployment_id = await by.aadd_deployment(deployment)
    else:
        deployment_id = await deployment.aapply(work_pool_name=by)
    # Without this step, each run would copy the folder that the deployment was first made in.
    stay = {"prefect.deployments.steps.set_working_directory": {"directory": str(Path.cwd())}}
    await client.update_deployment(deployment_id, DeploymentUpdate(pull_steps=[stay]))
    return deployment_id


async def _schedule(
    client: PrefectClient, each: Scheduled, settings: Settings, deployment_id: UUID
) -> None:
    """The later change wins, in the settings or in the UI. A variable says what we last set."""
    wanted, variable = each.wanted(settings), f"foodbank_applied_{each.setting}"
    applied = f"{wanted.cron}, {wanted.timezone}, for {deployment_id}" if wanted else "none"
    if await Variable.aget(variable) == applied:
        return
    schedules = await client.read_deployment_schedules(deployment_id)
    ours = next((schedule for schedule in schedules if schedule.slug == each.name), None)
    if ours and wanted:  # In place, since a cancelled run stays cancelled only under the same id.
        await client.update_deployment_schedule(deployment_id, ours.id, schedule=wanted)
    elif wanted:
        new = DeploymentScheduleCreate(schedule=wanted, slug=each.name)
        await client.create_deployment_schedules(deployment_id, [new])
    elif ours:
        await client.delete_deployment_schedule(deployment_id, ours.id)
    await Variable.aset(variable, applied, overwrite=True)


if __name__ == "__main__":  # deploy/start-worker.sh names its work pool.
    asyncio.run(register(Workspace.open().settings, sys.argv[1]))
