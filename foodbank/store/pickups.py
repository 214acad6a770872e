"""What was on the lists that shipments confirm, and what those shipments show."""

from datetime import date

import sqlalchemy as sa

from foodbank.store.rows import Record, records

_CONFIRMED_LISTS = """
    select delivery_date, agency_id, agency_name, pounds from pick_lists
    where is_confirmed and delivery_date between :first and :last order by delivery_date"""
_SHIPMENTS = """
    select date, agency_id, -sum(pounds) as pounds from stock_movements
    where movement = 'shipped' and file_name is not null and date between :first and :last
    group by date, agency_id"""


def lists_and_shipments(
    connection: sa.Connection, first: date, last: date
) -> tuple[list[Record], list[Record]]:
    """Return these days' confirmed lists in order of day, and their pounds by day and agency."""
    lists = records(connection, _CONFIRMED_LISTS, first=first, last=last)
    return lists, records(connection, _SHIPMENTS, first=first, last=last) if lists else []
