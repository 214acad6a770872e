"""All the tables. They are private: people read the views in sql/views."""

from foodbank.store import actual_tables, input_tables, run_tables, stock_tables, warehouse_tables
from foodbank.store.schema import metadata

__all__ = [
    "actual_tables",
    "input_tables",
    "metadata",
    "run_tables",
    "stock_tables",
    "warehouse_tables",
]
