import sys

import sqlalchemy as sa
from processes import finished
from support import Bank

from foodbank.resources import sql_files
from foodbank.store.tables import COLUMN_TYPES

# Python has deprecated sqlite3's adapters for dates, and will remove them.
WITHOUT_THE_DEFAULT_ADAPTERS = """
import sqlite3
sqlite3.adapters.clear()
from foodbank import cli
cli.main()
"""


def test_dates_are_stored_without_the_deprecated_adapters(bank):
    bank.with_kinds().ingest()
    bank.put("donations/milk.csv", "date,pounds,category,best_before\n2024-03-05,9,Milk,2024-03-20")
    command = [sys.executable, "-c", WITHOUT_THE_DEFAULT_ADAPTERS]
    finished([*command, "round", "--through", "2024-03-10"], **bank.variables)
    assert bank.column("select distinct cast(period as text) as month from lots") == ["2024-03-01"]


def test_each_date_time_and_boolean_that_postgresql_gives_is_declared(postgres_url, tmp_path):
    """One that is not would be text or a number on SQLite."""
    by_oid = {1082: sa.Date, 1114: sa.DateTime, 16: sa.Boolean}
    bank = Bank(tmp_path, postgres_url)
    bank.ingest()
    with bank.workspace.database.read() as connection:
        for name, query in (sql_files("views") | sql_files("reports")).items():
            for column in connection.execute(sa.text(query)).cursor.description:
                declared = COLUMN_TYPES.get(column.name)
                found = by_oid.get(column.type_code)
                assert (declared and type(declared)) == found, f"{name}.{column.name}"
