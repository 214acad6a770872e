import signal
from datetime import UTC, datetime

import pytest
from processes import FOODBANK, alive, finished, serving, wait_for
from support import CENSUS

from foodbank.periods import add_months


def donate(bank, months_ago):
    month = add_months(datetime.now(UTC).date(), -months_ago)
    bank.put(f"donations/{month}.csv", f"date,pounds\n{month},1000\n")


def stop(process, how):
    children = process.children(recursive=True)
    process.send_signal(how)
    assert process.wait(60) == 0
    assert children
    assert not alive(children)
    assert "Traceback" not in process.output()


def due_at(run):
    return datetime.fromisoformat(run["expected_start_time"])


@pytest.mark.slow
def test_the_schedule_allocates_by_itself_and_makes_up_for_time_down(bank):
    bank.configure('schedule = "* * * * *"\ntimezone = "UTC"')
    bank.put("census/a.csv", CENSUS)
    donate(bank, 4)
    finished([*FOODBANK, "run"], **bank.variables)
    donate(bank, 1)
    with serving(bank) as service:
        assert f"Prefect UI: {service.api.ui}" in service.output()
        runs = sorted(service.api.find("flow_runs"), key=due_at)
        assert (runs[0]["auto_scheduled"], runs[0]["state_type"]) == (False, "COMPLETED")
        assert service.api.ended(runs[1])["state_type"] == "COMPLETED"
        latest = "select flow_run_id from run_history order by period desc"
        assert bank.column(latest) == [runs[1]["id"], runs[0]["id"]]
        waiting = [r for r in service.api.find("flow_runs") if r["state_type"] == "SCHEDULED"]
        # As a power cut would leave it.
        cut_short = {"state": {"type": "RUNNING"}, "force": True}
        service.api.post(f"/flow_runs/{runs[1]['id']}/set_state", **cut_short)
        stop(service, signal.SIGTERM)

    donate(bank, 2)
    donate(bank, 3)
    missed = min((run for run in waiting if due_at(run) > datetime.now(UTC)), key=due_at)
    wait_for(lambda: datetime.now(UTC) > due_at(missed))
    with serving(bank) as service:
        assert service.api.ended(missed)["state_type"] == "COMPLETED"
        assert len(bank.column(latest)) == 4
        runs = service.api.find("flow_runs")
        (repeat,) = (run for run in runs if run["tags"] and not run["auto_scheduled"])
        assert service.api.ended(repeat)["state_type"] == "COMPLETED"
        stop(service, signal.SIGINT)


def test_serving_beyond_loopback_needs_a_login(bank):
    assert "Set a login first" in bank.cli("serve", "--host", "0.0.0.0", status=2).stderr
    assert not (bank.home / ".prefect").exists()
