"""All the tables. They are private: people read the views in sql/views."""

from typing import Any

import sqlalchemy as sa

from foodbank.store import (
    actual_tables,
    county_tables,
    input_tables,
    run_tables,
    stock_tables,
    warehouse_tables,
)
from foodbank.store.schema import metadata

__all__ = [
    "COLUMN_TYPES",
    "actual_tables",
    "county_tables",
    "input_tables",
    "metadata",
    "run_tables",
    "stock_tables",
    "warehouse_tables",
]

# The dates, times and booleans that views and queries work out, under names that no table has.
_COMPUTED_TYPES: dict[str, sa.types.TypeEngine[Any]] = {
    "approved_at": sa.DateTime(),
    "first_period": sa.Date(),
    "is_approved": sa.Boolean(),
    "is_confirmed": sa.Boolean(),
    "is_current": sa.Boolean(),
    "is_in_force": sa.Boolean(),
    "last_period": sa.Date(),
}
# SQLite has none of these types, so a query's columns are given them. One name has one type.
COLUMN_TYPES = _COMPUTED_TYPES | {
    column.name: column.type
    for table in metadata.tables.values()
    for column in table.columns
    if isinstance(column.type, sa.Date | sa.DateTime | sa.Boolean)
}
