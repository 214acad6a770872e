"""The ready-made queries of sql/reports."""

from collections.abc import Mapping

import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError
from foodbank.reconcile.items import item_key, nearest_item
from foodbank.resources import sql_files
from foodbank.store.rows import Record, records
from foodbank.workspace import Workspace

_ITEMS_IN_STOCK = "select distinct item from stock_movements"
_OTHER_ITEMS = """
    select item from shipment_history where item is not null
    union select item from delivery_lines"""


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

    `only` keeps the rows that have these values in these columns, in any letter case. An item is
    found however a file spelt it, and is shown as the stock spells it.
    """
    with workspace.database.read() as connection:
        rows = _matching_rows(connection, sql, only) if only else records(connection, sql)
        if not rows and only and "item" in only:
            _refuse_unknown_item(connection, only["item"])
        if rows and "item" in rows[0]:
            _respell_items(rows, _items(connection, _ITEMS_IN_STOCK))
        return rows


def _matching_rows(connection: sa.Connection, sql: str, only: Mapping[str, str]) -> list[Record]:
    """Each column's values are compared here, and the database only fetches those that match."""
    report = f"(\n{sql.strip().removesuffix(';')}\n) as report"
    columns = connection.execute(sa.text(f"select * from {report} limit 0")).keys()
    if missing := [column for column in only if column not in columns]:
        raise SettingsError(f"That query has no column {missing[0]}. Leave out --{missing[0]}.")
    conditions = []
    parameters: dict[str, str] = {}
    for column, wanted in only.items():
        as_text, key = f"cast({column} as text)", item_key if column == "item" else str.casefold
        values = connection.scalars(sa.text(f"select distinct {as_text} from {report}"))
        spellings = [value for value in values if value and key(value) == key(wanted)]
        if not spellings:
            return []
        named = {f"{column}_{number}": value for number, value in enumerate(spellings)}
        conditions.append(f"{as_text} in ({', '.join(f':{name}' for name in named)})")
        parameters |= named
    query = f"select * from {report} where {' and '.join(conditions)}"
    return records(connection, query, **parameters)


def _respell_items(rows: list[Record], in_stock: list[str]) -> None:
    """Give each item one spelling, which is the stock's if it has the item."""
    spellings: dict[str, str] = {}
    for item in [*in_stock, *sorted({row["item"] for row in rows})]:
        spellings.setdefault(item_key(item), item)
    as_they_are = set(in_stock)
    for row in rows:
        if row["item"] not in as_they_are:
            row["item"] = spellings[item_key(row["item"])]


def _refuse_unknown_item(connection: sa.Connection, item: str) -> None:
    """In a recall, a mistyped item must not read as one that nobody received."""
    known = _items(connection, _ITEMS_IN_STOCK) + _items(connection, _OTHER_ITEMS)
    if item_key(item) not in map(item_key, known):
        nearest = nearest_item(item, known)
        hint = f' The nearest is "{nearest}".' if nearest else ""
        raise DataError(
            f'Neither the stock nor the shipments have ever had an item "{item}".{hint}'
        )


def _items(connection: sa.Connection, query: str) -> list[str]:
    return sorted(connection.scalars(sa.text(query)))
