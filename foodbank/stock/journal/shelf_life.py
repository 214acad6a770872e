"""What kind of food a row is, and until which day a lot may go out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from foodbank.reconcile.items import LONGEST_ITEM, item_key
from foodbank.stock.categories import names_goods
from foodbank.stock.kinds import OTHER, FoodKind, InventorySettings
from foodbank.stock.sorting import Food, Sorter, sorter_for
from foodbank.warehouse_records import NEVER_EXPIRES, SeenLot, StockLot, StockRow

# Food that no round has seen waits this long past its assumed date. That covers an export that
# comes weeks late, and keeps last year's lettuce off the first pick lists.
LONGEST_WAIT_FOR_A_ROUND = timedelta(days=60)


def as_seen(lot: StockLot) -> SeenLot:
    """Return the mark by which a round remembers this lot."""
    return SeenLot(lot.last_day, item_key(lot.item))


@dataclass(frozen=True)
class ShelfLife:
    """Sorts rows into lots and dates them, under the settings that each month keeps."""

    inventory_of: Callable[[date], InventorySettings]
    # For each lot with an assumed date, the last delivery day of the first round that saw it.
    first_seen: Mapping[SeenLot, date]
    # Food that came by this day was seen by a round while `deliveries` was still off.
    seen_before_deliveries: date = date.min

    def kind_of(self, row: StockRow) -> FoodKind:
        """Return the kind that a row's category and storage give, which may be `other`."""
        return self._sorter(row).kind_of(row.category, row.storage)

    def named_kind(self, row: StockRow) -> FoodKind | None:
        """Return the row's kind, or None if its words name none."""
        return self._sorter(row).named_kind(row.category, row.storage)

    def named_program(self, row: StockRow) -> str | None:
        """Return the row's program, which is empty for ordinary food, or None if it says none."""
        return self._sorter(row).named_program(row.program)

    def new_lot(self, row: StockRow, known: StockLot | None = None) -> StockLot:
        """Return the lot for food that comes in with a row.

        `known` is an earlier lot of its item, which says what the row leaves blank.
        """
        known_food = None
        if known:
            known_kind = self._kind_named(known.kind, known.storage, row.day.replace(day=1))
            known_food = Food(known_kind, known.program)
        food = self._sorter(row).coming_in(row.category, row.storage, row.program, known_food)
        kind = food.kind
        item = known.item if known else row.item or row.category[:LONGEST_ITEM] or kind.name
        keeps = not row.best_before and kind == OTHER["dry"] and _is_no_food(row, known)
        return StockLot(
            last_day=NEVER_EXPIRES if keeps else food.last_day(row.day, row.best_before),
            item=item,
            kind=kind.name,
            program=food.program,
            case_lb=row.case_lb or (known.case_lb if known else 0.0),
            is_date_stated=row.best_before is not None,
            origin=row.day.replace(day=1),
            storage=kind.storage,
            item_name=row.item_name or (known.item_name if known else item),
            is_category=known.is_category if known else not row.item,
        )

    def last_pick_day(self, lot: StockLot, serving_until: date | None = None) -> date:
        """Return the last day for which a lot may be picked. It expires at the end of that day.

        A stated date holds, with its kind's days of grace. An assumed one is only a guess, so
        the lot lasts at least through the deliveries of the first round that sees it.
        `serving_until` is the last delivery day of a round that is looking at the lot now.
        """
        kind = self._kind_named(lot.kind, lot.storage, lot.origin)
        if lot.is_date_stated:
            return _days_after(lot.last_day, timedelta(kind.grace_days))
        if lot.last_day - timedelta(kind.shelf_life_days) <= self.seen_before_deliveries:
            return lot.last_day
        first_served_until = self.first_seen.get(as_seen(lot), serving_until)
        if first_served_until is None:
            return _days_after(lot.last_day, LONGEST_WAIT_FOR_A_ROUND)
        return max(lot.last_day, first_served_until)

    def _sorter(self, row: StockRow) -> Sorter:
        return sorter_for(self.inventory_of(row.day.replace(day=1)))

    def _kind_named(self, name: str, storage: str, period: date) -> FoodKind:
        kinds = self.inventory_of(period).kinds
        return next((kind for kind in kinds if kind.name == name), FoodKind(name, storage, 0))


def _is_no_food(row: StockRow, known: StockLot | None) -> bool:
    """Say whether a row that no kind takes is of goods such as diapers, which do not expire."""
    if known and known.last_day == NEVER_EXPIRES:
        return True
    return any(map(names_goods, (row.category, row.item_name, row.item)))


def _days_after(day: date, days: timedelta) -> date:
    """Some systems write 9999-12-31 for food that never expires."""
    return min(day, date.max - days) + days
