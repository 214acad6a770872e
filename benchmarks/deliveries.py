"""Measure what pick lists add to a large round, and what five years of them add to the next."""

import shutil
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import FILL_RATE, FOODBANK, Cost, best_of, cost_of, finish, target
from benchmarks.kinds import SETTINGS, census_with_limits
from benchmarks.rounds import opened
from foodbank.jobs import init, report, round
from foodbank.store.rows import records

LAST_ROUND = "2024-12-22"
LB_PER_PERSON_A_WEEK = FILL_RATE * 1.2 * 7
WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
# About as often as in a real food bank: weekly, fortnightly and monthly.
RHYTHMS = {"": 0.38, "1st and 3rd ": 0.18, "2nd and 4th ": 0.16, "2nd ": 0.14, "4th ": 0.14}
CATEGORIES = {"Dry Goods": 0.6, "Meat": 0.15, "Fresh Produce": 0.15, "Dairy": 0.07, "Bread": 0.03}
SHARE_IN_CASES = 0.85
SHARE_OF_TEFAP = 0.15


def census_with_days(agencies: int) -> pd.DataFrame:
    """Return a census with storage limits, programs and delivery days."""
    random = np.random.default_rng(agencies)
    rhythms = random.choice(list(RHYTHMS), agencies, p=list(RHYTHMS.values()))
    days = np.char.add(rhythms, random.choice(WEEKDAYS, agencies))
    return census_with_limits(agencies).assign(delivery_days=days)


def week_of_receipts(items: int, sunday: pd.Timestamp, pounds: float) -> pd.DataFrame:
    """Return one receipt of each item. An item keeps its category, program and case."""
    of_items, of_week = np.random.default_rng(items), np.random.default_rng(sunday.toordinal())
    case_lb = np.where(
        of_items.random(items) < SHARE_IN_CASES, of_items.integers(8, 41, items), np.nan
    )
    sizes = of_week.lognormal(0, 1, items)
    wanted_lb = np.ceil(pounds * sizes / sizes.sum())
    cases = np.ceil(wanted_lb / case_lb)
    return pd.DataFrame(
        {
            "date": (sunday - pd.to_timedelta(of_week.integers(0, 7, items), "D")).date,
            "item": [f"I-{number:05}" for number in range(items)],
            "category": of_items.choice(list(CATEGORIES), items, p=list(CATEGORIES.values())),
            "program": np.where(of_items.random(items) < SHARE_OF_TEFAP, "TEFAP", "Donated"),
            "cases": cases,
            "case_lb": case_lb,
            "pounds": np.where(np.isnan(cases), wanted_lb, cases * case_lb),
        }
    )


def with_history(home: Path, agencies: int, items: int, weeks: int, switch: str) -> Path:
    """Make a workspace with a file and a round for each week. The last week's file is left new."""
    init.init(home)
    (home / "foodbank.toml").write_text(f"{SETTINGS}{switch} = true\n")
    census = census_with_days(agencies)
    census.to_csv(home / "inbox/census/agencies.csv", index=False)
    *earlier, last = pd.date_range(end=LAST_ROUND, periods=weeks, freq="W")

    def receive(sunday: pd.Timestamp) -> None:
        receipts = week_of_receipts(items, sunday, census.people.sum() * LB_PER_PERSON_A_WEEK)
        receipts.to_csv(home / f"inbox/donations/{sunday.date()}.csv", index=False)

    for sunday in earlier:
        receive(sunday)
    workspace = opened(home)
    for sunday in earlier:
        round.issue(workspace, sunday.date())
    report.publish(workspace)
    receive(last)
    return home


def round_cost(home: Path) -> Cost:
    """Return what the last round costs, and put the workspace back as it was."""
    kept = shutil.copytree(home, home.with_suffix(".kept"))
    cost = cost_of([*FOODBANK, "round", "--through", LAST_ROUND], home)
    with opened(home).database.read() as connection:
        issued = records(connection, "select through_date, order_lb from round_history")
    if not any(str(row["through_date"]) == LAST_ROUND and row["order_lb"] for row in issued):
        raise RuntimeError(f"{home.name} issued no round.")
    shutil.rmtree(home)
    kept.rename(home)
    return cost


def round_seconds(home: Path) -> float:
    """Return how long the last round takes."""
    return round_cost(home).seconds


def dry_run_seconds(home: Path) -> float:
    """Return how long the last round takes as a dry run, which writes no report."""
    copy = shutil.copytree(home, home.with_suffix(".dry"))
    seconds = cost_of([*FOODBANK, "round", "--through", LAST_ROUND, "--dry-run"], copy).seconds
    shutil.rmtree(copy)
    return seconds


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        folder = Path(name)
        large = [
            with_history(folder / switch, agencies=1000, items=5000, weeks=3, switch=switch)
            for switch in ("carry_over", "deliveries")
        ]
        without, with_lists = best_of(3, *(partial(round_seconds, home) for home in large))
        print(f"round, 1,000 agencies: {with_lists:.1f} s with deliveries, {without:.1f} s without")
        target("times as long with deliveries", with_lists / without, most=3)
        target("peak MB", round_cost(large[1]).peak_mb, most=1500)

        usual = [
            with_history(folder / f"{weeks} weeks", 100, 300, weeks, switch="deliveries")
            for weeks in (1, 261)
        ]
        first, later = best_of(5, *(partial(round_seconds, home) for home in usual))
        print(f"round, 100 agencies: {first:.1f} s at first, {later:.1f} s after five years")
        target("times as long after five years", later / first, most=1.2)
        first, later = best_of(5, *(partial(dry_run_seconds, home) for home in usual))
        print(f"without its reports: {first:.1f} s at first, {later:.1f} s after five years")
    finish()
