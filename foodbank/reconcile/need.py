"""Which rows of the need files count: a name's new version, and rows of one county and year."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd

from foodbank.reconcile.conflicts import EitherOrError, forget_command
from foodbank.reconcile.identity import normalised
from foodbank.reconcile.verdicts import Months, Verdict
from foodbank.records import Batch, StoredFile

_TITLE = re.compile(r" (county|parish)$", re.IGNORECASE)


def period_of(year: int | None) -> date | None:
    """Return the period of the batch that holds a year's need, which is the year's January."""
    return None if year is None else date(year, 1, 1)


def judge_version(version: StoredFile, months: Months, older: list[Batch]) -> Verdict:
    """Return which of the name's current batches a new need file replaces.

    Other years stay, so that saving this year's table over last year's changes no past month.
    """
    replaced = [
        batch
        for batch in older
        if batch.period in (None, *months) or None in months or batch.sha256 == version.sha256
    ]
    notices = [
        f"The figures that it gave for {period:%Y} still count. To withdraw them, run "
        f"{forget_command(version.file_type, version.name, period)}."
        for period in sorted(filter(None, {each.period for each in older if each not in replaced}))
    ]
    return Verdict(replaced, [], notices)


def disagreeing_counties(rows: pd.DataFrame, home_state: str | None) -> Iterator[tuple[Any, Any]]:
    """Yield each pair of rows that give one county different needs for one year.

    Rows are of one county by their FIPS codes, or by name and state where one has no code. A row
    with no year holds for every year, and one with no state is of `home_state`.
    """
    earlier: dict[object, list[Any]] = defaultdict(list)
    for row in rows.astype(object).where(rows.notna(), None).itertuples():
        name = row.county and (normalised(_TITLE.sub("", row.county)), row.state or home_state)
        namesakes = [each for each in earlier[name] if not (each.fips and row.fips)]
        for other in earlier[row.fips] + namesakes:
            is_same_year = other.year == row.year or None in (other.year, row.year)
            if is_same_year and (other.people, other.demand_lb) != (row.people, row.demand_lb):
                yield other, row
                break
        else:
            for key in filter(None, (row.fips, name)):
                earlier[key].append(row)


def require_agreement_on_need(rows: pd.DataFrame, home_state: str | None) -> None:
    """Raise a ConflictError if two need files differ on one county and year."""
    for first, second in disagreeing_counties(rows, home_state):
        year = first.year or second.year
        cure = "Keep the right one, and take the other out of the inbox."
        if None in (first.year, second.year):
            cure += " If they are of different years, give each a column year."
        raise EitherOrError(
            f"{first.file_name}, row {first.row_number}, and {second.file_name}, row "
            f"{second.row_number}, give {first.county or first.fips} different needs"
            f"{f' for {year}' if year else ''}. {cure}",
            "need",
            period_of(year) if first.year == second.year else None,
            (first.file_name, second.file_name),
        )
