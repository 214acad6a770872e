"""Run whatever the deployments' schedules make due."""

import asyncio
import signal
from collections.abc import Callable
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from prefect import get_client
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.sorting import FlowRunSort
from prefect.runner import Runner

from foodbank.errors import FoodbankError
from foodbank.service.deployments import ScheduledFlow, register
from foodbank.service.server import START_WITHIN_SECONDS, Server
from foodbank.service.steps import SCHEDULED_TAG
from foodbank.settings import Settings

_STOPPED_WITH_US = "Runner is shutting down."  # Prefect's words, on a run that it cancels then
_SCHEDULER_LOOKS_WITHIN_SECONDS = 15


async def run_schedules(
    settings: Settings, server: Server, ready: Callable[[list[str]], None]
) -> None:
    """Register the deployments, and run what falls due until a signal stops the runner.

    Once the runner has started, `ready` is called with a sentence for each schedule on what is due
    next.
    """
    # Left unpaused, a run that falls due while we are down is late instead of lost. There is no
    # concurrency slot that a killed run could keep: the database's lock orders the writers.
    runner = Runner(
        "foodbank", query_seconds=3, prefetch_seconds=0, limit=1, pause_on_shutdown=False
    )
    deployments = await register(settings, runner)
    outlook = [await _outlook(flow, found, settings) for flow, found in deployments.items()]
    for deployment in filter(_is_on, deployments.values()):
        await _repeat_if_cut_short(deployment)
    running = asyncio.create_task(runner.start())
    while not (runner.started or running.done()):
        await asyncio.sleep(0.05)
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    if runner.started:  # Only now does a signal stop it cleanly.
        ready(outlook)
    while not running.done():
        await asyncio.wait([running], timeout=1)
        if server.process and server.process.poll() is not None:
            raise FoodbankError("Prefect's server has stopped. See .prefect/server.log.")
    await running


def _is_on(deployment: DeploymentResponse) -> bool:
    return not deployment.paused and any(schedule.active for schedule in deployment.schedules)


async def _scheduled_runs(deployment: DeploymentResponse, **conditions: object) -> list[FlowRun]:
    """Return the runs of a deployment's schedule that meet `conditions`, latest first."""
    async with get_client() as client:
        return await client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [deployment.id]}}),
            flow_run_filter=FlowRunFilter.model_validate(
                {"tags": {"all_": [SCHEDULED_TAG]}, **conditions}
            ),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
        )


async def _repeat_if_cut_short(deployment: DeploymentResponse) -> None:
    """Start the last scheduled run again if it was killed, or was stopped with the service.

    One that a person cancelled stays cancelled.
    """
    past = await _scheduled_runs(
        deployment,
        state={"type": {"not_any_": ["SCHEDULED"]}},
        expected_start_time={"before_": datetime.now(UTC)},
    )
    if not (past and (state := past[0].state)):
        return
    if state.is_crashed() or (state.is_cancelled() and state.message == _STOPPED_WITH_US):
        async with get_client() as client:
            await client.create_flow_run_from_deployment(
                deployment.id, tags=[SCHEDULED_TAG], idempotency_key=f"repeat {past[0].id}"
            )


async def _outlook(flow: ScheduledFlow, deployment: DeploymentResponse, settings: Settings) -> str:
    """Return a sentence that says when the flow is next due, or why it is not."""
    wanted, schedules = flow.schedule_in(settings), [s.schedule for s in deployment.schedules]
    if not (wanted or schedules):
        return f"No {flow.noun} is due: {flow.setting} is blank."
    if not _is_on(deployment):
        return f"No {flow.noun} is due: the schedule of {flow.name} was stopped in the UI."
    if not (due := await _next_due(deployment)):
        return f"No {flow.noun} is due for now: the coming ones were cancelled in the UI."
    local = due.astimezone(ZoneInfo(settings.timezone))
    edited = "" if schedules == [wanted] else f" (as set in the UI, and not by {flow.setting})"
    return f"Next {flow.noun} due: {local:%Y-%m-%d %H:%M} {settings.timezone}{edited}"


async def _next_due(deployment: DeploymentResponse) -> datetime | None:
    """Return when the next run is due, or None if the coming ones were all cancelled.

    This waits for Prefect's scheduler, since only a run that it has made survives our being down.
    """
    for waited in range(START_WITHIN_SECONDS * 2):
        ahead = await _scheduled_runs(deployment, expected_start_time={"after_": datetime.now(UTC)})
        if waiting := [run for run in ahead if run.state and run.state.is_scheduled()]:
            return waiting[-1].expected_start_time
        if ahead and waited > _SCHEDULER_LOOKS_WITHIN_SECONDS * 2:
            return None
        await asyncio.sleep(0.5)
    raise FoodbankError(
        "Prefect's server scheduled no run. Check that its scheduler is switched on."
    )
