"""Files, their batches and their rows. Nothing is deleted: a batch only stops being current."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from itertools import takewhile
from typing import Literal

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import Problem
from foodbank.pounds import total_lb
from foodbank.records import Batch, StoredFile
from foodbank.store import input_tables as tables
from foodbank.store.input_tables import batches as batches_table
from foodbank.store.input_tables import census_rows, files, rejections
from foodbank.store.rows import driver_values, frame, insert_frame, insert_one, now, typed

FileKey = tuple[str, str]  # a file's type and name
Months = Mapping[date | None, pd.DataFrame]  # a file's rows, by period

_IS_CURRENT = batches_table.c.status == "current"
_FILE_TYPE = files.c.kind.label("file_type")
# Both databases limit the number of values in one statement.
_VALUES_PER_QUERY = 10_000


def latest_files(connection: sa.Connection) -> dict[FileKey, StoredFile]:
    """Return each file's newest version. One is forgotten if none of it counts any more."""
    is_forgotten = _has_batch("withdrawn") & ~_has_batch("current")
    newest = sa.select(sa.func.max(files.c.file_id)).group_by(files.c.kind, files.c.name)
    query = sa.select(files, _FILE_TYPE, is_forgotten.label("is_forgotten"))
    found = typed(connection, query.where(files.c.file_id.in_(newest)), StoredFile)
    return {(file.file_type, file.name): file for file in found}


def _has_batch(status: str) -> sa.ColumnElement[bool]:
    file_ids = sa.select(batches_table.c.file_id).where(batches_table.c.status == status)
    return files.c.file_id.in_(file_ids)


def _ids_of_same_bytes(connection: sa.Connection, file: StoredFile) -> list[int]:
    """Return the ids under which these bytes were stored since the file changed, newest first."""
    query = sa.select(files).where(files.c.kind == file.file_type, files.c.name == file.name)
    stored = connection.execute(query.order_by(files.c.file_id.desc())).all()
    return [row.file_id for row in takewhile(lambda row: row.sha256 == file.sha256, stored)]


def forgotten_periods(connection: sa.Connection, file: StoredFile) -> set[date | None]:
    """Return the periods of these bytes that `forget` has withdrawn."""
    query = sa.select(batches_table.c.period).where(
        batches_table.c.file_id.in_(_ids_of_same_bytes(connection, file)),
        batches_table.c.status == "withdrawn",
    )
    return set(connection.scalars(query))


def skipped_rows(connection: sa.Connection, file: StoredFile) -> set[tuple[str, int]]:
    """Return the sheet and number of each bad row that these bytes were stored without."""
    of_file = rejections.c.file_id.in_(_ids_of_same_bytes(connection, file))
    query = sa.select(*rejections.c["sheet", "row_number"]).where(of_file)
    return {(sheet, number) for sheet, number in connection.execute(query)}


def current_batches(
    connection: sa.Connection, file_type: str | None = None, name: str | None = None
) -> list[Batch]:
    """Return the batches that count: all, those of one type of file, or those of one file."""
    query = sa.select(batches_table, _FILE_TYPE, files.c.name, files.c.sha256)
    query = query.join(files).where(_IS_CURRENT)
    if file_type:
        query = query.where(files.c.kind == file_type)
    if name:
        query = query.where(files.c.name == name)
    found = typed(connection, query, Batch)
    return sorted(found, key=lambda batch: (batch.name, batch.sheet, batch.batch_id))


def batch_ids_by_period(connection: sa.Connection, file_type: str) -> dict[date | None, list[int]]:
    """Return the ids of the batches of one type of file that count, by their period."""
    found: dict[date | None, list[int]] = {}
    for batch in current_batches(connection, file_type):
        found.setdefault(batch.period, []).append(batch.batch_id)
    return found


def add_file(
    connection: sa.Connection,
    file: StoredFile,
    months: Months,
    rejected: list[Problem],
    layout: str,
) -> dict[date | None, int]:
    """Store a version of a file, and return the id of one of its batches for each month."""
    file_id = insert_one(
        connection,
        files,
        kind=file.file_type,
        name=file.name,
        sha256=file.sha256,
        read_with=file.read_with,
        layout=layout,
        ingested_at=now(),
    )
    batch_ids: dict[date | None, int] = {}
    for period, sheet, rows in _by_month_and_sheet(months):
        is_dated = "date" in rows
        batch_ids[period] = insert_one(
            connection,
            batches_table,
            file_id=file_id,
            sheet=sheet,
            period=period,
            status="current",
            row_count=len(rows),
            copy_count=0,
            total_lb=total_lb(rows.pounds.tolist()) if is_dated else None,
            last_date=rows.date.max().date() if is_dated else None,
        )
        insert_frame(
            connection, tables.ROW_TABLES[file.file_type], rows, batch_id=batch_ids[period]
        )
    _add_rejections(connection, file_id, rejected)
    return batch_ids


def _by_month_and_sheet(months: Months) -> Iterator[tuple[date | None, str, pd.DataFrame]]:
    for period in sorted(months, key=lambda period: period or date.max):
        rows = months[period]
        sheets = sorted(rows.sheet.unique())
        for sheet in sheets:
            yield period, sheet, rows[rows.sheet == sheet] if len(sheets) > 1 else rows


def _add_rejections(connection: sa.Connection, file_id: int, rejected: list[Problem]) -> None:
    rows = [
        (file_id, line, fault.row, fault.sheet, fault.column, fault.value, fault.message)
        for line, fault in enumerate(rejected)
    ]
    if rows:
        insert_frame(connection, rejections, pd.DataFrame(rows, columns=rejections.c.keys()))


def batches_match_rows(connection: sa.Connection, batches: list[Batch], months: Months) -> bool:
    """Return whether storing these rows would give these batches again."""
    new = {(period, sheet): rows for period, sheet, rows in _by_month_and_sheet(months)}
    stored_sizes = {(batch.period, batch.sheet): batch.row_count for batch in batches}
    if stored_sizes != {place: len(rows) for place, rows in new.items()}:
        return False
    return all(
        _are_same_rows(rows_of(connection, [batch]), new[batch.period, batch.sheet])
        for batch in batches
    )


def _are_same_rows(stored: pd.DataFrame, new: pd.DataFrame) -> bool:
    new = new.sort_values([name for name in ("row_number", "part") if name in new])
    shared = set(stored.columns) & set(new.columns)
    return all(_as_stored(stored[name]) == _as_stored(new[name]) for name in shared)


def _as_stored(column: pd.Series) -> list[object]:
    values = driver_values(column)
    return [value.isoformat() if isinstance(value, date) else value for value in values]


def mark_read(
    connection: sa.Connection, file: StoredFile, layout: str, rejected: list[Problem]
) -> None:
    """Record that a file's newest version was read again, and gave the same rows."""
    file_id = _ids_of_same_bytes(connection, file)[0]
    update = files.update().where(files.c.file_id == file_id)
    connection.execute(update.values(read_with=file.read_with, layout=layout))
    connection.execute(rejections.delete().where(rejections.c.file_id == file_id))
    _add_rejections(connection, file_id, rejected)


def end_batches(
    connection: sa.Connection, batches: Iterable[Batch], status: Literal["replaced", "withdrawn"]
) -> None:
    """Stop these batches from counting. Their rows stay in the history."""
    if batch_ids := [batch.batch_id for batch in batches]:
        update = batches_table.update().where(batches_table.c.batch_id.in_(batch_ids))
        connection.execute(update.values(status=status, ended_at=now()))


def replace_batch(connection: sa.Connection, batch: Batch, rows: pd.DataFrame) -> int:
    """Store a batch's rows with other values as a new batch of its file, and return that one's id.

    Its warnings pass to the new one. Which of its rows are copies has to be worked out again.
    """
    batch_id = insert_one(
        connection,
        batches_table,
        file_id=batch.file_id,
        sheet=batch.sheet,
        period=batch.period,
        status="current",
        row_count=batch.row_count,
        copy_count=0,
        total_lb=total_lb(rows.pounds.tolist()),
        last_date=batch.last_date,
    )
    table = tables.ROW_TABLES[batch.file_type]
    insert_frame(connection, table, rows.drop(columns=["batch_id", "is_copy"]), batch_id=batch_id)
    end_batches(connection, [batch], "replaced")
    its_warnings = tables.warnings.update().where(tables.warnings.c.batch_id == batch.batch_id)
    connection.execute(its_warnings.values(batch_id=batch_id))
    return batch_id


def rows_of(connection: sa.Connection, batches: list[Batch]) -> pd.DataFrame:
    """Return all rows of these batches, which are of one type of file, by batch and row."""
    table = tables.ROW_TABLES[batches[0].file_type]
    query = sa.select(table).where(table.c.batch_id.in_([batch.batch_id for batch in batches]))
    return frame(connection, query.order_by(*table.primary_key))


def mark_copies(connection: sa.Connection, batch: Batch, copies: list[tuple[int, int]]) -> None:
    """Make these rows, each a row number and a part, the only copies in a batch."""
    are_all = len(copies) == batch.row_count
    if len(copies) == batch.copy_count and (are_all or not copies):
        return
    table = tables.ROW_TABLES[batch.file_type]
    update = table.update().where(table.c.batch_id == batch.batch_id)
    connection.execute(update.values(is_copy=are_all))
    if not are_all:
        numbers_by_part = defaultdict(list)
        for row_number, part in copies:
            numbers_by_part[part].append(row_number)
        for part, numbers in numbers_by_part.items():
            for start in range(0, len(numbers), _VALUES_PER_QUERY):
                these = table.c.row_number.in_(numbers[start : start + _VALUES_PER_QUERY])
                connection.execute(update.where(these, table.c.part == part).values(is_copy=True))
    itself = batches_table.c.batch_id == batch.batch_id
    connection.execute(batches_table.update().where(itself).values(copy_count=len(copies)))


def supplies(connection: sa.Connection) -> dict[date, float]:
    """Return the pounds donated in each month that has receipts, in order."""
    query = sa.select(tables.supplies).order_by(tables.supplies.c.period)
    return {row.period: row.supply_lb for row in connection.execute(query)}


def set_supply(connection: sa.Connection, period: date, supply_lb: float, receipts: int) -> None:
    """Store a month's supply and its number of receipts. A month with none has no row."""
    connection.execute(tables.supplies.delete().where(tables.supplies.c.period == period))
    if receipts:
        values = {"period": period, "supply_lb": supply_lb, "receipts": receipts}
        connection.execute(tables.supplies.insert().values(values))


def census_periods(connection: sa.Connection) -> set[date | None]:
    """Return the periods that have a census. None stands for the standing census."""
    return {batch.period for batch in current_batches(connection, "census")}


def _current_census(*columns: sa.ColumnElement[object] | sa.Table) -> sa.Select[tuple[object, ...]]:
    query = sa.select(*columns, batches_table.c.period, files.c.name.label("file_name"))
    return query.select_from(census_rows.join(batches_table).join(files)).where(_IS_CURRENT)


def census(connection: sa.Connection, periods: Collection[date | None]) -> pd.DataFrame:
    """Return the current census rows of these periods. None stands for the standing census."""
    wanted: sa.ColumnElement[bool] = batches_table.c.period.in_(list(filter(None, periods)))
    if None in periods:
        wanted |= batches_table.c.period.is_(None)
    rows = frame(connection, _current_census(census_rows).where(wanted))
    return rows.sort_values(["file_name", "batch_id", "row_number"])


def handed_out(connection: sa.Connection, periods: Collection[date]) -> pd.DataFrame:
    """Return each agency's `distributed_lb` in each of these months whose census gives it."""
    rows = census_rows.c
    query = _current_census(rows.agency_id, rows.agency_name, rows.distributed_lb)
    query = query.where(batches_table.c.period.in_(periods), rows.distributed_lb.is_not(None))
    return frame(connection, query).drop_duplicates(["period", "agency_id"])


def agency_names(connection: sa.Connection) -> list[tuple[str, str]]:
    """Return every id of the current censuses, with each name that it has."""
    query = sa.select(*census_rows.c["agency_id", "agency_name"]).join(batches_table)
    rows = connection.execute(query.where(_IS_CURRENT).distinct())
    return [(agency_id, name) for agency_id, name in rows]


def listings(connection: sa.Connection, agency_ids: set[str]) -> pd.DataFrame:
    """Return under what name, for what month and in what file each of these agencies is listed."""
    query = _current_census(*census_rows.c["agency_id", "agency_name"])
    ids = sorted(agency_ids)
    chunks = [ids[at : at + _VALUES_PER_QUERY] for at in range(0, len(ids), _VALUES_PER_QUERY)]
    return pd.concat(
        frame(connection, query.where(census_rows.c.agency_id.in_(chunk)))
        for chunk in chunks or [[]]
    )


def aliases(connection: sa.Connection) -> dict[str, str]:
    """Return, for each id of an agency that has several, the one that stands for them all."""
    return {
        row.agency_id: row.same_as for row in connection.execute(sa.select(tables.agency_aliases))
    }


def set_aliases(connection: sa.Connection, aliases: dict[str, str]) -> None:
    """Store, for each id of an agency that has several, the id that stands for them all."""
    connection.execute(tables.agency_aliases.delete())
    rows = pd.DataFrame(aliases.items(), columns=tables.agency_aliases.c.keys())
    insert_frame(connection, tables.agency_aliases, rows)


def refusals(connection: sa.Connection) -> dict[FileKey, str]:
    """Return the error of each file that the last ingest refused."""
    rows = connection.execute(sa.select(tables.refusals))
    return {(row.kind, row.name): row.message for row in rows}


def set_refusals(connection: sa.Connection, refused: dict[FileKey, str]) -> None:
    """Make these the only refused files."""
    if refused == refusals(connection):
        return
    connection.execute(tables.refusals.delete())
    for (file_type, name), message in refused.items():
        values = {"kind": file_type, "name": name, "message": message}
        connection.execute(tables.refusals.insert().values(values))
