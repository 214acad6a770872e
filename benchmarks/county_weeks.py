"""Run a real year as weekly pick lists by county, with kinds and TEFAP, and measure what shipped.

    python -m benchmarks.county_weeks FOLDER

FOLDER holds county-poverty.csv and year-*/ with receipts.csv and census.csv, of which the last year
is taken. Those files are another organisation's, so without them the benchmark is skipped.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.county_months import BY_COUNTY, county_equity, foodbank, view
from benchmarks.harness import finish, target

SETTINGS = f'{BY_COUNTY}deliveries = true\nprograms = ["TEFAP"]\n'


def ship_year(home: Path, year: Path, people: pd.Series) -> None:
    """Issue a round each Sunday, and read each week's lists back as its shipments."""
    foodbank(home, "init")
    (home / "foodbank.toml").write_text(SETTINGS)
    people.to_csv(home / "inbox/need/poverty.csv")
    (home / "inbox/census/agencies.csv").write_bytes((year / "census.csv").read_bytes())
    receipts = pd.read_csv(year / "receipts.csv")
    sundays = pd.to_datetime(receipts.date).dt.to_period("W-SUN").dt.end_time.dt.date
    for sunday, received in receipts.groupby(sundays):
        received.to_csv(home / f"inbox/donations/week-to-{sunday}.csv", index=False)
        foodbank(home, "round", "--through", str(sunday))
        lines = pd.read_csv(home / f"reports/deliveries/{sunday}/deliveries.csv")
        if len(lines):
            lines.to_csv(home / f"inbox/shipments/week-after-{sunday}.csv", index=False)
    foodbank(home, "ingest")


def measure_year(home: Path, year: Path) -> None:
    """Set the county equity of what shipped against that of what the agencies really got."""
    census = pd.read_csv(year / "census.csv")
    people = pd.read_csv(year.parent / "county-poverty.csv").set_index("county").people
    people = people[people.index.isin(census.county)]
    ship_year(home, year, people)

    shipped = view(home, "select county, shipped_lb from county_months")
    received_lb = view(home, "select supply_lb from monthly_supply").supply_lb.sum()
    equity = county_equity(shipped, "shipped_lb", people)
    # Each agency's demand on this census is a fixed multiple of what it really got.
    real_equity = county_equity(census, "demand_lb", people)
    # The first and the last month have only some of their deliveries.
    months = view(home, "select county_equity from actual_kpis order by period").county_equity[1:-1]
    print(
        f"{year.name}: county equity as shipped {equity:.4f} over the year, against a real "
        f"{real_equity:.4f}; {months.mean():.4f} in the mean whole month"
    )
    target("percent delivered", 100 * shipped.shipped_lb.sum() / received_lb, least=98)
    target("percent of the real inequity left", 100 * (1 - equity) / (1 - real_equity), most=50)


if __name__ == "__main__":
    years = sorted(each for given in sys.argv[1:] for each in Path(given).glob("year-*"))
    if years:
        with TemporaryDirectory() as name:
            measure_year(Path(name), years[-1])
    else:
        print("skipped: give the folder that holds the years of receipts and agencies")
    finish()
