"""Kills and races end with the views of one clean run."""

import signal
import sys
from contextlib import ExitStack

import pytest
from processes import FOODBANK, finished, started
from support import Bank, assert_same_views

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]

# The real command, which dies just after its second write to the named table.
DYING = """
import os, signal, sys
from foodbank import cli
from foodbank.store import rows

insert, fatal, written = rows.insert_frame, sys.argv.pop(), []

def insert_then_die(connection, table, frame, **same):
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("pragma cache_size = 1")  # Half writes the file itself.
    insert(connection, table, frame, **same)
    written.append(table.name)
    if written.count(fatal) == 2:
        os.kill(os.getpid(), signal.SIGKILL)

rows.insert_frame = insert_then_die
cli.main()
"""


def three_months(bank):
    days = "".join(f"2024-0{month}-05,0.5\n" * 2000 for month in "12")
    bank.with_march().put("donations/early.csv", f"date,pounds\n{days}")
    return bank


@pytest.fixture
def clean(tmp_path):
    bank = three_months(Bank(tmp_path / "clean"))
    bank.run()
    return bank.views()


def test_kills_inside_ingest_and_store_lose_nothing(any_bank, service, clean):
    variables = three_months(any_bank).variables | {"PREFECT_API_URL": service.api.url}
    finished([sys.executable, "-c", DYING, "run", "receipts"], -signal.SIGKILL, **variables)
    any_bank.cli("status")
    assert not any(any_bank.views().values())
    finished([sys.executable, "-c", DYING, "run", "allocations"], -signal.SIGKILL, **variables)
    any_bank.cli("status")
    assert any_bank.column("select count(*) from run_history") == [1]
    assert any_bank.column("select count(*) from allocation_history") == [3]
    finished([*FOODBANK, "run"], **variables)
    assert_same_views(any_bank.views(), clean)
    assert len(list(any_bank.home.glob("reports/*/report.html"))) == 3


def test_four_runs_at_once_give_each_month_one_run(any_bank, service, clean):
    variables = three_months(any_bank).variables | {"PREFECT_API_URL": service.api.url}
    with ExitStack() as stack:
        runs = [stack.enter_context(started([*FOODBANK, "run"], **variables)) for _ in range(4)]
        assert [run.wait(240) for run in runs] == [0] * 4
    assert_same_views(any_bank.views(), clean)
