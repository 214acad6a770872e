"""Migrate a SQLite file around what its users have made in it.

SQLite changes a table by building a new one and dropping the old. It refuses that while a view or
a trigger names the table, and Alembic copies only the plainest indexes. So all of those are dropped
first, and afterwards made again from the very SQL that made them.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import sqlalchemy as sa

from foodbank.resources import sql_files
from foodbank.store.tables import metadata
from foodbank.store.upgrade.statements import keeping, quoted, reason, run

# In the order in which they can be made: a trigger may belong to a view.
_OBJECTS = """
    select type, name, lower(tbl_name), sql from sqlite_master
    where type in ('index', 'view', 'trigger') and sql is not null
    order by type = 'trigger', rowid"""


@dataclass(frozen=True)
class _Object:
    type: str
    name: str
    table: str
    definition: str

    def __str__(self) -> str:
        return f"{self.type} {self.name}"


def migrate(
    connection: sa.Connection, run_scripts: Callable[[], None], our_indexes: Collection[str]
) -> list[str]:
    """Call `run_scripts`, make our views anew, and put the users' objects back as they were.

    Returns a warning for each of the users' views that ran before and no longer does. That can
    happen when a new column of ours has the name of one of theirs.
    """
    our_views = sql_files("views")
    in_the_way = _in_the_way(connection, our_indexes)
    theirs = [found for found in in_the_way if found.type != "view" or found.name not in our_views]
    working = [view for view in theirs if view.type == "view" and not _fault_of(connection, view)]
    for found in reversed(in_the_way):
        with keeping(str(found)):
            run(connection, f"drop {found.type} {quoted(found.name)}")
    run_scripts()
    for name, query in our_views.items():
        run(connection, f"create view {name} as\n{query}")
    for found in theirs:
        with keeping(str(found)):
            run(connection, found.definition)
    return [
        f"Your {view} was kept, but no longer runs ({fault}). Correct it."
        for view in working
        if (fault := _fault_of(connection, view))
    ]


def _in_the_way(connection: sa.Connection, our_indexes: Collection[str]) -> list[_Object]:
    """Return every view and trigger, and the users' indexes on our tables."""
    objects = [_Object(*row) for row in connection.exec_driver_sql(_OBJECTS)]
    return [
        found
        for found in objects
        if found.type != "index"
        or (found.table in metadata.tables and found.name not in our_indexes)
    ]


def _fault_of(connection: sa.Connection, view: _Object) -> str | None:
    """Return why the view cannot be read, or None if it can."""
    try:
        run(connection, f"select * from {quoted(view.name)} limit 0")
    except sa.exc.OperationalError as error:
        return reason(error)
    return None
