"""End a command whose Prefect server has gone.

Prefect's clients go on retrying a dead server for many minutes, even while the process exits, and
cannot be told to give up. So the process is ended from another thread. That is as safe as a kill:
each file and each run is stored whole or not at all, and no lock outlives its process.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil
from rich.console import Console

from foodbank.progress import show
from foodbank.service.server import Server

# Another's server may only be restarting, which takes less than this.
PATIENCE_SECONDS = 60
_LOOK_EVERY_SECONDS = 1
_SAFE = "Nothing was half stored. Run the command again."


@contextmanager
def exiting_if_lost(server: Server, tell: Callable[[str], None] | None = None) -> Iterator[None]:
    """Exit with status 1 if the server dies during the block. `tell` is given the reason first."""
    block_ended = threading.Event()

    def watch() -> None:
        if reason := _wait_for_loss(server, block_ended):
            try:
                show(reason)
                Console(stderr=True).show_cursor()  # A progress bar may have hidden it.
                if tell:
                    tell(reason)
                stop_children()
            finally:
                os._exit(1)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        block_ended.set()
        if server.process and server.process.poll() is not None:
            watcher.join()  # It has the last word, and not an error that the loss caused.


def _wait_for_loss(server: Server, block_ended: threading.Event) -> str | None:
    """Return a message once the server is lost, or None if the block ends first."""
    last_answer = time.monotonic()
    while True:
        has_ended = block_ended.wait(_LOOK_EVERY_SECONDS)
        if server.process and server.process.poll() is not None:
            return f"Prefect's server has stopped. See .prefect/server.log. {_SAFE}"
        if has_ended:
            return None
        if server.process or server.accepts_connections():
            last_answer = time.monotonic()
        elif time.monotonic() - last_answer > PATIENCE_SECONDS:
            return f"Prefect's server at {server.address} has stopped answering. Start it. {_SAFE}"


def stop_children(but: int | None = None) -> None:
    """Ask every descendant process to stop, but for one id, and kill those that do not."""
    children = [child for child in psutil.Process().children(recursive=True) if child.pid != but]
    for stop in (psutil.Process.terminate, psutil.Process.kill):
        for child in children:
            with suppress(psutil.NoSuchProcess):
                stop(child)
        _, children = psutil.wait_procs(children, timeout=5)
