"""Tell from which day the stored journal has to be written again.

The journal keeps a list of all that it was written from, each with the first day that it bears
on. Whatever has come, gone or changed since shows as a difference between two such lists, so no
command has to remember to mark the journal as out of date.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta

from foodbank.records import Lot
from foodbank.stock.journal.history import DeliveryHistory, FileDays
from foodbank.warehouse_records import JournalSource, ServedDays

# Raised when the same files would be booked differently, so that stored journals are written again.
_RULES_VERSION = 2


def journal_sources(
    history: DeliveryHistory,
    carried: Sequence[Lot],
    file_days: FileDays,
    rounds: Iterable[ServedDays],
    confirmed: Mapping[int, date | None],
) -> list[JournalSource]:
    """Return all that a journal written now would rest on."""
    start = (
        _RULES_VERSION,
        history.first_period,
        history.first_day,
        history.last_day_before_deliveries,
        carried,
    )
    sources = [JournalSource("start", _digest(start), date.min)]
    days_of = defaultdict(list)
    for each in file_days.batch_days:
        days_of[each.batch_id].append(each.day)
    for batch in file_days.batches:
        first_day = min(days_of[batch.batch_id])
        sources.append(JournalSource(f"batch {batch.batch_id}", str(batch.copy_count), first_day))
    for served in rounds:
        name, version = f"lists of run {served.run_id}", str(confirmed[served.run_id])
        sources.append(JournalSource(name, version, served.first_list_day))
    for run in history.slip_runs:
        sources.append(JournalSource(f"slips of run {run.run_id}", "", run.through_date))
    return sources + _changes_of_kinds(history)


def _changes_of_kinds(history: DeliveryHistory) -> list[JournalSource]:
    """The first month's kinds also sort whatever came before it."""
    periods = {history.first_period, *(run.period for run in history.delivery_runs)}
    changes: list[JournalSource] = []
    for period in sorted(periods | {history.new_period or history.first_period}):
        version = _digest(history.inventory_of(period))
        if not changes or changes[-1].version != version:
            first_day = period if changes else date.min
            changes.append(JournalSource(f"kinds of {period:%Y-%m}", version, first_day))
    return changes


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()


def first_day_to_rewrite(
    written_from: Collection[JournalSource],
    written_through: date | None,
    sources: Collection[JournalSource],
    through: date,
) -> date:
    """Return the first day on which the stored journal is missing, or out of date.

    That is the day after `through` if the journal only has to be cut back, or is right as it is.
    """
    if written_through is None:
        return date.min
    changed = set(written_from) ^ set(sources)
    after_both = min(written_through, through) + timedelta(1)
    return min([after_both, *(source.first_day for source in changed)])
