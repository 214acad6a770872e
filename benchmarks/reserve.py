"""Measure how far a reserve steadies real months, and what it does to the example's year.

It takes CSV files with the columns `month` and `pounds`. Each is a series of real months.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.harness import finish, target
from benchmarks.rounds import opened
from foodbank.jobs import allocate, init
from foodbank.planning.terms import Request
from foodbank.planning.usual_supply import past_forecasts
from foodbank.store.rows import records

WITHOUT = "by_kind = true\ncarry_over = true\n"
WITH_RESERVE = f"{WITHOUT}spread_months = 3\n"
MOST_CHANGE_RATIO = 0.55


def allocated(home: Path, settings: str) -> pd.DataFrame:
    """Allocate every month of the workspace under these settings, and return their KPIs."""
    (home / "foodbank.toml").write_text(settings)
    workspace = opened(home)
    if errors := allocate.allocate(workspace, Request()).errors:
        raise RuntimeError(errors)
    with workspace.database.read() as connection:
        query = """
            select k.*, l.expired_lb from monthly_kpis k
            join (select period, sum(expired_lb) as expired_lb from stock_ledger group by period) l
                on l.period = k.period
            order by k.period"""
        return pd.DataFrame(records(connection, query))


def of_a_series(pounds: pd.Series, settings: str) -> pd.DataFrame:
    """Return the KPIs of months of dry food, for an agency that could take all of it."""
    with TemporaryDirectory() as folder:
        home = Path(folder)
        init.init(home)
        (home / "inbox/census/all.csv").write_text(f"agency_id,demand_lb\nA,{pounds.sum()}\n")
        receipts = pd.DataFrame(
            {"date": pounds.index + "-15", "pounds": pounds, "category": "Rice"}
        )
        receipts.to_csv(home / "inbox/donations/all.csv", index=False)
        return allocated(home, settings)


def mean_change(pounds: pd.Series) -> float:
    """Return the mean change from one month to the next, as a share of the mean month."""
    return float(pounds.diff().abs().mean() / pounds.mean())


def steadiness(path: Path) -> None:
    """Print how much a series changes from month to month, with and without a reserve."""
    pounds = pd.read_csv(path).groupby("month").pounds.sum()
    without, steadied = (of_a_series(pounds, each) for each in (WITHOUT, WITH_RESERVE))
    before, after = mean_change(without.order_lb), mean_change(steadied.order_lb)
    forecasts = past_forecasts(dict(zip(without.period, without.supply_lb, strict=True)), None)
    print(
        f"{path.name}, {len(pounds)} months: the mean change is {before:.1%} without a reserve and "
        f"{after:.1%} with one, whose largest is {steadied.reserve_lb.max() / pounds.median():.1f} "
        f"months of supply; {steadied.expired_lb.sum():,.0f} lb expire; the usual supply misses by "
        f"{pd.Series([each.miss for each in forecasts]).mean():.1%}"
    )
    target(f"{path.name}: change with a reserve / without", after / before, most=MOST_CHANGE_RATIO)


def the_example_by_kind(name: str, settings: str) -> None:
    """Print the worst equity and the largest reserve of the example's year."""
    with TemporaryDirectory() as folder:
        init.init_example(Path(folder))
        months = allocated(Path(folder), settings)
    worst, largest = months.loc[months.equity.idxmin()], months.loc[months.reserve_lb.idxmax()]
    print(
        f"the example by kind, {name}: the worst equity is {worst.equity:.3f}, in "
        f"{worst.period:%Y-%m}; the largest reserve is {largest.reserve_lb:,.0f} lb, or "
        f"{largest.reserve_lb / months.supply_lb.median():.2f} months of supply; "
        f"{months.order_lb.sum():,.0f} lb ship, and {months.expired_lb.sum():,.0f} lb expire"
    )


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        steadiness(Path(argument))
    the_example_by_kind("no reserve", WITHOUT)
    the_example_by_kind("spread over 3 months", WITH_RESERVE)
    finish()
