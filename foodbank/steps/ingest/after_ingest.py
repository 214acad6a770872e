"""Bring everything that depends on the stored files up to date, after an ingest or a `forget`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import date

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.file_types import DATED_TYPES
from foodbank.periods import add_months
from foodbank.planning.agencies import last_twelve_months, with_demand
from foodbank.planning.counties.division import with_divided_need
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.reconcile import conflicts, row_warnings, warnings
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.identity import aliases, lookalikes
from foodbank.reconcile.left_words import FileWords, layout_warnings
from foodbank.reconcile.need import require_agreement_on_need
from foodbank.records import Batch, DataWarning, Run
from foodbank.settings import Settings
from foodbank.steps.agencies import closing_agencies
from foodbank.steps.counties.county_months import remeasure_counties
from foodbank.steps.counties.need import load_need_to_measure
from foodbank.steps.shipments import actual_months
from foodbank.steps.stock import dated_ahead, ledger
from foodbank.steps.stock.month_lots import load_returnable
from foodbank.store import actuals, data_warnings, dated_rows, inputs, left_words, need, runs
from foodbank.store.rows import Record

Periods = set[date | None]  # None stands for the standing census


def recompute_after_ingest(
    connection: sa.Connection, changed: Collection[tuple[str, date | None]], settings: Settings
) -> list[Record]:
    """Work out the copies, supplies, ledger and warnings again, or raise a ConflictError.

    `changed` holds a type of file and a period for each month whose rows came or went. Only those
    months are looked at, so that years of history cost nothing. With `carry_over`, a month may
    sum below zero, by returns of earlier months' food.

    The result is the months of shipments that were measured anew.
    """
    changed = sorted(set(changed), key=lambda each: (each[0], each[1] or date.min))
    batches = inputs.current_batches(connection)
    for file_type, period in changed:
        of_month = [
            each for each in batches if (each.file_type, each.period) == (file_type, period)
        ]
        if file_type in DATED_TYPES and period:
            _recount_month(connection, file_type, period, of_month, settings.carry_over)
        elif file_type == "census" and len(of_month) > 1:
            conflicts.require_agreement(inputs.census(connection, [period]), period)
    if any(file_type == "need" for file_type, _ in changed):
        require_agreement_on_need(need.current_rows(connection), settings.state)
    _review_receipts(connection, changed)
    if settings.deliveries and any(file_type == "shipments" for file_type, _ in changed):
        dated_ahead.note_after_ingest(connection, settings.today())
    review_layouts(connection, settings.confirmed_layouts)
    ledger.inputs_changed(connection, changed)
    found = warnings.review_inputs(inputs.supplies(connection), batches, settings.today())
    data_warnings.replace(connection, warnings.INPUT_TOPICS, found)
    if changed_censuses := {period for file_type, period in changed if file_type == "census"}:
        censuses = {batch.period for batch in batches if batch.file_type == "census"}
        _review_censuses(connection, changed_censuses, censuses)
        _find_aliases(connection)
        _measure_approved_months(connection, changed_censuses, censuses)
    if any(file_type == "need" for file_type, _ in changed):
        _need_changed(connection)
    return remeasure_shipments(connection, settings)


def remeasure_shipments(connection: sa.Connection, settings: Settings) -> list[Record]:
    """Measure each month of shipments whose inputs changed, and return their figures.

    Shipments give capacities to the year that follows them, so those months' inputs change too.
    The figures by county rest on the shipments, and are brought up to date after them.
    """
    outdated = actual_months.load_outdated(connection, settings)
    actual_months.update_months(connection, outdated, settings.today())
    for period, run in runs.current(connection).items():
        if outdated.keys() & last_twelve_months(period):
            runs.drop_digests(connection, first=period, last=period)
            if run.is_approved:
                measure_changes(connection, run)
    remeasure_counties(connection, settings)
    return [asdict(month) for month in actuals.months(connection) if month.period in outdated]


def _need_changed(connection: sa.Connection) -> None:
    """Have the inputs of every month that is allocated by county looked at again."""
    for period, run in runs.current(connection).items():
        if run.service_area:
            runs.drop_digests(connection, first=period, last=period)
            if run.is_approved:
                measure_changes(connection, run)


def _recount_month(
    connection: sa.Connection, file_type: str, period: date, batches: list[Batch], carry_over: bool
) -> None:
    """Store which of a month's rows are copies, and what the others come to."""
    rows = inputs.rows_of(connection, batches) if len(batches) > 1 else None
    # Returns that are stored already never refuse a later file.
    returnable_lb = max(-inputs.supplies(connection).get(period, 0.0), 0.0)
    if carry_over:
        returnable_lb = max(returnable_lb, load_returnable(connection, period))
    counted = conflicts.count_month(file_type, period, batches, rows, returnable_lb)
    for batch, copies in counted.copies.items():
        inputs.mark_copies(connection, batch, copies)
    if file_type == "donations":
        inputs.set_supply(connection, period, counted.total_lb, counted.row_count)
    data_warnings.replace(
        connection, [conflicts.overlap_topic(file_type)], counted.warnings, period
    )


def load_left_words(connection: sa.Connection) -> list[FileWords]:
    """Return the words in the unread columns of each file that counts."""
    return [
        FileWords(file_type, f"inbox/{file_type}/{name}", words)
        for (file_type, name), words in left_words.current(connection).items()
    ]


def review_layouts(connection: sa.Connection, confirmed: Mapping[str, Sequence[str]]) -> None:
    """Store the warning of each layout in which an unread column divides the pounds."""
    messages = layout_warnings(load_left_words(connection), confirmed)
    found = [DataWarning(None, data_warnings.LAYOUT_TOPIC, message) for message in messages]
    data_warnings.replace(connection, [data_warnings.LAYOUT_TOPIC], found)


def _review_receipts(connection: sa.Connection, changed: list[tuple[str, date | None]]) -> None:
    """Look for a receipt far above all others, in the changed months and those next to them."""
    periods = _with_neighbours(period for file_type, period in changed if file_type == "donations")
    if not periods:
        return
    most = row_warnings.RECEIPTS_COMPARED
    largest = dated_rows.largest_receipts(connection, _with_neighbours(periods), most)
    for period in periods:
        found = row_warnings.large_receipt(largest, period)
        data_warnings.replace(connection, [row_warnings.LARGE_RECEIPT_TOPIC], found, period)


def _with_neighbours(periods: Iterable[date | None]) -> list[date]:
    return sorted({add_months(period, step) for period in periods if period for step in (-1, 0, 1)})


def _review_censuses(connection: sa.Connection, changed: Periods, stored: Periods) -> None:
    """Compare each changed census with the one before it, and the one after it with that."""
    for period in filter(None, changed | stored):
        month_before = add_months(period, -1)
        if changed.isdisjoint([period, *census_for(month_before, stored | changed)]):
            continue
        earlier = census_for(month_before, stored)
        found: list[DataWarning] = []
        if earlier and period in stored:
            both = inputs.census(connection, [*earlier, period])
            found += warnings.review_census(both, earlier[0], period)
        data_warnings.replace(connection, warnings.CENSUS_TOPICS, found, period)


def _find_aliases(connection: sa.Connection) -> None:
    alike = {each for pair in lookalikes(inputs.agency_names(connection)) for each in pair}
    inputs.set_aliases(connection, aliases(inputs.listings(connection, alike)))


def _measure_approved_months(connection: sa.Connection, changed: Periods, stored: Periods) -> None:
    for period, run in runs.current(connection).items():
        # A month's capacities are estimated from the censuses of the year that it ends.
        used = [*census_for(period, stored | changed), *last_twelve_months(period)]
        if run.is_approved and changed.intersection(used):
            measure_changes(connection, run)


def measure_changes(connection: sa.Connection, run: Run) -> None:
    """Store how far a month's demand and capacity have moved since its run was made."""
    allocated = runs.allocations(connection, run.run_id)
    try:
        _, agencies = closing_agencies(connection, run.period)
    except DataError:  # Its census was withdrawn.
        agencies = allocated[:0]
    current = with_demand(agencies, run.period, Terms.of(run))
    current, county_need = load_need_to_measure(connection, run.period, Terms.of(run), current)
    if county_need is not None:  # Only the sum counts here, so the weights do not matter.
        current = with_divided_need(current.assign(usual_lb=1.0), county_need, run.available_lb)
    # An agency that left during the month is no change, unless the census has it back.
    is_back = allocated.agency_id.isin(current.agency_id[current.demand_lb > 0])
    left = allocated.agency_id[(allocated.limited_by == "left") & ~is_back]
    current, allocated = (rows[~rows.agency_id.isin(left)] for rows in (current, allocated))
    demand_change_lb, capacity_change_lb = (
        total_lb([total_lb(current[column].dropna()), -total_lb(allocated[column].dropna())])
        for column in ("demand_lb", "capacity_lb")
    )
    runs.set_changes(connection, run.period, demand_change_lb, capacity_change_lb)
