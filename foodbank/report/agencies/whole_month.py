"""One month of all agencies, as their pages need it. Each agency stands under one id."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.model.policy import Policy
from foodbank.periods import days_in
from foodbank.picking.short_takers import Pickup
from foodbank.planning.month_change import SharedMonth
from foodbank.pounds import total_lb
from foodbank.records import ActualMonth, Run
from foodbank.report.counties.reasons import load_allocations
from foodbank.report.deliveries.month import load_pickups
from foodbank.report.reasons import held_back_by, with_reasons
from foodbank.stock.journal.history import has_deliveries
from foodbank.store import actuals, runs

Food = tuple[str, str]  # a kind and its program, which is empty for none


@dataclass(frozen=True, eq=False)
class Pounds:
    """A month's orders, or its shipments."""

    table: pd.DataFrame  # a row for each agency, by id, with its `pounds`
    lines: pd.DataFrame  # `agency_id`, `kind`, `program` and `pounds`

    @cached_property
    def agencies(self) -> dict[str, Any]:
        """The table's rows, by id."""
        return {row.Index: row for row in self.table.itertuples()}

    @cached_property
    def total_lb(self) -> float:
        """The pounds of all agencies, on the census or not."""
        return total_lb(self.table.pounds)

    @cached_property
    def lb_by_food(self) -> dict[Food, dict[str, float]]:
        """Each agency's pounds of each kind and program."""
        by_food: dict[Food, dict[str, float]] = {}
        columns = (self.lines[name].tolist() for name in ("agency_id", "kind", "program", "pounds"))
        for agency_id, kind, program, pounds in zip(*columns, strict=True):
            by_agency = by_food.setdefault((kind, program), {})
            by_agency[agency_id] = by_agency.get(agency_id, 0.0) + pounds
        return by_food

    @cached_property
    def network_lb_by_food(self) -> dict[Food, float]:
        """The pounds of each kind and program for all agencies on the census."""
        listed = set(self.table.index[self.table.is_listed])
        return {
            food: total_lb(lb for agency_id, lb in by_agency.items() if agency_id in listed)
            for food, by_agency in self.lb_by_food.items()
        }


@dataclass(frozen=True, eq=False)
class WholeMonth:
    """A month with an allocation, with shipments, or with both."""

    period: date
    run: Run | None  # its run, or else its latest round
    actual: ActualMonth | None
    ordered: Pounds | None
    shipped: Pounds | None
    pickups: dict[str, list[Pickup]]  # each agency's lists that shipments have confirmed

    @property
    def is_partial(self) -> bool:
        """Whether its figures are only those so far."""
        has_rounds_to_come = bool(self.run and self.run.is_round)
        return has_rounds_to_come or bool(self.actual and not self.actual.is_finished)

    @property
    def gone_out(self) -> Pounds:
        """Its shipments, or else its orders."""
        pounds = self.shipped or self.ordered
        assert pounds, "A month has one or the other."
        return pounds

    def as_planned(self) -> SharedMonth | None:
        """Return how its orders came about, if it has any."""
        if not (self.run and self.ordered):
            return None
        table = self.ordered.table
        # Where storage or a program held an agency back, it got the most that it could take.
        capacity_lb = table.capacity_lb.mask(table.is_held_by_kind, table.allocated_lb)
        agencies = table[["pounds", "demand_lb", "minimum_lb"]].assign(capacity_lb=capacity_lb)
        policy = Policy.parse(self.run.policy)
        return SharedMonth(
            days_in(self.period), self.run.available_lb, policy, agencies, self.run.reserve_lb
        )

    def as_fair_shares(self) -> SharedMonth | None:
        """Return how the fair shares of its shipments came about, if they are known."""
        if not self.shipped or self.shipped.table.best_lb.isna().all():
            return None
        listed = self.shipped.table[self.shipped.table.is_listed]
        agencies = listed[["demand_lb", "capacity_lb"]].assign(pounds=listed.best_lb)
        return SharedMonth(days_in(self.period), total_lb(listed.best_lb), Policy(), agencies)


def load_whole_month(
    connection: sa.Connection,
    period: date,
    run: Run | None,
    actual: ActualMonth | None,
    same_as: Mapping[str, str],
) -> WholeMonth:
    """Return the month of this run and these shipments, of which either may be missing."""
    pickups = load_pickups(connection, period) if run and has_deliveries(run) else {}
    return WholeMonth(
        period,
        run,
        actual,
        ordered=_load_ordered(connection, run, same_as) if run else None,
        shipped=_load_shipped(connection, period, same_as) if actual else None,
        pickups={same_as.get(agency_id, agency_id): its for agency_id, its in pickups.items()},
    )


def _load_ordered(connection: sa.Connection, run: Run, same_as: Mapping[str, str]) -> Pounds:
    table = with_reasons(run, load_allocations(connection, run), reserve_lb=run.reserve_lb)
    is_barred = (table.limited_by == "no-capacity") & (table.capacity_lb != 0)
    table = table.assign(
        pounds=table.order_lb,
        is_listed=True,
        is_held_by_kind=held_back_by(table).isin(["storage", "program"]) | is_barred,
    )
    orders = runs.orders(connection, run.run_id)
    return _under_one_id(table, orders.assign(pounds=orders.order_lb), same_as)


def _load_shipped(connection: sa.Connection, period: date, same_as: Mapping[str, str]) -> Pounds:
    table, totals = actuals.agencies(connection, period), actuals.totals(connection, period)
    table = table.assign(pounds=table.shipped_lb, is_listed=table.is_listed.astype(bool))
    return _under_one_id(table, totals.assign(pounds=totals.shipped_lb), same_as)


def _under_one_id(table: pd.DataFrame, lines: pd.DataFrame, same_as: Mapping[str, str]) -> Pounds:
    """Add up an agency's pounds under all its spellings. The one on the census gives the rest."""

    def ids_of(rows: pd.DataFrame) -> list[str]:
        return [same_as.get(agency_id, agency_id) for agency_id in rows.agency_id.tolist()]

    table = table.set_axis(pd.Index(ids_of(table), dtype=object))
    if table.index.has_duplicates:
        pounds = table.pounds.groupby(level=0).agg(total_lb)
        table = table.sort_values("is_listed", kind="stable")
        table = table[~table.index.duplicated("last")].assign(pounds=pounds)
    return Pounds(table, lines.assign(agency_id=ids_of(lines)))
