"""Measure what each county was allocated and shipped in a month, and how even that was."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from foodbank.model.kpis import evenness
from foodbank.model.month import TIE
from foodbank.periods import add_months
from foodbank.planning.counties.area import Area, Placement
from foodbank.planning.counties.division import county_shares_lb, most_taken_lb
from foodbank.planning.counties.placing import (
    need_table,
    placements,
    shares_table,
    with_shipments_counties,
)
from foodbank.planning.shipped_capacity import LEAST_MONTHS
from foodbank.planning.terms import Terms
from foodbank.reconcile.recipients import match_to_census

# With no census, an agency is taken to be open while it was served in this many latest months.
MONTHS_OPEN = 3
_POUNDS = ["allocated_lb", "shipped_lb"]
_WHO = ["agency_id", "agency_name"]
# Sums are rounded as in `total_lb`, so that the order of adding does not show.
_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class CountyInputs:
    """All that a month's figures by county rest on."""

    period: date
    terms: Terms
    area: Area
    census: pd.DataFrame  # with capacities and each row's `place`; empty if the month has none
    allocated: pd.DataFrame | None  # the agencies of the month's run, if it has one
    # The `pounds` of the twelve months, by `period`, agency and `county`, each with a `place`.
    shipped: pd.DataFrame
    finished: Collection[date]  # those of the twelve months that are over
    named_before: Collection[str]  # the codes or names of the eleven earlier months' counties


@dataclass(frozen=True, eq=False)
class CountyMeasures:
    """A month's figures by county, ready to store."""

    counties: pd.DataFrame  # a row for each county of the area
    agencies: pd.DataFrame  # a row for each county and agency of it
    outside: pd.DataFrame  # a row for each text that sends pounds to no county of the area
    allocated_equity: float | None
    shipped_equity: float | None
    best_shipped_equity: float | None


def county_equity(pounds: pd.Series, demand_lb: pd.Series) -> float | None:
    """Return 1 − Gini of the counties' fill rates, or None if no county with a need got any."""
    fill_rates = (pounds.clip(lower=0) / demand_lb)[demand_lb > 0].to_numpy(float)
    return evenness(fill_rates) if np.nansum(fill_rates) > 0 else None


def measure_counties(inputs: CountyInputs) -> CountyMeasures:
    """Return the month's pounds by county, credited by each agency's shares."""
    credits = _credits(inputs)
    placed = placements(inputs.area, credits.written)
    in_area = credits.merge(shares_table(inputs.area, placed))
    in_area[[*_POUNDS, "room_lb"]] = in_area[[*_POUNDS, "room_lb"]].mul(in_area.share, axis=0)
    agencies = (
        in_area[in_area.is_served]
        .groupby(["county", "agency_id"], as_index=False, sort=False)
        .agg(agency_name=("agency_name", "first"), **{name: (name, "sum") for name in _POUNDS})
    )
    counties = _counties(inputs, placed, agencies, in_area.groupby("county").room_lb.sum())

    lacking = {} if inputs.allocated is not None else {"allocated_lb": np.nan}
    if not (inputs.shipped.period == inputs.period).any():
        lacking["shipped_lb"] = np.nan
    counties, agencies, outside = (
        rows.round(_DECIMALS).assign(**lacking)
        for rows in (counties, agencies, _outside(credits, placed))
    )
    pounds = counties.shipped_lb.fillna(counties.allocated_lb).clip(lower=0)
    best_lb = county_shares_lb(
        pounds.sum(), counties.demand_lb.to_numpy(), counties.capacity_lb.to_numpy()
    )
    counties = counties.assign(
        best_lb=best_lb.round(_DECIMALS), capacity_lb=counties.capacity_lb.replace(np.inf, np.nan)
    )
    shipped_equity = county_equity(counties.shipped_lb, counties.demand_lb)
    best_equity = county_equity(pd.Series(best_lb), counties.demand_lb)
    return CountyMeasures(
        counties,
        agencies,
        outside,
        allocated_equity=county_equity(counties.allocated_lb, counties.demand_lb),
        shipped_equity=shipped_equity,
        best_shipped_equity=None if shipped_equity is None else best_equity,
    )


def _credits(inputs: CountyInputs) -> pd.DataFrame:
    """Return the month's pounds, and the agencies' room, by agency and `written` county.

    `is_served` is false on a row that only gives the room of an agency that did not come.
    """
    listed = with_shipments_counties(inputs.census, inputs.shipped)
    # An agency that reports no need serves nobody, so its room is of no use to its county.
    is_closed = listed.demand_lb == 0
    parts = [listed.assign(room_lb=most_taken_lb(listed).mask(is_closed, 0.0))]
    if inputs.allocated is not None:
        parts.append(_with_counties_of(listed, inputs.allocated, inputs.shipped))
    lines = _with_counties_of(inputs.census, inputs.shipped, inputs.shipped)
    parts.append(lines[lines.period == inputs.period].rename(columns={"pounds": "shipped_lb"}))
    parts.append(_room_of_unlisted(inputs, lines[~lines.is_listed]).assign(is_served=False))

    defaults = {**dict.fromkeys([*_POUNDS, "room_lb"], 0.0), "is_served": True}
    columns = [*_WHO, "county", "place", *defaults]
    whole_parts = [
        part.assign(**{name: value for name, value in defaults.items() if name not in part})
        for part in parts
    ]
    credits = pd.concat([part[columns] for part in whole_parts], ignore_index=True)
    types = {name: type(value) for name, value in defaults.items()}
    return credits.astype({"county": object, **types}).rename(columns={"county": "written"})


def _with_counties_of(
    census: pd.DataFrame, rows: pd.DataFrame, shipped: pd.DataFrame
) -> pd.DataFrame:
    """Return the rows under the census's ids, each with its agency's county on the census.

    Failing that a row keeps its own county, or else takes that of its agency's shipments.
    """
    listed_as = match_to_census(rows, census)
    listed = census.set_index("agency_id")[["county", "place"]].reindex(listed_as)
    listed = listed.set_axis(rows.index)
    has_county = listed.county.notna()
    rows = rows.assign(
        agency_id=listed_as.where(listed_as.notna(), rows.agency_id),
        county=rows.county.astype(object).mask(has_county, listed.county),
        place=rows.place.astype(object).mask(has_county, listed.place),
        is_listed=listed_as.notna(),
    )
    return with_shipments_counties(rows, shipped)


def _room_of_unlisted(inputs: CountyInputs, lines: pd.DataFrame) -> pd.DataFrame:
    """Return the room of the open agencies that no census lists, in each county that they serve.

    It is their best finished month there, as a census's blank capacity would be.
    """
    keys = ["agency_id", "county"]
    months_open = 1 if len(inputs.census) else MONTHS_OPEN
    is_recent = lines.period > add_months(inputs.period, -months_open)
    still_open = lines[is_recent & (lines.pounds > 0)].dropna(subset="county").drop_duplicates(keys)
    finished = lines[lines.period.isin(inputs.finished)]
    if len(set(inputs.shipped.period) & set(inputs.finished)) < LEAST_MONTHS:
        return still_open.assign(room_lb=np.inf)
    best_month_lb = finished.groupby([*keys, "period"]).pounds.sum().groupby(keys).max()
    estimate_lb = best_month_lb[best_month_lb > 0] * (1 + inputs.terms.capacity_headroom)
    return still_open.join(estimate_lb.rename("room_lb"), keys).fillna({"room_lb": np.inf})


def _counties(
    inputs: CountyInputs, placed: dict[str, Placement], agencies: pd.DataFrame, room_lb: pd.Series
) -> pd.DataFrame:
    """Return a row for each county of the area. One with no agency has 0 lb and no capacity."""
    in_area = inputs.area.counties_named(placed, inputs.named_before)
    counties = need_table(inputs.area, in_area, inputs.period, inputs.terms)
    groups = agencies.groupby("county")
    sums = groups[_POUNDS].sum().assign(agencies=groups.size())
    counties = counties.join(sums.reindex(counties.county, fill_value=0), "county")
    capacity_lb = counties.county.map(room_lb).astype(float).fillna(0.0)
    return counties.assign(capacity_lb=capacity_lb).astype(dict.fromkeys(_POUNDS, float))


def _outside(credits: pd.DataFrame, placed: dict[str, Placement]) -> pd.DataFrame:
    """Return the pounds for no county of the area by `written` text, which is empty for a blank."""
    lacking = {text: 1 - sum(placement.shares.values()) for text, placement in placed.items()}
    share = credits.written.map(lacking).astype(float).fillna(1.0)
    outside = credits.assign(
        written=credits.written.fillna(""), **credits[_POUNDS].mul(share, axis=0)
    )
    outside = outside[(share > TIE) & (outside[_POUNDS] != 0).any(axis=1)]
    sums = outside.groupby("written", as_index=False).agg(
        agency_name=("agency_name", "first"),
        place=("place", "first"),
        **{name: (name, "sum") for name in _POUNDS},
    )
    return sums.assign(fault=[placed[text].fault if text else None for text in sums.written])
