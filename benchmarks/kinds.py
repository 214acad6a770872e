"""Time a month by kind against the same month as plain pounds."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import FILL_RATE, FOODBANK, Cost, cost_of, finish, synthetic_census, target

SHARES = {"dry": 0.35, "bakery": 0.1, "produce": 0.25, "chilled": 0.15, "frozen": 0.15}
PROGRAM_SHARES = {"": 0.7, "TEFAP": 0.2, "CSFP": 0.1}
SETTINGS = 'by_kind = true\nprograms = ["TEFAP", "CSFP"]\n'


def census_with_limits(agencies: int) -> pd.DataFrame:
    """Return a census where a fifth have no freezer and a tenth have no cooler.

    Most of the rest have small ones.
    """
    census, random = synthetic_census(agencies), np.random.default_rng(1)
    for storage, share, none in (("chilled", 0.3, 0.1), ("frozen", 0.1, 0.2)):
        limit_lb = census.capacity_lb * random.lognormal(np.log(share), 0.5, agencies)
        census[f"{storage}_capacity_lb"] = limit_lb.round().where(random.random(agencies) > none, 0)
    lists = ["", "TEFAP", "CSFP", "TEFAP; CSFP"]
    return census.assign(programs=random.choice(lists, agencies, p=[0.2, 0.4, 0.1, 0.3]))


def receipts(days: pd.DatetimeIndex, lb_a_day: float) -> pd.DataFrame:
    """Return a receipt of every kind under every program for each day."""
    rows = [
        (day.date(), round(lb_a_day * share * part), kind, program)
        for day in days
        for kind, share in SHARES.items()
        for program, part in PROGRAM_SHARES.items()
    ]
    return pd.DataFrame(rows, columns=["date", "pounds", "category", "program"])


def allocate(agencies: int, settings: str) -> Cost:
    """Return the cost of allocating one month of that many agencies under these settings."""
    with TemporaryDirectory() as name:
        home, census = Path(name), census_with_limits(agencies)
        cost_of([*FOODBANK, "init"], home)
        (home / "foodbank.toml").write_text(settings)
        census.to_csv(home / "inbox/census/2020-10.csv", index=False)
        given = receipts(
            pd.date_range("2020-10-01", "2020-10-31"), FILL_RATE * census.people.sum() * 1.2
        )
        given.to_csv(home / "inbox/donations/a.csv", index=False)
        cost_of([*FOODBANK, "ingest"], home)
        return cost_of([*FOODBANK, "allocate"], home)


if __name__ == "__main__":
    plain, small, large = allocate(10_000, ""), allocate(1000, SETTINGS), allocate(10_000, SETTINGS)
    print(
        f"allocate by kind: 1,000 agencies in {small.seconds:.1f} s, 10,000 in "
        f"{large.seconds:.1f} s; as plain pounds, 10,000 in {plain.seconds:.1f} s"
    )
    target("times as long by kind as plain", large.seconds / plain.seconds, most=4)
    target("times as long for 10,000 as for 1,000", large.seconds / small.seconds, most=15)
    target("peak MB for 10,000 by kind", large.peak_mb, most=1500)
    finish()
