"""Work out and store the shipped pounds that follow corrected receipts to other lots."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.records import MovedDraw, Run
from foodbank.steps.snapshot import load_snapshot
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger import corrections
from foodbank.stock.ledger.corrections import Move
from foodbank.stock.ledger.lots import sorted_into_lots
from foodbank.stock.ledger.same_receipt import (
    Receipt,
    corrected_receipts,
    receipts_by_file,
    restricted_receipts,
)
from foodbank.store import data_warnings, runs, stock


def follow_corrections(connection: sa.Connection, months: Collection[date]) -> set[date]:
    """Store the moves that these months' receipts call for, and return the ledgers they change.

    A corrected date is followed into the month before or after, so those months count too.
    """
    snapshot = load_snapshot(connection)
    near = {each for month in months for each in _with_neighbours(month)}
    changed = set()
    may_have_moves = {
        *stock.months_with_former_receipts(connection),
        *(entry.origin for entry in stock.moved_draws(connection, near)),
        *(run.period for run in runs.issued(connection) if _lacks_a_program(snapshot, run)),
    }
    for origin in sorted(near & may_have_moves):
        moves = _find_moves(connection, snapshot, origin)
        recipients = {
            run_id: _load_recipients(connection, run_id)
            for run_id in {move.run.run_id for move in moves if move.shipped_lb}
        }
        warnings = corrections.correction_warnings(origin, moves, recipients)
        entries = [entry for move in moves for entry in move.entries()]

        data_warnings.replace(connection, [corrections.CORRECTED_WARNING], warnings, origin)
        changed |= stock.set_moved_draws(connection, origin, entries)
    return changed


def follow_corrections_of(connection: sa.Connection, run: Run) -> set[date]:
    """Do the same for the food of a run that has just become fixed, or has ceased to be."""
    origins = {draw.origin for draw in stock.draws(connection, [run.run_id])}
    return follow_corrections(connection, origins)


def follow_new_programs(connection: sa.Connection, period: date) -> None:
    """Store the moves of a month whose new run lists a program that an earlier round did not."""
    snapshot = load_snapshot(connection)
    if any(_lacks_a_program(snapshot, run) for run in runs.issued(connection, period)):
        follow_corrections(connection, [period])


def load_moved_under(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
) -> list[MovedDraw]:
    """Return a month's moves as they will be once a run with these settings has been stored."""
    run = snapshot.latest_runs.get(period)
    if not (run and run.is_round) or inventory.programs == snapshot.inventory_in(period).programs:
        return stock.moved_draws(connection, [period])
    resorted = replace(run, stocking=inventory.as_json())
    as_it_will_be = replace(snapshot, last_rounds=snapshot.last_rounds | {period: resorted})
    moves = _find_moves(connection, as_it_will_be, period)
    own = [entry for move in moves for entry in move.entries() if entry.period == period]
    return stock.moved_draws(connection, [period], but_for=period) + own


def _lacks_a_program(snapshot: AllocationSnapshot, run: Run) -> bool:
    """Say whether a round drew on the ledger before its month had all the programs it has now."""
    inventory = InventorySettings.from_json(run.stocking)
    is_behind = inventory.programs != snapshot.inventory_in(run.period).programs
    return is_behind and not inventory.deliveries


def _with_neighbours(period: date) -> list[date]:
    return [add_months(period, -1), period, add_months(period, 1)]


def _find_moves(
    connection: sa.Connection, snapshot: AllocationSnapshot, origin: date
) -> list[Move]:
    """Return the moves from the lots that came in one month."""
    fixed = snapshot.fixed_runs_from(origin, runs.issued(connection))
    draws_of = stock.draws_from(connection, origin, [run.run_id for run in fixed])
    drawn = [(run, draws_of[run.run_id]) for run in fixed if run.run_id in draws_of]
    if not drawn:
        return []
    overdrawn = corrections.overdrafts(
        drawn, _load_receipts(connection, snapshot, origin, [origin])
    )
    if not overdrawn:
        return []
    months = _with_neighbours(origin)
    corrected = corrected_receipts(
        lots={overdraft.draw.key for overdraft in overdrawn},
        former=_load_receipts(connection, snapshot, origin, months, former=True),
        current=_load_receipts(connection, snapshot, origin, months),
    )
    behind = [run for run, _ in drawn if run.period == origin and _lacks_a_program(snapshot, run)]
    if behind:
        receipts = stock.receipts_with_files(connection, origin, False)
        before = sorted_into_lots(receipts, origin, InventorySettings.from_json(behind[0].stocking))
        now = sorted_into_lots(receipts, origin, snapshot.inventory_in(origin))
        for lot, receipt in restricted_receipts(before, now):
            corrected.setdefault(lot, []).append(receipt)
    return corrections.moves(overdrawn, corrected)


def _load_receipts(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    origin: date,
    months: list[date],
    former: bool = False,
) -> dict[int, list[Receipt]]:
    """Return these months' receipts by file. A month with no run is sorted as `origin` is."""
    return receipts_by_file(
        sorted_into_lots(
            stock.receipts_with_files(connection, month, former),
            month,
            snapshot.inventory_in(month if month in snapshot.latest_runs else origin),
        )
        for month in months
    )


def _load_recipients(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    """Return what a run itself ordered, without its month's earlier rounds, with the agencies."""
    orders = runs.orders(connection, run_id)
    own = orders.loc[orders.to_ship_lb > 0, ["agency_id", "kind", "program"]]
    return own.merge(runs.allocations(connection, run_id), on="agency_id")
