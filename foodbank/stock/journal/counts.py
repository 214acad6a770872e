"""Book a day's counts. A count sets what is on hand of the items or kinds that it lists."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from foodbank.pounds import total_lb
from foodbank.reconcile.items import item_key
from foodbank.stock.journal.floor import DUST_LB, spread
from foodbank.stock.journal.movements import Journal
from foodbank.warehouse_records import StockLot, StockRow
from foodbank.words import food

# A count that differs from the books by more than this share gets a warning.
TOLERATED_DIFFERENCE = 0.05

# An item's key or a kind, with a program. No program stands for all that no other row names.
_Counted = dict[tuple[str, str | None], list[StockRow]]


def book_counts(journal: Journal, rows: Sequence[StockRow], is_first_count: bool) -> None:
    """Book one day's rows together. Those of one item, or of one kind, add up.

    A row for a kind stands for the kind's food that no row names by item. The first count is the
    opening stock, so it is expected to differ from the books.
    """
    of_items, of_kinds = _sorted_rows(journal, rows)
    floor, items = journal.floor, {key for key, _ in of_items}
    for (key, program), its_rows in of_items.items():
        lots = _of_program(floor.of_item(key), key, program, of_items)
        _set_on_hand(journal, its_rows, lots, its_rows[0].item, is_first_count)
    for (kind, program), its_rows in of_kinds.items():
        others = [lot for lot in floor.of_kind(kind) if item_key(lot.item) not in items]
        lots = _of_program(others, kind, program, of_kinds)
        _set_on_hand(journal, its_rows, lots, food(kind, program), is_first_count)


def _sorted_rows(journal: Journal, rows: Sequence[StockRow]) -> tuple[_Counted, _Counted]:
    """Return the rows that count an item, and those that count a kind. Warn of the unknown."""
    of_items: _Counted = defaultdict(list)
    of_kinds: _Counted = defaultdict(list)
    for row in rows:
        kind, program = journal.shelf_life.named_kind(row), journal.shelf_life.named_program(row)
        known = journal.known_item(row)
        if row.item and not known and (journal.known_items or not kind):
            outcome = "counted in as new" if kind else "left out"
            journal.findings.unknown_item(row, journal.known_items.values(), outcome)
        if row.item and (known or kind):
            of_items[item_key(row.item), program].append(row)
        elif kind:
            of_kinds[kind.name, program].append(row)
        elif not row.item and item_key(row.category) in journal.known_items:
            of_items[item_key(row.category), program].append(row._replace(item=row.category))
        elif not row.item:
            journal.findings.unknown_kind(row)
    return of_items, of_kinds


def _of_program(
    lots: list[StockLot], name: str, program: str | None, counted: _Counted
) -> list[StockLot]:
    if program is None:
        return [lot for lot in lots if (name, lot.program) not in counted]
    return [lot for lot in lots if lot.program == program]


def _set_on_hand(
    journal: Journal, rows: list[StockRow], lots: list[StockLot], name: str, is_first_count: bool
) -> None:
    """Rows with a date set the lots that state that date. The other rows set the other lots."""
    booked_lb = total_lb(journal.floor.pounds(lot) for lot in lots)
    counted_lb = total_lb(row.pounds for row in rows)
    if abs(counted_lb - booked_lb) > TOLERATED_DIFFERENCE * booked_lb and not is_first_count:
        journal.findings.count_differs(rows[0], name, booked_lb, counted_lb)
    by_date: dict[date | None, list[StockRow]] = {None: []}
    for row in rows:
        by_date.setdefault(row.best_before, []).append(row)
    lots_by_date = defaultdict(list)
    for lot in lots:
        is_named = lot.is_date_stated and lot.last_day in by_date
        lots_by_date[lot.last_day if is_named else None].append(lot)
    for best_before, its_rows in by_date.items():
        pounds = total_lb(row.pounds for row in its_rows)
        _book_difference(journal, (its_rows or rows)[0], lots_by_date[best_before], pounds)


def _book_difference(
    journal: Journal, row: StockRow, lots: list[StockLot], counted_lb: float
) -> None:
    """An item's missing pounds are its oldest. A kind's are spread over its lots."""
    contents = journal.floor.contents(lots)
    more_lb = counted_lb - total_lb(line.pounds for line in contents)
    if more_lb >= DUST_LB:
        found_in = lots[-1] if row.item and lots else None
        lot = found_in or journal.shelf_life.new_lot(row, journal.known_item(row))
        journal.book("counted", row, lot, more_lb)
    elif row.item:
        journal.take("counted", row, lots, -more_lb)
    elif more_lb <= -DUST_LB:
        for lot, pounds in spread(contents, -more_lb):
            journal.book("counted", row, lot, -pounds)
