"""Run a flow from the command line."""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from foodbank.service.server import connected
from foodbank.service.watchdog import exiting_if_lost
from foodbank.workspace import Progress


def run_flow(
    home: Path,
    name: str,
    parameters: dict[str, Any],
    progress: Progress,
    options: Callable[[], dict[str, Any]] = dict,
) -> Any:
    """Run the flow `name` in the workspace `home`, and return its result or raise its error.

    `options` returns arguments for `Flow.with_options`. It is a function so that it can import
    Prefect, which must wait until the server is chosen.
    """
    # The command prints its own progress and errors. Prefect's log goes to the UI.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")

    @cache
    def flow() -> Any:
        from foodbank.service.client import load_flow

        return load_flow(name)

    with connected(home, progress, meanwhile=flow) as server:
        from foodbank.service import client

        with exiting_if_lost(server), client.talking_to(server):
            state = flow().with_options(**options())(**parameters, return_state=True)
            if server.process and not client.wait_until_recorded():
                progress("Prefect's server did not record every task. The results stand.")
            return state.result()
