import sqlite3
from contextlib import closing

import pytest
from processes import FOODBANK, alive, finished, free_port, started, wait_for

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
