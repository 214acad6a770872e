"""The finished months of a stretch of time, with their agencies, and ready to be played again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import sqlalchemy as sa

from foodbank.model.policy import Policy
from foodbank.periods import last_day
from foodbank.planning.networks import plain_stock, without_limits
from foodbank.planning.replay import PastMonth
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.records import ActualMonth, Draw, Lot, Run
from foodbank.report.in_force import InForce
from foodbank.stock.kinds import InventorySettings
from foodbank.store import actuals, inputs, runs, stock
from foodbank.store.rows import Record

AGENCY_COLUMNS = ["agency_id", "agency_name", "county", "demand_lb", "capacity_lb", "pounds"]


@dataclass(frozen=True)
class FinishedMonth:
    """A month that has been allocated, or is over and has shipments, or both."""

    period: date
    run: Run | None
    actual: ActualMonth | None
    ledger: list[Record]  # rows of the view stock_ledger
    first_round_day: date  # the last day of its first round, or else its own

    @property
    def out_lb(self) -> float:
        """The pounds that went out: those shipped if they are on record, and else those ordered."""
        return self.actual.shipped_lb if self.actual else self.run.order_lb if self.run else 0.0

    @property
    def meals(self) -> float:
        """The meals in the pounds that went out."""
        figures = self.actual or self.run
        return self.out_lb / figures.lb_per_meal if figures else 0.0


@dataclass(frozen=True, eq=False)
class MonthOfAgencies:
    """A finished month with its agencies, each under the id that stands for all its spellings."""

    month: FinishedMonth
    ordered: pd.DataFrame | None  # its run's allocations, with `pounds`
    shipped: pd.DataFrame | None  # its measured agencies, on the census or not, with `pounds`


def finished_months(in_force: InForce) -> list[FinishedMonth]:
    """Return the finished months in order. A month that is still running would mislead."""
    overviews = {month.run.period: month for month in in_force.months}
    measured = {month.period: month for month in in_force.shipments if month.is_finished}
    first_days = {run.period: run.through_date for run in reversed(in_force.rounds)}
    return [
        FinishedMonth(
            period,
            run=overviews[period].run if period in overviews else None,
            actual=measured.get(period),
            ledger=overviews[period].ledger if period in overviews else [],
            first_round_day=first_days.get(period, last_day(period)),
        )
        for period in sorted({*overviews, *measured})
    ]


def load_agencies(
    connection: sa.Connection, months: Sequence[FinishedMonth]
) -> list[MonthOfAgencies]:
    """Return the months with their agencies."""
    aliases = inputs.aliases(connection)

    def under_one_id(table: pd.DataFrame, pounds: str) -> pd.DataFrame:
        agency_ids = [aliases.get(each, each) for each in table.agency_id.tolist()]
        # An id that was respelled in the middle of a month stands twice in it, and stays so.
        if len(set(agency_ids)) == len(agency_ids):
            table = table.assign(agency_id=agency_ids)
        return table.assign(pounds=table[pounds])

    loaded = []
    for month in months:
        ordered = shipped = None
        if month.run:
            ordered = under_one_id(runs.allocations(connection, month.run.run_id), "order_lb")
        if month.actual:
            shipped = under_one_id(actuals.agencies(connection, month.period), "shipped_lb")
            shipped = shipped.astype({"is_listed": bool})
        loaded.append(MonthOfAgencies(month, ordered, shipped))
    return loaded


def rows_gone_out(months: Sequence[MonthOfAgencies]) -> pd.DataFrame:
    """Return a row for each month and agency, from its shipments or else from its orders.

    `listed_lb` leaves out the pounds of an agency off the census, which has no need to set them by.
    """
    tables = (each.ordered if each.shipped is None else each.shipped for each in months)
    known = [table[AGENCY_COLUMNS] for table in tables if table is not None]
    rows = pd.concat(known, ignore_index=True)
    return rows.assign(listed_lb=rows.pounds.where(rows.demand_lb.notna(), 0.0))


def load_past_months(
    connection: sa.Connection, months: Sequence[MonthOfAgencies]
) -> list[PastMonth]:
    """Return those of the months that can be played again, which are those with a census."""
    past = []
    for each in months:
        month = each.month
        if month.run and each.ordered is not None:
            ledger = stock.ledger(connection, month.period)
            past.append(_allocated_month(month, month.run, each.ordered, ledger))
        elif each.shipped is not None and each.shipped.is_listed.any():
            listed = without_limits(each.shipped[each.shipped.is_listed])
            food = plain_stock(total_lb(np.maximum(listed.pounds, 0)))
            past.append(PastMonth(month.period, Policy(), listed, [], food, None))
    return past


def _allocated_month(
    month: FinishedMonth, run: Run, agencies: pd.DataFrame, ledger: Sequence[Lot]
) -> PastMonth:
    terms = Terms.of(run)
    inventory = terms.inventory
    if not inventory.kinds:
        food = plain_stock(run.available_lb)
        return PastMonth(month.period, terms.policy, agencies, [], food, None)
    if inventory.deliveries:
        ledger = [_with_assumed_last_day(lot, month.period, inventory) for lot in ledger]
    return PastMonth(
        month.period,
        terms.policy,
        agencies,
        opening=[Draw(*lot.key, lot.storage, offered_lb=lot.opening_lb) for lot in ledger],
        arrivals=[
            Draw(*lot.key, lot.storage, offered_lb=lot.received_lb + lot.adjusted_lb + lot.short_lb)
            for lot in ledger
        ],
        first_shared_on=month.first_round_day if inventory.carry_over else None,
    )


def _with_assumed_last_day(lot: Lot, period: date, inventory: InventorySettings) -> Lot:
    """With `deliveries` the ledger holds no dates, so the food is taken to come in mid-month."""
    days = {kind.name: kind.shelf_life_days for kind in inventory.kinds}.get(lot.kind)
    if days is None:
        return lot
    return replace(lot, last_day=period.replace(day=15) + timedelta(days))
