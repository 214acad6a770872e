"""What a person, and a stranger's web page, can do with a running `foodbank serve`."""

import re
import socket
import sqlite3
from contextlib import closing

import httpx
import pytest
from playwright.sync_api import expect
from processes import FOODBANK, finished, started, wait_for
from savers import as_text
from support import HOSTILE_NAMES, Bank

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]
expect.set_options(timeout=30_000)
NAMES = [*HOSTILE_NAMES, "[link](/x) **b** A&B's &lt; _c_"]


@pytest.fixture(scope="module")
def first_run(service):
    rows = [[name, 1000, 100 * n] for n, name in enumerate(NAMES, start=1)]
    gone = as_text([["agency", "people"], *([f"old {name}", 1] for name in NAMES)])
    service.bank.with_march().put("census/2024-02.csv", gone)
    service.bank.put("census/2024-03.csv", as_text([["agency", "demand", "capacity"], *rows]))
    said = finished([*FOODBANK, "run"], **service.bank.variables)
    assert "Starting Prefect's server" not in said
    (flow_run_id,) = service.bank.column("select flow_run_id from run_history")
    return service.api.ended({"id": flow_run_id})


def test_a_run_has_a_readable_name_named_tasks_logs_and_artifacts(service, first_run):
    assert first_run["name"].startswith("Allocate due months, ")
    names = [
        "allocate 2024-03",
        "ingest",
        "migrate",
        "prepare-months",
        "publish",
        "store",
        "validate",
    ]

    def tasks():
        return sorted(
            (t["name"], t["state_type"]) for t in service.api.find("task_runs", first_run)
        )

    assert wait_for(lambda: tasks() == [(name, "COMPLETED") for name in names])
    assert "Allocating 2024-03" in [log["message"] for log in service.api.find("logs", first_run)]
    keys = {each["key"] for each in service.api.find("artifacts", first_run)}
    assert keys == {"kpi-summary", "allocations-2024-03", "frontier-2024-03", "data-warnings"}


def test_the_ui_shows_the_completed_run_and_its_kpis(service, first_run, page):
    page.goto(service.api.ui)
    page.get_by_role("link", name="Runs", exact=True).click()
    page.get_by_text(first_run["name"]).first.click()
    page.get_by_role("tab", name="Artifacts").click()
    expect(page.get_by_text("Completed").first).to_be_visible()
    page.get_by_text("kpi-summary").first.click()
    # Fill rates of 0.1, 0.2 and three of 0.7 / 3 have a Gini of 0.12.
    expect(page.get_by_role("cell", name="0.8800")).to_be_visible()
    ours = (service.api.origin, "data:", "blob:")
    assert [url for url in page.requests_made if not url.startswith(ours)] == []


def test_users_text_stays_text_in_the_artifacts(service, first_run, page):
    ids = {each["key"]: each["id"] for each in service.api.find("artifacts", first_run)}
    for key, texts in (
        ("kpi-summary", NAMES[:2]),
        ("allocations-2024-03", NAMES),
        ("data-warnings", [f"old {name} was listed" for name in NAMES]),
    ):
        page.goto(f"{service.api.ui}/artifacts/artifact/{ids[key]}")
        for text in texts:
            expect(page.get_by_text(text).first).to_be_visible()
    assert "a dialog opened" not in page.faults


def submitted(page):
    """Press Submit, and return the server's answer."""
    with page.expect_response("**/create_flow_run") as answer:
        page.get_by_role("button", name="Submit").click()
    return answer.value


def test_the_form_checks_a_policy_and_takes_a_period_with_a_new_line(service, first_run, page):
    for wrong in ({"policy": "balanced"}, {"policy": 2}, {"theta": -1}):
        assert service.api.start_run(parameters=wrong).status_code == httpx.codes.CONFLICT
    deployment = service.api.deployment()
    page.goto(f"{service.api.ui}/deployments/deployment/{deployment['id']}/run")
    for at in (0, 1):
        page.get_by_role("tab", name="str").nth(at).click()
    page.get_by_role("button", name="Select").click()
    page.get_by_role("option", name="equitable").click()
    page.get_by_role("textbox").nth(1).fill("2024-03\n")
    assert submitted(page).ok
    wait_for(lambda: service.bank.column("select policy from monthly_kpis") == ["equitable"], 90)
    names = [run["name"] for run in service.api.find("flow_runs")]
    assert any(name.startswith("Allocate 2024-03, policy equitable") for name in names)


def test_a_failed_runs_last_line_is_its_cause_in_the_forms_words(service, first_run, page):
    bad = service.bank.put("donations/bad.csv", "date,pounds\n2024-05-01,1\nsometime,1\n")
    try:
        run = service.api.ended(service.api.start_run().json())
    finally:
        bad.unlink()
    cause = run["state"]["message"]
    assert cause.startswith('inbox/donations/bad.csv, row 3, column "date"')
    assert 'with "skip_bad_rows"' in cause
    assert "--" not in cause
    logs = wait_for(
        lambda: (logs := service.api.find("logs", run))[-1]["message"] == cause and logs
    )
    assert not [log for log in logs if re.search("Traceback|Error[(:]|hook", log["message"])]
    page.goto(f"{service.api.ui}/runs/flow-run/{run['id']}")
    expect(page.get_by_text('The form under Run, Custom run has "skip').first).to_be_visible()


def test_submit_waits_while_prefects_own_database_is_busy(service, first_run, page):
    page.goto(f"{service.api.ui}/deployments/deployment/{service.api.deployment()['id']}/run")
    page.get_by_role("tab", name="str").first.click()
    page.get_by_role("textbox").nth(1).fill("March")
    with (
        closing(sqlite3.connect(service.bank.home / ".prefect/prefect.db", 60)) as prefects,
        page.expect_response("**/create_flow_run") as answer,
    ):
        prefects.execute("begin immediate")
        with page.expect_request("**/create_flow_run"):
            page.get_by_role("button", name="Submit").click()
        page.wait_for_timeout(1000)  # Prefect's own answer, 503, would come at once.
        prefects.rollback()
    assert answer.value.ok
    run = service.api.ended(answer.value.json())
    assert run["state"]["message"].startswith('"March" is not a month. Write it as YYYY-MM')
    assert len([r for r in service.api.runs() if r["parameters"].get("period") == "March"]) == 1


def test_a_month_is_approved_and_reopened_in_the_ui_by_a_named_person(service, first_run, page):
    def decisions():
        return service.bank.rows("select action, person from approval_history order by created_at")

    def open_the_form():
        page.goto(f"{service.api.ui}/deployments")
        page.get_by_role("link", name="approval", exact=True).click()
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_role("menuitem", name="Custom run").click()
        page.get_by_role("textbox", name="period").fill("2024-03\n")

    for wrong in ({"period": "2024-03"}, {"by": "Ana"}):
        assert service.api.start_run("approval", parameters=wrong).is_client_error
    open_the_form()
    page.get_by_role("textbox", name="by").fill("Ana O'Neil & Co")
    assert submitted(page).ok
    (run,) = wait_for(lambda: service.api.runs("approval"))
    run = service.api.ended(run)
    assert (run["state_type"], run["name"]) == ("COMPLETED", "Approve 2024-03, by Ana O'Neil & Co")
    assert decisions() == [{"action": "approve", "person": "Ana O'Neil & Co"}]
    page.goto((service.bank.home / "reports/2024-03/report.html").as_uri())
    expect(page.get_by_text("Ana O'Neil & Co").first).to_be_visible()

    open_the_form()
    page.get_by_role("textbox", name="by").fill("Ben")
    page.get_by_role("button", name="Select action").click()
    page.get_by_role("option", name="reopen").click()
    assert submitted(page).ok
    wait_for(lambda: len(service.api.runs("approval", "COMPLETED")) == 2)
    assert decisions()[1:] == [{"action": "reopen", "person": "Ben"}]


def test_a_scheduled_run_with_no_donations_fails_and_notifies(service, first_run, receiver):
    service.api.add_webhook("alerts", f"http://127.0.0.1:{receiver.server_port}/")
    service.bank.configure('notify_block = "custom-webhook/alerts"')
    run = service.api.ended(service.api.start_run(tags=["auto-scheduled"]).json())
    assert run["state_type"] == "FAILED"
    assert "the month just ended" in run["state"]["message"]
    (told,) = wait_for(lambda: receiver.received, 30)
    assert "the month just ended" in told


def test_a_deployments_run_that_cannot_write_its_sheets_fails(service, first_run):
    folder = service.bank.home / "reports/2024-03"
    aside = folder.rename(service.bank.home / "aside")
    folder.touch()
    try:
        again = {"period": "2024-03", "policy": "efficient"}
        run = service.api.ended(service.api.start_run(parameters=again).json())
    finally:
        folder.unlink()
        aside.rename(folder)
    assert run["state_type"] == "FAILED"
    assert "allocations.csv was not written" in run["state"]["message"]


def test_a_locked_database_is_retried_and_bad_data_is_not(service, bank):
    bank.with_march().configure("lock_wait_seconds = 0.1")
    bank.ingest()
    bank.put("donations/bad.csv", "date,pounds\nsoon,1\n")
    with started([*FOODBANK, "run"], **bank.variables, PREFECT_API_URL=service.api.url) as run:
        with bank.workspace.database.write():
            wait_for(lambda: "Trying again" in run.output())
        assert run.wait(120) == 1
        assert '"soon" is not a date' in run.output()
        assert run.output().count("Trying again") == run.output().count("locked by")
        assert "Traceback" not in run.output()
    (failed,) = (r for r in service.api.find("flow_runs") if '"soon"' in str(r["state"]["message"]))

    def states():
        return {t["name"]: t["state_type"] for t in service.api.find("task_runs", failed)}

    wait_for(lambda: states().get("publish") == "COMPLETED")
    assert (states()["validate"], states()["ingest"]) == ("FAILED", "COMPLETED")


def test_the_database_password_reaches_nothing_that_prefect_keeps(service, postgres_url, tmp_path):
    address = postgres_url.replace("/foodbank_test_", "/foodbank_test_absent_")
    bank = Bank(tmp_path, f"{address}{'&' if '?' in address else '?'}password=hunter2")
    said = finished([*FOODBANK, "run"], 1, **bank.variables, PREFECT_API_URL=service.api.url)
    kept = b"".join(path.read_bytes() for path in service.bank.home.glob(".prefect/prefect.db*"))
    assert b"foodbank_test_absent_" in kept
    assert b"hunter2" not in kept + said.encode()


def test_other_web_origins_cannot_drive_the_server(service):
    def status(**headers):
        return service.api.http.post("/flows/filter", headers=headers).status_code

    assert status(Origin=service.api.origin) == 200
    assert status(Origin="http://other.invalid") == status(Origin="null") == 403
    assert status(Host="other.invalid", Origin="http://other.invalid") == 403


def test_a_second_serve_and_a_taken_port_are_clear_errors(service, bank):
    assert "already served" in finished([*FOODBANK, "serve"], 2, **service.bank.variables)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*FOODBANK, "serve", "--port", taken.getsockname()[1]]
        assert "Choose another --port" in finished(command, 2, **bank.variables)
