import signal
import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime

import pytest
from processes import FOODBANK, alive, finished, free_port, serving, started, wait_for
from support import Bank

from foodbank.periods import add_months

pytestmark = pytest.mark.slow


def test_a_killed_run_leaves_no_server_and_no_lock(bank):
    bank.with_march().ingest()
    with bank.workspace.database.write(), started([*FOODBANK, "run"], **bank.variables) as run:
        wait_for(lambda: "Reading the inbox" in run.output())
        (server,) = run.children()
        run.kill()
        run.wait()
        wait_for(lambda: not alive([server]), 30)
    finished([*FOODBANK, "run"], **bank.variables)
    assert sum(bank.orders().values()) == 1000
    with closing(sqlite3.connect(bank.home / ".prefect/prefect.db")) as prefect:
        states = prefect.execute("select state_type from flow_run order by created").fetchall()
    assert states == [("CRASHED",), ("COMPLETED",)]


def test_a_named_server_that_is_down_is_a_clear_error(bank):
    url = f"http://127.0.0.1:{free_port()}/api"
    said = finished([*FOODBANK, "run"], 1, **bank.variables, PREFECT_API_URL=url)
    assert "Start it, or correct PREFECT_API_URL" in said


def test_a_run_ends_at_once_when_its_server_dies(bank):
    bank.with_march().ingest()
    with started([*FOODBANK, "run"], **bank.variables) as run:
        with bank.workspace.database.write():
            wait_for(lambda: "Reading the inbox" in run.output())
            (server,) = run.children()
            server.kill()
        assert run.wait(20) == 1
        assert "Prefect's server has stopped" in run.output()
        assert "Traceback" not in run.output()
    bank.run()
    assert sum(bank.orders().values()) == 1000


# The real command, with less patience for a server that does not answer.
IMPATIENT = """
from foodbank import cli
from foodbank.service import watchdog
watchdog.PATIENCE_SECONDS = 2
cli.main()
"""


def test_a_service_out_of_season_runs_and_tells_someone_when_its_server_dies(tmp_path, receiver):
    """One service tries several things, since each start of one takes so long."""
    bank = Bank(tmp_path / "50%20off? #1 é").with_march()  # Each means something else in a URL.
    season = add_months(datetime.now(UTC).date(), 6)
    bank.configure(
        f'round_schedule = "0 6 1 {season.month} *"\ntimezone = "posix/America/New_York"\n'
        'notify_block = "custom-webhook/alerts"'
    )
    with serving(bank) as service:
        assert f"Next round due: {season} 06:00 America/New_York\n" in service.output()
        assert service.api.runs("monthly", "SCHEDULED")
        assert service.api.ended(service.api.start_run().json())["state_type"] == "COMPLETED"
        assert sum(bank.orders().values()) == 1000
        assert [path.name for path in tmp_path.iterdir()] == [bank.home.name]
        service.api.add_webhook("alerts", f"http://127.0.0.1:{receiver.server_port}/")
        service.send_signal(signal.SIGTERM)
        assert service.wait(60) == 0
    assert receiver.received == []  # A stop that was asked for is no failure.

    impatient_run = [sys.executable, "-c", IMPATIENT, "run"]
    bank.put("donations/april.csv", "date,pounds\n2024-04-02,500\n")
    with (
        serving(bank) as service,
        bank.workspace.database.write(),
        started(impatient_run, **bank.variables) as guest,
    ):
        wait_for(lambda: "Reading the inbox" in guest.output())
        (server,) = service.children()
        server.kill()
        assert service.wait(30) == guest.wait(30) == 1
        assert "has stopped answering" in guest.output()
        assert "Traceback" not in guest.output()
        assert "Prefect's server has stopped" in service.output()
    (told,) = receiver.received
    assert "the service has stopped" in told
