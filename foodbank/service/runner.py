"""Run whatever the deployments' schedules make due, and whatever is started from the UI."""

import asyncio
import signal
from collections.abc import Callable
from datetime import UTC, datetime

from prefect import get_client
from prefect.client.schemas.responses import DeploymentResponse
from prefect.runner import Runner

from foodbank.service.deployments import register
from foodbank.service.notify import Alarm
from foodbank.service.outlook import is_on, outlook, scheduled_runs
from foodbank.service.steps import SCHEDULED_TAG
from foodbank.workspace import Workspace

_STOPPED_WITH_US = "Runner is shutting down."  # Prefect's words, on a run that it cancels then
_REFRESH_ALARM_EVERY_SECONDS = 60  # The block may be made or edited in the UI at any time.


async def run_schedules(
    workspace: Workspace, on_own_server: bool, alarm: Alarm, ready: Callable[[list[str]], None]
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
    deployments = await register(workspace, runner, on_own_server)
    sentences = [
        await outlook(flow, deployment, workspace.settings)
        for flow, deployment in deployments.items()
        if flow.setting
    ]
    for deployment in filter(is_on, deployments.values()):
        await _repeat_if_cut_short(deployment)
    running = asyncio.create_task(runner.start())
    while not (runner.started or running.done()):
        await asyncio.sleep(0.05)
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    if runner.started:  # Only now does a signal stop it cleanly.
        ready(sentences)
    while not running.done():
        await asyncio.wait([running], timeout=_REFRESH_ALARM_EVERY_SECONDS)
        if not running.done():
            await asyncio.to_thread(alarm.refresh)
    await running


async def _repeat_if_cut_short(deployment: DeploymentResponse) -> None:
    """Start the last scheduled run again if it was killed, or was stopped with the service.

    One that a person cancelled stays cancelled.
    """
    past = await scheduled_runs(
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
