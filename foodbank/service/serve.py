"""The long-running service holds Prefect's server, the deployments, and a runner for them."""

import asyncio
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from foodbank.errors import FoodbankError, SettingsError
from foodbank.service import environment
from foodbank.service.guard import is_loopback
from foodbank.service.server import connected
from foodbank.service.watchdog import exiting_if_lost, stop_children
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
        from foodbank.service import client, notify, runner

        def ready(outlook: list[str]) -> None:
            for line in (f"Prefect UI: {server.ui_url}", *outlook):
                announce(line)
            progress("Press Ctrl-C to stop.")

        alarm = notify.Alarm()
        try:
            with (
                exiting_if_lost(server, alarm.sound),
                client.talking_to(server),
                _own_temp_folder(),
            ):
                alarm.refresh()
                asyncio.run(runner.run_schedules(workspace, bool(server.process), alarm, ready))
        except SettingsError:
            raise  # It never started, and systemd would have the alarm sound at each new try.
        except Exception as error:
            is_for_users = isinstance(error, FoodbankError)  # Another's text may hold a secret.
            alarm.sound(str(error) if is_for_users else f"{type(error).__name__}. See its log.")
            raise
        finally:
            stop_children(but=server.process.pid if server.process else None)


@contextmanager
def _own_temp_folder() -> Iterator[None]:
    """Make a new folder this process's temporary one, for the length of the block.

    Prefect's runner works in a subfolder of a fixed name, which in /tmp may be another user's.
    """
    with tempfile.TemporaryDirectory() as folder:
        tempfile.tempdir = folder
        try:
            yield
        finally:
            tempfile.tempdir = None
