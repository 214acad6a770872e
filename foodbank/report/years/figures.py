"""A year's sums: in all, by agency, and what was lost."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import sqlalchemy as sa

from foodbank.model.kpis import evenness
from foodbank.model.water_filling import water_fill
from foodbank.periods import last_day
from foodbank.planning.counties.measuring import county_equity
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.report.deliveries.month import Loss, load_losses
from foodbank.report.years.months import (
    AGENCY_COLUMNS,
    FinishedMonth,
    MonthOfAgencies,
    rows_gone_out,
)
from foodbank.stock.journal.history import has_deliveries
from foodbank.words import LEAST_SHOWN_LB


@dataclass(frozen=True)
class Totals:
    """Some months in all. A figure is None if none of them has what it needs.

    Equity is that of each agency's pounds over its need in all the months together.
    """

    months: int
    donated_lb: float | None
    ordered_lb: float | None
    shipped_lb: float | None
    out_lb: float  # each month's shipments, or else its orders
    meals: float
    fill_rate: float | None
    agencies_served: int
    planned_equity: float | None
    shipped_equity: float | None
    best_equity: float | None  # of the pounds shipped, or else of those ordered
    lost_lb: float | None
    county_equity: float | None  # None unless the counties' own need is known


def totals(
    months: Sequence[MonthOfAgencies], losses: Sequence[Loss], counties: pd.DataFrame
) -> Totals:
    """Return the totals of one or more months. `counties` has their pounds against county need."""
    runs = [each.month.run for each in months if each.month.run]
    actuals = [each.month.actual for each in months if each.month.actual]
    ordered = _sums_of_those_in_need(each.ordered for each in months)
    shipped = _sums_of_those_in_need(each.shipped for each in months)
    out = by_agency(months)
    in_need = out[out.demand_lb > 0]
    return Totals(
        months=len(months),
        donated_lb=total_lb(run.supply_lb for run in runs) if runs else None,
        ordered_lb=total_lb(run.order_lb for run in runs) if runs else None,
        shipped_lb=total_lb(actual.shipped_lb for actual in actuals) if actuals else None,
        out_lb=total_lb(each.month.out_lb for each in months),
        meals=total_lb(each.month.meals for each in months),
        fill_rate=in_need.listed_lb.sum() / in_need.demand_lb.sum() if len(in_need) else None,
        agencies_served=int((out.pounds > 0).sum()),
        planned_equity=_equity(ordered),
        shipped_equity=_equity(shipped),
        best_equity=_best_equity(shipped) or _best_equity(ordered),
        lost_lb=total_lb(loss.pounds for loss in losses) if runs else None,
        county_equity=county_equity(counties.pounds, counties.demand_lb),
    )


def by_agency(months: Sequence[MonthOfAgencies]) -> pd.DataFrame:
    """Return each agency's need, pounds and fill rate, in order of id."""
    groups = rows_gone_out(months).groupby("agency_id")
    sums = groups[["demand_lb", "pounds", "listed_lb"]].sum()
    fill_rate = sums.listed_lb / sums.demand_lb.where(sums.demand_lb > 0)
    table = groups[["agency_name", "county"]].last().join(sums)
    return table.assign(fill_rate=fill_rate).reset_index()


def _sums_of_those_in_need(tables: Iterable[pd.DataFrame | None]) -> pd.DataFrame | None:
    """Return each agency's need, pounds, and the most it could take, in the months it took part."""
    known = [table[AGENCY_COLUMNS] for table in tables if table is not None]
    if not known:
        return None
    rows = pd.concat(known, ignore_index=True)
    rows = rows[(rows.demand_lb > 0) & (rows.capacity_lb != 0)]
    pounds = rows.pounds.clip(lower=0)
    # An agency that took more than its capacity has shown that it can.
    most_lb = np.maximum(np.fmin(rows.capacity_lb, rows.demand_lb), pounds)
    rows = rows.assign(pounds=pounds, most_lb=most_lb)
    return rows.groupby("agency_id")[["demand_lb", "pounds", "most_lb"]].sum()


def _equity(sums: pd.DataFrame | None) -> float | None:
    if sums is None or not sums.pounds.any():
        return None
    return evenness((sums.pounds / sums.demand_lb).to_numpy())


def _best_equity(sums: pd.DataFrame | None) -> float | None:
    if sums is None or not sums.pounds.any():
        return None
    demand_lb, most_lb = sums.demand_lb.to_numpy(), sums.most_lb.to_numpy()
    return evenness(water_fill(float(sums.pounds.sum()), demand_lb, most_lb) / demand_lb)


def load_year_losses(connection: sa.Connection, months: Sequence[FinishedMonth]) -> list[Loss]:
    """Return the food that reached no agency, by its reason, the largest first."""
    pounds_by_reason = defaultdict(list)
    for month in months:
        for loss in _load_losses_of(connection, month):
            pounds_by_reason[loss.reason].append(loss.pounds)
    losses = [Loss(reason, total_lb(pounds)) for reason, pounds in pounds_by_reason.items()]
    shown = [loss for loss in losses if abs(loss.pounds) >= LEAST_SHOWN_LB]
    return sorted(shown, key=lambda loss: (-loss.pounds, loss.reason))


def _load_losses_of(connection: sa.Connection, month: FinishedMonth) -> list[Loss]:
    if not (run := month.run):
        return []
    if has_deliveries(run):
        return load_losses(connection, month.period, last_day(month.period))
    expired_lb = total_lb(row["expired_lb"] for row in month.ledger)
    losses = [Loss("Passed its date", expired_lb)]
    if not Terms.of(run).inventory.carry_over:
        left_lb = run.available_lb - run.order_lb - expired_lb
        losses.append(Loss("Left at a month's end, and not carried over", max(left_lb, 0.0)))
    return losses
