"""Tell the names in a database that are ours from those that its users made."""

import sqlalchemy as sa

from foodbank.resources import sql_files
from foodbank.store.tables import metadata

# The tables and views that each released schema added.
RELEASED = {
    "0001": (
        "advice",
        "allocations",
        "approvals",
        "batches",
        "census_rows",
        "current_runs",
        "files",
        "frontier",
        "receipts",
        "refusals",
        "rejections",
        "run_batches",
        "runs",
        "supplies",
        "warnings",
        "agency_year_to_date",
        "allocation_history",
        "approval_history",
        "capacity_advice",
        "census_history",
        "current_allocations",
        "current_receipts",
        "data_warnings",
        "frontier_points",
        "monthly_kpis",
        "monthly_supply",
        "receipt_history",
        "rejected_rows",
        "run_files",
        "run_history",
    ),
    "0005": (
        "agency_aliases",
        "draws",
        "expiries",
        "lots",
        "orders",
        "rounds",
        "current_orders",
        "expired_stock",
        "round_history",
        "round_orders",
        "stock_ledger",
    ),
    "0009": (
        "actual_agencies",
        "actual_months",
        "count_rows",
        "discard_rows",
        "issued_balances",
        "issued_deliveries",
        "issued_expiries",
        "issued_lines",
        "issued_lists",
        "journal_balances",
        "journal_batch_days",
        "journal_entries",
        "journal_extent",
        "journal_lots",
        "journal_sent",
        "journal_sources",
        "journal_warnings",
        "layouts",
        "moved_draws",
        "seen_lots",
        "shipment_rows",
        "shipped_totals",
        "actual_kpis",
        "agency_balances",
        "agency_shipments",
        "count_history",
        "delivery_lines",
        "delivery_rounds",
        "discard_history",
        "file_layouts",
        "pick_lists",
        "round_balances",
        "round_expiries",
        "shipment_history",
        "stock_movements",
        "stock_on_hand",
    ),
    "0019": (
        "county_agency_totals",
        "county_measures",
        "county_totals",
        "filled_rows",
        "left_words",
        "need_rows",
        "outside_totals",
        "round_warnings",
        "run_counties",
        "shipments_ahead",
        "tallied_runs",
        "tallies",
        "actual_fill_rates",
        "county_agencies",
        "county_months",
        "county_years",
        "missed_pounds",
        "need_history",
        "withdrawn_lines",
    ),
}
# Alembic notes a schema's number in the first. The second is ours where another program has that.
_USUAL_VERSION_TABLE, _OWN_VERSION_TABLE = "alembic_version", "foodbank_version"
_IN_SQLITE = "select lower(name), type from sqlite_master where type != 'trigger'"
_IN_POSTGRESQL = """
    select relname, case relkind when 'v' then 'view' when 'm' then 'materialized view'
        when 'i' then 'index' when 'S' then 'sequence' when 'c' then 'type' else 'table' end
    from pg_class join pg_namespace n on n.oid = relnamespace where nspname = current_schema()"""


def ours() -> list[str]:
    """Return the names of this release's tables and views."""
    return [*metadata.tables, *sql_files("views")]


def has_our_tables(connection: sa.Connection) -> bool:
    """Return whether foodbank has made its tables here, by two that every release has."""
    return all(map(sa.inspect(connection).has_table, ("current_runs", "run_batches")))


def version_table(connection: sa.Connection) -> str:
    """Return the name of the table that holds, or is to hold, the number of our schema."""
    has_table = sa.inspect(connection).has_table
    if has_table(_OWN_VERSION_TABLE):
        return _OWN_VERSION_TABLE
    is_anothers = has_table(_USUAL_VERSION_TABLE) and not has_our_tables(connection)
    return _OWN_VERSION_TABLE if is_anothers else _USUAL_VERSION_TABLE


def clashing_names(connection: sa.Connection, revision: str | None) -> list[str]:
    """Return the users' own objects whose names this release needs, such as "view lots".

    `revision` is the database's schema, or None if it has none yet. A schema that was never
    released has no list of names, and so is not checked.
    """
    if revision and revision not in RELEASED:
        return []
    earlier_schemas = [schema for schema in RELEASED if revision and schema <= revision]
    had = {name for schema in earlier_schemas for name in RELEASED[schema]}
    found = _types_by_name(connection)
    return [f"{found[name]} {name}" for name in ours() if name in found and name not in had]


def clashing_columns(connection: sa.Connection, ours_now: sa.MetaData) -> list[str]:
    """Return the columns that users added to our tables under names that this release needs.

    `ours_now` holds our tables as the database's present schema made them.
    """
    inspector = sa.inspect(connection)
    clashes = []
    for name in sorted(ours_now.tables.keys() & metadata.tables.keys()):
        to_be_added = set(metadata.tables[name].c.keys()) - set(ours_now.tables[name].c.keys())
        present = {column["name"].lower() for column in inspector.get_columns(name)}
        clashes += [f"column {name}.{column}" for column in sorted(to_be_added & present)]
    return clashes


def users_own(connection: sa.Connection) -> list[str]:
    """Return the tables and views that users made, such as "table visits"."""
    known = {*ours(), version_table(connection)}
    return [
        f"{kind} {name}"
        for name, kind in sorted(_types_by_name(connection).items())
        if name not in known and kind.endswith(("table", "view")) and not name.startswith("sqlite_")
    ]


def _types_by_name(connection: sa.Connection) -> dict[str, str]:
    query = _IN_SQLITE if connection.dialect.name == "sqlite" else _IN_POSTGRESQL
    return dict(connection.execute(sa.text(query)).all())
