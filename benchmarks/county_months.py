"""Share a real food bank's months by county, with no look-ahead, against what really shipped.

    python -m benchmarks.county_months FOLDER

FOLDER holds agency-months.csv (month, agency_id, county, pounds) and county-poverty.csv (county,
people). Those files are another organisation's, so without them the benchmark is skipped.
"""

import io
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import finish, target
from foodbank import cli

BY_COUNTY = 'state = "GA"\nneed_by = "county"\n'
MONTHS_OF_HISTORY = 3  # before the first month that is allocated
# A trial must never raise an agency above its best month by more than floats can add.
_FLOAT_ERROR_LB = 1e-6


def foodbank(home: Path, *arguments: str) -> str:
    """Run a command in this process, and return what it printed."""
    printed, logged = io.StringIO(), io.StringIO()
    with redirect_stdout(printed), redirect_stderr(logged):
        status = cli.app([*arguments, "--home", str(home)], standalone_mode=False)
    if status:
        raise RuntimeError(f"foodbank {' '.join(arguments)} failed:\n{logged.getvalue()}")
    return printed.getvalue()


def view(home: Path, query: str) -> pd.DataFrame:
    """Return the rows of a query on the workspace's database."""
    with closing(sqlite3.connect(home / "foodbank.db")) as database:
        return pd.read_sql(query, database)


def county_equity(rows: pd.DataFrame, pounds: str, people: pd.Series) -> float:
    """Return 1 less the Gini of the counties' pounds per person, by its definition.

    `people` is by county in title case. A county that no row names counts as 0 lb.
    """
    county_lb = rows[pounds].groupby(rows.county.str.title()).sum()
    rates = (county_lb.reindex(people.index, fill_value=0) / people).to_numpy()
    return float(1 - np.abs(rates[:, None] - rates).mean() / (2 * rates.mean()))


@dataclass(frozen=True)
class History:
    """What each agency was shipped in each month, and the people in poverty in its counties."""

    shipments: pd.DataFrame
    people: pd.Series

    @classmethod
    def read(cls, folder: Path) -> "History":
        """Return the history in a folder."""
        shipments = pd.read_csv(folder / "agency-months.csv")
        people = pd.read_csv(folder / "county-poverty.csv").set_index("county").people
        return cls(shipments, people[people.index.isin(shipments.county.str.title())])

    def run(self, home: Path, settings: str = BY_COUNTY) -> pd.DataFrame:
        """Allocate each month before its shipments are known, and return a row of figures for it.

        Its census is drafted from the three months before, and its supply is what really shipped.
        """
        return pd.DataFrame(self.months(home, settings, MONTHS_OF_HISTORY))

    def months(
        self, home: Path, settings: str, months_of_history: int, ships_orders: bool = False
    ) -> Iterator[dict[str, Any]]:
        """Yield each month's figures. With `ships_orders`, its orders become its shipments."""
        self.start(home, settings)
        for number, (month, real) in enumerate(self.shipments.groupby("month")):
            shipped = real
            if number >= months_of_history:
                allocated = self._allocate(home, month, real)
                yield self._figures(month, real, allocated)
                if ships_orders:
                    ordered = allocated[allocated.order_lb > 0]
                    shipped = ordered.assign(month=month, pounds=ordered.order_lb)[real.columns]
            self.ship(home, month, shipped)

    def start(self, home: Path, settings: str) -> None:
        """Make a workspace that knows the counties' need."""
        foodbank(home, "init")
        (home / "foodbank.toml").write_text(settings)
        self.people.to_csv(home / "inbox/need/poverty.csv")

    def receive(self, home: Path, month: object, real: pd.DataFrame) -> None:
        """Store a month's drafted census, and donations of the pounds that really shipped."""
        census = foodbank(home, "query", "census_from_shipments", "--csv")
        (home / f"inbox/census/{month}.csv").write_text(census)
        donations = f"date,pounds\n{month}-01,{real.pounds.sum():.2f}\n"
        (home / f"inbox/donations/{month}.csv").write_text(donations)
        foodbank(home, "ingest")

    def ship(self, home: Path, month: object, shipped: pd.DataFrame) -> None:
        """Store a month's shipments."""
        shipped.to_csv(home / f"inbox/shipments/{month}.csv", index=False)
        foodbank(home, "ingest")

    def _allocate(self, home: Path, month: str, real: pd.DataFrame) -> pd.DataFrame:
        self.receive(home, month, real)
        foodbank(home, "allocate")
        # Otherwise the month's own shipments would raise its capacities, and allocate it again.
        foodbank(home, "approve", month, "--by", "benchmark")
        return view(home, f"select * from current_allocations where period = '{month}-01'")

    def _figures(self, month: str, real: pd.DataFrame, allocated: pd.DataFrame) -> dict[str, Any]:
        earlier = self.shipments[self.shipments.month < month]
        best_lb = earlier.groupby(["agency_id", "month"]).pounds.sum().groupby("agency_id").max()
        over_lb = allocated.allocated_lb - allocated.agency_id.map(best_lb)
        return {
            "month": month,
            "real_equity": county_equity(real, "pounds", self.people),
            "equity": county_equity(allocated, "allocated_lb", self.people),
            "left_lb": real.pounds.sum() - allocated.allocated_lb.sum(),
            "above_best_month": int((over_lb > _FLOAT_ERROR_LB).sum()),
        }


def against_what_shipped(history: History, home: Path) -> None:
    """Judge the months, and check the product's own county equity against the one above."""
    months = history.run(home)
    print(
        f"{len(months)} months by county: equity {months.equity.mean():.4f}, at worst "
        f"{months.equity.min():.4f}. What really shipped: {months.real_equity.mean():.4f}"
    )
    is_halved = 1 - months.equity <= (1 - months.real_equity) / 2
    target("months in which the real inequity is halved", is_halved.sum(), least=len(months))
    target("mean county equity, in percent", 100 * months.equity.mean(), least=96)
    target("pounds not shipped in any month", months.left_lb.abs().max(), most=0.01)
    target("agencies above their best earlier month", months.above_best_month.sum(), most=0)
    query = """
        select k.county_equity as equity, a.county_equity as real_equity
        from monthly_kpis k join actual_kpis a using (period) order by period"""
    stored = view(home, query)
    gap = (stored - months[stored.columns]).abs().max(axis=None)
    target("millionths between the views' county equity and this", 1e6 * gap, most=1)


if __name__ == "__main__":
    folders = [Path(each) for each in sys.argv[1:] if Path(each, "agency-months.csv").is_file()]
    if not folders:
        print("skipped: give the folder that holds agency-months.csv")
    for folder in folders:
        with TemporaryDirectory() as name:
            against_what_shipped(History.read(folder), Path(name))
    finish()
