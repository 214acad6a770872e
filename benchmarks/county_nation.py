"""Time a month of 60,000 agencies in all 3,143 counties, by county against by agency."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import (
    FILL_RATE,
    FOODBANK,
    OCTOBER_LB_PER_PERSON,
    Cost,
    cost_of,
    finish,
    synthetic_census,
    target,
)
from foodbank.us_counties import poverty_counts

AGENCIES = 60_000
SETTINGS = {"agency": "", "county": 'state = "GA"\nneed_by = "county"\n'}


def national_census() -> pd.DataFrame:
    """Return agencies in every county, with more where more are poor, who serve them all."""
    counties, census = poverty_counts(), synthetic_census(AGENCIES)
    random = np.random.default_rng(AGENCIES)
    chances = counties.people / counties.people.sum()
    others = random.choice(len(counties), AGENCIES - len(counties), p=chances)
    its = counties.iloc[[*range(len(counties)), *others]].reset_index(drop=True)
    scale = counties.people.sum() / census.people.sum()
    return census.assign(
        county=its.county + ", " + its.state,
        people=(census.people * scale).round() + 1,
        capacity_lb=(census.capacity_lb * scale).round() + 1,
    )


def allocate(home: Path, census: pd.DataFrame, settings: str) -> Cost:
    """Return the cost of allocating the month, with its reports, in a new workspace."""
    home.mkdir()
    cost_of([*FOODBANK, "init"], home)
    (home / "foodbank.toml").write_text(settings)
    census.to_csv(home / "inbox/census/2020-10.csv", index=False)
    supply_lb = round(FILL_RATE * census.people.sum() * OCTOBER_LB_PER_PERSON)
    (home / "inbox/donations/a.csv").write_text(f"date,pounds\n2020-10-01,{supply_lb}\n")
    cost_of([*FOODBANK, "ingest"], home)
    return cost_of([*FOODBANK, "allocate"], home)


if __name__ == "__main__":
    agencies = national_census()
    with TemporaryDirectory() as folder:
        by_agency, by_county = (
            allocate(Path(folder, by), agencies, settings) for by, settings in SETTINGS.items()
        )
    print(
        f"allocate: by agency in {by_agency.seconds:.1f} s; by county in {by_county.seconds:.1f} s"
    )
    target("times as long by county", by_county.seconds / by_agency.seconds, most=1.5)
    target("peak MB by county", by_county.peak_mb, most=1500)
    finish()
