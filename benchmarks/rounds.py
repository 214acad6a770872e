"""Measure what weekly rounds lose against hindsight, and what a long history adds to a round."""

import runpy
import shutil
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.harness import FILL_RATE, FOODBANK, best_of, cost_of, finish, target
from benchmarks.kinds import SETTINGS, census_with_limits, receipts
from foodbank.jobs import allocate, approve, ingest, init, report, round
from foodbank.planning.terms import Request
from foodbank.store.migrate import migrate
from foodbank.store.rows import records
from foodbank.workspace import Workspace

AGENCIES = 300
LAST_ROUND = "2024-12-15"


def opened(home: Path) -> Workspace:
    """Return the workspace, with its inbox ingested."""
    workspace = Workspace.open(home)
    migrate(workspace.database)
    if errors := ingest.ingest(workspace).errors:
        raise RuntimeError(errors)
    return workspace


def against_hindsight(home: Path, weekly: bool) -> None:
    """Issue a round each Sunday of the example's year, and print what that loses."""
    init.init_example(home, weekly)
    if weekly:  # The example has a quarter, and its script makes the year.
        script = runpy.run_path(str(Path(__file__).parents[1] / "scripts/make_example.py"))
        for month in range(1, 13):
            text = script["with_programs"](script["donations"](month))
            (home / f"inbox/donations/2020-{month:02}.csv").write_text(text)
    workspace = opened(home)
    for day in pd.date_range("2020-01-01", "2020-12-31", freq="W-SUN"):
        round.issue(workspace, day.date())
    allocate.allocate(workspace, Request())
    with workspace.database.read() as connection:
        months = pd.DataFrame(records(connection, "select * from monthly_kpis"))
    equity, pounds = (
        months.hindsight_equity - months.equity,
        months.hindsight_lb - months.allocated_lb,
    )
    print(
        f"weekly rounds in 2020, {'by kind' if weekly else 'plain'}: equity is below hindsight by "
        f"{equity.mean():.5f} on average, and {equity.max():.5f} at most; {pounds.sum():,.0f} lb "
        f"fewer ship, of {months.hindsight_lb.sum():,.0f} lb"
    )


def with_history(home: Path, weeks: int) -> Path:
    """Make a workspace with a file and a round for each week, and each month approved.

    The last week's file is left new, for the timed round to read.
    """
    init.init(home)
    (home / "foodbank.toml").write_text(f"{SETTINGS}carry_over = true\n")
    census, sundays = (
        census_with_limits(AGENCIES),
        pd.date_range(end=LAST_ROUND, periods=weeks, freq="W"),
    )
    census.to_csv(home / "inbox/census/agencies.csv", index=False)
    for sunday in sundays:
        if sunday == sundays[-1]:
            workspace = opened(home)
            for day in sundays[:-1]:
                for month in round.issue(workspace, day.date()).months:
                    approve.decide(workspace, month["period"], "approve", "benchmark")
            report.publish(workspace)
        given = receipts(
            pd.date_range(end=sunday, periods=7), FILL_RATE * census.people.sum() * 1.2
        )
        given.to_csv(home / f"inbox/donations/{sunday.date()}.csv", index=False)
    return home


def round_seconds(home: Path) -> float:
    """Return how long the last round takes, and put the workspace back as it was."""
    kept = shutil.copytree(home, home.with_suffix(".kept"))
    seconds = cost_of([*FOODBANK, "round", "--through", LAST_ROUND], home).seconds
    if not (home / "reports/2024-12/round-3/pick-slips.html").exists():
        raise RuntimeError(f"{home.name} issued no round.")
    shutil.rmtree(home)
    kept.rename(home)
    return seconds


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        folder = Path(name)
        against_hindsight(folder / "plain", weekly=False)
        against_hindsight(folder / "weekly", weekly=True)
        homes = with_history(folder / "new", 3), with_history(folder / "old", 261)
        new, old = best_of(3, *(partial(round_seconds, home) for home in homes))
    print(f"round: {new:.1f} s in a new workspace, {old:.1f} s after five years")
    target("times as long after five years", old / new, most=1.5)
    finish()
