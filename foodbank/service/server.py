"""Find a Prefect server: the one in PREFECT_API_URL, the workspace's `serve`, or a new one."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
from filelock import FileLock, Timeout

from foodbank.errors import FoodbankError, SettingsError
from foodbank.service import environment, proxies
from foodbank.service.guard import is_loopback
from foodbank.workspace import Progress

START_WITHIN_SECONDS = 180
_SERVED_BY_DEFAULT = "http://127.0.0.1:4200/api"
# For one run, skip the slow parts of a start: copying the UI and registering every block type.
_FOR_ONE_RUN = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}


@dataclass(frozen=True)
class Server:
    """A Prefect server that is ready for requests."""

    api_url: str
    process: "subprocess.Popen[bytes] | None" = None  # if we started it

    @property
    def ui_url(self) -> str:
        """The address of the newer UI. Prefect 3.10 removes the older one, which has no /v2."""
        return f"{self.address}/v2"

    @property
    def address(self) -> str:
        """The server's address with no login in it, which is safe to print."""
        return str(httpx.URL(self.api_url).copy_with(userinfo=b"")).rstrip("/").removesuffix("/api")

    def accepts_connections(self) -> bool:
        """Return whether anything is still there. A slow or busy server counts as there."""
        try:
            httpx.get(f"{self.api_url.rstrip('/')}/health", timeout=10)
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            return "SSL" in str(error)  # Prefect may have been given a certificate that we lack.
        except (httpx.HTTPError, httpx.InvalidURL):
            pass
        return True


@contextmanager
def connected(
    home: Path,
    progress: Progress,
    bind: tuple[str, int] | None = None,
    meanwhile: Callable[[], object] = lambda: None,
) -> Iterator[Server]:
    """Point Prefect at a server for the length of the block. Import Prefect only inside it.

    `bind` is the host and port on which `serve` wants a new server. `meanwhile` is called while a
    new server starts, and may import Prefect too.
    """
    environment.prepare(home)
    if url := os.environ.get("PREFECT_API_URL"):
        yield _point_at(url, on_this_machine=False)
        return
    state = home / ".prefect"
    state.mkdir(mode=0o700, exist_ok=True)
    # One server at a time may use the state. The system frees this lock when its holder dies.
    lock = FileLock(state / "server.lock")
    address = state / "serve.url"  # where a running `serve` tells other commands its address
    waiting = False
    while not _acquired(lock):
        if served := _served_at(address):
            if bind:
                raise SettingsError(f"This workspace is already served at {served.ui_url}.")
            yield _point_at(served.api_url)
            return
        if not waiting:
            progress("Waiting for another foodbank process in this workspace")
        waiting = True
    try:
        address.unlink(missing_ok=True)
        progress("Starting Prefect's server")
        with _started(state, bind, meanwhile) as server:
            if bind:
                address.write_text(server.api_url)
            yield server
    finally:
        address.unlink(missing_ok=True)
        lock.release()


def _point_at(api_url: str, on_this_machine: bool = True) -> Server:
    os.environ["PREFECT_API_URL"] = api_url
    with suppress(httpx.InvalidURL):  # The first request says so.
        host = httpx.URL(api_url).host
        if on_this_machine or is_loopback(host):
            proxies.bypass_for(host)
        if api_url.rstrip("/").endswith("/api"):  # Prefect Cloud has links of its own.
            os.environ.setdefault("PREFECT_UI_URL", Server(api_url).ui_url)
    return Server(api_url)


def _acquired(lock: FileLock) -> bool:
    with suppress(Timeout):
        return bool(lock.acquire(timeout=0.3))
    return False


def _served_at(address: Path) -> Server | None:
    """Return the server whose URL is in the file `address`, if it answers."""
    with suppress(FileNotFoundError):
        url = address.read_text()
        return Server(url) if url and _is_up(url) else None
    return None


def _is_up(api_url: str) -> bool:
    try:
        return httpx.get(f"{api_url}/health", timeout=5, trust_env=False, verify=False).is_success
    except httpx.HTTPError:
        return False


def _free_port(host: str, port: int) -> int:
    """Return `port` if it can be listened on, or any free port if it is 0."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        # Not os.strerror, which does not know Windows' codes for sockets.
        reason = (error.strerror or str(error)).partition(" (while attempting")[0]
        raise SettingsError(
            f"Cannot listen on {host} port {port} ({reason}). Choose another --port or --host."
        ) from None


def _host_in_url(host: str) -> str:
    """Return the host by which this machine reaches a server that listens on `host`."""
    loopback_for_every_address = {"0.0.0.0": "127.0.0.1", "::": "::1"}
    host = loopback_for_every_address.get(host, host)
    return f"[{host}]" if ":" in host else host


def _out_of_reach_of_ctrl_c() -> dict[str, Any]:
    """Return Popen's options for a child that outlives a Ctrl-C, to record how the run ended."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


@contextmanager
def _started(
    state: Path, bind: tuple[str, int] | None, meanwhile: Callable[[], object]
) -> Iterator[Server]:
    """Start a server in a child process, wait until it answers, and stop it after the block."""
    host, port = bind or ("127.0.0.1", 0)
    port = _free_port(host, port)
    if not bind:  # This server has no UI and soon ends, so links lead to where `serve` will be.
        os.environ.setdefault("PREFECT_UI_URL", Server(_SERVED_BY_DEFAULT).ui_url)
    url = _point_at(f"http://{_host_in_url(host)}:{port}/api").api_url
    settings = environment.server_defaults(state)
    log = state / "server.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "foodbank.service.server_process", host, str(port)],
            env={**settings, **os.environ, **({} if bind else _FOR_ONE_RUN)},
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            **_out_of_reach_of_ctrl_c(),
        )
    try:
        meanwhile()
        deadline = time.monotonic() + START_WITHIN_SECONDS
        while not _is_up(url):
            if process.poll() is not None or time.monotonic() > deadline:
                raise FoodbankError(
                    f"Prefect's server did not start. See {log}. Meanwhile `foodbank ingest` and "
                    "`foodbank allocate` work without it."
                )
            time.sleep(0.1)
        yield Server(url, process)
    finally:
        try:
            process.communicate(timeout=15)  # Closes its pipe, which asks it to stop.
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
