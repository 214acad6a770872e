"""After the stored files change: each month's supply, the warnings, and approved months."""

from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.jobs.shared import ledger
from foodbank.jobs.shared.month_inputs import month_agencies
from foodbank.periods import add_months
from foodbank.planning.agencies import last_twelve_months, with_demand
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.reconcile import conflicts, warnings
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.copies import Part
from foodbank.reconcile.identity import aliases, lookalikes
from foodbank.records import Batch, DataWarning, Run
from foodbank.store import data_warnings, inputs, runs


def recompute_after_ingest(
    connection: sa.Connection, changed: Collection[tuple[str, date | None]], today: date
) -> None:
    """`changed` are the kinds of file, each with a period, whose rows came or went."""
    changed = sorted(set(changed), key=str)
    batches = inputs.current_batches(connection)
    for kind, period in changed:
        of_month = [
            batch for batch in batches if batch.period == period and batch.file_type == kind
        ]
        if kind == "donations" and period:
            _settle_supply(connection, period, of_month)
        elif len(of_month) > 1:
            conflicts.require_agreement(inputs.census(connection, [period]), period)
    ledger.inputs_changed(connection, changed)
    found = warnings.review(inputs.supplies(connection), batches, today)
    data_warnings.replace(connection, warnings.KINDS, found)
    if censuses := {period for kind, period in changed if kind == "census"}:
        _settle_censuses(
            connection, censuses, {b.period for b in batches if b.file_type == "census"}
        )


def _settle_censuses(
    connection: sa.Connection, changed: set[date | None], stored: set[date | None]
) -> None:
    """Only for the months that the changed censuses bear on, so that history costs nothing."""
    for period in filter(None, changed | stored):
        earlier = census_for(add_months(period, -1), stored)
        if period in changed or changed.intersection(
            census_for(add_months(period, -1), stored | changed)
        ):
            found: list[DataWarning] = []
            if earlier and period in stored:
                both = inputs.census(connection, [*earlier, period])
                found += warnings.census_doubts(both, earlier[0], period)
            data_warnings.replace(connection, warnings.CENSUS_KINDS, found, period)
    alike = {each for pair in lookalikes(inputs.agency_names(connection)) for each in pair}
    inputs.set_aliases(connection, aliases(inputs.listings(connection, alike)))
    for period, run in runs.current(connection).items():
        bearing = [*census_for(period, stored | changed), *last_twelve_months(period)]
        if run.is_approved and changed.intersection(bearing):
            measure_changes(connection, run)


def _settle_supply(connection: sa.Connection, period: date, stored: list[Batch]) -> None:
    copies: list[list[tuple[int, int]]] = [[] for _ in stored]
    pounds, said = [batch.total_lb or 0.0 for batch in stored], []
    if len(stored) > 1:
        rows = inputs.rows_of(connection, stored)
        keys = list(zip(rows.row_number, rows.part, strict=True))
        starts = rows.batch_id.searchsorted([batch.batch_id for batch in stored]).tolist()
        parts = {
            Part(b.name, b.sheet, rows.iloc[start : start + b.row_count], b.file_id): start
            for b, start in zip(stored, starts, strict=True)
        }
        pounds, overlap = conflicts.count_once(period, list(parts))
        copies = [[keys[start + at] for at in overlap.copies[p]] for p, start in parts.items()]
        said = overlap.doubts
    below_zero = sorted({batch.name for batch in stored if (batch.total_lb or 0) < 0})
    supply_lb = conflicts.supply_of(period, pounds, below_zero)
    for batch, row_numbers in zip(stored, copies, strict=True):
        inputs.mark_copies(connection, batch, row_numbers)
    counted = sum(batch.row_count for batch in stored) - sum(map(len, copies))
    inputs.set_supply(connection, period, supply_lb, counted)
    found = [DataWarning(period, "overlap", f"{period:%Y-%m}: {doubt}") for doubt in said]
    data_warnings.replace(connection, ["overlap"], found, period)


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
