"""`foodbank ingest` of many small files against one, and with years of history against none."""

import shutil
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import FOODBANK, best_of, cost_of, finish, synthetic_census, target

RECEIPTS_A_DAY = 20
AGENCIES = 300


def receipts(first: str, days: int) -> pd.DataFrame:
    """Return receipts with no ids and the same donors, so that no files are plainly unrelated."""
    random, count = np.random.default_rng([days, *first.encode()]), days * RECEIPTS_A_DAY
    return pd.DataFrame(
        {
            "date": np.datetime64(first) + np.arange(count) // RECEIPTS_A_DAY,
            "pounds": random.lognormal(5, 1.2, count).round(1),
            "donor": np.char.add("Donor ", random.integers(0, 40, count).astype(str)),
            "category": random.choice(["Produce", "Dairy", "Bakery", "Protein"], count),
        }
    )


def put(home: Path, rows: pd.DataFrame, days_a_file: int) -> None:
    """Save the receipts in the inbox, in files of so many days each."""
    (folder := home / "inbox/donations").mkdir(parents=True, exist_ok=True)
    for _, part in rows.groupby(rows.index // (RECEIPTS_A_DAY * days_a_file)):
        part.to_csv(folder / f"{part.date.min():%Y-%m-%d}.csv", index=False)


def put_census(home: Path, months: pd.PeriodIndex) -> None:
    """Save a census for each month in the inbox."""
    (folder := home / "inbox/census").mkdir(parents=True, exist_ok=True)
    for month in months:
        synthetic_census(AGENCIES).to_csv(folder / f"{month}.csv", index=False)


def ingest_seconds(home: Path) -> float:
    """Return how long an ingest takes, on a copy of the workspace."""
    with TemporaryDirectory() as name:
        copy = shutil.copytree(home, Path(name) / "copy")
        return cost_of([*FOODBANK, "ingest"], copy).seconds


def best_seconds(*homes: Path) -> list[float]:
    """Return the best time of three ingests in each workspace."""
    return best_of(3, *(partial(ingest_seconds, home) for home in homes))


def days_in_files(folder: Path, days: int, days_a_file: int) -> Path:
    """Make a workspace with so many days unread, in files of so many days each."""
    home = folder / f"{days} days in files of {days_a_file}"
    put(home, receipts("2023-01-01", days), days_a_file)
    return home


def week_after(folder: Path, years: int) -> Path:
    """Make a workspace with a week and its census unread, and the old files still in the inbox."""
    home = folder / f"after {years} years"
    months = pd.period_range(end="2023-12", periods=12 * years or 1, freq="M")
    put(home, receipts(f"{months[0]}-01", sum(months.days_in_month)), 7)
    put_census(home, months)
    cost_of([*FOODBANK, "ingest"], home)
    put(home, receipts("2024-01-01", 7), 7)
    put_census(home, months[-1:] + 1)
    return home


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        folder = Path(name)
        for days, most in ((31, 2), (365, 5)):
            homes = days_in_files(folder, days, 1), days_in_files(folder, days, days)
            daily, one = best_seconds(*homes)
            print(f"{days} daily files in {daily:.1f} s; their rows in one file in {one:.1f} s")
            target(f"{days} files, times as long as one", daily / one, most=most)
        old, new = best_seconds(week_after(folder, 5), week_after(folder, 0))
        print(f"A week after five years in {old:.1f} s; after one month in {new:.1f} s")
        target("after five years, times as long", old / new, most=1.5)
    finish()
