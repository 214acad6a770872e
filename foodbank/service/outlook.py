"""Say when each schedule is next due. No answer here stops the service."""

import asyncio
import time
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from prefect import get_client
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.sorting import FlowRunSort
from prefect.server.schemas.core import DeploymentSchedule

from foodbank.service.served import ServedFlow
from foodbank.service.steps import SCHEDULED_TAG
from foodbank.settings import Settings

# Prefect makes runs 100 days ahead. A day less keeps us clear of that edge.
_SCHEDULED_AHEAD = timedelta(days=99)
# Its scheduler looks at changed deployments every 5 seconds, and at all of them every 60.
_QUICK_LOOK_SECONDS = 15
_FULL_LOOK_SECONDS = 90


def is_on(deployment: DeploymentResponse) -> bool:
    """Return whether the deployment has a schedule that nobody has paused."""
    return not deployment.paused and any(schedule.active for schedule in deployment.schedules)


async def scheduled_runs(deployment: DeploymentResponse, **conditions: object) -> list[FlowRun]:
    """Return the runs of a deployment's schedule that meet `conditions`, latest first."""
    async with get_client() as client:
        return await client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [deployment.id]}}),
            flow_run_filter=FlowRunFilter.model_validate(
                {"tags": {"all_": [SCHEDULED_TAG]}, **conditions}
            ),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
        )


async def outlook(flow: ServedFlow, deployment: DeploymentResponse, settings: Settings) -> str:
    """Return a sentence that says when the flow is next due, or why it is not."""
    wanted = flow.schedule_in(settings)
    schedules = [each.schedule for each in deployment.schedules]
    if not (wanted or schedules):
        return f"No {flow.noun} is due: {flow.setting} is blank."
    if not is_on(deployment):
        return f"No {flow.noun} is due: the schedule of {deployment.name} was stopped in the UI."
    if not (due := await _next_by_the_calendar(deployment)):
        return f"No {flow.noun} is due: {deployment.name} has no more dates in the UI."
    remark = "" if schedules == [wanted] else f" (as set in the UI, and not by {flow.setting})"
    if due - datetime.now(UTC) < _SCHEDULED_AHEAD:
        coming = await _wait_for_the_scheduler(deployment)
        if waiting := _times_still_waiting(coming):
            due = min(waiting)
        elif coming:
            return f"No {flow.noun} is due for now: the coming ones were cancelled in the UI."
        else:
            remark += ", but Prefect has not scheduled it. Check that its scheduler is switched on."
    local = due.astimezone(ZoneInfo(settings.timezone))
    return f"Next {flow.noun} due: {local:%Y-%m-%d %H:%M} {settings.timezone}{remark}"


async def _next_by_the_calendar(deployment: DeploymentResponse) -> datetime | None:
    """Return the earliest coming date of the active schedules, however far off it is."""
    dates: list[datetime] = []
    for each in deployment.schedules:
        if each.active:
            # Only the server's classes of schedule can work out dates.
            on_server = DeploymentSchedule.model_validate({"schedule": each.schedule.model_dump()})
            try:
                dates += await on_server.schedule.get_dates(n=1)
            except ValueError:  # The UI accepts a day that never comes, such as 30 February.
                continue
    return min(dates, default=None)


async def _wait_for_the_scheduler(deployment: DeploymentResponse) -> list[FlowRun]:
    """Return the coming runs once Prefect has made them, or none if it makes none in time.

    We wait because only a run that it has made survives our being down when the run falls due.
    """
    started = time.monotonic()
    while True:
        coming = await scheduled_runs(deployment, expected_start_time={"after_": datetime.now(UTC)})
        patience = _QUICK_LOOK_SECONDS if coming else _FULL_LOOK_SECONDS
        if _times_still_waiting(coming) or time.monotonic() - started > patience:
            return coming
        await asyncio.sleep(0.5)


def _times_still_waiting(runs: list[FlowRun]) -> list[datetime]:
    waiting = [run for run in runs if run.state and run.state.is_scheduled()]
    return [run.expected_start_time for run in waiting if run.expected_start_time]
