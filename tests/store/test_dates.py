import sys

from processes import finished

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
