"""Run real years of a food bank's items and calendars as weekly rounds with pick lists.

    python -m benchmarks.warehouse_years FOLDER

FOLDER holds year-*/receipts.csv and year-*/census.csv. Those files are another organisation's, so
without them the benchmark is skipped.
"""

import io
import sqlite3
import sys
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import finish, target
from foodbank import cli

SETTINGS = 'deliveries = true\nprograms = ["TEFAP"]\n'
FRESH_KINDS = ["produce", "bakery", "chilled"]
SHARE_OF_LISTS_MISSED = 0.1
SHARE_OF_AGENCIES_TAKING_HALF = 0.1
SEED = 2024


def foodbank(home: Path, *arguments: str) -> None:
    """Run a command in this process, which saves starting Python for each of hundreds."""
    said = io.StringIO()
    with redirect_stdout(said), redirect_stderr(said):
        status = cli.app([*arguments, "--home", str(home)], standalone_mode=False)
    if status:
        raise RuntimeError(f"foodbank {' '.join(arguments)} failed:\n{said.getvalue()}")


class Pickups:
    """Agencies as they really are: some lists are never fetched, and some agencies take half."""

    def __init__(self, agency_ids: pd.Series) -> None:
        self.random = np.random.default_rng(SEED)
        how_many = round(len(agency_ids) * SHARE_OF_AGENCIES_TAKING_HALF)
        self.taking_half = set(self.random.choice(agency_ids, how_many, replace=False))

    def of(self, lines: pd.DataFrame) -> pd.DataFrame:
        """Return what is collected of a week's lines. An odd case goes either way."""
        lists = sorted(set(lines.order_id))
        missed = np.array(lists)[self.random.random(len(lists)) < SHARE_OF_LISTS_MISSED]
        lines = lines[~lines.order_id.isin(missed)]
        is_halved = lines.agency_id.isin(self.taking_half)
        half_cases = (lines.cases + self.random.integers(0, 2, len(lines))) // 2
        half_lb = (lines.pounds * half_cases / lines.cases).fillna(lines.pounds / 2)
        return lines.assign(
            cases=lines.cases.mask(is_halved, half_cases),
            pounds=lines.pounds.mask(is_halved, half_lb),
        )


@dataclass(frozen=True)
class Year:
    """One year's receipts and agencies."""

    name: str
    receipts: pd.DataFrame
    census: pd.DataFrame

    def run(self, home: Path, pickups: Pickups | None = None) -> list[pd.DataFrame]:
        """Issue a round each Sunday, and return each week's lines as they left the warehouse.

        With `pickups`, what was really collected is saved as that week's shipments.
        """
        foodbank(home, "init")
        (home / "foodbank.toml").write_text(SETTINGS)
        self.census.to_csv(home / "inbox/census/agencies.csv", index=False)
        weeks = []
        sundays = pd.to_datetime(self.receipts.date).dt.to_period("W-SUN").dt.end_time.dt.date
        for sunday, received in self.receipts.groupby(sundays):
            received.to_csv(home / f"inbox/donations/week-to-{sunday}.csv", index=False)
            foodbank(home, "round", "--through", str(sunday))
            lines = pd.read_csv(home / f"reports/deliveries/{sunday}/deliveries.csv")
            if pickups and len(lines):
                lines = pickups.of(lines)
                lines.to_csv(home / f"inbox/shipments/week-after-{sunday}.csv", index=False)
            weeks.append(lines)
        _require_balanced_books(home)
        return weeks

    def delivered_percent(self, lines: pd.DataFrame) -> float:
        """Return the share of the year's receipts that reached agencies."""
        return float(100 * lines.pounds.sum() / self.receipts.pounds.sum())

    def equity(self, lines: pd.DataFrame, leaving_out: set[str]) -> float:
        """Return 1 less the Gini of each agency's pounds over its demand, by its definition."""
        demand_lb = self.census.set_index("agency_id").demand_lb.drop(list(leaving_out))
        got_lb = lines.groupby("agency_id").pounds.sum().reindex(demand_lb.index, fill_value=0)
        rates = (got_lb / demand_lb).to_numpy()
        return float(1 - np.abs(rates[:, None] - rates).mean() / (2 * rates.mean()))

    def fresh_percents(self, lines: pd.DataFrame) -> pd.Series:
        """Return the share of fresh food in what weekly, fortnightly and monthly agencies got."""
        days = self.census.set_index("agency_id").delivery_days
        rhythm = days.str.count(r"\d(?:st|nd|rd|th)").map({0: "weekly", 1: "monthly"})
        of_line = lines.agency_id.map(rhythm.fillna("fortnightly"))
        fresh_lb = lines.pounds.where(lines.category.isin(FRESH_KINDS), 0)
        return 100 * fresh_lb.groupby(of_line).sum() / lines.pounds.groupby(of_line).sum()


def _require_balanced_books(home: Path) -> None:
    """Nothing is counted or discarded here, so no shipment may be of food that was not there."""
    with closing(sqlite3.connect(home / "foodbank.db")) as database:
        query = "select movement, round(sum(pounds)) from stock_movements group by movement"
        moved_lb = dict(database.execute(query).fetchall())
    print(
        f"       the journal: {', '.join(f'{lb:,.0f} lb {name}' for name, lb in moved_lb.items())}"
    )
    if moved_lb.get("counted"):
        raise RuntimeError("More was shipped than was in stock.")


def as_written(year: Year, home: Path) -> None:
    """Measure a year in which every list ships as written, and one in which nobody says not."""
    print(f"{year.name}, with every list shipped as written")
    weeks = year.run(home)
    lines = pd.concat(weeks, ignore_index=True)
    fresh = year.fresh_percents(lines)
    print(f"       fresh food: {', '.join(f'{name} {x:.1f}%' for name, x in fresh.items())}")
    target("percent delivered", year.delivered_percent(lines), least=98)
    target("equity, in percent", 100 * year.equity(lines, set()), least=97.5)
    target("points between shares of fresh food", fresh.max() - fresh.min(), most=5)
    target("lines on the median list", lines.groupby("order_id").size().median(), most=24)

    # With nothing read back the lists are the same, whatever is collected of them.
    pickups = Pickups(year.census.agency_id)
    collected = pd.concat(pickups.of(week) for week in weeks if len(week))
    print(
        f"{year.name}, with missed pickups and nothing read back: "
        f"{year.delivered_percent(collected):.1f}% delivered, "
        f"equity {year.equity(collected, pickups.taking_half):.4f}"
    )


def read_back(year: Year, home: Path) -> None:
    """Measure a year with missed pickups, whose shipments are read back each week."""
    print(f"{year.name}, with missed pickups read back each week")
    pickups = Pickups(year.census.agency_id)
    lines = pd.concat(year.run(home, pickups))
    target("percent delivered", year.delivered_percent(lines), least=90)
    target("equity, in percent", 100 * year.equity(lines, pickups.taking_half), least=96)


if __name__ == "__main__":
    folders = sorted(each for given in sys.argv[1:] for each in Path(given).glob("year-*"))
    if not folders:
        print("skipped: give the folder that holds the years of receipts and agencies")
    for folder in folders:
        tables = (pd.read_csv(folder / name) for name in ("receipts.csv", "census.csv"))
        year = Year(folder.name, *tables)
        for measure in (as_written, read_back):
            with TemporaryDirectory() as name:
                measure(year, Path(name))
    finish()
