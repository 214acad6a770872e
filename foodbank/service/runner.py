"""Register the monthly deployment, and run whatever falls due."""

import asyncio
import signal
from collections.abc import Callable
from datetime import datetime
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron

from foodbank import __version__
from foodbank.errors import FoodbankError
from foodbank.service.client import entrypoint
from foodbank.service.server import START_WITHIN_SECONDS, Server
from foodbank.service.steps import SCHEDULED_TAG
from foodbank.settings import Settings


def run_schedule(settings: Settings, server: Server, ready: Callable[[datetime], None]) -> None:
    deployment = RunnerDeployment.from_entrypoint(
        entrypoint("monthly"),
        name="monthly",
        schedule=Cron(settings.schedule, timezone=settings.timezone, slug="monthly"),
        version=__version__,
    )
    asyncio.run(_run(deployment, server, ready))


async def _run(
    deployment: RunnerDeployment, server: Server, ready: Callable[[datetime], None]
) -> None:
    # Left unpaused, a run that falls due while we are down is late instead of lost. There is no
    # concurrency slot that a killed run could keep: the database's lock orders the writers.
    runner = Runner(
        "foodbank", query_seconds=3, prefetch_seconds=0, limit=1, pause_on_shutdown=False
    )
    deployment_id = await runner.aadd_deployment(deployment)
    ready(await _next_due(deployment_id))
    await _repeat_if_cut_short(deployment_id)
    running = asyncio.create_task(runner.start())
    while not (runner.started or running.done()):
        await asyncio.sleep(0.05)
    signal.signal(signal.SIGINT, runner.handle_sigterm)
    while not running.done():
        await asyncio.wait([running], timeout=1)
        if server.process and server.process.poll() is not None:
            raise FoodbankError("Prefect's server has stopped. See .prefect/server.log.")
    await running


async def _scheduled_runs(deployment_id: UUID, **conditions: object) -> list[FlowRun]:
    """The latest first."""
    async with get_client() as client:
        return await client.read_flow_runs(
            deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [deployment_id]}}),
            flow_run_filter=FlowRunFilter.model_validate(
                {"tags": {"all_": [SCHEDULED_TAG]}, **conditions}
            ),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
        )


async def _repeat_if_cut_short(deployment_id: UUID) -> None:
    """A scheduled run that was stopped or killed must not wait a month for the next."""
    past = await _scheduled_runs(deployment_id, state={"type": {"not_any_": ["SCHEDULED"]}})
    if past and past[0].state_type in ("CRASHED", "CANCELLED"):
        async with get_client() as client:
            await client.create_flow_run_from_deployment(deployment_id, tags=[SCHEDULED_TAG])


async def _next_due(deployment_id: UUID) -> datetime:
    """Waits for the scheduler: only a run that it has made survives our being down."""
    for _ in range(START_WITHIN_SECONDS * 2):
        ahead = {"after_": datetime.now().astimezone()}
        runs = await _scheduled_runs(deployment_id, expected_start_time=ahead)
        if runs and runs[-1].expected_start_time:
            return runs[-1].expected_start_time
        await asyncio.sleep(0.5)
    raise FoodbankError(
        "Prefect's server scheduled no run. Check that its scheduler is switched on."
    )
