"""deploy/ as plain processes, and what can be checked of its files with no Docker engine."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
import uuid

import httpx
import pytest
import sqlalchemy as sa
import yaml
from processes import Api, finished, free_port, started, wait_for
from support import ROOT, Bank, as_admin, assert_same_views, postgres_admin_url

from foodbank.errors import SettingsError
from foodbank.jobs import init
from foodbank.service.deployments import register

DEPLOY = ROOT / "deploy"
SERVICES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
SECRETS = {
    "ADMIN_DB_PASSWORD": "adminsecret",
    "APP_DB_PASSWORD": "appsecret",
    "PREFECT_DB_PASSWORD": "prefectsecret",
    "PREFECT_LOGIN": "someone:loginsecret",
    "WORKSPACE": "/srv/foodbank",
}


@pytest.fixture
def suffix():
    suffix = f"_test_{uuid.uuid4().hex}"
    script = ["psql", "-v", "ON_ERROR_STOP=1", "-f", DEPLOY / "databases.sql", postgres_admin_url()]
    with started(script, **SECRETS, DB_NAME_SUFFIX=suffix) as psql:
        assert psql.wait(60) == 0
    yield suffix
    for name in (f"foodbank{suffix}", f"prefect{suffix}"):
        as_admin(f"drop database {name} with (force)", f"drop role {name}")


def on_this_machine(text, suffix, port):
    """A value of compose.yaml, with its secrets filled in and its hosts moved to loopback."""
    admin = sa.make_url(postgres_admin_url())
    postgres = f"{admin.host}:{admin.port or 5432}"
    text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda found: SECRETS[found[1]], text)
    text = re.sub(r"//(\w+):(\w+)@postgres/(\w+)", rf"//\1{suffix}:\2@{postgres}/\3{suffix}", text)
    return re.sub(r"0\.0\.0\.0|(?<=//)server", "127.0.0.1", text).replace("4200", str(port))


@pytest.mark.slow
def test_a_server_a_worker_and_postgresql_give_the_views_of_sqlite(
    example, suffix, tmp_path, pointed_at
):
    port, health_port, home = free_port(), free_port(), tmp_path / "workspace"
    server, worker = (
        {k: on_this_machine(v, suffix, port) for k, v in SERVICES[name]["environment"].items()}
        for name in ("server", "worker")
    )
    server["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(tmp_path / "ui")
    worker |= {"FOODBANK_HOME": str(home), "PREFECT_WORKER_WEBSERVER_PORT": str(health_port)}
    init.init_example(home)
    (home / "foodbank.toml").write_text(
        'schedule = "30 5 2 * *"\nround_schedule = "0 6 29 2 *"\ntimezone = "America/Chicago"'
    )
    api = Api(port, tuple(SECRETS["PREFECT_LOGIN"].split(":")))

    def healthy(name):
        code = SERVICES[name]["healthcheck"]["test"][-1]
        code = re.sub("4200|8080", str(port if name == "server" else health_port), code)
        return subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0

    command = [on_this_machine(part, suffix, port) for part in SERVICES["server"]["command"]]
    with started(command, **server):
        wait_for(lambda: healthy("server"))
        assert Api(port).http.post("/flows/filter").status_code == httpx.codes.UNAUTHORIZED
        with started([DEPLOY / "start-worker.sh", "--with-healthcheck"], **worker) as working:
            wait_for(lambda: working.poll() is not None or healthy("worker"))
            for name, cron in (("monthly", "30 5 2 * *"), ("round", "0 6 29 2 *")):
                schedule = api.deployment(name)["schedules"][0]["schedule"]
                assert (schedule["cron"], schedule["timezone"]) == (cron, "America/Chicago")
                assert api.deployment(name)["work_pool_name"] == "foodbank"
            assert api.deployment("approval")["work_pool_name"] == "foodbank"
            run = api.ended(api.start_run().json())
            assert run["state_type"] == "COMPLETED"
            kinds = {each["key"]: each["type"] for each in api.find("artifacts", run)}
            assert kinds["allocations-2020-10"] == "table"
            api.http.post(f"/deployments/{api.deployment()['id']}/pause_deployment")
            template = api.http.get("/work_pools/foodbank").json()["base_job_template"]
            template["variables"]["properties"]["stream_output"]["default"] = False
            chosen = {"is_paused": True, "concurrency_limit": 3, "base_job_template": template}
            api.http.patch("/work_pools/foodbank", json=chosen).raise_for_status()
            before = api.deployment()
            for each in api.find("deployments"):  # As the last release left them.
                api.http.patch(f"/deployments/{each['id']}", json={"job_variables": {}})
            with pointed_at(api, SECRETS["PREFECT_LOGIN"]), pytest.raises(SettingsError) as refusal:
                asyncio.run(register(example.workspace, "foodbank"))
            assert "belongs to another workspace" in str(refusal.value)
            finished([DEPLOY / "start-worker.sh", "--run-once"], **worker)
            assert chosen.items() <= api.http.get("/work_pools/foodbank").json().items()
            for kept in ("id", "schedules", "job_variables"):
                assert api.deployment()[kept] == before[kept]
            assert api.deployment()["paused"]
            kept = [api.find("deployments"), run, api.find("logs", run), api.find("artifacts", run)]
            assert SECRETS["APP_DB_PASSWORD"] not in f"{kept}{working.output()}"
    assert_same_views(Bank(home, worker["FOODBANK_DATABASE_URL"]).views(), example.views())


def test_compose_has_health_checks_no_default_password_and_no_open_port():
    text = (DEPLOY / "compose.yaml").read_text()
    required = set(re.findall(r"\$\{(\w+):\?", text))
    assert required == set(re.findall(r"\$\{(\w+)", text))
    assert required == set(re.findall(r"^(\w+)=$", (DEPLOY / ".env.example").read_text(), re.M))
    for service in SERVICES.values():
        assert "healthcheck" in service
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    assert SERVICES["postgres"]["user"] == "postgres"


def test_compose_mounts_only_a_folder_that_exists():
    (mount,) = SERVICES["worker"]["volumes"]
    assert mount["type"] == "bind"
    assert mount["bind"] == {"create_host_path": False}
    assert SERVICES["worker"]["environment"]["WORKSPACE_ON_HOST"].startswith("${WORKSPACE:")


@pytest.mark.parametrize(
    ("on_host", "is_workspace", "refused"),
    [
        (".", False, True),
        ("./my-food-bank", False, True),
        ("my-food-bank", False, True),
        ("../my-food-bank", True, False),
        ("/srv/foodbank", False, False),
        ("C:\\foodbank", False, False),
        ("~/foodbank", False, False),
    ],
)
def test_the_worker_makes_no_workspace_at_a_relative_path(tmp_path, on_host, is_workspace, refused):
    home, stand_in = tmp_path / "mounted", tmp_path / "foodbank"
    (home / "inbox" if is_workspace else home).mkdir(parents=True)
    stand_in.write_text('#!/bin/sh\necho "got to foodbank $1" >&2; exit 9')
    stand_in.chmod(0o755)
    said = finished(
        [DEPLOY / "start-worker.sh"],
        2 if refused else 9,
        PATH=f"{tmp_path}:{os.defpath}",
        PREFECT_API_URL="never used",
        FOODBANK_HOME=str(home),
        WORKSPACE_ON_HOST=on_host,
    )
    assert ("Write its full path" if refused else "got to foodbank init") in said


def test_a_windows_checkout_keeps_the_line_endings_that_linux_needs(tmp_path):
    scripts = [path for path in DEPLOY.iterdir() if path.name != ".env"]
    (tmp_path / "deploy").mkdir()
    for path in [*scripts, ROOT / "Makefile", ROOT / ".gitattributes"]:
        shutil.copy(path, tmp_path / path.relative_to(ROOT))
    as_on_windows = ["git", "-C", tmp_path, "-c", "core.autocrlf=true"]
    for command in (["init"], ["add", "."], ["checkout-index", "--all", "--prefix=windows/"]):
        subprocess.run([*as_on_windows, *command], check=True, capture_output=True)
    files = [path for path in (tmp_path / "windows").rglob("*") if path.is_file()]
    assert len(files) == len(scripts) + 2
    assert [path.name for path in files if b"\r" in path.read_bytes()] == []


def test_the_image_is_not_root_and_copies_all_that_the_wheel_needs():
    text = (DEPLOY / "Dockerfile").read_text()
    assert re.findall(r"^USER (.+)", text, re.M) == ["1000"]
    copied = {name for line in re.findall(r"^COPY (.+) \S+", text, re.M) for name in line.split()}
    assert {"pyproject.toml", "README.md", "foodbank", "flows", "migrations", "sql"} <= copied
    assert all((ROOT / name).exists() for name in copied)


def test_systemd_accepts_the_unit(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed")
    unit = tmp_path / "foodbank.service"
    unit.write_text((DEPLOY / unit.name).read_text().replace("/opt/foodbank/.venv", sys.prefix))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
