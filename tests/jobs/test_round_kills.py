"""A round that is killed, or that races, loses and doubles nothing."""

import itertools
import multiprocessing
import os
import signal
from pathlib import Path

import pytest
import sqlalchemy as sa
from support import BY_KIND, KIND_CENSUS, KIND_MARCH, ROOT, Bank, assert_same_views

pytestmark = pytest.mark.slow
ROUND = ("round", "--through", "2024-04-07")
REPLACE = ("round", "--through", "2024-04-02", "--replace")
# Each child starts warm, so that there is time to kill one at every step.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["sqlalchemy.dialects.postgresql", "warmed_up"])


@pytest.fixture(autouse=True)
def _let_the_fork_server_import_from_tests(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)


either_way = pytest.mark.parametrize("switch", ["carry_over", "deliveries", "replace"])


def command(switch):
    return REPLACE if switch == "replace" else ROUND


def in_april(bank, switch):
    """March has had a round, and is still to close. April's file has not been read."""
    setting = "deliveries" if switch == "replace" else switch
    bank.with_kinds().configure(f"{BY_KIND}{setting} = true")
    bank.put("donations/march.csv", f"{KIND_MARCH}2024-03-30,3000,Mill,Rice,\n")
    if switch == "replace":  # That round has lists for Monday 1 April and for Thursday.
        days = ["delivery_days", "Monday", "Thursday", "Thursday"]
        rows = map(",".join, zip(KIND_CENSUS.splitlines(), days, strict=True))
        bank.put("census/agencies.csv", "\n".join(rows))
    bank.cli("round", "--through", "2024-03-30" if switch == "replace" else "2024-03-10")
    bank.put("donations/april.csv", "date,pounds,category\n2024-04-02,90,Dairy\n")
    return bank


def sheets(bank):
    return {
        path.relative_to(bank.home): path.read_text() for path in bank.home.glob("reports/**/*.csv")
    }


def die_at(step, bank, switch):
    """Just before the round's nth write to the database, commit, or replacing of a file."""
    steps, replace = itertools.count(1), Path.replace

    def count(*_):
        if next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    def before_statement(connection, cursor, statement, *_):
        if statement.lower().startswith(("insert", "update", "delete")):
            connection.info["wrote"] = count() or True

    sa.event.listen(sa.Engine, "before_cursor_execute", before_statement)
    sa.event.listen(sa.Engine, "commit", lambda c: c.info.get("wrote") and count())
    Path.replace = lambda source, target: count() or replace(source, target)
    bank.cli(*command(switch))


@either_way
def test_a_round_killed_at_any_step_is_whole_or_absent(any_bank, tmp_path, switch):
    clean = in_april(Bank(tmp_path / "clean"), switch)
    before = clean.views()
    clean.ingest()
    ingested = clean.views()
    clean.cli(*command(switch))
    stages = [before, ingested, clean.views()]
    in_april(any_bank, switch)
    step, kills, seen = 1, 0, any_bank.views()
    while True:
        child = PROCESSES.Process(target=die_at, args=(step, any_bank, switch))
        child.start()
        child.join(120)
        if child.exitcode == 0:
            break
        assert child.exitcode == -signal.SIGKILL
        step, kills = step + 1, kills + 1
        if (now := any_bank.views()) != seen:  # What was committed is not done again.
            step, seen = 1, now
            stages.pop(0)
        assert_same_views(now, stages[0])
    assert (len(stages), kills > 25) == (1, True)
    assert bool(stages[0]["delivery_lines"]) == (switch != "carry_over")
    assert bool(stages[0]["withdrawn_lines"]) == (switch == "replace")
    assert sheets(any_bank) == sheets(clean)


def run_at_once(barrier, bank, *commands):
    barrier.wait(120)
    for command in commands:
        bank.cli(*command)


@either_way
def test_rounds_that_race_each_other_and_the_monthly_run_issue_once(any_bank, tmp_path, switch):
    clean = in_april(Bank(tmp_path / "clean"), switch)
    clean.cli(*command(switch))
    monthly = [("ingest",), ("allocate", "--period", "2024-03")]
    works, barrier = [[command(switch)], [command(switch)], monthly, monthly], PROCESSES.Barrier(4)
    in_april(any_bank, switch)
    children = [PROCESSES.Process(target=run_at_once, args=(barrier, any_bank, *w)) for w in works]
    for child in children:
        child.start()
    for child in children:
        child.join(120)
    assert [child.exitcode for child in children] == [0] * 4
    assert_same_views(any_bank.views(), clean.views())
    assert sheets(any_bank) == sheets(clean)
