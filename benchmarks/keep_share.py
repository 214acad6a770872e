"""What keep_share costs in equity between counties, and how soon the old gaps close under it.

    python -m benchmarks.keep_share FOLDER

FOLDER is that of county_months.py, and without its files the benchmark is skipped.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.county_months import BY_COUNTY, MONTHS_OF_HISTORY, History, foodbank
from benchmarks.harness import finish, target

# The mean county equity that a separate trial of the rule found on the same months.
EXPECTED_EQUITY = {0.5: 0.93, 0.75: 0.87, 0.9: 0.81}
GOAL_EQUITY = 0.9
HEADROOM = 0.1
# The switch comes after a full year, since usual pounds are the mean of twelve months.
MONTHS_BEFORE_THE_SWITCH = 12


def against_real_history(history: History) -> None:
    """Have `compare` try each value on every month, with the shipments of the months before it."""
    ways = []
    with TemporaryDirectory() as name:
        home = Path(name)
        history.start(home, BY_COUNTY)
        for number, (month, real) in enumerate(history.shipments.groupby("month")):
            if number >= MONTHS_OF_HISTORY:
                history.receive(home, month, real)
                printed = foodbank(home, "compare", "no-waste", "--period", str(month), "--json")
                ways += json.loads(printed)["against_usual"]["ways"]
            history.ship(home, month, real)
    for keep_share, months in pd.DataFrame(ways).groupby("keep_share"):
        equity = months.county_equity.mean()
        print(
            f"keep_share {keep_share}: county equity {equity:.4f} over {len(months)} months. In "
            f"the median month the hardest hit keeps {months.least_kept.median():.0%} of its share"
        )
        if expected := EXPECTED_EQUITY.get(keep_share):
            target("hundredths off the expected", 100 * abs(equity - expected), most=1)


def shipping_the_orders(history: History, keep_share: float) -> None:
    """Ship each month's orders, so that the usual pounds follow them, until the goal is reached."""
    settings = f"{BY_COUNTY}keep_share = {keep_share}\ncapacity_headroom = {HEADROOM}\n"
    equities = []
    with TemporaryDirectory() as name:
        for month in history.months(
            Path(name), settings, MONTHS_BEFORE_THE_SWITCH, ships_orders=True
        ):
            equities.append(month["equity"])
            if month["equity"] >= GOAL_EQUITY:
                break
    outcome = "reached in month" if equities[-1] >= GOAL_EQUITY else "not reached by month"
    print(f"keep_share {keep_share}, orders shipped: {GOAL_EQUITY} is {outcome} {len(equities)}")
    print("  county equity by month:", *(f"{equity:.3f}" for equity in equities))


if __name__ == "__main__":
    folders = [Path(each) for each in sys.argv[1:] if Path(each, "agency-months.csv").is_file()]
    if not folders:
        print("skipped: give the folder that holds agency-months.csv")
    for history in map(History.read, folders):
        against_real_history(history)
        for keep_share in (0.0, *EXPECTED_EQUITY):
            shipping_the_orders(history, keep_share)
    finish()
