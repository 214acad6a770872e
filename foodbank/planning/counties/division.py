"""Divide each county's need among its agencies, so that the model can allocate as it always does.

1. The supply is shared among the counties by the no-waste rule.
2. Each county's pounds are shared among its agencies by the same rule, in proportion to weight.
3. An agency's demand is the same part of the county's need as its pounds are of the county's.

Every agency of a county then has the county's fill rate, so the no-waste policy gives the pounds
of step 2 again, and the equitable end is the counties' own.

A county's capacity is the sum of its agencies', each no more than its storage limits together. An
agency of several counties takes part in each with that share of its weight and capacity. A round
divides the month's pounds so far, and a month with no donations is divided on the pounds shipped.
"""

from datetime import date

import numpy as np
import pandas as pd

from foodbank.columns import STORAGE_COLUMNS
from foodbank.model.month import Floats, Ints
from foodbank.model.network import Mask
from foodbank.model.water_filling import water_fill
from foodbank.words import count, some


def county_shares_lb(supply_lb: float, demand_lb: Floats, capacity_lb: Floats) -> Floats:
    """Return each county's pounds by the no-waste rule. An unknown capacity is infinite."""
    return water_fill(supply_lb, demand_lb, np.minimum(demand_lb, capacity_lb))


def most_taken_lb(agencies: pd.DataFrame) -> pd.Series:
    """Return what each agency can take: its capacity, or its storage limits together if less."""
    storage_lb = agencies[STORAGE_COLUMNS].astype(float).fillna(np.inf).sum(axis=1)
    return np.minimum(agencies.capacity_lb.astype(float).fillna(np.inf), storage_lb)


def in_counties(agencies: pd.DataFrame, county_need: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each agency and county that it serves, with the agency's place in `row`.

    `county_need` has a row for each text of the agencies' `county` and each county that the text
    names: `written`, `county`, the agency's `share` in it, and its `people` and `demand_lb`.
    """
    written = pd.DataFrame({"written": agencies.county.to_numpy(object)}, dtype=object)
    return written.reset_index(names="row").merge(county_need.astype({"written": object}))


def with_divided_need(
    agencies: pd.DataFrame, county_need: pd.DataFrame, supply_lb: float
) -> pd.DataFrame:
    """Return the agencies, with the demands under which they share this supply as counties would.

    The `demand_lb` that they come with is only a weight, and may be blank, as `usual_lb` may.
    `took_median` marks those that lack the weight that their neighbours have. An agency that
    `has_left` keeps its demand, and the others divide the rest of its county's need.
    """
    members = in_counties(agencies, county_need)
    has_left = agencies.get("has_left", pd.Series(False, agencies.index)).to_numpy(bool)
    kept_lb = np.where(has_left, agencies.demand_lb, 0.0)
    kept_in_county_lb = (members.share * kept_lb[members.row]).groupby(members.county)
    members["demand_lb"] = (members.demand_lb - kept_in_county_lb.transform("sum")).clip(lower=0)
    members = members[~has_left[members.row]]

    part_lb, took_median = _parts_of_need(agencies, members, supply_lb)
    return agencies.assign(
        demand_lb=np.bincount(members.row, part_lb, len(agencies)) + kept_lb,
        took_median=np.bincount(members.row, took_median, len(agencies)) > 0,
    )


def _parts_of_need(
    agencies: pd.DataFrame, members: pd.DataFrame, supply_lb: float
) -> tuple[Floats, Mask]:
    """Return each member's part of its county's need, and whether it took the median weight."""
    row, share = members.row.to_numpy(), members.share.to_numpy(float)
    county, counties = pd.factorize(members.county, sort=True)

    def by_county(pounds: Floats) -> Floats:
        return np.bincount(county, pounds, len(counties)).astype(float)

    need_lb = np.zeros(len(counties))
    need_lb[county] = members.demand_lb
    whole_weight, took_median = _weights(agencies.iloc[row].reset_index(drop=True), county)
    weight = whole_weight * share
    # An agency that serves nobody takes no food, so its room is of no use to the county.
    room_lb = np.where(weight > 0, most_taken_lb(agencies).to_numpy()[row] * share, 0.0)

    county_lb = county_shares_lb(supply_lb, need_lb, by_county(room_lb))
    pounds = water_fill(county_lb, weight, room_lb, group=county)
    basis = np.where(county_lb[county] > 0, pounds, weight)
    total = by_county(basis)[county]
    return need_lb[county] * (basis / np.where(total > 0, total, 1)), took_median


def _weights(members: pd.DataFrame, county: Ints) -> tuple[Floats, Mask]:
    """Return each agency's weight within a county, and whether that is its neighbours' median."""
    stated, usual = members.demand_lb.astype(float), members.usual_lb.astype(float)
    own = stated.where(stated.notna().groupby(county).transform("any"), usual)
    # An agency that serves nobody says nothing of what a neighbour's size may be.
    median = own.where(own > 0).groupby(county).transform("median")
    return own.fillna(median).fillna(1.0).to_numpy(), (own.isna() & median.notna()).to_numpy()


def with_true_limits(table: pd.DataFrame) -> pd.DataFrame:
    """Return a solved table in which an agency that can take nothing is limited by just that.

    The division gives such an agency no demand, so the model takes it for one with no need.
    """
    is_closed = (table.limited_by == "no-demand") & (most_taken_lb(table) == 0)
    return table.assign(limited_by=table.limited_by.mask(is_closed, "no-capacity"))


def median_notices(period: date, agencies: pd.DataFrame) -> list[str]:
    """Return a notice if any agency's part of its county's need rests on its neighbours' sizes."""
    if "took_median" not in agencies or not agencies.took_median.any():
        return []
    names = agencies.agency_name[agencies.took_median].tolist()
    return [
        f"{period:%Y-%m}: for {count(len(names), 'agency', 'agencies')}, neither the census nor "
        "earlier months give the size that the county's other agencies have, so each counts as "
        f"their median: {some(names)}."
    ]
