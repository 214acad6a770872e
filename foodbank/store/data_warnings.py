"""Doubts about data that was stored all the same."""

from collections.abc import Iterable
from datetime import date

import sqlalchemy as sa

from foodbank.records import Batch, DataWarning
from foodbank.store import input_tables as t
from foodbank.store.rows import next_id


def messages(connection: sa.Connection) -> list[str]:
    """Of every open warning, sorted, each once."""
    return sorted(set(connection.scalars(sa.text("select message from data_warnings"))))


def add(connection: sa.Connection, doubts: list[DataWarning]) -> None:
    if doubts:
        first = next_id(connection, t.warnings)
        rows = [{"warning_id": n, **doubt._asdict()} for n, doubt in enumerate(doubts, first)]
        connection.execute(t.warnings.insert(), rows)


def replace(
    connection: sa.Connection,
    kinds: Iterable[str],
    doubts: list[DataWarning],
    period: date | None = None,
    batches: list[Batch] | None = None,
) -> None:
    """Make these the only warnings of their kinds: in one period, of some batches, or at all."""
    scope: sa.ColumnElement[bool] = t.warnings.c.kind.in_(kinds)
    if period:
        scope &= t.warnings.c.period == period
    if batches is not None:
        scope &= t.warnings.c.batch_id.in_([batch.batch_id for batch in batches])
    stored = connection.execute(sa.select(*t.warnings.c[DataWarning._fields]).where(scope))
    if {DataWarning(*row) for row in stored} != set(doubts):
        connection.execute(t.warnings.delete().where(scope))
        add(connection, doubts)
