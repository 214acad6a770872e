"""Book what left for agencies: pick lists that stand as written, and shipments."""

from collections.abc import Sequence

from foodbank.reconcile.items import item_key
from foodbank.stock.journal.floor import DUST_LB, Floor, in_turn, spread
from foodbank.stock.journal.movements import Journal
from foodbank.stock.kinds import PLAIN_KIND
from foodbank.stock.sorting import of_program, ordinary_first
from foodbank.warehouse_records import PickLine, PickList, SlipOrder, StockLot, StockRow


def lots_for(floor: Floor, listed: StockLot) -> list[StockLot]:
    """Return the lots that a line of a pick list draws on, in the order in which it does.

    Those are its own lot and the item's later ones. If a correction has taken them off the books,
    the item's other lots follow.
    """

    def unlikeness(lot: StockLot) -> tuple[bool, ...]:
        return (
            lot.line != listed.line,
            lot.case_lb != listed.case_lb,
            lot.is_date_stated != listed.is_date_stated,
            lot.last_day < listed.last_day,
        )

    return sorted(floor.of_item(listed.item), key=unlikeness)


def ship_list(journal: Journal, pick_list: PickList) -> None:
    """Book a list that no shipment has replaced, as it was written."""
    row = StockRow(pick_list.day, 0.0, agency_id=pick_list.agency_id)
    for line in pick_list.lines:
        _ship(journal, row, line)


def ship_slip_order(journal: Journal, order: SlipOrder) -> None:
    """Book an order from before `deliveries`: the earliest dates go, and no balance moves."""
    agency_id, kind, program = order.account
    floor = journal.floor
    lots = floor.of_kind(None) if kind == PLAIN_KIND else floor.of_kind(kind, program)
    journal.take("shipped", StockRow(order.day, 0.0, agency_id=agency_id), lots, order.pounds)


def ship_row(journal: Journal, row: StockRow, recent_lists: Sequence[PickList]) -> list[StockLot]:
    """Book one row of a shipments file, and return the lots that it is of.

    `recent_lists` are its agency's, the latest first.
    """
    lines = _food_of(journal, row, recent_lists)
    for line in lines:
        if row.pounds > 0:
            _ship(journal, row, line)
        else:
            journal.book("shipped", row, line.lot, line.pounds, paid=line.lot.line)
    return [line.lot for line in lines]


def _ship(journal: Journal, row: StockRow, line: PickLine) -> None:
    """Take a line's pounds from wherever the books have that food."""
    listed, paid, first_new = line.lot, line.lot.line, len(journal.movements)
    left_lb = line.pounds
    if journal.expired.pounds(listed) and not journal.floor.pounds(listed):  # It was fetched late.
        left_lb = journal.take_expired("shipped", row, [listed], left_lb, paid)
    left_lb = journal.take("shipped", row, lots_for(journal.floor, listed), left_lb, paid)
    if left_lb:
        expired = reversed(journal.expired.of_item(listed.item))
        left_lb = journal.take_expired("shipped", row, expired, left_lb, paid)
    if left_lb:
        # Where one side names no item, all that is known of the food is its kind.
        of_kind = journal.floor.of_kind(*listed.line)
        unnamed = [lot for lot in of_kind if lot.is_category or listed.is_category]
        left_lb = journal.take("shipped", row, unnamed, left_lb, paid)
    journal.take_unreceived("shipped", row, listed, left_lb, paid)
    for moved in journal.movements[first_new:]:
        if moved.movement == "shipped" and moved.lot.program not in ("", listed.program):
            journal.findings.relabelled(row, moved.lot, -moved.pounds)


def _food_of(journal: Journal, row: StockRow, lists: Sequence[PickList]) -> list[PickLine]:
    """Return the lots that a shipment or a return is of, each with its part of the pounds."""
    program = journal.shelf_life.named_program(row)
    if row.item and (of_item := _food_of_item(journal, row, lists, program)):
        return of_item
    lines = _food_of_kind(journal, row, lists, program)
    # Where no receipt names an item, a shipment that does is no sign of a slip.
    if lines and row.item and any(not lot.is_category for lot in journal.known_items.values()):
        outcome = (
            "taken from food with no item" if lines[0].lot.is_category else "booked as written"
        )
        journal.findings.unknown_item(row, journal.known_items.values(), outcome)
    return lines


def _food_of_kind(
    journal: Journal, row: StockRow, lists: Sequence[PickList], program: str | None
) -> list[PickLine]:
    """Spread a row with no known item over its agency's last list, and then over the stock."""
    pounds, shelf_life = abs(row.pounds), journal.shelf_life
    kind = shelf_life.named_kind(row)

    def could_be(lot: StockLot) -> bool:
        """An item that no receipt names can only be food that was received with no item."""
        is_of_kind = kind is None or kind.name == lot.kind
        return is_of_kind and program in (None, lot.program) and (lot.is_category or not row.item)

    listed = [line for each in lists[:1] for line in each.lines if could_be(line.lot)]
    found = spread(listed, pounds)
    left_lb = pounds - sum(line.pounds for line in found)
    if left_lb >= DUST_LB:
        kinds = {line.lot.line for line in listed}
        lots = [lot for lot in journal.floor.of_kind(None) if could_be(lot)]
        lots = [lot for lot in lots if lot.line in kinds] or ordinary_first(lots)
        found += spread(journal.floor.contents(lots), left_lb)
        left_lb = pounds - sum(line.pounds for line in found)
    if left_lb >= DUST_LB:
        found.append(PickLine(found[0].lot if found else shelf_life.new_lot(row), left_lb))
    return found


def _food_of_item(
    journal: Journal, row: StockRow, lists: Sequence[PickList], program: str | None
) -> list[PickLine]:
    """Return the lots of a row that names an item, or nothing if the item is not known."""
    pounds, key = abs(row.pounds), item_key(row.item)
    for pick_list in lists:
        listed = [line for line in pick_list.lines if item_key(line.lot.item) == key]
        listed = of_program(listed, program)
        if listed:
            # An item can have several lines. A row that has just one's pounds is that line.
            listed.sort(key=lambda line: abs(line.pounds - pounds) >= DUST_LB)
            last = PickLine(listed[-1].lot, pounds)
            return list(in_turn([*listed[:-1], last], pounds))
    if not (known := journal.known_item(row)):
        return []
    lots = ordinary_first(of_program(journal.floor.of_item(row.item), program))
    return [PickLine(lots[0] if lots else journal.shelf_life.new_lot(row, known), pounds)]
