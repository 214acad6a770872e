"""Migrate a PostgreSQL database around what its users have made in it.

Most migrations only add, and then users' objects are not touched at all. PostgreSQL refuses to
change a column or a key that a view or a foreign key depends on. Only then are the users' ones set
aside, and the migrations run again.

A view is set aside by replacing it with a row of nulls, which frees the tables. Unlike a dropped
view, it keeps its owner, its grants and the views that are built on it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import sqlalchemy as sa

from foodbank.errors import StoreError
from foodbank.resources import sql_files
from foodbank.store.tables import metadata
from foodbank.store.upgrade.statements import keeping, quoted, reason, run

# PostgreSQL's codes for a column that a view uses, and for a table or key that anything needs.
_DEPENDED_ON_CODES = ("0A000", "2BP01")
# Only the owner may replace a view or drop a key, so other roles' ones are left where they are.
_VIEWS_ON_OUR_TABLES = """
    select distinct v.oid::regclass::text, pg_get_viewdef(v.oid), coalesce(v.reloptions, '{}')
    from pg_depend d join pg_rewrite r on r.oid = d.objid join pg_class v on v.oid = r.ev_class
    where d.refobjid::regclass::text = any(:tables) and v.relkind = 'v'
        and pg_has_role(v.relowner, 'usage')"""
_USERS_KEYS_TO_OUR_TABLES = """
    select k.conrelid::regclass::text, k.conname, pg_get_constraintdef(k.oid)
    from pg_constraint k join pg_class t on t.oid = k.conrelid
    where k.contype = 'f' and k.conparentid = 0 and pg_has_role(t.relowner, 'usage')
        and k.confrelid::regclass::text = any(:tables)
        and k.conrelid::regclass::text != all(:tables)"""
_COLUMN_TYPES = """
    select attname, format_type(atttypid, atttypmod)
        || case when attcollation = 0 then '' else ' collate ' || attcollation::regcollation end
    from pg_attribute where attrelid = to_regclass(:view) and attnum > 0 order by attnum"""
# deploy/reporting_role.sql makes such roles. Up to 0.2.0 it made one, with no comment.
_READERS_OF_OUR_VIEWS = """
    select distinct r.oid::regrole::text
    from pg_class v, aclexplode(v.relacl) given join pg_roles r on r.oid = given.grantee
    where v.oid = to_regclass('monthly_kpis') and given.privilege_type = 'SELECT'
        and (r.rolname = 'foodbank_reader'
            or shobj_description(r.oid, 'pg_authid') = 'Reads one food bank''s views')"""
_MAY_USE_SCHEMA = """
    select has_schema_privilege(oid, 'usage') and has_schema_privilege(oid, 'create')
    from pg_namespace where nspname = :schema"""
_MAY_MAKE_SCHEMAS = "select has_database_privilege(current_database(), 'create')"


@dataclass(frozen=True)
class _View:
    name: str  # as SQL writes it, with any quotes and schema
    query: str
    options: list[str]  # such as "security_barrier=true"


def require_schema(connection: sa.Connection, schema: str) -> None:
    """Make the schema if it is missing, or raise a StoreError if this user cannot work in it."""
    may_use = connection.scalar(sa.text(_MAY_USE_SCHEMA), {"schema": schema})
    if may_use is None and connection.scalar(sa.text(_MAY_MAKE_SCHEMAS)):
        run(connection, f"create schema {quoted(schema)}")
    elif may_use is None:
        user = connection.scalar(sa.text("select quote_ident(current_user)"))
        raise StoreError(
            f'There is no schema "{schema}", and this user may not make one. Have the database\'s '
            f"owner run: create schema {quoted(schema)} authorization {user}"
        )
    elif not may_use:
        raise StoreError(
            f'This user may not make tables in the schema "{schema}", which may be another food '
            "bank's. Nothing was changed. Check database_schema, and the user in the address."
        )


def migrate(connection: sa.Connection, run_scripts: Callable[[], None]) -> None:
    """Call `run_scripts`, give our views their new queries, and keep the users' objects."""
    our_queries = sql_files("views")
    found = connection.execute(sa.text(_VIEWS_ON_OUR_TABLES), {"tables": list(metadata.tables)})
    views = [_View(name, query.rstrip(";"), options) for name, query, options in found]
    options = {view.name: view.options for view in views}
    for view in views:
        if view.name in our_queries:
            _empty(connection, view)
    if _try_scripts(connection, run_scripts):
        theirs = [view for view in views if view.name not in our_queries]
        with _views_set_aside(connection, theirs), _keys_set_aside(connection):
            if obstacle := _try_scripts(connection, run_scripts):
                raise StoreError(
                    f"Something of yours stands in the upgrade's way: {obstacle}. Nothing was "
                    "changed. Save its definition, drop it, run again, and then make it anew."
                )
    for name, query in our_queries.items():
        _refill(connection, _View(name, query, options.get(name, [])))
    for role in connection.scalars(sa.text(_READERS_OF_OUR_VIEWS)).all():
        run(connection, f"grant select on {', '.join(our_queries)} to {role}")
    _list_our_views(connection, list(our_queries))


def _list_our_views(connection: sa.Connection, views: list[str]) -> None:
    """Make the function by which deploy/reporting_role.sql tells our views from others'."""
    names = ", ".join(f"'{view}'" for view in views)
    run(
        connection,
        "create or replace function foodbank_views() returns name[] language sql immutable "
        f"as $$ select array[{names}]::name[] $$",
    )


def _try_scripts(connection: sa.Connection, run_scripts: Callable[[], None]) -> str | None:
    """Run the scripts. If a dependent object stops them, undo them and return what it is."""
    try:
        with connection.begin_nested():
            run_scripts()
    except sa.exc.DBAPIError as error:
        if getattr(error.orig, "sqlstate", None) not in _DEPENDED_ON_CODES:
            raise
        dependants: str = error.orig.diag.message_detail  # type: ignore[union-attr]
        return "; ".join(dependants.splitlines()) if dependants else reason(error)
    return None


@contextmanager
def _views_set_aside(connection: sa.Connection, views: list[_View]) -> Iterator[None]:
    for view in views:
        _empty(connection, view)
    yield
    for view in views:
        _refill(connection, view)


@contextmanager
def _keys_set_aside(connection: sa.Connection) -> Iterator[None]:
    query = sa.text(_USERS_KEYS_TO_OUR_TABLES)
    keys = connection.execute(query, {"tables": list(metadata.tables)}).all()
    for table, name, _ in keys:
        run(connection, f"alter table {table} drop constraint {quoted(name)}")
    yield
    for table, name, definition in keys:
        with keeping(f"foreign key {name} of table {table}"):
            run(connection, f"alter table {table} add constraint {quoted(name)} {definition}")


def _empty(connection: sa.Connection, view: _View) -> None:
    """Replace the view by one row of nulls, with the same columns, types and collations."""
    types = _column_types(connection, view)
    nulls = ", ".join(f"null::{type_} as {quoted(column)}" for column, type_ in types.items())
    with keeping(f"view {view.name}"):
        # Its options go until `_refill`: a row of nulls cannot have a check option.
        run(connection, f"create or replace view {view.name} as select {nulls}")


def _refill(connection: sa.Connection, view: _View) -> None:
    """Give the view its query and its options, and make it if it is new."""
    options = f"with ({', '.join(view.options)})" if view.options else ""
    replace = f"create or replace view {view.name} {options} as\n"
    with keeping(f"view {view.name}"):
        try:
            with connection.begin_nested():
                run(connection, replace + view.query)
        except sa.exc.ProgrammingError:
            run(connection, replace + _with_old_types(connection, view))


def _with_old_types(connection: sa.Connection, view: _View) -> str:
    """Return the view's query with each column cast to the type that the view already gives it.

    A table's column may change its type, but a view's may not, since others may build on it.
    """
    types = _column_types(connection, view)
    no_rows = f"select * from ({view.query}) q limit 0"
    columns = connection.exec_driver_sql(no_rows, execution_options={"no_parameters": True}).keys()
    casts = [
        f"{quoted(name)}::{types[name]} as {quoted(name)}" if name in types else quoted(name)
        for name in columns
    ]
    return f"select {', '.join(casts)} from ({view.query}) q"


def _column_types(connection: sa.Connection, view: _View) -> dict[str, str]:
    return dict(connection.execute(sa.text(_COLUMN_TYPES), {"view": view.name}).all())
