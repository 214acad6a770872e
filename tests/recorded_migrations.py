"""Make an empty database by sending again the SQL that Alembic sent for the first one.

Working out that SQL takes most of a short test. Upgrades always go through Alembic, and so does
every database of tests/store/ and of a command in a process of its own.
"""

import sqlalchemy as sa

from foodbank.store.migrate import _run_scripts

_WRITES = ("create", "alter", "drop", "insert", "update", "delete", "comment", "grant")
_recorded = {}


def run_or_repeat_scripts(connection, scripts, up_to="head"):
    dialect = connection.dialect.name
    if scripts or up_to != "head" or sa.inspect(connection).get_table_names():
        _run_scripts(connection, scripts, up_to)
    elif dialect in _recorded:
        for statement, parameters in _recorded[dialect]:
            connection.exec_driver_sql(statement, parameters)
    else:
        _recorded[dialect] = _run_and_record(connection)


def _run_and_record(connection):
    sent = []

    def note(connection, cursor, statement, parameters, *_):
        if statement.strip().lower().startswith(_WRITES):
            sent.append((statement, parameters))

    sa.event.listen(connection, "before_cursor_execute", note)
    _run_scripts(connection, None)
    sa.event.remove(connection, "before_cursor_execute", note)
    return sent
