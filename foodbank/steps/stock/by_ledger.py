"""The stock without `deliveries`: a month's lots, from which each order counts as shipped.

Its functions are those of `keeper.StockKeeper`.
"""

from dataclasses import asdict, replace
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.picking.calendars import Span
from foodbank.planning.announcements import closed_month
from foodbank.planning.rounds import Draft, RoundInputs, draft_of
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Terms
from foodbank.records import DataWarning, Draw, Lot, LotKey, Run
from foodbank.report.run_kinds import has_orders
from foodbank.settings import Settings
from foodbank.steps.outcome import Outcome
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.month_lots import (
    MonthLedger,
    OnHand,
    load_opening,
    load_received,
)
from foodbank.steps.stock.moved_draws import follow_new_programs, load_moved_under
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger.corrections import as_draws
from foodbank.stock.ledger.lots import carried_program_warning, lots_of, sorted_into_lots
from foodbank.stock.ledger.month_ledger import (
    combined,
    month_ledger,
    on_hand,
    shortage_warnings,
)
from foodbank.stock.ledger.offer import make_offer, reserved_by_later_months
from foodbank.stock.offer import Offer
from foodbank.store import runs, stock


def load_carried_in(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
) -> list[Lot]:
    """Return the opening stock. A change in it makes the month due."""
    return load_opening(connection, snapshot, period, inventory)


def load_moved(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inventory: InventorySettings,
    through: date,
) -> list[Draw]:
    """Return the shipped pounds that have followed corrected receipts from lot to lot."""
    return as_draws(
        load_moved_under(connection, snapshot, through.replace(day=1), inventory), through
    )


def load_offer(
    connection: sa.Connection, snapshot: AllocationSnapshot, inputs: RoundInputs
) -> Offer:
    """Return the month's lots, less what has shipped or expired."""
    inventory, through = inputs.terms.inventory, inputs.through
    return make_offer(
        lots=inputs.lots,
        earlier=combined(inputs.earlier_draws, inputs.moved),
        reserved=load_reserved(connection, snapshot, inputs.period),
        past_date_lb=_load_past_date(connection, snapshot, inventory, inputs.lots, through),
        first_through=inputs.earlier.rounds[0].through_date if inputs.earlier else through,
        through=through,
    )


def draft_round(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inputs: RoundInputs,
    settings: Settings,
    span: Span,
) -> Draft:
    """Return the round solved. Its offer is made as a closing run's is."""
    return draft_of(replace(inputs, offer=load_offer(connection, snapshot, inputs)))


def record(connection: sa.Connection, run_id: int, draft: Draft) -> None:
    """Store what the run drew from each lot. Earlier draws follow any program that it added."""
    stock.add_draws(connection, run_id, draft.draws)
    follow_new_programs(connection, draft.inputs.period)


def load_ledger(
    connection: sa.Connection, period: date, lots: list[Lot], draws: list[Draw]
) -> MonthLedger:
    """Return a row for each lot, and a warning for each line that is short."""
    rows = month_ledger(lots, _on_todays_lots(connection, period, draws))
    warnings = shortage_warnings(rows, period) + _load_carried_warning(connection, period, lots)
    return MonthLedger(rows, expired=rows, warnings=warnings)


def load_on_hand(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inventory: InventorySettings,
    next_through: date,
) -> OnHand:
    """Return the lots on hand by kind and program."""
    lots = load_lots_on_hand(connection, snapshot, inventory)
    return OnHand([asdict(line) for line in on_hand(lots, next_through)])


def load_lots_on_hand(
    connection: sa.Connection, snapshot: AllocationSnapshot, inventory: InventorySettings
) -> list[Lot]:
    """Return what the latest run or round left for the next, and what later months received."""
    latest = max(snapshot.latest_runs, default=date.min)
    lots = []
    if latest not in snapshot.current_runs or snapshot.inventory_in(latest).carry_over:
        lots += stock.ledger(connection, latest)
    for period in snapshot.supplies:
        if period > latest:
            received = load_received(connection, snapshot, period, inventory)
            lots += month_ledger(received, _on_todays_lots(connection, period, []))
    return lots


def describe_round(
    connection: sa.Connection, settings: Settings, draft: Draft, previous: Run | None
) -> Outcome:
    """Return the round with its orders, and a warning if it had no food."""
    issued = runs.latest_round_with_orders(connection, draft.inputs.period)
    outcome = Outcome(rounds=[issued | {"deliveries": None}])
    if settings.deliveries:
        outcome.notices.append("It has no kinds of food, so pick lists begin with the next month.")
    if settings.held_items:
        outcome.warnings.append("Its slips name no items, so keep held_items out of them by hand.")
    if not any(draw.offered_lb for draw in draft.draws):
        through = draft.inputs.through
        outcome.warnings.append(f"There is no food in date through {through}, so nothing ships.")
    return outcome


def describe_closing(connection: sa.Connection, run: Run, dry_run: bool) -> str:
    """Return what the month has left to ship, where its slips are, and what is not carried over."""
    sheet = "pick-slips.html" if has_orders(run) else "allocations.xlsx"
    dropped = [] if Terms.of(run).inventory.carry_over else stock.ledger(connection, run.period)
    return closed_month(run.period, runs.orders(connection, run.run_id), sheet, dropped, dry_run)


def load_reserved(
    connection: sa.Connection, snapshot: AllocationSnapshot, period: date
) -> list[Draw]:
    """Return the stock of this month or before that later rounds and approved months shipped."""
    fixed = snapshot.fixed_runs_after(period)
    if not fixed:
        return []
    stored = stock.draws(connection, [run.run_id for run in fixed])
    moved = as_draws(stock.moved_draws(connection, [run.period for run in fixed]))
    received_since_lb = stock.received_lb(connection, after=period, through=fixed[-1].period)
    return reserved_by_later_months(period, combined([], stored + moved), received_since_lb)


def _load_past_date(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inventory: InventorySettings,
    lots: list[Lot],
    through: date,
) -> dict[LotKey, float]:
    """Return the pounds of each of these lots whose receipts state a date before `through`."""
    past_date_lb = {}
    # Only food that no round has seen can be offered after its last day.
    for origin in {lot.origin for lot in lots if lot.unseen_lb > 0 and lot.last_day < through}:
        its_inventory = (
            inventory if origin == through.replace(day=1) else snapshot.inventory_in(origin)
        )
        receipts = stock.receipts_past_date(connection, origin, through)
        for lot in lots_of(sorted_into_lots(receipts, origin, its_inventory)):
            past_date_lb[lot.key] = max(lot.received_lb, 0.0)
    return past_date_lb


def _load_carried_warning(
    connection: sa.Connection, period: date, lots: list[Lot]
) -> list[DataWarning]:
    """Return a warning if the month opens with food that came before its program was listed."""
    opening = [lot for lot in lots if lot.opening_lb > 0]
    if not opening:
        return []
    snapshot = load_snapshot(connection)
    inventory = snapshot.inventory_in(period)
    receipts = [
        sorted_into_lots(stock.receipts(connection, origin), origin, snapshot.inventory_in(origin))
        for origin in sorted({lot.origin for lot in opening})
        if not set(inventory.programs) <= set(snapshot.inventory_in(origin).programs)
    ]
    if not receipts:
        return []
    return carried_program_warning(
        opening, pd.concat(receipts, ignore_index=True), period, inventory
    )


def _on_todays_lots(connection: sa.Connection, period: date, draws: list[Draw]) -> list[Draw]:
    """Return a month's draws, on the lots that its receipts are in after any corrections."""
    return combined(draws, as_draws(stock.moved_draws(connection, [period])))
