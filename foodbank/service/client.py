"""Load flows and talk to Prefect's server.

This imports Prefect, so import it only once `server.connected` has set the environment.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import httpx
from prefect import Flow, get_client
from prefect.client.schemas.filters import FlowRunFilter, TaskRunFilter
from prefect.events.worker import EventsWorker
from prefect.flows import load_flow_from_entrypoint
from prefect.logging.handlers import APILogWorker
from prefect.states import Crashed

from foodbank.errors import FoodbankError
from foodbank.resources import bundled
from foodbank.service.server import Server
from foodbank.service.steps import STARTED

RECORD_WITHIN_SECONDS = 60
_PAGE_SIZE = 200  # the most rows that Prefect's API returns at once
_UNFINISHED = ["PENDING", "RUNNING", "CANCELLING"]
_KILLED = "Its process was killed. The next run finishes the job."


def entrypoint(name: str) -> str:
    """Return Prefect's `path:function` for the flow of that name in flows/."""
    return f"{bundled('flows') / name}.py:{name}"


def load_flow(name: str) -> Flow[..., Any]:
    """Return the flow of that name in flows/, loaded by path as a deployment loads it."""
    return load_flow_from_entrypoint(entrypoint(name), use_placeholder_flow=False)


@contextmanager
def talking_to(server: Server) -> Iterator[None]:
    """Check that the server answers, and turn any failure to reach it into a clear error.

    On a server that we have just started, the runs that a killed process left unfinished are marked
    as crashed. Logs and events that are still queued are sent when the block ends.
    """
    try:
        with get_client(sync_client=True) as client:
            running = FlowRunFilter.model_validate({"state": {"type": {"any_": _UNFINISHED}}})
            unfinished = client.read_flow_runs(flow_run_filter=running)  # Tests the login, too.
            if server.process:  # Nothing can be running on a server that we have just started.
                for run in unfinished:
                    client.set_flow_run_state(run.id, Crashed(message=_KILLED), force=True)
        yield
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        status = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None
        if status == httpx.codes.UNAUTHORIZED:
            fault = "wants a login. Set PREFECT_API_AUTH_STRING to user:password"
        else:
            why = status or type(error).__name__
            fault = f"does not answer ({why}). Start it, or correct PREFECT_API_URL"
        raise FoodbankError(f"Prefect's server at {server.address} {fault}.") from None
    finally:
        EventsWorker.drain_all(timeout=RECORD_WITHIN_SECONDS)
        APILogWorker.drain_all(timeout=RECORD_WITHIN_SECONDS)


def wait_until_recorded() -> bool:
    """Wait until the server has recorded how each task ended, and return whether it did in time.

    Task states travel as events, and a server that stops too soon loses the last of them.
    """
    EventsWorker.drain_all(timeout=RECORD_WITHIN_SECONDS)
    deadline = time.monotonic() + RECORD_WITHIN_SECONDS
    with get_client(sync_client=True) as client:
        while STARTED and time.monotonic() < deadline:
            page = TaskRunFilter.model_validate({"id": {"any_": list(STARTED)[:_PAGE_SIZE]}})
            runs = client.read_task_runs(task_run_filter=page)
            STARTED.difference_update(run.id for run in runs if run.state and run.state.is_final())
            if STARTED:
                time.sleep(0.1)
    return not STARTED
