"""Time a million shipment lines against the bare way, and a new month after ten years of them."""

import shutil
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import FOODBANK, Cost, best_of, cost_of, finish, synthetic_census, target

AGENCIES = 300
ITEMS = 2000
LINES = 1_000_000
LINES_A_MONTH = LINES // 120  # so that ten years hold a million
LINES_AN_ORDER = 12
LAST_MONTH = "2024-12"
BARE = """
import sqlite3, pandas
rows = pandas.read_csv("inbox/shipments/year.csv")
with sqlite3.connect("bare.db") as database:
    database.execute(f"create table shipments ({', '.join(rows)})")
    values = zip(*(rows[column].tolist() for column in rows))
    database.executemany(f"insert into shipments values ({', '.join('?' * rows.shape[1])})", values)
"""


def shipments(first: pd.Period, last: pd.Period, count: int) -> pd.DataFrame:
    """Return that many lines over these months, in orders of a dozen lines for one agency."""
    random = np.random.default_rng([count, first.ordinal])
    days = pd.date_range(first.start_time, last.end_time.normalize()).to_numpy("datetime64[D]")
    order = np.arange(count) // LINES_AN_ORDER
    orders = int(order[-1]) + 1
    item, cases = random.integers(0, ITEMS, count), random.geometric(0.15, count)
    return pd.DataFrame(
        {
            "date": np.sort(random.choice(days, orders))[order],
            "order_id": np.char.add(f"O{first.ordinal}-", order.astype(str)),
            "agency_id": random.choice(synthetic_census(AGENCIES).agency_id, orders)[order],
            "item": np.char.add("I", item.astype(str)),
            "category": np.array(["Produce", "Dairy", "Bakery", "Protein", "Dry goods"])[item % 5],
            "cases": cases,
            "pounds": cases * (6 + item % 40 * 0.75),
        }
    )


def make_workspace(home: Path) -> None:
    """Make a workspace whose census states no capacities, so that all must be estimated."""
    home.mkdir(exist_ok=True)
    cost_of([*FOODBANK, "init"], home)
    census = synthetic_census(AGENCIES).drop(columns="capacity_lb")
    census.to_csv(home / "inbox/census/agencies.csv", index=False)


def load_costs(home: Path, count: int) -> tuple[Cost, Cost]:
    """Return the cost of `ingest` and of the bare way, each the best of three on a new database."""
    make_workspace(home)
    last = pd.Period(LAST_MONTH)
    shipments(last - 11, last, count).to_csv(home / "inbox/shipments/year.csv", index=False)
    ours, bare = [], []
    for _ in range(3):
        ours.append(cost_of([*FOODBANK, "ingest"], home))
        bare.append(cost_of([sys.executable, "-c", BARE], home))
        for database in home.glob("*.db"):
            database.unlink()
    return min(ours, key=lambda cost: cost.seconds), min(bare, key=lambda cost: cost.seconds)


def with_history(home: Path, years: int) -> Path:
    """Make a workspace with that many years measured, and the next month's file still unread."""
    make_workspace(home)
    months = pd.period_range(end=LAST_MONTH, periods=12 * years + 1, freq="M")
    for month in months:
        if month == months[-1]:
            for command in ("ingest", "allocate"):
                cost_of([*FOODBANK, command], home)
        lines = shipments(month, month, LINES_A_MONTH)
        lines.to_csv(home / f"inbox/shipments/{month}.csv", index=False)
    return home


def new_month_seconds(home: Path) -> float:
    """Return how long the new month takes to reach the history page, on a copy of the workspace."""
    copy = shutil.copytree(home, home.with_suffix(".copy"))
    seconds = sum(cost_of([*FOODBANK, command], copy).seconds for command in ("ingest", "allocate"))
    if f"<td>{LAST_MONTH}" not in (copy / "reports/index.html").read_text("utf-8"):
        raise RuntimeError(f"{home.name} did not measure {LAST_MONTH}.")
    shutil.rmtree(copy)
    return seconds


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        ours, bare = load_costs(Path(name) / "load", LINES)
        homes = [with_history(Path(name) / f"after-{years}", years) for years in (1, 10)]
        short, long = best_of(3, *(partial(new_month_seconds, home) for home in homes))
    print(f"A million shipment lines in {ours.seconds:.1f} s; the bare way {bare.seconds:.1f} s")
    target("times as long as the bare way", ours.seconds / bare.seconds, most=3)
    target("peak MB", ours.peak_mb, most=1500)
    print(f"A new month of shipments: {short:.1f} s after a year, {long:.1f} s after ten")
    target("times as long after ten years as after one", long / short, most=1.3)
    finish()
