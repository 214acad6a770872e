"""A round's deliveries in short, as `round` and `status` show them."""

from datetime import date

import sqlalchemy as sa

from foodbank.pounds import total_lb
from foodbank.stock.journal import balances
from foodbank.store import deliveries, journal
from foodbank.store.rows import Record, records

_LISTS = """
    select delivery_date, agency_id, agency_name, count(*) as lines, sum(pounds) as pounds
    from delivery_lines where run_id = :run_id group by delivery_date, agency_id, agency_name"""
_HELD = """
    select agency_id, agency_name, sum(owed_lb) as owed_lb
    from agency_balances where owed_lb > 0 group by agency_id, agency_name"""
_EXPIRIES = """
    select item, item_name, kind, program, last_day, pounds, is_past
    from round_expiries where run_id = :run_id"""
_STOCK = """
    select kind, program, sum(on_hand_lb) as on_hand_lb,
        sum(case when last_day <= :through then on_hand_lb - reserved_lb else 0 end) as expiring_lb
    from stock_on_hand group by kind, program"""


def load_stock_by_kind(connection: sa.Connection, next_through: date) -> list[Record]:
    """Return what is on hand, with the part on no list that the next round will find too old."""
    rows = records(connection, _STOCK, through=next_through)
    return sorted(rows, key=lambda row: (row["kind"], row["program"] or ""))


def load_latest_week(connection: sa.Connection) -> Record | None:
    """Return the latest round's lists, what is held for whom, and what is or will be expired.

    Returns None if no round in force has deliveries.
    """
    query = "select * from delivery_rounds order by through_date desc limit 1"
    for latest in records(connection, query):
        lists = records(connection, _LISTS, run_id=latest["run_id"])
        expiries = records(connection, _EXPIRIES, run_id=latest["run_id"])
        held = records(connection, _HELD)
        return {
            "through_date": latest["through_date"],
            "last_delivery_date": latest["last_delivery_date"],
            "lists": sorted(lists, key=lambda row: (row["delivery_date"], row["agency_id"])),
            "held": sorted(held, key=lambda row: (-row["owed_lb"], row["agency_id"])),
            "expiries": sorted(expiries, key=lambda row: (row["last_day"], row["item"])),
            "advanced_lb": _load_advanced_lb(connection, latest["run_id"]),
        }
    return None


def _load_advanced_lb(connection: sa.Connection, run_id: int) -> float:
    names = deliveries.agency_names(connection, [run_id])
    return total_lb(balances.advanced_lb(journal.owed_lb(connection), names).values())
