"""What a new version of a file does to the rows that earlier versions gave."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from datetime import date, timedelta

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.conflicts import ConflictError, forget_command
from foodbank.reconcile.receipts import Receipts, comparable, days_of, numbered, paired, unpaired
from foodbank.records import Batch, DataWarning, StoredFile
from foodbank.words import amount, count

Months = Mapping[date | None, pd.DataFrame]
RowsOf = Callable[[list[Batch]], pd.DataFrame]
_FIGURES = ["agency_id", "people", "demand_lb", "capacity_lb", "distributed_lb"]


def is_new(version: StoredFile, known: Mapping[tuple[str, str], StoredFile]) -> bool:
    stored = known.get((version.file_type, version.name))
    if stored is None or stored.sha256 != version.sha256:
        return True
    return stored.read_with != version.read_with and not stored.is_forgotten


def receipts_replaced(
    sha256: str, months: Months, older: list[Batch], rows_of: RowsOf
) -> list[Batch]:
    """The batches that a new version corrects. It adds to the others, or is refused."""
    # The same bytes read under other settings may fall in other months, so all their rows go.
    replaced = [batch for batch in older if batch.sha256 == sha256]
    read_before = {batch.period for batch in replaced}
    for period, rows in months.items():
        stored = [batch for batch in older if batch.period == period and batch.sha256 != sha256]
        if not stored:
            continue
        if _sum_up(stored) == (len(rows), total_lb(rows.pounds.tolist()), rows.date.max().date()):
            replaced += stored
            continue
        new = comparable(rows)
        days = days_of(new)
        weeks = defaultdict(list)
        for batch in stored:
            weeks[batch.file_id].append(batch)
        met: Receipts = {}
        is_late = False
        for batches in weeks.values():
            old = comparable(rows_of(batches))
            first, *_, last = days_of(old) * 2
            if (first <= days[-1] and days[0] <= last) or _same_ids(old, new):
                met |= dict(enumerate(old.values(), len(met)))
                replaced += batches
            else:
                is_late |= first > days[-1]
        if met:
            dated = sorted(filter(None, months))
            moved_on = months[dated[-1]].date.max().date() > _sum_up(older)[2]
            is_clear = _corrects(met, new, period == dated[0], period == dated[-1], moved_on)
        else:
            is_clear = not is_late or period in read_before
        if not is_clear:
            raise _cannot_tell(stored, comparable(rows_of(stored)), new)
    return replaced


def _sum_up(batches: list[Batch]) -> tuple[int, float, date]:
    return (
        sum(batch.row_count for batch in batches),
        total_lb(batch.total_lb or 0 for batch in batches),
        max(batch.last_date or date.min for batch in batches),
    )


def _same_ids(old: Receipts, new: Receipts) -> dict[int, int]:
    """With the weight, since some systems number each export from 1."""
    return paired(numbered(old), new, "receipt_id", "pounds")


def _corrects(old: Receipts, new: Receipts, is_first: bool, is_last: bool, moved_on: bool) -> bool:
    """Whether `new` covers the days of `old`, but for a few receipts struck out or redated.

    `is_first` and `is_last` say where the month stands in the new file, and `moved_on` that the
    file ends later than any version before it.
    """
    days = days_of(new)
    if days_of(old) == days:
        return True
    by_id = _same_ids(old, new)
    rest, new_rest = unpaired(old, new, by_id)
    unchanged = len(by_id) + len(paired(rest, new_rest, "day", "pounds"))
    cut_before = is_first * sum(day < days[0] for day in days_of(rest))
    cut_after = is_last * sum(day > days[-1] for day in days_of(rest))
    if cut_before > (not moved_on) or cut_after > 1:
        return False
    if not unchanged and len(days_of(old)) == 1:  # Late receipts would look the same.
        return False
    lacking = Counter(r.day for r in rest.values()) - Counter(r.day for r in new_rest.values())
    return lacking.total() <= max(unchanged, len(old) // 5)


def _cannot_tell(stored: list[Batch], old: Receipts, new: Receipts) -> ConflictError:
    def described(receipts: Receipts) -> str:
        first, *_, last = (date(1970, 1, 1) + timedelta(day) for day in days_of(receipts) * 2)
        pounds = amount(total_lb(receipt.pounds for receipt in receipts.values()))
        when = f"on {first}" if first == last else f"from {first} to {last}"
        return f"{count(len(receipts), 'receipt')} ({pounds} lb) {when}"

    name, period = stored[0].name, stored[0].period
    again = len(paired(numbered(new, False), old, "day", "pounds", "donor"))
    without = f", less the {count(again, 'row')} already stored" * (0 < again < len(new))
    message = (
        f"{name} now has {described(new)}, and gave {described(old)} before. The new ones are "
        "neither all later nor of the same days, so they could add to the month or replace it.\n"
        f"To add them, give the file a new name{without}. To replace all that it gave for "
        f"{period:%Y-%m}, run {forget_command('donations', name, period)}. Then run again."
    )
    return ConflictError(message, "donations", period, [name])


def receipt_doubts(
    months: Months, older: list[Batch], replaced: list[Batch]
) -> Iterator[DataWarning]:
    """A doubt with no batch belongs to the new version's batch of its month."""
    now = {period: total_lb(rows.pounds.tolist()) for period, rows in months.items()}
    for period, new_lb in now.items():
        gone = [batch for batch in replaced if batch.period == period]
        if gone and (less_lb := _sum_up(gone)[1] - new_lb) > 1e-6:
            was = _sum_up([batch for batch in older if batch.period == period])[1]
            said = f"lowers its total from {amount(was)} lb to {amount(was - less_lb)} lb."
            yield DataWarning(period, "lowered", f"{period:%Y-%m}: the new {gone[0].name} {said}")
    corrected, newest = {b.file_id for b in replaced}, max((b.file_id for b in older), default=0)
    sizes = {(len(rows), now[period]) for period, rows in months.items() if len(rows) > 1}
    kept = {
        batch.period: batch
        for batch in older
        if batch.period not in months and batch not in replaced
        if batch.file_id in corrected
        or (batch.file_id == newest and (batch.row_count, batch.total_lb) in sizes)
    }
    for period, batch in kept.items():
        still = _sum_up([b for b in older if b.period == period and b not in replaced])[1]
        yield _month_kept(batch, f"its {amount(still)} lb still count")


def census_replaced(
    sha256: str,
    months: Months,
    older: list[Batch],
    censuses: Collection[date | None],
    rows_of: RowsOf,
) -> list[Batch]:
    """Its own months, and a month that it was plainly given by mistake.

    `censuses` are the periods that other files hold.
    """
    replaced = [batch for batch in older if batch.period in months or batch.sha256 == sha256]
    last = _last_version(older)
    if replaced or len(months) != 1 or len({batch.period for batch in last}) != 1:
        return replaced
    (period,), was = months, last[0].period
    left = {*censuses, period, *(batch.period for batch in older if batch not in last)}
    takes_over = was is not None and census_for(was, left) == [period]
    return last if takes_over and (period is None or _same_list(months, rows_of(last))) else []


def census_doubts(
    months: Months, older: list[Batch], replaced: list[Batch], rows_of: RowsOf
) -> Iterator[DataWarning]:
    """Of the months that stay, but for earlier ones that the next month's list is saved over."""
    corrected, last = {batch.file_id for batch in replaced}, _last_version(older)
    latest = max(filter(None, months), default=date.min)
    for batch in {batch.period: batch for batch in older if batch not in replaced}.values():
        if batch.period and (
            batch.file_id in corrected
            or batch.period > latest
            or (batch in last and _same_list(months, rows_of([batch])))
        ):
            yield _month_kept(batch, "its old list of agencies still rules it")


def _last_version(older: list[Batch]) -> list[Batch]:
    newest = max((batch.file_id for batch in older), default=0)
    return [batch for batch in older if batch.file_id == newest]


def _same_list(months: Months, old: pd.DataFrame) -> bool:
    def figures(rows: pd.DataFrame) -> set[tuple[object, ...]]:
        return set(rows[_FIGURES].fillna(-1).itertuples(index=False, name=None))

    return any(figures(rows) == figures(old) for rows in months.values())


def _month_kept(batch: Batch, what: str) -> DataWarning:
    message = (
        f"{batch.period:%Y-%m}: the new {batch.name} no longer holds this month, and {what}. If "
        "those rows were misdated, run "
        f"{forget_command(batch.file_type, batch.name, batch.period)}."
    )
    return DataWarning(batch.period, "month-kept", message, None, batch.batch_id)
