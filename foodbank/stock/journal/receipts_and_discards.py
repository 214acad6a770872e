"""Book the food that came in, and the food that was thrown away."""

from foodbank.stock.journal.floor import Floor
from foodbank.stock.journal.movements import Journal
from foodbank.warehouse_records import StockLot, StockRow


def receive(journal: Journal, row: StockRow) -> None:
    """Book a receipt. A negative one went back to its donor, and is of the food that came last."""
    lot = journal.as_known(journal.shelf_life.new_lot(row))
    if row.pounds >= 0:
        journal.book("received", row, lot, row.pounds)
        return
    left_lb = -row.pounds
    for take, floor in ((journal.take, journal.floor), (journal.take_expired, journal.expired)):
        lots = [each for each in floor.of_item(lot.item) if each.line == lot.line]
        left_lb = take("received", row, reversed(lots), left_lb)
    if lot.is_category:
        lots = journal.floor.of_kind(*lot.line)
        left_lb = journal.take("received", row, reversed(lots), left_lb)
    journal.take_unreceived("received", row, lot, left_lb)


def discard(journal: Journal, row: StockRow) -> None:
    """Book a discard. It first explains food booked as expired, then takes the earliest date."""
    known = journal.known_item(row)
    kind = journal.shelf_life.named_kind(row)
    if row.item and not known:
        # It can still be food that was received with no item, if the row says of which kind.
        outcome = f"taken from {kind.name} food with no item" if kind else "left out"
        journal.findings.unknown_item(row, journal.known_items.values(), outcome)
    elif not (known or kind or journal.floor.of_item(row.category)):
        journal.findings.unknown_kind(row)
        return
    if row.item and not (known or kind):
        return
    expired, in_date = (
        _lots_meant(journal, each, row) for each in (journal.expired, journal.floor)
    )
    left_lb = journal.take_expired("discarded", row, expired, row.pounds)
    if known and in_date and left_lb < row.pounds:
        journal.findings.could_be_in_date(row, row.pounds - left_lb)
    left_lb = journal.take("discarded", row, in_date, left_lb)
    journal.take_unreceived("discarded", row, journal.shelf_life.new_lot(row, known), left_lb)


def _lots_meant(journal: Journal, floor: Floor, row: StockRow) -> list[StockLot]:
    """Return the lots that a discard may be of: those of its own category and program first."""
    program = journal.shelf_life.named_program(row)
    if journal.known_item(row):
        lots = floor.of_item(row.item)
        return sorted(lots, key=lambda lot: program not in (None, lot.program))
    lots = floor.of_kind(journal.shelf_life.kind_of(row).name, program)
    own = set(floor.of_item(row.category))
    meant = [lot for lot in lots if lot.is_category or not row.item]
    return sorted(meant, key=lambda lot: lot not in own)
