"""Play the people of the warehouse example: fetch what its pick lists say, and count its racks.

Their files follow from the lists that were really issued, so the example's books stay true
whatever the picking rules choose. A file that is already there is left alone.
"""

import random
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from pathlib import Path

from foodbank.report.csv_files import csv_text
from foodbank.stock.journal.inventory import ItemStock
from foodbank.store.rows import Record, records
from foodbank.workspace import Workspace

# The Sundays of the quarter. The first is also the day of the opening count.
ROUND_DAYS = [date(2023, 10, 1) + timedelta(weeks=week) for week in range(14)]
COUNT_DAY = date(2023, 12, 3)
SHARE_OF_LISTS_MISSED = 0.05
AGENCIES_TAKING_HALF = ("A116", "A151")
# The count finds one case too few of each item that has this many. That is a usual slip, and well
# within the difference that gets a warning.
_CASES_THAT_HIDE_A_LOSS = 40

_LINES = """
    select delivery_date, order_id, agency_id, agency_name, item, item_name, cases, case_lb, pounds
    from delivery_lines where through_date = :through
    order by delivery_date, agency_id, item, last_day"""
_SHIPMENT_COLUMNS = ("order_id", "agency_id", "agency_name", "item", "item_name", "cases", "pounds")


def write_shipments(workspace: Workspace, through: date) -> None:
    """Save in the inbox what was collected of the lists of the round through this day."""
    with workspace.database.read() as connection:
        lines = records(connection, _LINES, through=through)
    collected = [_taken(line) for line in lines if not _is_missed(line)]
    rows = [
        [line["delivery_date"], *(line[column] for column in _SHIPMENT_COLUMNS)]
        for line in collected
        if line["pounds"]
    ]
    path = workspace.home / f"inbox/shipments/week-of-{through + timedelta(1)}.csv"
    _write_if_missing(path, ["date", *_SHIPMENT_COLUMNS], rows)


def _is_missed(line: Record) -> bool:
    """Say whether nobody came for this line's list. Its day and agency are the seed."""
    draw = random.Random(f"{line['delivery_date']} {line['agency_id']}")
    return draw.random() < SHARE_OF_LISTS_MISSED


def _taken(line: Record) -> Record:
    """Return the line as it left the warehouse."""
    if line["agency_id"] not in AGENCIES_TAKING_HALF:
        return line
    if not line["case_lb"]:
        return line | {"pounds": line["pounds"] // 2}
    cases = round(line["cases"] / 2)
    return line | {"cases": cases, "pounds": cases * line["case_lb"]}


def write_count(workspace: Workspace, on_the_books: Iterable[ItemStock]) -> None:
    """Save in the inbox a count of the dry and frozen food in cases, which finds a few missing."""
    rows = []
    for each in on_the_books:
        if each.kind in ("dry", "frozen") and each.cases and each.case_lb:
            cases = each.cases - 1 if each.cases >= _CASES_THAT_HIDE_A_LOSS else each.cases
            rows.append([COUNT_DAY, each.item, each.item_name, cases, cases * each.case_lb])
    path = workspace.home / f"inbox/counts/{COUNT_DAY}.csv"
    _write_if_missing(path, ["date", "item", "item_name", "cases", "pounds"], rows)


def _write_if_missing(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    if not path.exists():
        path.write_text(csv_text(header, rows), encoding="utf-8", newline="")
