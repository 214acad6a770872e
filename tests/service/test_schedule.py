import asyncio
import signal
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from itertools import product
from zoneinfo import ZoneInfo

import pytest
from prefect.server.schemas.schedules import CronSchedule
from processes import FOODBANK, Api, alive, finished, free_port, serving, started, wait_for
from support import CENSUS

from foodbank.periods import add_months
from foodbank.settings import Settings
from foodbank.settings.cron import next_time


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


@pytest.mark.slow
def test_a_restart_keeps_what_was_chosen_in_the_ui(bank):
    def restarted():
        return serving(bank, PREFECT_API_URL=api.url)

    def crons():
        return [(s["schedule"]["cron"], s["active"]) for s in api.deployment()["schedules"]]

    bank.with_march().ingest()
    bank.configure('timezone = "UTC"\nlock_wait_seconds = 0.1')
    port = free_port()
    api = Api(port)
    with started(["prefect", "server", "start", "--no-ui", "--port", port]):
        wait_for(lambda: api.http.get("/health").is_success)
        with restarted() as service, bank.workspace.database.write():
            first, second = api.runs()[:2]
            assert f"Next run due: {due_at(first):%Y-%m-%d %H:%M} UTC\n" in service.output()
            api.post(f"/flow_runs/{first['id']}/set_state", state={"type": "CANCELLED"})
            at = f"/deployments/{api.deployment()['id']}"
            chosen = {"parameters": {"skip_bad_rows": True}, "tags": ["ours"]}
            api.http.patch(at, json=chosen).raise_for_status()
            api.start_run(tags=["auto-scheduled"])
            wait_for(lambda: "locked by" in service.output())
            assert f"View at {api.ui}/runs/" in service.output()
            stop(service, signal.SIGTERM)

        with bank.workspace.database.write(), restarted() as service:
            assert f"Next run due: {due_at(second):%Y-%m-%d}" in service.output()
            assert chosen.items() <= api.deployment().items()
            wait_for(lambda: "locked by" in service.output(), 90)  # The stopped one, again.
            (repeat,) = api.runs(state="RUNNING")
            api.post(f"/flow_runs/{repeat['id']}/set_state", state={"type": "CANCELLING"})
            assert api.ended(repeat)["state_type"] == "CANCELLED"

        ours = f"{at}/schedules/{api.deployment()['schedules'][0]['id']}"
        api.http.patch(ours, json={"schedule": {"cron": "0 7 2 * *"}}).raise_for_status()
        with restarted() as service:
            assert "-02 07:00 UTC (as set in the UI" in service.output()
            assert len([run for run in api.runs() if not run["auto_scheduled"]]) == 2

        api.http.post(f"{at}/pause_deployment").raise_for_status()
        api.http.patch(ours, json={"active": False}).raise_for_status()
        bank.configure('schedule = "0 8 3 * *"')
        with restarted() as service:
            assert "No run is due: the schedule of monthly was stopped" in service.output()
            assert api.deployment()["paused"]
            assert crons() == [("0 8 3 * *", False)]


@pytest.mark.parametrize("day", ["1", "L", "LW", "15W", "?", "5-2", "*/2", "30", "R", "H", "0"])
def test_a_schedule_is_accepted_if_and_only_if_prefect_can_run_it(day):
    def works(attempt):
        with suppress(ValueError):
            return bool(attempt())
        return False

    for month, weekday in product(["*", "2"], ["*", "thu", "5L", "L5", "1#2", "1#1,3", "sat-sun"]):
        cron = f"0 6 {day} {month} {weekday}"
        runs = works(lambda cron=cron: asyncio.run(CronSchedule(cron=cron).get_dates(1)))
        assert works(partial(Settings, schedule=cron)) == runs, cron


@pytest.mark.parametrize(
    "cron", ["0 23/2 * * *", "0 6 31/2 * *", "0 6 * nov-feb 6/2", "0 6 L * *", "0 6 * * L5"]
)
def test_status_and_prefect_agree_on_when_a_schedule_is_next_due(cron):
    now = datetime(2024, 3, 20, 10, 30, tzinfo=UTC)
    (by_prefect,) = asyncio.run(CronSchedule(cron=cron, timezone="UTC").get_dates(1, start=now))
    assert next_time(cron, now) == by_prefect


@pytest.mark.parametrize("cron", ["0 0 * * 1", "30 23 * * 0", "0 6 1 * *", "30 2 * * *"])
@pytest.mark.parametrize(
    "day", ["2024-03-05", "2024-03-09", "2024-03-10", "2024-10-29", "2024-11-03"]
)
def test_they_agree_across_a_change_of_daylight_saving(cron, day):
    zone = "America/New_York"
    now = datetime.fromisoformat(f"{day} 12:00").replace(tzinfo=ZoneInfo(zone))
    (by_prefect,) = asyncio.run(CronSchedule(cron=cron, timezone=zone).get_dates(1, start=now))
    assert next_time(cron, now).timestamp() == by_prefect.timestamp()


@pytest.mark.parametrize(
    "zone",
    ["America/New_York", "posix/America/New_York", "right/America/New_York", "america/new_york"],
)
def test_every_spelling_of_a_zone_reaches_prefect_as_it_knows_it(zone, monkeypatch):
    monkeypatch.setattr("foodbank.settings.service.get_localzone_name", lambda: zone)
    for settings in (Settings(timezone=zone), Settings(), Settings(timezone="localtime")):
        schedule = CronSchedule(cron=settings.schedule, timezone=settings.timezone)
        assert schedule.timezone == "America/New_York"


def test_a_file_that_is_no_zone_is_refused():
    with pytest.raises(ValueError, match="not a zone"):
        Settings(timezone="posixrules")


def test_serving_beyond_loopback_needs_a_login(bank):
    assert "Set a login first" in bank.cli("serve", "--host", "0.0.0.0", status=2).stderr
    assert not (bank.home / ".prefect").exists()
