"""Two food banks on one Prefect server, beside the one that `service` serves there."""

import asyncio
import os
import shutil
import uuid
from contextlib import chdir

import psycopg
import pytest
from prefect.client.schemas.objects import FlowRun
from prefect.flow_engine import run_flow
from prefect.runner import Runner
from prefect.workers.process import ProcessWorker
from processes import FOODBANK, finished, started
from support import CENSUS, ROOT, Bank, as_admin, changed_url, new_postgres_database

from foodbank import entrypoints
from foodbank.errors import SettingsError
from foodbank.service.deployments import register
from foodbank.service.work_pools import describe_workspace

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]
SERVED_ALREADY = {"monthly", "approval"}


@pytest.fixture(autouse=True)
def _deployments_removed_afterwards(api):
    yield
    for deployment in api.find("deployments"):
        if deployment["name"] not in SERVED_ALREADY:
            api.http.delete(f"/deployments/{deployment['id']}")


def names(api):
    return {each["name"] for each in api.find("deployments")} - SERVED_ALREADY


def serve(bank):
    """Register the deployments as `foodbank serve` does on another's server, and run none."""
    asyncio.run(register(bank.workspace, Runner()))


def test_a_second_serve_replaces_nothing_and_a_released_workspace_keeps_its_own(api, service, bank):
    before = api.deployment()
    said = finished([*FOODBANK, "serve"], 2, **bank.variables, PREFECT_API_URL=api.url)
    assert f"foodbank/monthly belongs to another workspace, in {service.bank.home}." in said
    assert api.deployment()["job_variables"] == before["job_variables"]

    for each in api.find("deployments"):  # As the last release left them.
        api.http.patch(f"/deployments/{each['id']}", json={"job_variables": {}})
    assert api.deployment()["job_variables"] == {}
    with pytest.raises(SettingsError, match="a name of its own"):
        serve(bank)
    with chdir(service.bank.home):
        serve(service.bank)
    for kept in ("id", "schedules", "job_variables", "pull_steps"):
        assert api.deployment()[kept] == before[kept]


def test_a_workspace_may_move_or_change_its_name_and_a_copy_takes_nothing_over(api, tmp_path):
    bank = Bank(tmp_path / "first")
    bank.configure('name = "East"')
    serve(bank)
    assert names(api) == {"monthly-east", "approval-east"}
    copy = Bank(shutil.copytree(bank.home, tmp_path / "copy"))
    with pytest.raises(SettingsError, match="belongs to another workspace"):
        serve(copy)
    os.environ.update(copy.variables)
    with pytest.raises(SettingsError, match="belongs to another workspace"):
        asyncio.run(describe_workspace())
    copy.configure('name = "West"')
    serve(copy)
    moved = Bank(bank.home.rename(tmp_path / "moved"))
    serve(moved)
    moved.configure('name = "Far East"')
    serve(moved)
    assert names(api) == {"monthly-far-east", "approval-far-east", "monthly-west", "approval-west"}


def test_a_run_refuses_a_workspace_that_is_not_its_deployments(api, tmp_path):
    ours, theirs = Bank(tmp_path / "ours"), Bank(tmp_path / "theirs").with_march()
    ours.configure('name = "East"')
    serve(ours)
    theirs.run()
    run = api.start_run("approval-east", parameters={"period": "2024-03", "by": "Ana"}).json()
    os.environ.update(theirs.variables)
    with pytest.raises(SettingsError, match=f"belongs to the workspace in {ours.home}"):
        run_flow(entrypoints.approval, flow_run=FlowRun.model_validate(run))
    assert theirs.rows("select * from approval_history") == []


@pytest.fixture
def shared_database():
    """A database's address, and that of each of two logins with a schema in it."""
    logins = {name: f"{name}_{uuid.uuid4().hex[:8]}" for name in ("north", "south")}
    with new_postgres_database() as url:
        for name, login in logins.items():
            as_admin(f"create role {login} login", url=url)
            as_admin(f"create schema {name} authorization {login}", url=url)
        yield url, {name: changed_url(url, username=login) for name, login in logins.items()}
    as_admin(*(f"drop role {login}" for login in logins.values()))


def test_two_banks_share_a_server_a_worker_and_a_database(api, service, shared_database, tmp_path):
    admin_url, urls = shared_database
    pool = {"base_job_template": ProcessWorker.get_default_base_job_template()}
    api.post("/work_pools/", name="analytics", type="process", **pool)
    as_admin("create table gifts as select date '2024-03-04' as date, 700 as pounds", url=admin_url)
    api.add_block("secret", "warehouse", {"value": changed_url(admin_url, password="hunter2")})
    north, south = Bank(tmp_path / "north").with_march(), Bank(tmp_path / "south")
    north.configure(
        f'name = "North"\ndatabase_url = "{urls["north"]}"\ndatabase_schema = "north"\n'
        'schedule = "30 5 2 * *"\nround_schedule = "0 6 29 2 *"\ntimezone = "America/Chicago"'
    )
    south.put("census/agencies.csv", CENSUS)
    south.configure(
        f'name = "South"\ndatabase_url = "{urls["south"]}"\ndatabase_schema = "south"\n'
        '[sources.gifts]\nkind = "donations"\ndatabase_url_block = "warehouse"\n'
        'query = "select * from gifts"'
    )
    deploy = ["prefect", "--no-prompt", "deploy", "--all", "--prefect-file", ROOT / "prefect.yaml"]
    for bank in (north, south):
        finished(deploy, **bank.variables, PREFECT_API_URL=api.url, WORK_POOL="analytics")

    def schedule(name):
        (its,) = api.deployment(name)["schedules"]
        return its["schedule"]["cron"], its["active"]

    assert len(names(api)) == 6
    assert schedule("monthly-north") == ("30 5 2 * *", True)
    assert schedule("monthly-south") == ("0 6 1 * *", True)
    assert (schedule("round-north")[1], schedule("round-south")[1]) == (True, False)

    runs = [api.start_run(f"monthly-{name}").json() for name in urls]
    worker = ["prefect", "worker", "start", "--pool", "analytics"]
    with started(worker, PREFECT_API_URL=api.url, PREFECT_WORKER_QUERY_SECONDS="2") as working:
        assert [api.ended(run)["state_type"] for run in runs] == ["COMPLETED"] * 2
        approval = api.start_run("approval-south", parameters={"period": "2024-03", "by": "Sam"})
        assert api.ended(approval.json())["state_type"] == "COMPLETED"
        said = working.output()

    assert (north.supply(), south.supply()) == ({"2024-03": 1000}, {"2024-03": 700})
    people = "select person from approval_history"
    assert (north.column(people), south.column(people)) == ([], ["Sam"])
    for ours, theirs in (("north", "south"), ("south", "north")):
        for statement in ("select * from {}.monthly_kpis", "delete from {}.current_runs"):
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                as_admin(statement.format(theirs), url=urls[ours])
    assert "kpi-summary-south" in {each["key"] for each in api.find("artifacts", runs[1])}
    kept = [*service.bank.home.glob(".prefect/prefect.db*"), *south.home.rglob("*.*")]
    assert [path for path in kept if b"hunter2" in path.read_bytes()] == []
    assert "hunter2" not in said
