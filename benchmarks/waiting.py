"""Time what people wait for: a very large month, and a month after a long history."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.harness import (
    FILL_RATE,
    FOODBANK,
    best_of,
    cost_of,
    finish,
    synthetic_census,
    target,
)

AGENCIES = 300
LAST_MONTH = "2024-12"


@dataclass(frozen=True)
class Waiting:
    """A waiting workspace has work left for these commands to do."""

    home: Path
    commands: tuple[str, ...] = ("allocate",)

    def __call__(self) -> float:
        """Return the seconds that the commands take, and leave the work undone again."""
        kept = shutil.copytree(self.home, self.home.with_suffix(".kept"))
        seconds = sum(cost_of([*FOODBANK, name], self.home).seconds for name in self.commands)
        if not (self.home / "reports" / LAST_MONTH / "allocations.xlsx").exists():
            raise RuntimeError(f"{self.home.name} wrote no workbook for {LAST_MONTH}.")
        shutil.rmtree(self.home)
        kept.rename(self.home)
        return seconds


def make_workspace(home: Path, agencies: int, months: int) -> None:
    """Make a workspace with one census, and donations for that many constrained months."""
    home.mkdir()
    cost_of([*FOODBANK, "init"], home)
    census, periods = (
        synthetic_census(agencies),
        pd.period_range(end=LAST_MONTH, periods=months, freq="M"),
    )
    census.to_csv(home / f"inbox/census/{periods[0]}.csv", index=False)
    for period in periods:
        need_lb = census.people.sum() * 1.2 * period.days_in_month
        supply_lb = round(need_lb * FILL_RATE * (0.9 + period.month / 60))
        text = f"date,pounds\n{period}-01,{supply_lb}\n"
        (home / f"inbox/donations/{period}.csv").write_text(text)


def ingested(home: Path, agencies: int, months: int) -> Waiting:
    """Return a workspace that has only `allocate` left to run."""
    make_workspace(home, agencies, months)
    cost_of([*FOODBANK, "ingest"], home)
    return Waiting(home)


def a_large_month(folder: Path) -> None:
    """Check that `allocate` grows linearly up to 60,000 agencies."""
    small, large = best_of(
        1, ingested(folder / "small", 6000, 1), ingested(folder / "large", 60_000, 1)
    )
    print(f"allocate, 6,000 agencies: {small:.1f} s; 60,000: {large:.1f} s")
    target("times as long for 60,000 as for 6,000", large / small, most=12)


def a_new_month(folder: Path) -> None:
    """Check that a long history adds little to the time of a new month."""

    def after(years: int) -> Waiting:
        home = folder / f"after-{years}"
        make_workspace(home, AGENCIES, 12 * years + 1)
        new = home / f"inbox/donations/{LAST_MONTH}.csv"
        held = new.rename(folder / new.name)
        for command in ("ingest", "allocate"):
            cost_of([*FOODBANK, command], home)
        held.rename(new)
        return Waiting(home, ("ingest", "allocate"))

    short, long = best_of(3, after(1), after(10))
    print(f"ingest and allocate one month: {short:.1f} s after a year, {long:.1f} s after ten")
    target("times as long after ten years as after one", long / short, most=1.3)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        a_large_month(Path(name))
        a_new_month(Path(name))
    finish()
