"""Warnings about data that was stored all the same."""

from collections.abc import Iterable
from datetime import date

import sqlalchemy as sa

from foodbank.records import Batch, DataWarning
from foodbank.store.input_tables import warnings as warnings_table
from foodbank.store.rows import next_id

# The columns of a DataWarning's fields, in their order. The topic's column is named `kind`.
_COLUMNS = ("period", "kind", "message", "agency_id", "batch_id")


# A file that gave no rows, and a layout that nobody has confirmed, bear on every month.
LEFT_OUT_TOPIC, LAYOUT_TOPIC = TOPICS_OF_EVERY_MONTH = ("left-out", "layout")


def messages(connection: sa.Connection, topic: str | None = None) -> list[str]:
    """Return the message of every open warning, or of those on one topic, sorted, each once."""
    found = connection.execute(sa.text("select kind, message from data_warnings"))
    return sorted({message for kind, message in found if topic in (None, kind)})


def add(connection: sa.Connection, warnings: list[DataWarning]) -> None:
    """Store these warnings beside those that there are."""
    if not warnings:
        return
    rows = [
        {"warning_id": warning_id, **dict(zip(_COLUMNS, warning, strict=True))}
        for warning_id, warning in enumerate(warnings, next_id(connection, warnings_table))
    ]
    connection.execute(warnings_table.insert(), rows)


def replace(
    connection: sa.Connection,
    topics: Iterable[str],
    warnings: list[DataWarning],
    period: date | None = None,
    batches: list[Batch] | None = None,
) -> None:
    """Make these the only warnings on their topics: in one period, of some batches, or at all."""
    scope: sa.ColumnElement[bool] = warnings_table.c.kind.in_(topics)
    if period:
        scope &= warnings_table.c.period == period
    if batches is not None:
        scope &= warnings_table.c.batch_id.in_([batch.batch_id for batch in batches])
    stored = connection.execute(sa.select(*warnings_table.c[_COLUMNS]).where(scope))
    if {DataWarning(*row) for row in stored} != set(warnings):
        connection.execute(warnings_table.delete().where(scope))
        add(connection, warnings)
