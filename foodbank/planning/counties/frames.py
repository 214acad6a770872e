"""The table of county need that the Python API is given, checked and divided among the agencies."""

from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa

from foodbank.errors import DataError
from foodbank.planning.counties.area import Area
from foodbank.planning.counties.division import in_counties, with_divided_need
from foodbank.planning.counties.names import County, CountyNames, folded, state_code
from foodbank.planning.counties.need import Need, NeedTable
from foodbank.planning.counties.placing import placements, require_counties, shares_table
from foodbank.planning.frames import checked_figures, round_inputs, text_of
from foodbank.pounds import total_lb
from foodbank.records import Draw
from foodbank.validation import figure

_NEED = pa.DataFrameSchema({"demand_lb": figure(nullable=False)})
_SIZES = ("demand_lb", "people", "usual_lb")
_AGENCY_SIZES = pa.DataFrameSchema({name: figure() for name in _SIZES})


class CountyRound:
    """The API's agencies and supply, with the agencies' demands taken from their counties."""

    def __init__(
        self, agencies: pd.DataFrame, supply: float | pd.DataFrame, county_need: pd.DataFrame
    ) -> None:
        """Raise DataError with the row and column of each value that cannot be used."""
        if "county" not in agencies:
            raise DataError("With county_need, agencies needs a column county.")
        area, self._labels, self._need_lb = _area_of(county_need)
        rows, stock = round_inputs(agencies.assign(demand_lb=0.0), supply)
        rows = rows.assign(
            **_weights(agencies),
            agency_name=rows.agency_id,
            county=pd.Series(list(map(text_of, agencies["county"])), dtype=object),
            place=[f"Row {label}" for label in agencies.index],
        )
        placed = placements(area, rows.county)
        require_counties(rows, placed, "Nothing was allocated")
        shares = shares_table(area, placed)
        self._shares = shares.assign(demand_lb=shares.county.map(self._need_lb).astype(float))
        supply_lb = total_lb(draw.offered_lb for draw in stock)
        # In order of id, so that no sum depends on the order of the rows.
        in_order = rows.sort_values("agency_id", kind="stable")
        self.rows: pd.DataFrame = with_divided_need(in_order, self._shares, supply_lb).sort_index()
        self.stock: list[Draw] = stock

    def county_lb(self, table: pd.DataFrame) -> np.ndarray:
        """Return what the solved agencies bring to each county, in the order of `county_need`."""
        members = in_counties(table, self._shares)
        pounds = members.share * table.allocated_lb.to_numpy()[members.row]
        by_county = pounds.groupby(members.county).sum().reindex(self._labels, fill_value=0.0)
        return np.asarray(by_county, float)


def _weights(agencies: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the agencies' `demand_lb` and `usual_lb` as the division takes them."""
    given = agencies.reset_index(drop=True).reindex(columns=_SIZES)
    sizes = checked_figures(given, list(_SIZES), _AGENCY_SIZES, agencies.index, "Row")
    # With no month there are no days, so people and pounds cannot be set against each other.
    if sizes.demand_lb.notna().any() and (sizes.demand_lb.isna() & sizes.people.notna()).any():
        raise DataError("Some agencies have demand_lb and others only people. Give all the same.")
    return {"demand_lb": sizes.demand_lb.fillna(sizes.people), "usual_lb": sizes.usual_lb}


def _area_of(county_need: pd.DataFrame) -> tuple[Area, list[str], dict[str, float]]:
    """Return the area of all the table's counties, their labels in order, and their demands."""
    if "demand_lb" not in county_need or not {"county", "fips"} & set(county_need.columns):
        raise DataError(
            "county_need needs the columns county or fips, and demand_lb: people × lb a day × days "
            "in the month."
        )
    given = county_need.reset_index(drop=True).reindex(columns=["county", "state", "fips"])
    given["demand_lb"] = county_need.demand_lb.to_numpy()
    rows = checked_figures(given, ["demand_lb"], _NEED, county_need.index, "county_need row")
    needs: dict[County, list[Need]] = {}
    seen = set()
    for label, row in zip(county_need.index, rows.itertuples(), strict=True):
        county = _county_of(row, label)
        if (identity := county.fips or (county.state, folded(county.name))) in seen:
            raise DataError(f"county_need row {label}: {county.name} is there twice. Keep one.")
        seen.add(identity)
        needs[county] = [Need(None, None, row.demand_lb)]
    names = CountyNames(needs, None, "county_need")
    labels = list(map(names.label, needs))
    return Area(NeedTable(names, needs, [])), labels, dict(zip(labels, rows.demand_lb, strict=True))


def _county_of(row: Any, label: object) -> County:
    name, state, fips = map(text_of, (row.county, row.state, row.fips))
    fips = fips and fips.removesuffix(".0").zfill(5)
    if not (name := name or fips):
        raise DataError(f"county_need row {label}: it has no county. Give its name or its fips.")
    return County(name, state and state_code(state), fips)
