"""Check SQLite's foreign keys at the end of a transaction that ran without them.

Users' own tables may already hold rows with no parent, or keys that SQLite cannot enforce, since
most tools leave foreign keys off. Those are their business. Only what we would break is an error.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from foodbank.errors import StoreError

_TABLES = "select name from sqlite_master where type = 'table'"


def can_be_enforced(connection: sa.Connection) -> bool:
    """Return whether every foreign key in the file points at a primary or unique key.

    SQLite lets a user make one that does not, and then refuses to write to the table that it
    points at. Compiling the check finds such a key without reading a row.
    """
    try:
        connection.exec_driver_sql("explain pragma foreign_key_check").close()
    except sa.exc.OperationalError as error:
        if _is_mismatch(error):
            return False
        raise
    return True


@contextmanager
def checked_afterwards(connection: sa.Connection) -> Iterator[None]:
    """Raise a StoreError if the block leaves more rows without a parent than it found."""
    before = _orphans(connection)
    yield
    if broken := _orphans(connection) - before:
        keys = ", ".join(f"from table {table} to {parent}" for table, parent in sorted(broken))
        raise StoreError(
            f"This would break a foreign key ({keys}), so nothing was changed. If that table is "
            "yours, remove its key or the rows that use it, and run again."
        )


def _orphans(connection: sa.Connection) -> Counter[tuple[str, str]]:
    """Count the rows with no parent, by their table and the parent's."""
    orphans: Counter[tuple[str, str]] = Counter()
    for table in connection.exec_driver_sql(_TABLES).scalars().all():
        try:
            parents = _missing_parents(connection, table)
        except sa.exc.OperationalError as error:
            if not _is_mismatch(error):
                raise
        else:
            orphans.update((table, parent) for parent in parents)
    return orphans


def _missing_parents(connection: sa.Connection, table: str) -> list[str]:
    """Return the name of the parent's table for each row of `table` that has no parent."""
    # Before SQLite 3.33 this pragma cannot be a function with a bound argument.
    name = connection.dialect.identifier_preparer.quote_identifier(table)
    return [row.parent for row in connection.exec_driver_sql(f"pragma foreign_key_check({name})")]


def _is_mismatch(error: sa.exc.OperationalError) -> bool:
    return "foreign key mismatch" in str(error.orig)
