"""This module measures how fair a month's real shipments were, and could have been."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from foodbank.model.ends import fill_rates
from foodbank.model.frontier import exact_frontier
from foodbank.model.kpis import evenness, measure
from foodbank.model.month import Floats, Month
from foodbank.planning.agencies import with_demand
from foodbank.planning.counties.division import with_divided_need
from foodbank.planning.networks import without_limits
from foodbank.planning.shipped_capacity import with_shipped_capacities
from foodbank.planning.shipped_programs import wrong_program_warnings
from foodbank.planning.terms import Terms
from foodbank.planning.usual_pounds import usual_lb
from foodbank.pounds import total_lb
from foodbank.reconcile.recipients import match_to_census, rivals_for
from foodbank.records import ActualMonth, Batch, DataWarning
from foodbank.stock.shipped_food import with_kinds
from foodbank.words import amount, count, some

UNLISTED_AGENCY_WARNING = "unlisted-agency"
# An agency within a pound of its best share is not behind: no scale could have done better.
LEAST_BEHIND_LB = 1.0
# Sums are rounded as in `total_lb`, so that the order of adding does not show.
_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class NeedToDivide:
    """What the agencies' demands come from, where need is by county."""

    county_need: pd.DataFrame
    handed_out: pd.DataFrame  # the censuses' `distributed_lb` in the twelve months
    supply_lb: float | None  # of the month's run; a month with none is divided on what shipped


@dataclass(frozen=True, eq=False)
class ShippedInputs:
    """All that a month's actual figures rest on."""

    period: date
    is_finished: bool
    terms: Terms
    batches: dict[int, Batch]  # of the month's shipments, by id
    # agency_id, agency_name, pounds, batch_id, row_number, is_booked, and the food for `with_kinds`
    lines: pd.DataFrame
    booked: pd.DataFrame  # the lines that are booked, as the stock journal sorts them
    receipts: pd.DataFrame  # those that name an item, as `with_kinds` needs them
    census_period: date | None
    agencies: pd.DataFrame  # of the month's census, and empty if it has none
    earlier: pd.DataFrame  # `Actuals.agencies` of the finished months among the eleven before
    by_county: NeedToDivide | None = None


@dataclass(frozen=True, eq=False)
class Actuals:
    """What really happened in one month, ready to store."""

    month: ActualMonth
    agencies: pd.DataFrame  # a row for each agency that is on the census or was shipped to
    totals: pd.DataFrame  # `shipped_lb` by agency, kind and program
    warnings: list[DataWarning]


def measure_shipments(inputs: ShippedInputs) -> Actuals:
    """Return a month's shipments by agency and kind, with their KPIs and their warnings."""
    lines = with_kinds(inputs.lines, inputs.receipts, inputs.terms.inventory)
    listed_as = match_to_census(lines, inputs.agencies)
    lines = lines.assign(
        agency_id=listed_as.where(listed_as.notna(), lines.agency_id), is_listed=listed_as.notna()
    )
    listed = _listed_agencies(inputs, lines[lines.is_listed])
    unlisted = _unlisted_agencies(lines[~lines.is_listed])
    month = ActualMonth(
        inputs.period,
        inputs.is_finished,
        inputs.terms.lb_per_meal,
        shipped_lb=total_lb(lines.pounds.tolist()),
        unlisted_lb=total_lb(unlisted.shipped_lb.tolist()),
        demand_lb=total_lb(listed.demand_lb.tolist()),
        agencies=len(listed),
        agencies_unserved=0,
    )
    month, listed = _judged(month, listed)
    by_food = _as_booked(lines, inputs.booked)
    totals = by_food.groupby(["agency_id", "kind", "program"]).pounds.sum().round(_DECIMALS)
    return Actuals(
        month,
        pd.concat([listed.assign(is_listed=True), unlisted.assign(is_listed=False)]),
        totals.rename("shipped_lb").reset_index(),
        [
            *_unlisted_warnings(month, unlisted, listed),
            *wrong_program_warnings(inputs.period, by_food, inputs.agencies, inputs.batches),
        ],
    )


def _as_booked(lines: pd.DataFrame, booked: pd.DataFrame) -> pd.DataFrame:
    """Return the lines, with the journal's own in place of those that it has booked."""
    if booked.empty:
        return lines
    return pd.concat([lines[~lines.is_booked.astype(bool)], booked], ignore_index=True)


def _best_shares_lb(month: Month) -> Floats:
    """Return what the no-waste policy gives each agency, in the month's own order."""
    frontier = exact_frontier(month)
    return month.pounds(fill_rates(month, frontier.ceiling[frontier.no_waste]))


def _listed_agencies(inputs: ShippedInputs, lines: pd.DataFrame) -> pd.DataFrame:
    """Return the census's agencies with their demands, their capacities and what they were sent."""
    shipped_lb = lines.groupby("agency_id").pounds.sum().round(_DECIMALS)
    agencies = inputs.agencies.assign(
        period=inputs.period,
        shipped_lb=inputs.agencies.agency_id.map(shipped_lb).astype(float).fillna(0.0),
    )
    if inputs.census_period != inputs.period:  # Its figure is for another month, or for none.
        agencies = agencies.assign(distributed_lb=math.nan)
    finished = inputs.earlier
    if inputs.is_finished:
        finished = pd.concat([finished, agencies[finished.columns]], ignore_index=True)
    agencies = with_demand(with_shipped_capacities(agencies, finished), inputs.period, inputs.terms)
    if (need := inputs.by_county) is None:
        # A census that leaves need to its counties gives none to a month that is by agency.
        return agencies.fillna({"demand_lb": 0.0})
    usual = usual_lb(inputs.agencies, finished, need.handed_out)
    agencies = agencies if inputs.terms.inventory.kinds else without_limits(agencies)
    supply_lb = need.supply_lb
    if supply_lb is None:
        supply_lb = total_lb(agencies.shipped_lb.clip(lower=0))
    return with_divided_need(agencies.assign(usual_lb=usual), need.county_need, supply_lb)


def _unlisted_agencies(lines: pd.DataFrame) -> pd.DataFrame:
    """Return each agency that the census does not list, the one that was sent the most first."""
    by_agency = lines.sort_values("agency_name").groupby("agency_id", as_index=False)
    agencies = by_agency.agg(agency_name=("agency_name", "last"), shipped_lb=("pounds", "sum"))
    agencies["shipped_lb"] = agencies.shipped_lb.round(_DECIMALS)
    return agencies.sort_values("shipped_lb", ascending=False, kind="stable")


def _judged(totals: ActualMonth, listed: pd.DataFrame) -> tuple[ActualMonth, pd.DataFrame]:
    """Return the month with its KPIs filled in, and its agencies with their `best_lb`."""
    # An agency that returned more than it was sent got nothing, not less than nothing.
    got_lb = listed.shipped_lb.clip(lower=0).to_numpy()
    month = Month.of(total_lb(got_lb.tolist()), listed.demand_lb, listed.capacity_lb)
    kpis = measure(month, got_lb[month.rows])
    totals = replace(totals, agencies_unserved=int(kpis["agencies_unserved"]))
    if not got_lb[month.rows].any():  # Equity would be a perfect 1, which would mislead.
        return totals, listed
    best_lb = _best_shares_lb(month)
    listed = listed.assign(best_lb=month.in_row_order(best_lb))
    short_lb = np.maximum(listed.best_lb - got_lb, 0)
    totals = replace(
        totals,
        equity=kpis["equity"],
        utiloquity=None if math.isnan(kpis["utiloquity"]) else kpis["utiloquity"],
        people_equity=kpis["people_equity"],
        min_fill_rate=kpis["min_fill_rate"],
        best_equity=evenness(best_lb / month.demand_lb),
        to_move_lb=total_lb(short_lb.tolist()),
    )
    behind = listed.assign(fill_rate=got_lb / listed.demand_lb, short_lb=short_lb)
    behind = behind[short_lb >= LEAST_BEHIND_LB]
    if len(behind):
        furthest = behind.sort_values(["fill_rate", "short_lb"], ascending=[True, False]).iloc[0]
        totals = replace(
            totals,
            furthest_behind=furthest.agency_name,
            furthest_behind_fill_rate=float(furthest.fill_rate),
        )
    return totals, listed


def _unlisted_warnings(
    month: ActualMonth, unlisted: pd.DataFrame, listed: pd.DataFrame
) -> Iterator[DataWarning]:
    """Yield a warning for each name that fits several agencies, and one for all who fit none."""
    unlisted = unlisted[unlisted.shipped_lb != 0]
    rivals = rivals_for(unlisted.agency_id, listed) if len(unlisted) else {}
    for written, pounds in zip(unlisted.agency_id, unlisted.shipped_lb, strict=True):
        if written in rivals:
            message = (
                f'{month.period:%Y-%m}: {amount(pounds)} lb went to "{written}", which could be '
                f"the census's agency {' or '.join(rivals[written])}, and are left out of equity. "
                "Give those shipments the agency's id as the census writes it."
            )
            yield DataWarning(month.period, UNLISTED_AGENCY_WARNING, message, written)
    unlisted = unlisted[~unlisted.agency_id.isin(rivals)]
    if unlisted.empty:
        return
    if month.agencies:
        names = [
            name if name == agency_id else f"{name} ({agency_id})"
            for agency_id, name in zip(unlisted.agency_id, unlisted.agency_name, strict=True)
        ]
        message = (
            f"{amount(total_lb(unlisted.shipped_lb))} lb went to "
            f"{count(len(names), 'agency', 'agencies')} "
            f"not on the census, and are left out of equity: {some(names)}. List each in the "
            "census under the id that its shipments have."
        )
    else:
        message = (
            f"{amount(month.shipped_lb)} lb shipped, but the month has no census, so its equity is "
            "not known. Put a census for that month or an earlier one in inbox/census."
        )
    agency_id = unlisted.agency_id.iloc[0] if len(unlisted) == 1 else None
    yield DataWarning(
        month.period, UNLISTED_AGENCY_WARNING, f"{month.period:%Y-%m}: {message}", agency_id
    )
