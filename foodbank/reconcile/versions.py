"""What a new version of a dated file does to the rows that earlier versions of its name gave.

Each month of the new version is judged by itself. It corrects the earlier exports whose days it
covers, and adds to those that it follows. Where it could do either, it is refused.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import NamedTuple

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.reconcile.conflicts import ConflictError, forget_command
from foodbank.reconcile.line_rules import LINE_RULES, LineRules
from foodbank.reconcile.lines import (
    Lines,
    Pairs,
    as_lines,
    both_give,
    days_of,
    pair_up,
    subject_fields,
    unpaired,
    with_reference,
    without_reference,
)
from foodbank.reconcile.verdicts import Months, Verdict, verdict_on_dated_file
from foodbank.records import Batch, StoredFile
from foodbank.words import amount, count

StoredRows = Mapping[Batch, pd.DataFrame]

# A correction may strike out one row in five, or as many rows as it leaves unchanged.
_ROWS_PER_ROW_STRUCK_OUT = 5
# Striking out rows may empty an export's first or last day. Losing more is another export.
_MOST_DAYS_CUT = 1


class _Totals(NamedTuple):
    row_count: int
    total_lb: float
    last_date: date


class _Place(NamedTuple):
    """Where a month stands in a new version."""

    is_first: bool
    is_last: bool
    file_ends_later: bool  # than any version before it


def is_new(version: StoredFile, known: Mapping[tuple[str, str], StoredFile]) -> bool:
    """Return whether a file must be read: its bytes, or the settings that read it, have changed."""
    stored = known.get((version.file_type, version.name))
    if stored is None or stored.sha256 != version.sha256:
        return True
    return stored.read_with != version.read_with and not stored.is_forgotten


def batches_to_compare(version: StoredFile, months: Months, older: list[Batch]) -> list[Batch]:
    """Return those of the older batches whose rows `judge_version` needs."""
    needed = []
    for period, rows in months.items():
        stored = _of_other_bytes(version, period, older)
        if stored and not _is_plainly_the_same(stored, rows):
            needed += stored
    return needed


def judge_version(
    version: StoredFile, months: Months, older: list[Batch], older_rows: StoredRows
) -> Verdict:
    """Return which of the name's current batches, `older`, a new version corrects.

    It adds to the others. A ConflictError says that it could do either.
    """
    rules = LINE_RULES[version.file_type]
    # The same bytes read under other settings may fall in other months, so all their rows go.
    replaced = [batch for batch in older if batch.sha256 == version.sha256]
    read_before = {batch.period for batch in replaced}
    for period, rows in months.items():
        stored = _of_other_bytes(version, period, older)
        if not stored:
            continue
        if _is_plainly_the_same(stored, rows):
            replaced += stored
        elif rules.states_stock:
            replaced += _recounted(stored, older_rows, as_lines(rows, rules))
        else:
            place, new = _place_of(period, months, older), as_lines(rows, rules)
            replaced += _corrected(stored, older_rows, new, place, period in read_before)
    return verdict_on_dated_file(months, older, replaced, rules)


def _of_other_bytes(version: StoredFile, period: date | None, older: list[Batch]) -> list[Batch]:
    return [batch for batch in older if batch.period == period and batch.sha256 != version.sha256]


def _rules_of(batches: list[Batch]) -> LineRules:
    return LINE_RULES[batches[0].file_type]


def _by_export(batches: list[Batch]) -> list[list[Batch]]:
    """Return the batches in groups, one for each version of the file that gave them."""
    exports = defaultdict(list)
    for batch in batches:
        exports[batch.file_id].append(batch)
    return list(exports.values())


def _totals(batches: list[Batch]) -> _Totals:
    return _Totals(
        sum(batch.row_count for batch in batches),
        total_lb(batch.total_lb or 0 for batch in batches),
        max(batch.last_date or date.min for batch in batches),
    )


def _is_plainly_the_same(stored: list[Batch], rows: pd.DataFrame) -> bool:
    """Return whether the rows are plainly the stored ones again, as in a year-to-date export."""
    if _rules_of(stored).states_stock:  # Equal totals say nothing of which food was counted.
        return False
    return _totals(stored) == (len(rows), total_lb(rows.pounds.tolist()), rows.date.max().date())


def _place_of(period: date | None, months: Months, older: list[Batch]) -> _Place:
    first, last = min(filter(None, months)), max(filter(None, months))
    ends_later = months[last].date.max().date() > _totals(older).last_date
    return _Place(period == first, period == last, ends_later)


def _lines_of(batches: Iterable[Batch], rows: StoredRows) -> Lines:
    in_order = sorted(batches, key=lambda batch: batch.batch_id)
    return as_lines(pd.concat([rows[batch] for batch in in_order]), _rules_of(in_order))


def _corrected(
    stored: list[Batch], rows: StoredRows, new: Lines, place: _Place, was_read_before: bool
) -> list[Batch]:
    """Return the stored batches of one month that its new lines correct."""
    rules, new_days = _rules_of(stored), days_of(new)
    corrected: list[Batch] = []
    precedes_an_export = False
    for batches in _by_export(stored):
        old = _lines_of(batches, rows)
        old_days = days_of(old)
        days_meet = old_days[0] <= new_days[-1] and new_days[0] <= old_days[-1]
        if days_meet or _same_receipts(old, new, rules):
            corrected += batches
        elif old_days[0] > new_days[-1]:
            precedes_an_export = True
    if corrected:
        is_clear = _covers(_lines_of(corrected, rows), new, place, rules)
    else:
        is_clear = was_read_before or not precedes_an_export
    if not is_clear:
        raise _cannot_tell(stored[0], _lines_of(stored, rows), new)
    return corrected


def _recounted(stored: list[Batch], rows: StoredRows, new: Lines) -> list[Batch]:
    """Return the stored counts of one month that its new lines count again.

    Counts of other food or other days stand side by side. A new version that repeats only a part of
    an earlier one is refused, since the rest might be meant to stay or to go.
    """
    recounted = []
    for batches in _by_export(stored):
        old = _lines_of(batches, rows)
        food = "item" if both_give(old, new, "item") else "category"
        again = pair_up(old, new, "day", food) if both_give(old, new, food) else {}
        if not again:
            continue
        if len(again) < len(old) / 2 or not set(days_of(old)) <= set(days_of(new)):
            raise _cannot_tell(stored[0], _lines_of(stored, rows), new)
        recounted += batches
    return recounted


def _same_receipts(old: Lines, new: Lines, rules: LineRules) -> Pairs:
    """Pair lines by receipt_id, and by weight too, since some systems number each export from 1."""
    if not rules.reference_names_a_row:
        return {}
    return pair_up(with_reference(old), new, "reference", "pounds")


def _covers(old: Lines, new: Lines, place: _Place, rules: LineRules) -> bool:
    """Return whether `new` covers the days of `old`, but for a few lines struck out or redated."""
    new_days = days_of(new)
    if days_of(old) == new_days:
        return True
    by_id = _same_receipts(old, new, rules)
    old_rest, new_rest = unpaired(old, new, by_id)
    if _is_cut_short(days_of(old_rest), new_days, place):
        return False
    unchanged = len(by_id) + len(pair_up(old_rest, new_rest, "day", "pounds"))
    if not unchanged and len(days_of(old)) == 1:  # Late rows for that day would look the same.
        return False
    old_per_day = Counter(line.day for line in old_rest.values())
    struck_out = old_per_day - Counter(line.day for line in new_rest.values())
    return struck_out.total() <= max(unchanged, len(old) // _ROWS_PER_ROW_STRUCK_OUT)


def _is_cut_short(old_days: list[int], new_days: list[int], place: _Place) -> bool:
    """Return whether the new file starts too late, or ends too early, to be a correction."""
    # A file that starts later and also ends later has moved on to other days.
    most_cut_before = 0 if place.file_ends_later else _MOST_DAYS_CUT
    if place.is_first and sum(day < new_days[0] for day in old_days) > most_cut_before:
        return True
    return place.is_last and sum(day > new_days[-1] for day in old_days) > _MOST_DAYS_CUT


def _cannot_tell(batch: Batch, old: Lines, new: Lines) -> ConflictError:
    rules = LINE_RULES[batch.file_type]
    fields = ["day", "pounds", "donor", *subject_fields(old, new, rules)]
    again = len(pair_up(without_reference(new), old, *fields))
    without = f", less the {count(again, 'row')} already stored" if 0 < again < len(new) else ""
    why = "are neither all later nor of the same days"
    if rules.states_stock:
        why = "count only a part of the same food again"
    forget = forget_command(batch.file_type, batch.name, batch.period)
    message = (
        f"{batch.name} now has {_described(new, rules)}, and gave {_described(old, rules)} before. "
        f"The new ones {why}, so they could add to the month or replace it.\n"
        f"To add them, give the file a new name{without}. To replace all that it gave for "
        f"{batch.period:%Y-%m}, run {forget}. Then run again."
    )
    return ConflictError(message, batch.file_type, batch.period, [batch.name])


def _described(lines: Lines, rules: LineRules) -> str:
    days = [date(1970, 1, 1) + timedelta(day) for day in days_of(lines)]
    when = f"on {days[0]}" if len(days) == 1 else f"from {days[0]} to {days[-1]}"
    pounds = amount(total_lb(line.pounds for line in lines.values()))
    return f"{count(len(lines), rules.noun)} ({pounds} lb) {when}"
