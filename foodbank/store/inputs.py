"""Files, their batches and their rows. Nothing is deleted: a batch only stops being current."""

from collections.abc import Collection, Iterable
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import Problem
from foodbank.pounds import total_lb
from foodbank.records import Batch, StoredFile
from foodbank.store import input_tables as t
from foodbank.store.rows import frame, insert_frame, insert_one, now, typed

_CURRENT = t.batches.c.status == "current"


def latest_files(connection: sa.Connection) -> dict[tuple[str, str], StoredFile]:
    """Each file's newest version, by kind and name."""
    withdrawn = sa.exists().where(
        t.batches.c.file_id == t.files.c.file_id, t.batches.c.status == "withdrawn"
    )
    query = sa.select(t.files, withdrawn.label("is_forgotten")).order_by(t.files.c.file_id)
    return {(file.kind, file.name): file for file in typed(connection, query, StoredFile)}


def current_batches(connection: sa.Connection, kind: str | None = None) -> list[Batch]:
    query = sa.select(t.batches, t.files.c.kind, t.files.c.name, t.files.c.sha256).join(t.files)
    query = query.where(_CURRENT, t.files.c.kind == kind if kind else sa.true())
    return sorted(typed(connection, query, Batch), key=lambda batch: (batch.name, batch.sheet))


def add_file(
    connection: sa.Connection, file: StoredFile, rows: pd.DataFrame, rejected: list[Problem]
) -> dict[date | None, int]:
    """Store a version of a file. Returns one of its batches for each month it holds."""
    about = {name: value for name, value in vars(file).items() if name in t.files.c}
    file_id = insert_one(connection, t.files, **about, ingested_at=now())
    donations = file.kind == "donations"
    months = rows.date.to_numpy().astype("datetime64[M]") if donations else rows.period
    held: dict[date | None, int] = {}
    for (month, sheet), part in rows.groupby([months, rows.sheet], dropna=False):
        period = None if pd.isna(month) else date(month.year, month.month, 1)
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
        table = t.receipts if donations else t.census_rows
        insert_frame(connection, table, part.assign(batch_id=held[period]))
    faults = [
        (file_id, n, p.row, p.sheet, p.column, p.value, p.message) for n, p in enumerate(rejected)
    ]
    insert_frame(connection, t.rejections, pd.DataFrame(faults, columns=t.rejections.c.keys()))
    return held


def end_batches(connection: sa.Connection, batches: Iterable[Batch], status: str) -> None:
    ended = t.batches.c.batch_id.in_([batch.batch_id for batch in batches])
    connection.execute(t.batches.update().where(ended).values(status=status, ended_at=now()))


def receipts_of(connection: sa.Connection, batch_id: int) -> pd.DataFrame:
    """Indexed by row number and part."""
    columns = t.receipts.c[
        "row_number", "part", "date", "pounds", "donor", "category", "receipt_id"
    ]
    query = sa.select(*columns).where(t.receipts.c.batch_id == batch_id)
    return frame(connection, query.order_by("row_number", "part")).set_index(["row_number", "part"])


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


def refusals(connection: sa.Connection) -> dict[tuple[str, str], str]:
    return {(r.kind, r.name): r.message for r in connection.execute(sa.select(t.refusals))}


def set_refusals(connection: sa.Connection, refused: dict[tuple[str, str], str]) -> None:
    if refused != refusals(connection):
        connection.execute(t.refusals.delete())
        for (kind, name), message in refused.items():
            connection.execute(t.refusals.insert().values(kind=kind, name=name, message=message))
