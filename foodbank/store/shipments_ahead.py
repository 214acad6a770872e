"""The files that held shipments for days which had not yet come."""

from collections.abc import Iterable

import sqlalchemy as sa

from foodbank.store.warehouse_rows import insert_rows
from foodbank.store.warehouse_tables import shipments_ahead
from foodbank.warehouse_records import RowsAhead


def load(connection: sa.Connection) -> list[RowsAhead]:
    """Return what `replace` stored, in order of file and day."""
    return sorted(RowsAhead(*row) for row in connection.execute(sa.select(shipments_ahead)))


def replace(connection: sa.Connection, files: Iterable[RowsAhead]) -> None:
    """Make these the only files with rows dated ahead."""
    connection.execute(shipments_ahead.delete())
    insert_rows(connection, shipments_ahead, RowsAhead._fields, files)
