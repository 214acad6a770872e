"""Restrict the food that came in earlier months to a program that has since been listed."""

from collections.abc import Collection, Iterable
from datetime import date

from foodbank.stock.journal.movements import Journal
from foodbank.warehouse_records import StockRow

# The reason of the two movements. Together they neither add nor lose a pound.
NEW_PROGRAM = "program newly listed"


def restrict(
    journal: Journal, period: date, programs: Collection[str], receipts: Iterable[StockRow]
) -> None:
    """Count what is left of these earlier receipts over to the new `programs` that they name.

    It is booked on the first day of the month that first lists them, and earlier months stay as
    they were. Where a lot also held other receipts, those are taken to have gone first.
    """
    for row in receipts:
        program = journal.shelf_life.named_program(row._replace(day=period))
        lot = journal.as_known(journal.shelf_life.new_lot(row))
        pounds = min(row.pounds, journal.floor.pounds(lot))
        if program and program in programs and not lot.program and pounds > 0:
            counted = row._replace(day=period, reason=NEW_PROGRAM)
            journal.book("counted", counted, lot, -pounds)
            journal.book("counted", counted, lot._replace(program=program), pounds)
