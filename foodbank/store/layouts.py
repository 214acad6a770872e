"""The stored layouts: how every file with one set of headers is read."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass

import sqlalchemy as sa

from foodbank.records import Batch
from foodbank.store.input_tables import batches, files, layouts
from foodbank.store.rows import now, typed

# The column files.layout holds the keys of a file's layouts, joined by this.
KEY_SEPARATOR = " "


@dataclass(frozen=True)
class StoredLayout:
    """A layout as it is stored. Only the intake can read its definition."""

    layout_key: str
    kind: str  # the type of file
    first_file_name: str
    headers: str
    description: str
    definition: str


def load(connection: sa.Connection) -> dict[str, StoredLayout]:
    """Return every stored layout by its key."""
    found = typed(connection, sa.select(layouts), StoredLayout)
    return {layout.layout_key: layout for layout in found}


def add(connection: sa.Connection, layout: StoredLayout) -> None:
    """Store a new layout."""
    connection.execute(layouts.insert().values(**asdict(layout), stored_at=now()))


def extend(connection: sa.Connection, layout: StoredLayout) -> None:
    """Store what a later file added to a layout, such as the order of its dates."""
    update = layouts.update().where(layouts.c.layout_key == layout.layout_key)
    connection.execute(update.values(description=layout.description, definition=layout.definition))


def drop_unused(connection: sa.Connection, withdrawn: Iterable[Batch]) -> int:
    """Delete the layouts of these batches that no current file uses, and return how many."""
    still_current = sa.select(batches.c.file_id).where(batches.c.status == "current")
    unused = _keys(connection, files.c.file_id.in_({batch.file_id for batch in withdrawn}))
    unused -= _keys(connection, files.c.file_id.in_(still_current))
    return connection.execute(layouts.delete().where(layouts.c.layout_key.in_(unused))).rowcount


def _keys(connection: sa.Connection, of_files: sa.ColumnElement[bool]) -> set[str]:
    joined = connection.scalars(sa.select(files.c.layout).where(of_files).distinct())
    return {key for keys in joined if keys for key in keys.split(KEY_SEPARATOR)}
