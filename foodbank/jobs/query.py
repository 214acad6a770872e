"""The ready-made queries of sql/reports."""

import difflib
from collections.abc import Mapping

import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError
from foodbank.resources import sql_files
from foodbank.store.rows import Record, records
from foodbank.workspace import Workspace

_KNOWN_ITEMS = """
    select item from stock_movements
    union select item from shipment_history where item is not null"""


def list_queries() -> list[Record]:
    """Return each query's name, and the first line of its comment."""
    return [
        {"name": name, "shows": sql.partition("\n")[0].removeprefix("-- ")}
        for name, sql in sql_files("reports").items()
    ]


def query_text(name: str) -> str:
    """Return the SQL of the named query, or refuse a name that there is none of."""
    sources = sql_files("reports")
    if (key := name.removesuffix(".sql").replace("-", "_")) not in sources:
        raise SettingsError(f'There is no query "{name}". Choose from {", ".join(sources)}.')
    return sources[key]


def run(sql: str, workspace: Workspace, only: Mapping[str, str] | None = None) -> list[Record]:
    """Return the rows that a query gives on the workspace's database.

    `only` keeps the rows that have these values in these columns, in any letter case.
    """
    with workspace.database.read() as connection:
        if not only:
            return records(connection, sql)
        whole = f"select * from (\n{sql.strip().removesuffix(';')}\n) as report"
        columns = connection.execute(sa.text(f"{whole} limit 0")).keys()
        if missing := [column for column in only if column not in columns]:
            raise SettingsError(f"That query has no column {missing[0]}. Leave out --{missing[0]}.")
        conditions = (f"lower(cast({column} as text)) = lower(:{column})" for column in only)
        rows = records(connection, f"{whole} where {' and '.join(conditions)}", **only)
        if not rows and "item" in only:
            _refuse_unknown_item(connection, only["item"])
        return rows


def _refuse_unknown_item(connection: sa.Connection, item: str) -> None:
    """In a recall, a mistyped item must not read as one that nobody received."""
    known = {row["item"].lower(): row["item"] for row in records(connection, _KNOWN_ITEMS)}
    if item.lower() not in known:
        nearest = difflib.get_close_matches(item.lower(), known, n=1)
        hint = f' The nearest is "{known[nearest[0]]}".' if nearest else ""
        raise DataError(
            f'Neither the stock nor the shipments have ever had an item "{item}".{hint}'
        )
