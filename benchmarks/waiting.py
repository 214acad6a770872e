"""What people wait for: a year's reports, a very large month, and a month after a long history."""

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
    release,
    synthetic_census,
    target,
)

AGENCIES = 300
LAST_MONTH = "2024-12"


@dataclass(frozen=True)
class Waiting:
    """A workspace with work to do."""

    foodbank: list[str]
    home: Path
    commands: tuple[str, ...] = ("allocate",)

    def __call__(self) -> float:
        """The seconds that it takes. Leaves the work undone again."""
        kept = shutil.copytree(self.home, self.home.with_suffix(".kept"))
        seconds = sum(cost_of([*self.foodbank, name], self.home).seconds for name in self.commands)
        if not (self.home / "reports" / LAST_MONTH / "allocations.xlsx").exists():
            raise RuntimeError(f"{self.home.name} wrote no workbook for {LAST_MONTH}.")
        shutil.rmtree(self.home)
        kept.rename(self.home)
        return seconds


def make_workspace(foodbank: list[str], home: Path, agencies: int, months: int) -> None:
    """One census, and a file of donations for each month. Every month is constrained."""
    home.mkdir()
    cost_of([*foodbank, "init"], home)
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


def ingested(foodbank: list[str], home: Path, agencies: int, months: int) -> Waiting:
    make_workspace(foodbank, home, agencies, months)
    cost_of([*foodbank, "ingest"], home)
    return Waiting(foodbank, home)


def a_year(folder: Path, released: list[str]) -> None:
    now, then = best_of(
        3,
        ingested(FOODBANK, folder / "year", AGENCIES, 12),
        ingested(released, folder / "year-released", AGENCIES, 12),
    )
    print(f"allocate, a year of {AGENCIES} agencies: {now:.1f} s; the release {then:.1f} s")
    target("share of the release's time for a year", now / then, most=0.5)


def a_large_month(folder: Path, released: list[str]) -> None:
    small, large, then = best_of(
        1,
        ingested(FOODBANK, folder / "small", 6000, 1),
        ingested(FOODBANK, folder / "large", 60_000, 1),
        ingested(released, folder / "large-released", 60_000, 1),
    )
    print(f"allocate, 6,000 agencies: {small:.1f} s; 60,000: {large:.1f} s, released {then:.1f} s")
    target("share of the release's time for 60,000", large / then, most=0.5)
    target("times as long for 60,000 as for 6,000", large / small, most=12)


def a_new_month(folder: Path) -> None:
    def after(years: int) -> Waiting:
        home = folder / f"after-{years}"
        make_workspace(FOODBANK, home, AGENCIES, 12 * years + 1)
        new = home / f"inbox/donations/{LAST_MONTH}.csv"
        held = new.rename(folder / new.name)
        for command in ("ingest", "allocate"):
            cost_of([*FOODBANK, command], home)
        held.rename(new)
        return Waiting(FOODBANK, home, ("ingest", "allocate"))

    short, long = best_of(3, after(1), after(10))
    print(f"ingest and allocate one month: {short:.1f} s after a year, {long:.1f} s after ten")
    target("times as long after ten years as after one", long / short, most=1.3)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        released = release(Path(name))
        a_year(Path(name), released)
        a_large_month(Path(name), released)
        a_new_month(Path(name))
    finish()
