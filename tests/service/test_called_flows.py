"""The flows by their public entry points, called as another team's code would call them."""

import os
import sqlite3
from contextlib import closing

import pytest
from prefect import flow
from prefect.client.schemas.objects import FlowRun
from prefect.flow_engine import run_flow

from foodbank import entrypoints
from foodbank.errors import FoodbankError, SettingsError
from foodbank.jobs import fetch
from foodbank.service import tasks

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]


@pytest.fixture(autouse=True)
def _in_the_banks_workspace(bank):
    os.environ.update(bank.variables)


def run_of(api, state):
    return api.ended({"id": state.state_details.flow_run_id})


def test_a_run_that_changes_nothing_says_so_in_its_name(api, bank):
    bank.with_march().run()
    bank.cli("approve", "2024-03", "--by", "Ana")

    def name(entry_point, **parameters):
        run = run_of(api, entry_point(**parameters, return_state=True))
        assert run["state_type"] == "COMPLETED"
        return run["name"]

    assert name(entrypoints.monthly, policy="equitable").startswith("Policy not applied: give a")
    assert name(entrypoints.monthly, period=" 2024-03\n").startswith("Nothing new to allocate")
    approved_again = name(entrypoints.approval, period="2024-03", by="Ben")
    assert approved_again == "Nothing changed: 2024-03 was already approved"


def test_missing_donations_raise_the_alarm_when_a_scheduled_flow_calls_ours(api, bank):
    @flow(persist_result=False)
    def nightly():
        return entrypoints.monthly()

    bank.with_march().run()
    assert nightly().errors == []
    # A schedule tags the run that it starts, and Prefect passes that tag to no subflow.
    scheduled = api.post(
        "/flow_runs/",
        flow_id=api.post("/flows/", name="nightly")["id"],
        tags=["auto-scheduled"],
        state={"type": "SCHEDULED", "state_details": {"scheduled_time": "2024-05-01T12:00:00Z"}},
    )
    with pytest.raises(FoodbankError, match="no donations for 2024-04, the month just ended"):
        run_flow(nightly, flow_run=FlowRun.model_validate(scheduled))


def test_an_alert_names_the_bank_and_the_job_and_links_to_the_run(api, bank, receiver):
    api.add_webhook("north", f"http://127.0.0.1:{receiver.server_port}/")
    bank.configure('name = "North Georgia"\nnotify_block = "custom-webhook/north"')
    run = run_of(api, entrypoints.approval("2024-03", "Ana", return_state=True))
    (told,) = receiver.received
    assert "North Georgia: approving or reopening a month failed." in told
    assert "2024-03 has not been allocated" in told
    assert f"{api.ui}/runs/flow-run/{run['id']}" in told


def test_a_run_with_no_workspace_makes_no_database(api, tmp_path, monkeypatch):
    (working_folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(working_folder)
    del os.environ["FOODBANK_HOME"]
    for call in (entrypoints.monthly, entrypoints.round):
        with pytest.raises(SettingsError, match="Set FOODBANK_HOME"):
            call()
    assert list(working_folder.iterdir()) == []


def test_fetching_is_tried_again_and_then_fails_the_run_before_it_allocates(
    api, bank, tmp_path, monkeypatch
):
    quickly = tasks.fetch_source.with_options(retry_delay_seconds=0.01)
    monkeypatch.setattr(tasks, "fetch_source", quickly)
    tries, fetch_once = [], fetch.fetch

    def counted(*arguments):
        tries.append(arguments)
        if len(tries) == 7:  # The drive is back, in the second run.
            (tmp_path / "drive").mkdir()
            (tmp_path / "drive/late.csv").write_text("date,pounds\n2024-03-30,5\n")
        return fetch_once(*arguments)

    monkeypatch.setattr(fetch, "fetch", counted)
    bank.with_march().configure('[sources.drive]\nkind = "donations"\nurl = "../drive/*.csv"')
    run = run_of(api, entrypoints.monthly(return_state=True))
    assert run["state"]["message"].startswith('The source "drive" failed.')
    assert (len(tries), bank.orders()) == (5, {})
    entrypoints.monthly()
    assert (len(tries), sum(bank.orders().values())) == (7, 1005)


def test_a_command_without_a_flow_reads_a_secret_block_from_the_server(api, bank, tmp_path):
    with closing(sqlite3.connect(tmp_path / "erp.db")) as erp:
        erp.execute("create table gifts as select '2024-03-04' as date, 60 as pounds")
    api.add_block("secret", "erp", {"value": f"sqlite:///{tmp_path}/erp.db"})
    os.environ["PREFECT_API_URL"] = api.url
    source = '[sources.erp]\nkind = "donations"\nquery = "select * from gifts"\n'
    bank.configure(f'{source}database_url_block = "absent"')
    said = bank.cli("ingest", "--fetch", status=1).stderr
    assert 'The source "erp" failed. Prefect has no secret block "absent"' in said
    bank.configure(f'{source}database_url_block = "secret/erp"')
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-03": 60}
