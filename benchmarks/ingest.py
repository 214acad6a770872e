"""`foodbank ingest` against reading and inserting the same file with no checks at all."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import FOODBANK, Cost, cost_of, finish, target

BARE = """
import sqlite3, pandas
rows = pandas.read_csv("inbox/donations/year.csv")
with sqlite3.connect("bare.db") as database:
    database.execute("create table receipts (date, pounds, donor, category, receipt_id)")
    values = zip(*(rows[column].tolist() for column in rows))
    database.executemany("insert into receipts values (?, ?, ?, ?, ?)", values)
"""


def receipts(count: int) -> pd.DataFrame:
    random = np.random.default_rng(count)
    return pd.DataFrame(
        {
            "date": np.datetime64("2023-01-01") + np.sort(random.integers(0, 365, count)),
            "pounds": random.lognormal(5, 1.2, count).round(1),
            "donor": np.char.add("Donor ", random.integers(0, 5000, count).astype(str)),
            "category": random.choice(
                ["Produce", "Dairy", "Bakery", "Protein", "Dry goods"], count
            ),
            "receipt_id": np.char.add("R", np.arange(count).astype(str)),
        }
    )


def costs(count: int) -> tuple[Cost, Cost]:
    """Ours and the bare way, each the best of three on a new database."""
    ours, bare = [], []
    with TemporaryDirectory() as name:
        home = Path(name)
        cost_of([*FOODBANK, "init"], home)
        receipts(count).to_csv(home / "inbox/donations/year.csv", index=False)
        for _ in range(3):
            ours.append(cost_of([*FOODBANK, "ingest"], home))
            bare.append(cost_of([sys.executable, "-c", BARE], home))
            for database in home.glob("*.db"):
                database.unlink()
    return min(ours, key=lambda cost: cost.seconds), min(bare, key=lambda cost: cost.seconds)


if __name__ == "__main__":
    (small, _), (large, plain) = costs(100_000), costs(1_000_000)
    print(f"100,000 receipts in {small.seconds:.1f} s; a million in {large.seconds:.1f} s")
    print(f"read_csv and executemany, a million: {plain.seconds:.1f} s")
    target("times as long as the bare way", large.seconds / plain.seconds, most=3)
    target("times as long as 100,000", large.seconds / small.seconds, most=12)
    target("peak MB", large.peak_mb, most=1500)
    finish()
