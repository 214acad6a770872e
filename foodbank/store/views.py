"""Keep views, ours and users' own, out of a migration's way, and put them back after it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import sqlalchemy as sa

from foodbank.resources import sql_files
from foodbank.store.tables import metadata

_READER_ROLE = "foodbank_reader"
_ON_OUR_TABLES = """
    select distinct v.oid::regclass::text, pg_get_viewdef(v.oid),
        coalesce('with (' || array_to_string(v.reloptions, ', ') || ')', '')
    from pg_depend d join pg_rewrite r on r.oid = d.objid join pg_class v on v.oid = r.ev_class
    where d.refobjid::regclass::text = any(:tables) and v.relkind = 'v'
        and pg_has_role(v.relowner, 'usage')"""
_COLUMNS = """
    select quote_ident(attname), format_type(atttypid, atttypmod) from pg_attribute
    where attrelid = to_regclass(:view) and attnum > 0 order by attnum"""


def views_set_aside(connection: sa.Connection) -> AbstractContextManager[None]:
    """Return a block inside which no view holds on to a table. Ours are made anew after it."""
    return (_dropped if connection.dialect.name == "sqlite" else _emptied)(connection)


def _run(connection: sa.Connection, statement: str) -> None:
    connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


@contextmanager
def _dropped(connection: sa.Connection) -> Iterator[None]:
    """Drop every view and trigger on SQLite, and make them again after the block.

    SQLite rebuilds no table that a view or a trigger names. It has no grants to lose.
    """
    query = "select type, name, sql from sqlite_master where type in ('view', 'trigger') order by 1"
    found, ours = connection.exec_driver_sql(query).all(), sql_files("views")
    for kind, name, _ in found:
        _run(connection, f"drop {kind} {connection.dialect.identifier_preparer.quote(name)}")
    yield
    for name, source in ours.items():
        _run(connection, f"create view {name} as\n{source}")
    for kind, name, statement in reversed(found):
        if kind == "trigger" or name not in ours:
            _run(connection, statement)


@contextmanager
def _emptied(connection: sa.Connection) -> Iterator[None]:
    """Replace each view on our PostgreSQL tables by a row of nulls, until the block ends.

    That frees the tables, while the view keeps its owner, its grants and the views built on it,
    which dropping would lose.
    """
    found = connection.execute(sa.text(_ON_OUR_TABLES), {"tables": list(metadata.tables)}).all()
    for name, _, options in found:
        nulls = ", ".join(f"null::{of} as {c}" for c, of in _columns(connection, name).items())
        _run(connection, f"create or replace view {name} {options} as select {nulls}")
    yield
    ours, options_of = sql_files("views"), {name: options for name, _, options in found}
    for name, query in ({name: query.rstrip(";") for name, query, _ in found} | ours).items():
        _refill(connection, name, query, options_of.get(name, ""))
    reads = (
        "select has_table_privilege(oid, 'monthly_kpis', 'select') from pg_roles where rolname = :r"
    )
    if connection.scalar(sa.text(reads), {"r": _READER_ROLE}):
        _run(connection, f"grant select on {', '.join(ours)} to {_READER_ROLE}")


def _columns(connection: sa.Connection, view: str) -> dict[str, str]:
    return dict(connection.execute(sa.text(_COLUMNS), {"view": view}).all())


def _refill(connection: sa.Connection, name: str, query: str, options: str) -> None:
    replace = f"create or replace view {name} {options} as\n"
    with suppress(sa.exc.ProgrammingError), connection.begin_nested():
        return _run(connection, replace + query)
    # A column's type has changed. The view keeps the old one, which others may build on.
    was = _columns(connection, name)
    names = connection.exec_driver_sql(
        f"select * from ({query}) q limit 0".replace("%", "%%")
    ).keys()
    quoted = map(connection.dialect.identifier_preparer.quote, names)
    casts = ", ".join(f"{c}::{was[c]}" if c in was else c for c in quoted)
    return _run(connection, f"{replace}select {casts} from ({query}) q")
