"""What a new version of a census does to the lists that earlier versions of its name gave."""

from collections.abc import Collection, Iterator
from datetime import date

import pandas as pd

from foodbank.columns import CENSUS_FIGURES
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.verdicts import Months, Verdict, month_kept
from foodbank.reconcile.versions import StoredRows
from foodbank.records import Batch, DataWarning, StoredFile

_FIGURES = ["agency_id", *CENSUS_FIGURES]
_BLANK = -1  # stands for a missing figure, since NaN equals nothing


def batches_to_compare(version: StoredFile, months: Months, older: list[Batch]) -> list[Batch]:
    """Return those of the older batches whose rows `judge_version` needs."""
    same = _of_same_months(version, months, older)
    return [batch for batch in _last_version(older) if batch not in same]


def judge_version(
    version: StoredFile,
    months: Months,
    older: list[Batch],
    older_rows: StoredRows,
    other_periods: Collection[date | None],
) -> Verdict:
    """Return which of the name's current batches, `older`, a new census replaces.

    It replaces its own months, or else a month that the name was plainly given by mistake.
    `other_periods` are those that censuses of other names hold.
    """
    replaced = _of_same_months(version, months, older)
    if not replaced:
        replaced = _given_by_mistake(months, older, older_rows, other_periods)
    notices = [
        f"Takes the place of the list that it gave for {period:%Y-%m}."
        for period in sorted(filter(None, {batch.period for batch in replaced} - set(months)))
    ]
    if None in months and (first := min(filter(None, other_periods), default=None)):
        notices.append(f"It is used only before {first:%Y-%m}, when dated censuses begin.")
    return Verdict(replaced, list(_months_kept(months, older, older_rows, replaced)), notices)


def _of_same_months(version: StoredFile, months: Months, older: list[Batch]) -> list[Batch]:
    return [batch for batch in older if batch.period in months or batch.sha256 == version.sha256]


def _last_version(older: list[Batch]) -> list[Batch]:
    newest = max((batch.file_id for batch in older), default=0)
    return [batch for batch in older if batch.file_id == newest]


def _given_by_mistake(
    months: Months,
    older: list[Batch],
    older_rows: StoredRows,
    other_periods: Collection[date | None],
) -> list[Batch]:
    """Return the last version if the new one is that list with its month removed or put back."""
    last = _last_version(older)
    if len(months) != 1 or len({batch.period for batch in last}) != 1:
        return []
    (period,), old_period = months, last[0].period
    left = {*other_periods, period, *(batch.period for batch in older if batch not in last)}
    if old_period is None or census_for(old_period, left) != [period]:
        return []
    if period is None or _has_list(months, pd.concat([older_rows[batch] for batch in last])):
        return last
    return []


def _months_kept(
    months: Months, older: list[Batch], older_rows: StoredRows, replaced: list[Batch]
) -> Iterator[DataWarning]:
    """Warn of each old list that stays, unless the next month's was simply saved over it."""
    corrected, last = {batch.file_id for batch in replaced}, _last_version(older)
    latest = max(filter(None, months), default=date.min)
    kept = {batch.period: batch for batch in older if batch not in replaced}
    for period, batch in kept.items():
        if period and (
            batch.file_id in corrected
            or period > latest
            or (batch in last and _has_list(months, older_rows[batch]))
        ):
            yield month_kept(batch, "its old list of agencies still rules it")


def _has_list(months: Months, old_list: pd.DataFrame) -> bool:
    old_figures = _figures(old_list)
    return any(_figures(rows) == old_figures for rows in months.values())


def _figures(rows: pd.DataFrame) -> set[tuple[object, ...]]:
    return set(rows[_FIGURES].fillna(_BLANK).itertuples(index=False, name=None))
