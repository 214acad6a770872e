"""Run real years of a food bank's items and calendars as weekly rounds with pick lists.

    python -m benchmarks.warehouse_years FOLDER

FOLDER holds year-*/receipts.csv and year-*/census.csv. Those files are another organisation's, so
without them the benchmark is skipped.
"""

import random
import sys
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import finish, target
from benchmarks.rounds import opened
from foodbank.jobs import init
from foodbank.jobs.ingest import ingest
from foodbank.jobs.round import issue
from foodbank.store.rows import records

SETTINGS = 'deliveries = true\nprograms = ["TEFAP"]\n'
FRESH_KINDS = ["produce", "bakery", "chilled"]
SHARE_OF_LISTS_MISSED = 0.1
SHARE_OF_AGENCIES_TAKING_HALF = 0.1
SEEDS = (1, 2, 3)
_LINES = """
    select delivery_date as date, order_id, agency_id, item, kind as category, program,
        cases, pounds
    from delivery_lines where delivery_date > :after and delivery_date <= :through"""


class Pickups:
    """Agencies as they really are: some lists are never fetched, and some agencies take half.

    A list's fate rests on the seed, its day and its agency, so every trial meets the same mishaps.
    """

    def __init__(self, agency_ids: pd.Series, seed: int) -> None:
        self.seed = seed
        how_many = round(len(agency_ids) * SHARE_OF_AGENCIES_TAKING_HALF)
        self.taking_half = set(random.Random(seed).sample(list(agency_ids), how_many))

    def of(self, lines: pd.DataFrame) -> pd.DataFrame:
        """Return what is collected of these lines. An odd case goes either way."""
        lines = lines[self._chances(lines.order_id) >= SHARE_OF_LISTS_MISSED]
        is_halved = lines.agency_id.isin(self.taking_half)
        half_cases = (lines.cases + self._chances(lines.order_id + lines["item"]).round()) // 2
        half_lb = (lines.pounds * half_cases / lines.cases).fillna(lines.pounds / 2)
        return lines.assign(
            cases=lines.cases.mask(is_halved, half_cases),
            pounds=lines.pounds.mask(is_halved, half_lb),
        )

    def _chances(self, names: pd.Series) -> pd.Series:
        return names.map(lambda name: random.Random(f"{self.seed} {name}").random())


@dataclass(frozen=True)
class Trial:
    """How often a warehouse with missed pickups tells foodbank what has happened."""

    name: str
    replaces_on_wednesday: bool
    reads_receipts_on_wednesday: bool
    least_percent: float | None  # the target for the food that is delivered


TRIALS = [
    Trial("shipments read back each Sunday", False, False, 90),
    Trial("shipments also each Wednesday, with --replace", True, False, None),
    Trial("shipments and receipts each Wednesday, with --replace", True, True, 97),
]


class Warehouse:
    """A workspace that is driven by the commands' own jobs, without writing its reports."""

    def __init__(self, home: Path, year: "Year", pickups: Pickups | None) -> None:
        init.init(home)
        (home / "foodbank.toml").write_text(SETTINGS)
        year.census.to_csv(home / "inbox/census/agencies.csv", index=False)
        self.home, self.pickups, self.unread = home, pickups, year.receipts
        self.workspace = opened(home)

    def receive(self, through: date) -> None:
        """Save the receipts up to this day that are in no file yet."""
        has_come = self.unread.date <= str(through)
        if has_come.any():
            self.unread[has_come].to_csv(self.home / f"inbox/donations/{through}.csv", index=False)
        self.unread = self.unread[~has_come]

    def issue(self, through: date, replace: bool = False) -> None:
        """Read the inbox, and issue a round."""
        if errors := ingest(self.workspace).errors:
            raise RuntimeError("\n".join(errors))
        issue(self.workspace, through, replace=replace)

    def ship(self, after: date, through: date) -> pd.DataFrame:
        """Return what leaves on these days. With pickups, that is also saved as shipments."""
        lines = self.query(_LINES, after=after, through=through)
        if self.pickups and len(lines):
            lines = self.pickups.of(lines.astype({"cases": float}))
            if len(lines):
                lines.to_csv(self.home / f"inbox/shipments/{through}.csv", index=False)
        return lines

    def query(self, query: str, **days: date) -> pd.DataFrame:
        """Return a query's rows."""
        with self.workspace.database.read() as connection:
            return pd.DataFrame(records(connection, query, **days))


@dataclass(frozen=True)
class Year:
    """One year's receipts and agencies."""

    name: str
    receipts: pd.DataFrame
    census: pd.DataFrame

    def run(self, warehouse: Warehouse, trial: Trial | None = None) -> pd.DataFrame:
        """Issue a round each Sunday, and return the lines as they left the warehouse."""
        weeks = pd.period_range(self.receipts.date.min(), self.receipts.date.max(), freq="W-SUN")
        shipped = []
        for sunday in weeks.end_time.date:
            warehouse.receive(sunday)
            warehouse.issue(sunday)
            shipped_through = sunday
            if trial and trial.replaces_on_wednesday:
                shipped_through = wednesday = sunday + timedelta(3)
                shipped.append(warehouse.ship(sunday, wednesday))
                if trial.reads_receipts_on_wednesday:
                    warehouse.receive(wednesday)
                warehouse.issue(wednesday, replace=True)
            shipped.append(warehouse.ship(shipped_through, sunday + timedelta(7)))
        warehouse.issue(sunday + timedelta(7))  # It books the last week, and its lists never ship.
        return pd.concat(shipped, ignore_index=True)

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


def _percents_not_delivered(warehouse: Warehouse) -> tuple[float, float]:
    """Return the shares of the receipts that expired, and that are still on the racks."""
    moved = warehouse.query("select movement, sum(pounds) as lb from stock_movements group by 1")
    moved_lb = moved.set_index("movement").lb
    if "counted" in moved_lb:  # Nothing is counted here, so that is food that never came.
        raise RuntimeError("More was shipped than was in stock.")
    return -100 * moved_lb.get(
        "expired", 0
    ) / moved_lb.received, 100 * moved_lb.sum() / moved_lb.received


def as_written(year: Year, home: Path) -> None:
    """Measure a year in which every list ships as written, and one in which nobody says not."""
    print(f"{year.name}, with every list shipped as written")
    warehouse = Warehouse(home, year, pickups=None)
    lines = year.run(warehouse)
    print(
        "       {:.1f}% expired, {:.1f}% on the racks".format(*_percents_not_delivered(warehouse))
    )
    fresh = year.fresh_percents(lines)
    print(f"       fresh food: {', '.join(f'{name} {x:.1f}%' for name, x in fresh.items())}")
    target("percent delivered", year.delivered_percent(lines), least=98)
    target("equity, in percent", 100 * year.equity(lines, set()), least=97.5)
    target("points between shares of fresh food", fresh.max() - fresh.min(), most=5)
    target("lines on the median list", lines.groupby("order_id").size().median(), most=24)

    # With nothing read back the lists are the same, whatever is collected of them.
    for seed in SEEDS:
        pickups = Pickups(year.census.agency_id, seed)
        collected = pickups.of(lines.astype({"cases": float}))
        print(
            f"       with missed pickups and nothing read back, seed {seed}: "
            f"{year.delivered_percent(collected):.1f}% delivered, "
            f"equity {year.equity(collected, pickups.taking_half):.4f}"
        )


def read_back(year: Year, home: Path, trial: Trial, seed: int) -> None:
    """Measure a year with missed pickups, whose shipments are read back."""
    pickups = Pickups(year.census.agency_id, seed)
    warehouse = Warehouse(home, year, pickups)
    lines = year.run(warehouse, trial)
    delivered, (expired, left) = year.delivered_percent(lines), _percents_not_delivered(warehouse)
    print(f"{year.name}, seed {seed}, {trial.name}")
    print(f"       {delivered:.1f}% delivered, {expired:.1f}% expired, {left:.1f}% on the racks")
    if trial.least_percent:
        target("percent delivered", delivered, least=trial.least_percent)
    target("equity, in percent", 100 * year.equity(lines, pickups.taking_half), least=96)


if __name__ == "__main__":
    folders = sorted(each for given in sys.argv[1:] for each in Path(given).glob("year-*"))
    if not folders:
        print("skipped: give the folder that holds the years of receipts and agencies")
    for folder in folders:
        tables = (pd.read_csv(folder / name) for name in ("receipts.csv", "census.csv"))
        year = Year(folder.name, *tables)
        with TemporaryDirectory() as name:
            as_written(year, Path(name))
        for trial, seed in product(TRIALS, SEEDS):
            with TemporaryDirectory() as name:
                read_back(year, Path(name), trial, seed)
    finish()
