"""The bundled poverty counts and outlines of counties. The README beside them has their sources."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import pandas as pd

POVERTY_YEAR = 2023


@cache
def poverty_counts() -> pd.DataFrame:
    """Return each county's `fips`, `state`, `county` and `people` in poverty."""
    with (files(__name__) / f"county-poverty-{POVERTY_YEAR}.csv").open("rb") as file:
        table = pd.read_csv(file, dtype={"fips": object, "state": object, "county": object})
    return table[["fips", "state", "county"]].assign(people=table.people_in_poverty.astype(float))


def topology() -> dict[str, Any]:
    """Return the outlines of all counties and states, as TopoJSON."""
    return dict(json.loads((files(__name__) / "counties-10m.json").read_bytes()))
