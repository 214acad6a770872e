"""Files, their batches and their rows. Nothing is deleted: a batch only stops being current."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from itertools import takewhile

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import Problem
from foodbank.pounds import total_lb
from foodbank.records import Batch, StoredFile
from foodbank.store import input_tables as t
from foodbank.store.rows import frame, insert_frame, insert_one, now, plain, typed

_CURRENT = t.batches.c.status == "current"
_ROWS = {"donations": t.receipts, "census": t.census_rows}


def latest_files(connection: sa.Connection) -> dict[tuple[str, str], StoredFile]:
    """Each file's newest version, by kind and name. It is forgotten if none of it counts."""
    withdrawn, current = (
        t.files.c.file_id.in_(sa.select(t.batches.c.file_id).where(t.batches.c.status == status))
        for status in ("withdrawn", "current")
    )
    newest = sa.select(sa.func.max(t.files.c.file_id)).group_by(t.files.c.kind, t.files.c.name)
    query = sa.select(
        t.files, t.files.c.kind.label("file_type"), (withdrawn & ~current).label("is_forgotten")
    )
    files = typed(connection, query.where(t.files.c.file_id.in_(newest)), StoredFile)
    return {(file.file_type, file.name): file for file in files}


def _readings(connection: sa.Connection, file: StoredFile) -> list[int]:
    """The ids under which these bytes were stored since the file last changed, newest first."""
    query = sa.select(t.files).where(t.files.c.kind == file.file_type, t.files.c.name == file.name)
    stored = connection.execute(query.order_by(t.files.c.file_id.desc())).all()
    return [row.file_id for row in takewhile(lambda row: row.sha256 == file.sha256, stored)]


def forgotten_periods(connection: sa.Connection, file: StoredFile) -> set[date | None]:
    its = t.batches.c.file_id.in_(_readings(connection, file))
    query = sa.select(t.batches.c.period).where(its, t.batches.c.status == "withdrawn")
    return set(connection.scalars(query))


def skipped_rows(connection: sa.Connection, file: StoredFile) -> set[tuple[str, int]]:
    """The sheet and number of each bad row that these bytes were stored without."""
    its = t.rejections.c.file_id.in_(_readings(connection, file))
    query = sa.select(*t.rejections.c["sheet", "row_number"]).where(its)
    return {(sheet, number) for sheet, number in connection.execute(query)}


def layouts(connection: sa.Connection) -> set[tuple[str, str]]:
    """Each with its kind of file."""
    query = sa.select(t.files.c.kind, t.files.c.layout).distinct()
    return {(kind, layout) for kind, layout in connection.execute(query)}


def current_batches(
    connection: sa.Connection, kind: str | None = None, name: str | None = None
) -> list[Batch]:
    query = sa.select(
        t.batches, t.files.c.kind.label("file_type"), t.files.c.name, t.files.c.sha256
    ).join(t.files)
    query = query.where(_CURRENT, t.files.c.kind == kind if kind else sa.true())
    query = query.where(t.files.c.name == name if name else sa.true())
    return sorted(typed(connection, query, Batch), key=lambda b: (b.name, b.sheet, b.batch_id))


def add_file(
    connection: sa.Connection,
    file: StoredFile,
    months: Mapping[date | None, pd.DataFrame],
    rejected: list[Problem],
    layout: str,
) -> dict[date | None, int]:
    """Store a version of a file. Returns one of its batches for each month it holds."""
    about = {name: value for name, value in vars(file).items() if name in t.files.c}
    file_id = insert_one(
        connection, t.files, **about, kind=file.file_type, layout=layout, ingested_at=now()
    )
    donations = file.file_type == "donations"
    held: dict[date | None, int] = {}
    for period, sheet, part in _batched(months):
        held[period] = insert_one(
            connection,
            t.batches,
            file_id=file_id,
            sheet=sheet,
            period=period,
            status="current",
            row_count=len(part),
            copy_count=0,
            total_lb=total_lb(part.pounds.tolist()) if donations else None,
            last_date=part.date.max().date() if donations else None,
        )
        insert_frame(connection, _ROWS[file.file_type], part, batch_id=held[period])
    _add_rejections(connection, file_id, rejected)
    return held


def _batched(
    months: Mapping[date | None, pd.DataFrame],
) -> Iterable[tuple[date | None, str, pd.DataFrame]]:
    for period in sorted(months, key=lambda period: period or date.max):
        rows = months[period]
        sheets = sorted(rows.sheet.unique())
        for sheet in sheets:
            yield period, sheet, rows[rows.sheet == sheet] if len(sheets) > 1 else rows


def _add_rejections(connection: sa.Connection, file_id: int, rejected: list[Problem]) -> None:
    if faults := [
        (file_id, n, p.row, p.sheet, p.column, p.value, p.message) for n, p in enumerate(rejected)
    ]:
        insert_frame(connection, t.rejections, pd.DataFrame(faults, columns=t.rejections.c.keys()))


def batches_match_rows(
    connection: sa.Connection, batches: list[Batch], months: Mapping[date | None, pd.DataFrame]
) -> bool:
    """Whether storing these rows would give these batches again."""
    parts = {(period, sheet): rows for period, sheet, rows in _batched(months)}
    if {(b.period, b.sheet): b.row_count for b in batches} != {k: len(v) for k, v in parts.items()}:
        return False
    for batch in batches:
        old, new = rows_of(connection, [batch]), parts[batch.period, batch.sheet]
        new = new.sort_values([name for name in ("row_number", "part") if name in new])
        for name in set(old.columns) & set(new.columns):
            was, is_now = (
                [value.isoformat() if isinstance(value, date) else value for value in plain(column)]
                for column in (old[name], new[name])
            )
            if was != is_now:
                return False
    return True


def mark_read(
    connection: sa.Connection, file: StoredFile, layout: str, rejected: list[Problem]
) -> None:
    """The newest version was read again, and gave the same rows."""
    file_id = _readings(connection, file)[0]
    update = t.files.update().where(t.files.c.file_id == file_id)
    connection.execute(update.values(read_with=file.read_with, layout=layout))
    connection.execute(t.rejections.delete().where(t.rejections.c.file_id == file_id))
    _add_rejections(connection, file_id, rejected)


def end_batches(connection: sa.Connection, batches: Iterable[Batch], status: str) -> None:
    if ids := [batch.batch_id for batch in batches]:
        update = t.batches.update().where(t.batches.c.batch_id.in_(ids))
        connection.execute(update.values(status=status, ended_at=now()))


def rows_of(connection: sa.Connection, batches: list[Batch]) -> pd.DataFrame:
    """The receipts or the agencies of batches of one kind, in the order of their files."""
    table = _ROWS[batches[0].file_type]
    query = sa.select(table).where(table.c.batch_id.in_([batch.batch_id for batch in batches]))
    return frame(connection, query.order_by(*table.primary_key))


def mark_copies(
    connection: sa.Connection, batch: Batch, row_numbers: list[tuple[int, int]]
) -> None:
    whole = len(row_numbers) == batch.row_count
    if len(row_numbers) == batch.copy_count and (whole or not row_numbers):
        return
    update = t.receipts.update().where(t.receipts.c.batch_id == batch.batch_id)
    connection.execute(update.values(is_copy=whole))
    for part in set() if whole else {part for _, part in row_numbers}:
        numbers = [number for number, its in row_numbers if its == part]
        for start in range(0, len(numbers), 10_000):
            these = t.receipts.c.row_number.in_(numbers[start : start + 10_000])
            connection.execute(update.where(these, t.receipts.c.part == part).values(is_copy=True))
    itself = t.batches.c.batch_id == batch.batch_id
    connection.execute(t.batches.update().where(itself).values(copy_count=len(row_numbers)))


def supplies(connection: sa.Connection) -> dict[date, float]:
    query = sa.select(t.supplies).order_by(t.supplies.c.period)
    return {row.period: row.supply_lb for row in connection.execute(query)}


def set_supply(connection: sa.Connection, period: date, supply_lb: float, receipts: int) -> None:
    connection.execute(t.supplies.delete().where(t.supplies.c.period == period))
    if receipts:
        values = {"period": period, "supply_lb": supply_lb, "receipts": receipts}
        connection.execute(t.supplies.insert().values(values))


def census_periods(connection: sa.Connection) -> set[date | None]:
    return {batch.period for batch in current_batches(connection, "census")}


def census(connection: sa.Connection, periods: Collection[date | None]) -> pd.DataFrame:
    """The current census rows of these periods. None stands for the standing census."""
    wanted: sa.ColumnElement[bool] = t.batches.c.period.in_([p for p in periods if p])
    if None in periods:
        wanted |= t.batches.c.period.is_(None)
    query = sa.select(t.census_rows, t.batches.c.period, t.files.c.name.label("file_name"))
    query = query.select_from(t.census_rows.join(t.batches).join(t.files)).where(_CURRENT, wanted)
    return frame(connection, query).sort_values(["file_name", "batch_id", "row_number"])


def agency_names(connection: sa.Connection) -> list[tuple[str, str]]:
    """Every id of the current censuses, with each name that it has."""
    query = sa.select(*t.census_rows.c["agency_id", "agency_name"]).join(t.batches).where(_CURRENT)
    return [(agency_id, name) for agency_id, name in connection.execute(query.distinct())]


def listings(connection: sa.Connection, agency_ids: set[str]) -> pd.DataFrame:
    """Under what name, for what month and in what file each of these agencies is listed."""
    columns = *t.census_rows.c["agency_id", "agency_name"], t.batches.c.period
    query = sa.select(*columns, t.files.c.name.label("file_name"))
    query = query.select_from(t.census_rows.join(t.batches).join(t.files)).where(_CURRENT)
    ids = sorted(agency_ids)
    return pd.concat(
        frame(connection, query.where(t.census_rows.c.agency_id.in_(ids[at : at + 10_000])))
        for at in range(0, len(ids) or 1, 10_000)
    )


def set_aliases(connection: sa.Connection, aliases: dict[str, str]) -> None:
    connection.execute(t.agency_aliases.delete())
    rows = pd.DataFrame(aliases.items(), columns=t.agency_aliases.c.keys())
    insert_frame(connection, t.agency_aliases, rows)


def refusals(connection: sa.Connection) -> dict[tuple[str, str], str]:
    return {(r.kind, r.name): r.message for r in connection.execute(sa.select(t.refusals))}


def set_refusals(connection: sa.Connection, refused: dict[tuple[str, str], str]) -> None:
    if refused != refusals(connection):
        connection.execute(t.refusals.delete())
        for (kind, name), message in refused.items():
            connection.execute(t.refusals.insert().values(kind=kind, name=name, message=message))
