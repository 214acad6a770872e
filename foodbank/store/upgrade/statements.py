"""Run a statement on one object of a database, so that a failure says which object it was."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from foodbank.errors import StoreError


def run(connection: sa.Connection, statement: str) -> None:
    """Run SQL as it is written, with no meaning given to a `%` or a `:` in it."""
    connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


def quoted(name: str) -> str:
    """Return the name in quotes, which makes it safe even if it is one of SQL's own words."""
    return '"' + name.replace('"', '""') + '"'


def reason(error: sa.exc.DBAPIError) -> str:
    """Return the database's own words for an error, without the statement."""
    return str(error.orig).strip().partition("\n")[0]


@contextmanager
def keeping(label: str) -> Iterator[None]:
    """Turn a refusal inside the block into an error that names the object, such as "view board"."""
    try:
        yield
    except sa.exc.DBAPIError as error:
        if _is_fault_of_the_database(error):
            raise  # `Database` explains those.
        raise StoreError(
            f"The upgrade cannot keep {label} ({reason(error)}). Nothing was changed. Save its "
            "definition, drop it, run again, and then make it anew."
        ) from None


def _is_fault_of_the_database(error: sa.exc.DBAPIError) -> bool:
    """Return whether a full disk, a lock or a lost connection is to blame, and not the object."""
    if sqlite_code := getattr(error.orig, "sqlite_errorname", None):
        return not sqlite_code.startswith(("SQLITE_ERROR", "SQLITE_CONSTRAINT"))
    return isinstance(error, sa.exc.OperationalError)
