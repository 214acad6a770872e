"""The stock journal while it is written: its movements, and the floor that they sum to."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta

from foodbank.reconcile.items import item_key
from foodbank.stock.journal.floor import DUST_LB, Floor, in_turn, rounded_lb
from foodbank.stock.journal.shelf_life import ShelfLife
from foodbank.stock.journal.stock_warnings import Findings
from foodbank.warehouse_records import (
    NEVER_RECEIVED,
    FoodLine,
    Movement,
    MovementType,
    StockLot,
    StockRow,
)

# Food that was booked as expired may stand on the floor this long before it is dumped or shipped.
# After that, a discard of its item is taken to be about other food.
EXPIRED_FOOD_LINGERS = timedelta(days=90)


@dataclass(frozen=True)
class Opening:
    """How things stood before the first day that is written."""

    on_hand_lb: Mapping[StockLot, float] = field(default_factory=dict)
    # Booked as expired, and since then neither discarded nor shipped.
    expired_lb: Mapping[StockLot, float] = field(default_factory=dict)
    # The lot that last came in, for each item that ever did.
    known_items: Iterable[StockLot] = ()
    # What was lately shipped to the agencies that are about to return food.
    shipped: Iterable[Movement] = ()


class Journal:
    """Every change to the floor goes through `book`, so the floor is the sum of the movements."""

    def __init__(self, opening: Opening, shelf_life: ShelfLife) -> None:
        self.shelf_life = shelf_life
        self.floor = Floor(opening.on_hand_lb)
        self.expired = Floor(opening.expired_lb)
        self.known_items = {item_key(lot.item): lot for lot in opening.known_items}
        self.movements: list[Movement] = []
        self.shipped_to: dict[str | None, list[Movement]] = defaultdict(list)
        for moved in opening.shipped:
            self.shipped_to[moved.agency_id].append(moved)
        self.findings = Findings()
        self._expiring = sorted((shelf_life.last_pick_day(lot), lot) for lot in opening.on_hand_lb)

    def book(
        self,
        movement: MovementType,
        row: StockRow,
        lot: StockLot,
        pounds: float,
        paid: FoodLine | None = None,
    ) -> None:
        """Write one movement that a row gave rise to, and change the floor by it."""
        if not (pounds := rounded_lb(pounds)):
            return
        agency_id = row.agency_id if movement == "shipped" else None
        source = (row.reason or None, row.batch_id, row.row_number)
        self.movements.append(Movement(row.day, movement, lot, pounds, agency_id, paid, *source))
        if pounds > 0 and not self.floor.pounds(lot):
            heapq.heappush(self._expiring, (self.shelf_life.last_pick_day(lot), lot))
        self.floor.add(lot, pounds)
        if movement == "expired":
            self.expired.add(lot, -pounds)
        elif movement == "shipped":
            self.shipped_to[agency_id].append(self.movements[-1])
        elif pounds > 0 and row.reason != NEVER_RECEIVED:
            self.known_items[item_key(lot.item)] = lot

    def take(
        self,
        movement: MovementType,
        row: StockRow,
        lots: Iterable[StockLot],
        wanted_lb: float,
        paid: FoodLine | None = None,
    ) -> float:
        """Take pounds off the floor from these lots in turn. Return what they did not have."""
        for lot, pounds in in_turn(self.floor.contents(lots), wanted_lb):
            self.book(movement, row, lot, -pounds, paid)
            wanted_lb -= pounds
        return _unless_dust(wanted_lb)

    def take_expired(
        self,
        movement: MovementType,
        row: StockRow,
        lots: Iterable[StockLot],
        wanted_lb: float,
        paid: FoodLine | None = None,
    ) -> float:
        """Take back the expiry of pounds that a row accounts for. Return what is left over."""
        recent = row.day - EXPIRED_FOOD_LINGERS
        lingering = [lot for lot in lots if max(lot.last_day, lot.origin) >= recent]
        for lot, pounds in in_turn(self.expired.contents(lingering), wanted_lb):
            self.book("expired", row._replace(reason=""), lot, pounds)
            self.book(movement, row, lot, -pounds, paid)
            wanted_lb -= pounds
        return _unless_dust(wanted_lb)

    def take_unreceived(
        self,
        movement: MovementType,
        row: StockRow,
        lot: StockLot,
        pounds: float,
        paid: FoodLine | None = None,
    ) -> None:
        """Book food that left and was not on the books: it is counted in first, with a warning."""
        if pounds:
            self.book("counted", row._replace(reason=NEVER_RECEIVED), lot, pounds)
            self.book(movement, row, lot, -pounds, paid)
            self.findings.never_received(row, lot, pounds)

    def expire(self, day: date) -> None:
        """Book as expired, at the end of a day, what may not be picked for any later one."""
        while self._expiring and self._expiring[0][0] <= day:
            _, lot = heapq.heappop(self._expiring)
            self.book("expired", StockRow(day, 0.0), lot, -self.floor.pounds(lot))

    def known_item(self, row: StockRow) -> StockLot | None:
        """Return the lot that last came in of the row's item, if any ever did."""
        return self.known_items.get(item_key(row.item)) if row.item else None

    def as_known(self, lot: StockLot) -> StockLot:
        """Return a new lot under the spelling that its item has had since it first came in."""
        known = self.known_items.get(item_key(lot.item))
        if known is None or known.item == lot.item or known.is_category != lot.is_category:
            return lot
        has_own_name = lot.item_name != lot.item
        return lot._replace(
            item=known.item, item_name=lot.item_name if has_own_name else known.item
        )


def _unless_dust(pounds: float) -> float:
    return rounded_lb(pounds) if pounds >= DUST_LB else 0.0


def by_day(rows: Iterable[StockRow]) -> dict[date, list[StockRow]]:
    """Return each day's rows, in an order that does not depend on the files that hold them."""
    days = defaultdict(list)
    for row in sorted(rows, key=_by_contents):
        days[row.day].append(row)
    return days


def _by_contents(row: StockRow) -> tuple[object, ...]:
    food = (row.item, row.category, row.storage, row.program, row.best_before or date.min)
    return (row.agency_id, *food, row.pounds, row.case_lb, row.item_name, row.reason)
