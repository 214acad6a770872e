"""After the stored files change: each month's supply, the warnings, and approved months."""

from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.jobs.shared import ledger
from foodbank.jobs.shared.month_inputs import month_agencies
from foodbank.pounds import total_lb
from foodbank.records import Batch, Doubt, Run
from foodbank.rules import conflicts, warnings
from foodbank.rules.agencies import with_demand
from foodbank.rules.copies import Part
from foodbank.rules.terms import Terms
from foodbank.store import doubts, inputs, runs


def settle(
    connection: sa.Connection, changed: Collection[tuple[str, date | None]], today: date
) -> None:
    """`changed` are the kinds of file, each with a period, whose rows came or went."""
    batches = inputs.current_batches(connection)
    for kind, period in sorted(set(changed), key=str):
        of_month = [batch for batch in batches if (batch.kind, batch.period) == (kind, period)]
        if kind == "donations" and period:
            _settle_supply(connection, period, of_month)
        elif len(of_month) > 1:
            conflicts.require_agreement(inputs.census(connection, [period]), period)
    ledger.inputs_changed(connection, changed)
    found = warnings.review(
        inputs.supplies(connection), batches, lambda p: inputs.census(connection, [p]), today
    )
    doubts.replace(connection, warnings.KINDS, found)
    for run in runs.current(connection).values():
        if run.is_approved:
            measure_changes(connection, run)


def _settle_supply(connection: sa.Connection, period: date, stored: list[Batch]) -> None:
    copies: list[list[tuple[int, int]]] = [[] for _ in stored]
    pounds, said = [batch.total_lb or 0.0 for batch in stored], []
    if len(stored) > 1:
        parts = [Part(b.name, b.sheet, inputs.receipts_of(connection, b.batch_id)) for b in stored]
        pounds, overlap = conflicts.count_once(period, parts)
        copies = [part.rows.index[overlap.copies[part]].tolist() for part in parts]
        said = overlap.doubts
    below_zero = sorted({batch.name for batch in stored if (batch.total_lb or 0) < 0})
    supply_lb = conflicts.supply_of(period, pounds, below_zero)
    for batch, row_numbers in zip(stored, copies, strict=True):
        inputs.mark_copies(connection, batch, row_numbers)
    counted = sum(batch.row_count for batch in stored) - sum(map(len, copies))
    inputs.set_supply(connection, period, supply_lb, counted)
    found = [Doubt(period, "overlap", f"{period:%Y-%m}: {doubt}") for doubt in said]
    doubts.replace(connection, ["overlap"], found, period)


def measure_changes(connection: sa.Connection, run: Run) -> None:
    then = runs.allocations(connection, run.run_id)
    try:
        _, agencies = month_agencies(connection, run.period)
    except DataError:  # Its census was withdrawn.
        agencies = then[:0]
    now = with_demand(agencies, run.period, Terms.of(run))
    demand, capacity = (
        round(total_lb(now[c].dropna()) - total_lb(then[c].dropna()), 6)
        for c in ("demand_lb", "capacity_lb")
    )
    runs.set_changes(connection, run.period, demand, capacity)
