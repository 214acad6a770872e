"""Real processes, and Prefect's API as a browser uses it."""

import os
import pty
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from shortcuts import made_once

FOODBANK = [sys.executable, "-m", "foodbank"]
FINAL = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(look, seconds=180):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if found := look():
                return found
        time.sleep(0.3)
    raise TimeoutError(f"Still waiting after {seconds} s")


def alive(processes):
    living = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                living.append(process)
    return living


# Starts and stops a server as `foodbank serve` does, in a workspace that has never had one.
_FIRST_START = """
import pathlib, sys
from foodbank.service.server import connected
with connected(pathlib.Path(sys.argv[1]), print, ("127.0.0.1", 0)):
    pass
"""


def give_prefects_state(folder):
    """Put a ready database of Prefect's in `folder`. Making one is most of a server's start."""

    def first_start(home):
        subprocess.run([sys.executable, "-c", _FIRST_START, home], check=True)

    if not (folder / "prefect.db").exists():
        ready = made_once("prefect", first_start) / ".prefect"
        folder.mkdir(mode=0o700, exist_ok=True)
        for file in [*ready.glob("prefect.db*"), ready / "memo_store.toml"]:
            shutil.copy(file, folder)
        (folder / "ui").symlink_to(ready / "ui")


def _state_of_its_server(command, environment):
    """Return the folder of the server on SQLite that the command would start, if it starts one."""
    if {"PREFECT_API_URL", "PREFECT_SERVER_DATABASE_CONNECTION_URL"} & environment.keys():
        return None
    if command[:3] == ["prefect", "server", "start"]:
        return Path(environment["PREFECT_HOME"])
    if "FOODBANK_HOME" in environment and {"run", "serve", "study"} & set(command):
        return Path(environment["FOODBANK_HOME"], ".prefect")
    return None


@contextmanager
def started(command, **variables):
    """A process with its `output()`. It and its children end with the block."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        environment = {**os.environ, "PATH": path, "PREFECT_HOME": folder, **variables}
        if state := _state_of_its_server(command, environment):
            give_prefects_state(state)
        process = psutil.Popen(
            [*map(str, command)], env=environment, cwd=folder, stdout=log, stderr=subprocess.STDOUT
        )
        process.output = Path(log.name).read_text
        try:
            yield process
        finally:
            if process.poll() is None:
                for each in [*process.children(recursive=True), process]:
                    with suppress(psutil.NoSuchProcess):
                        each.kill()
                process.wait()
            print(process.output())


def finished(command, status=0, **variables):
    with started(command, **variables) as process:
        assert process.wait(240) == status
        assert "Traceback" not in process.output()
        return process.output()


def on_a_terminal(command, **variables):
    """What a command sends to a terminal that is its standard error, and its standard output."""
    screen, its_end = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100", **variables}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=its_end) as run:
        os.close(its_end)
        sent = b""
        with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as stream:
            while more := stream.read(4096):
                sent += more
        return sent.decode(), run.stdout.read().decode()


class _Patient(httpx.HTTPTransport):
    """Prefect answers 503 while its own database is busy, and its clients try again."""

    def handle_request(self, request):
        for _ in range(20):
            if (response := super().handle_request(request)).status_code != 503:
                break
            response.read()
            time.sleep(0.5)
        return response


class Api:
    def __init__(self, port, login=None):
        self.origin = f"http://127.0.0.1:{port}"
        self.ui, self.url = f"{self.origin}/v2", f"{self.origin}/api"
        self.http = httpx.Client(
            base_url=self.url, auth=login, transport=_Patient(), trust_env=False, timeout=60
        )

    def post(self, path, **body):
        return self.http.post(path, json=body).raise_for_status().json()

    def find(self, what, run=None):
        """Flow runs, deployments and the like; or one flow run's task runs, artifacts or logs."""
        key = {"logs": {"flow_run_id": {"any_": [run and run["id"]]}}} if what == "logs" else None
        only = run and (key or {"flow_runs": {"id": {"any_": [run["id"]]}}})
        return self.post(f"/{what}/filter", **(only or {}))

    def deployment(self, name="monthly"):
        (deployment,) = (each for each in self.find("deployments") if each["name"] == name)
        return deployment

    def runs(self, name="monthly", state=None):
        """The earliest first."""
        only = {"deployments": {"name": {"any_": [name]}}, "sort": "EXPECTED_START_TIME_ASC"}
        runs = self.post("/flow_runs/filter", **only)
        return [run for run in runs if state in (None, run["state_type"])]

    def start_run(self, name="monthly", /, **body):
        deployment = self.deployment(name)
        return self.http.post(f"/deployments/{deployment['id']}/create_flow_run", json=body)

    def add_webhook(self, name, url):
        """Make the notification block custom-webhook/NAME."""
        data = {"name": name, "url": url, "json_data": {"text": "{{body}}"}}
        self.add_block("custom-webhook", name, data)

    def add_block(self, block_type, name, data):
        kind = self.http.get(f"/block_types/slug/{block_type}").json()["id"]
        of_kind = {"block_type_id": {"any_": [kind]}}
        (schema,) = self.post("/block_schemas/filter", block_schemas=of_kind)
        ids = {"block_type_id": kind, "block_schema_id": schema["id"]}
        self.post("/block_documents/", name=name, data=data, **ids)

    def ended(self, run):
        def final():
            now = self.http.get(f"/flow_runs/{run['id']}").json()
            return now["state_type"] in FINAL and now

        return wait_for(final)


@contextmanager
def serving(bank, **variables):
    port = free_port()
    with started([*FOODBANK, "serve", "--port", port], **bank.variables, **variables) as process:
        wait_for(lambda: "Ctrl-C" in process.output() or process.poll() is not None)
        assert process.poll() is None
        process.api = Api(port)
        yield process
