"""Put agencies in their counties, from the census or else from their shipments."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from foodbank.errors import DataError
from foodbank.planning.counties.area import Area, Placement
from foodbank.planning.counties.names import County
from foodbank.planning.terms import Terms
from foodbank.reconcile.recipients import match_to_census

_MOST_FAULTS_SHOWN = 20
_NEED_TYPES = {"county": object, "fips": object, "people": float, "demand_lb": float}


def with_shipments_counties(agencies: pd.DataFrame, shipped: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies, with each blank county taken from the agency's shipments.

    `shipped` has the `pounds` by `period`, agency and `county`. The latest month that names any
    county counts, and in it the county with the most pounds. Both frames have a `place`, the file
    and row at which a fault in the county is to be mended, and that is taken over too.
    """
    named = shipped[shipped.county.notna()]
    is_blank = agencies.county.isna()
    if named.empty or not is_blank.any():
        return agencies
    named = named.assign(agency_id=match_to_census(named, agencies)).dropna(subset="agency_id")
    in_month_lb = named.groupby(["agency_id", "period", "county"]).pounds.transform("sum")
    in_order = named.assign(pounds=in_month_lb).sort_values(["period", "pounds", "county"])
    latest = in_order.groupby("agency_id")[["county", "place"]].last()
    found = latest.reindex(agencies.agency_id).set_axis(agencies.index)
    is_found = is_blank & found.county.notna()
    return agencies.assign(
        county=agencies.county.astype(object).mask(is_found, found.county),
        place=agencies.place.astype(object).mask(is_found, found.place),
    )


def placements(area: Area, written: Iterable[str | None]) -> dict[str, Placement]:
    """Return what each text that names counties means, in the order of the texts."""
    return {text: area.place(text) for text in sorted(filter(pd.notna, set(written)))}


def shares_table(area: Area, placed: dict[str, Placement]) -> pd.DataFrame:
    """Return a row for each text and county of the area: `written`, `county` and `share`."""
    rows = [
        (text, area.table.names.label(county), share)
        for text, placement in placed.items()
        for county, share in placement.shares.items()
    ]
    types = {"written": object, "county": object, "share": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def need_table(area: Area, counties: Iterable[County], period: date, terms: Terms) -> pd.DataFrame:
    """Return each county's `fips`, `people` and `demand_lb` in a month, sorted by `county`."""
    needs = {county: area.table.need_in(county, period.year) for county in counties}
    rows = sorted(
        (area.table.names.label(county), county.fips, need.people, need.monthly_lb(period, terms))
        for county, need in needs.items()
    )
    return pd.DataFrame(rows, columns=list(_NEED_TYPES), dtype=object).astype(_NEED_TYPES)


def need_to_divide(
    area: Area, agencies: pd.DataFrame, departed: Iterable[str | None], period: date, terms: Terms
) -> pd.DataFrame:
    """Return the `county_need` that `with_divided_need` takes, for these agencies and their month.

    `departed` are the counties of agencies that may have left during the month. Raises DataError
    with the row of each listed agency that has no county of the area.
    """
    placed = placements(area, [*agencies.county, *departed])
    require_counties(agencies, placed, f"{period:%Y-%m} was not allocated")
    return county_need_of(area, placed, period, terms)


def county_need_of(
    area: Area, placed: dict[str, Placement], period: date, terms: Terms
) -> pd.DataFrame:
    """Return a row for each text and county of the area, with that county's need in the month."""
    counties = {county for placement in placed.values() for county in placement.shares}
    return shares_table(area, placed).merge(need_table(area, counties, period, terms))


def require_counties(agencies: pd.DataFrame, placed: dict[str, Placement], result: str) -> None:
    """Raise a DataError that begins with `result`, if any agency has no county of the area."""
    sound = [text for text, placement in placed.items() if placement.shares and not placement.fault]
    at_fault = agencies[~agencies.county.isin(sound)]
    if at_fault.empty:
        return
    lines = [f"{result}, since need is by county and each agency must have one of the area."]
    for agency in at_fault.head(_MOST_FAULTS_SHOWN).itertuples():
        if agency.county not in placed:
            fault = f"{agency.agency_name} has no county. Give it one."
        else:
            fault = placed[agency.county].fault or (
                f'"{agency.county}" is outside the service area. Add it to counties in '
                f"foodbank.toml, or take {agency.agency_name} off the census."
            )
        lines.append(f"{agency.place}: {fault}")
    if len(at_fault) > _MOST_FAULTS_SHOWN:
        lines.append(f"... and {len(at_fault) - _MOST_FAULTS_SHOWN:,} more agencies.")
    raise DataError("\n".join(lines))
