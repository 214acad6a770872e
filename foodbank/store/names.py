"""Which names in a database are ours, and which are its users'."""

import sqlalchemy as sa

from foodbank.resources import sql_files
from foodbank.store.tables import metadata

# The tables and views that each released schema added.
RELEASED = {
    "0001": """
        advice allocations approvals batches census_rows current_runs files frontier receipts
        refusals rejections run_batches runs supplies warnings
        agency_year_to_date allocation_history approval_history capacity_advice census_history
        current_allocations current_receipts data_warnings frontier_points monthly_kpis
        monthly_supply receipt_history rejected_rows run_files run_history""",
    "0005": """
        agency_aliases draws expiries lots orders rounds
        current_orders expired_stock round_history round_orders stock_ledger""",
}
_IN_SQLITE = "select lower(name), type from sqlite_master where type != 'trigger'"
_IN_POSTGRESQL = """
    select relname, case relkind when 'v' then 'view' when 'm' then 'materialized view'
        when 'i' then 'index' when 'S' then 'sequence' when 'c' then 'type' else 'table' end
    from pg_class join pg_namespace n on n.oid = relnamespace where nspname = current_schema()"""


def ours() -> list[str]:
    return [*metadata.tables, *sql_files("views")]


def in_the_way(connection: sa.Connection, revision: str | None) -> list[str]:
    """Users' own things that have the name of a table or view which `revision` did not have."""
    if revision and revision not in RELEASED:
        return []
    had = " ".join(names for at, names in RELEASED.items() if at <= (revision or "")).split()
    found = _found(connection)
    return [f"{found[name]} {name}" for name in ours() if name in found and name not in had]


def users_own(connection: sa.Connection) -> list[str]:
    known = {*ours(), "alembic_version"}
    return [
        f"{kind} {name}"
        for name, kind in sorted(_found(connection).items())
        if name not in known and kind.endswith(("table", "view")) and not name.startswith("sqlite_")
    ]


def _found(connection: sa.Connection) -> dict[str, str]:
    query = _IN_SQLITE if connection.dialect.name == "sqlite" else _IN_POSTGRESQL
    return dict(connection.execute(sa.text(query)).all())
