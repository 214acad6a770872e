"""The long-running service holds Prefect's server, the deployments, and a runner for them."""

import asyncio
import os
import signal
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress

import psutil

from foodbank.errors import SettingsError
from foodbank.service import environment
from foodbank.service.guard import is_loopback
from foodbank.service.server import connected
from foodbank.workspace import Progress, Workspace


def serve(
    workspace: Workspace, host: str, port: int, announce: Callable[[str], None], progress: Progress
) -> None:
    """Serve the workspace until Ctrl-C or SIGTERM, and return once every child has stopped."""
    user, _, password = (environment.login() or "").strip(":").partition(":")
    if not is_loopback(host) and not (user and password):
        raise SettingsError(
            f"Serving on {host} would let anyone on the network run flows. Set a login first: "
            "PREFECT_SERVER_API_AUTH_STRING=user:password."
        )
    os.chdir(workspace.home)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with suppress(KeyboardInterrupt), connected(workspace.home, progress, (host, port)) as server:
        from foodbank.service import client, runner

        def ready(outlook: list[str]) -> None:
            for line in (f"Prefect UI: {server.ui_url}", *outlook):
                announce(line)
            progress("Press Ctrl-C to stop.")

        try:
            # Prefect's runner works in runner_storage there, which in /tmp may be another user's.
            with tempfile.TemporaryDirectory() as own_folder, client.talking_to(server):
                tempfile.tempdir = own_folder
                asyncio.run(runner.run_schedules(workspace.settings, server, ready))
        finally:
            tempfile.tempdir = None
            _stop_children(but=server.process.pid if server.process else None)


def _stop_children(but: int | None) -> None:
    """Ask every descendant process but one to stop, and kill those that do not."""
    children = [child for child in psutil.Process().children(recursive=True) if child.pid != but]
    for stop in (psutil.Process.terminate, psutil.Process.kill):
        for child in children:
            with suppress(psutil.NoSuchProcess):
                stop(child)
        _, children = psutil.wait_procs(children, timeout=5)
