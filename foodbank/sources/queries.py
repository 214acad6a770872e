"""Write a query's rows as CSV files: one for each month, or one in all."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import chain
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from foodbank.errors import SourceError
from foodbank.periods import add_months, last_day
from foodbank.progress import tracked
from foodbank.settings.sources import MONTH_PARAMETER, Source
from foodbank.sources.folder import SourceFolder

MONTHS_ASKED_AGAIN = 3  # Late entries and corrections seldom reach further back.
_ROWS_AT_ONCE = 5_000


@dataclass(frozen=True)
class Query:
    """A source's query on an open connection."""

    connection: sa.Connection
    text: str
    zone: ZoneInfo  # the food bank's, in which a moment has its date

    def rows(self, first: date | None = None, last: date | None = None) -> sa.CursorResult[object]:
        """Return the rows from one day through another, which are read as they are needed."""
        # Without the brackets SQLAlchemy would misread PostgreSQL's cast in :first_day::text.
        statement = sa.text(re.sub(f"{MONTH_PARAMETER.pattern}(?=::)", r"(\g<0>)", self.text))
        if first and last:
            statement = statement.bindparams(first_day=first, last_day=last)
        return self.connection.execute(statement, execution_options={"yield_per": _ROWS_AT_ONCE})

    def count(self, first: date, last: date) -> int:
        """Return the number of rows from one day through another."""
        return sum(1 for _ in self.rows(first, last))


def export(
    query: Query,
    source: Source,
    folder: SourceFolder,
    today: date,
    cure_if_it_had_rows: Callable[[str], str | None],
    progress: Callable[[str], None],
) -> list[str]:
    """Give the folder the query's files, and return warnings.

    `cure_if_it_had_rows` says how to withdraw the rows that a file has, or None if it has none.
    """
    has_rows = bool(folder.notes.versions)

    def write(name: str, what: str, *days: date) -> None:
        nonlocal has_rows
        result = query.rows(*days)
        batches = result.partitions()
        if first_rows := next(batches, None):
            lines = chain([[list(result.keys())], first_rows], batches)
            folder.receive(name, None, (_as_csv(rows, query.zone) for rows in lines))
            has_rows = True
        elif cure := cure_if_it_had_rows(name):
            raise SourceError(
                f"Its query gives no rows{what}, and it gave some before. Check the query and its "
                f"database. If those rows are rightly gone, {cure}."
            )
        else:
            folder.no_longer_miss({name})

    if not source.since:
        write(f"{folder.path.name}.csv", "")
    else:
        asked = f"{source.since:%Y-%m} {source.query}"
        is_same_query = folder.notes.query == asked
        last_run = date.fromisoformat(folder.notes.queried_on) if is_same_query else None
        months = months_to_ask(source.since, today, last_run, folder)
        for month in tracked(months, progress, "Querying {:%Y-%m}".format):
            write(_file_name(month), f" for {month:%Y-%m}", month, last_day(month))
            if last_day(month) < today:
                _require_whole_last_day(query, last_day(month))
        folder.notes.query, folder.notes.queried_on = asked, today.isoformat()
    return [] if has_rows else ["Its query has never given a row."]


def months_to_ask(
    since: date, today: date, last_run: date | None, folder: SourceFolder
) -> list[date]:
    """Return every month from `since` at first, and later those that may have changed.

    Those are the months that were among the latest three at the last run or have been since, so a
    service that was down misses nothing, and any month whose file is refused or gone.
    """
    first_open = add_months(min(last_run, today), 1 - MONTHS_ASKED_AGAIN) if last_run else since
    months, month = [], since
    while month <= today:
        name = _file_name(month)
        is_gone = name in folder.notes.versions and not folder.has(name)
        if month >= first_open or is_gone or name in folder.refused:
            months.append(month)
        month = add_months(month, 1)
    return months


def _file_name(month: date) -> str:
    return f"{month:%Y-%m}.csv"


def _require_whole_last_day(query: Query, day: date) -> None:
    """Raise a SourceError if rows fall between a month's last day and the next month's first.

    They do when `between :first_day and :last_day` meets a column with times of day.
    """
    next_day = day + timedelta(1)
    together = query.count(day, next_day)
    if together and together > query.count(day, day) + query.count(next_day, next_day):
        raise SourceError(
            f"Its query would lose the rows of {day} after midnight, since :last_day has no time "
            "of day. Compare dates, as in: cast(received_at as date) between :first_day and "
            ":last_day. On SQLite, write date(received_at)."
        )


def _as_csv(rows: Iterable[Sequence[object]], zone: ZoneInfo) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([as_cell(value, zone) for value in row] for row in rows)
    return text.getvalue().encode()


def as_cell(value: object, zone: ZoneInfo) -> str:
    """Return a database's value as text that can be read in only one way."""
    if isinstance(value, datetime):
        local = value.astimezone(zone).replace(tzinfo=None) if value.tzinfo else value
        return local.isoformat(" ", "seconds")
    if isinstance(value, float | Decimal):
        number = format(Decimal(str(value)), "f").removesuffix(".0")
        # With three decimals, 1.250 could also be read as 1,250.
        return f"{number}0" if len(number.partition(".")[2]) == 3 else number
    return "" if value is None else str(value)
