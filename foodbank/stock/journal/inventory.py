"""The stock as people ask about it: by kind, by item, and by what expires next."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from datetime import date

from foodbank.model.network import STORAGES
from foodbank.pounds import total_lb
from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks
from foodbank.warehouse_records import FoodLine, StockLot


@dataclass(frozen=True)
class KindStock:
    """One kind and program. What is neither on a list nor owed is free for the next round."""

    kind: str
    program: str | None
    on_hand_lb: float
    reserved_lb: float  # on pick lists whose day is still to come
    owed_lb: float  # after those lists. It is more than there is after a loss.
    free_lb: float
    last_day: date | None  # the earliest among the food on no list
    expiring_lb: float  # with that last day
    advanced_lb: float  # sent to agencies ahead of their orders. `owed_lb` is less by this much.
    held_lb: float  # of `held_items`, on no list. It is never free.


@dataclass(frozen=True)
class ItemStock:
    """One item, or one stated date of it. Balances are kept by kind, so no item is owed."""

    item: str
    item_name: str
    kind: str
    storage: str
    program: str | None
    case_lb: float | None
    cases: float | None
    on_hand_lb: float
    reserved_lb: float
    last_day: date  # the earliest
    is_date_stated: bool
    is_held: bool


def stock_by_kind(books: StockBooks) -> list[KindStock]:
    """Return each kind and program that is on hand or owed."""
    free_lb = balances.free_lb(books.pickable_lb, books.owed_lb, books.agency_names)
    owed_lb = balances.net_owed_lb(books.owed_lb, books.agency_names)
    advanced_lb = balances.advanced_lb(books.owed_lb, books.agency_names)
    lots_of = {lots[0].line: lots for lots in _grouped(books.on_hand_lb, lambda lot: lot.line)}
    lines: set[FoodLine] = {*lots_of, *advanced_lb}
    rows = []
    for line in sorted(lines):
        lots = lots_of.get(line, [])
        staying = [lot for lot in lots if lot in books.unreserved_lb]
        last_day = staying[0].last_day if staying else None
        first_to_expire = (lot for lot in staying if lot.last_day == last_day)
        rows.append(
            KindStock(
                kind=line.kind,
                program=line.program or None,
                on_hand_lb=total_lb(books.on_hand_lb[lot] for lot in lots),
                reserved_lb=total_lb(books.reserved_lb[lot] for lot in lots),
                owed_lb=owed_lb.get(line, 0.0),
                free_lb=free_lb.get(line, 0.0),
                last_day=last_day,
                expiring_lb=total_lb(books.unreserved_lb[lot] for lot in first_to_expire),
                advanced_lb=advanced_lb.get(line, 0.0),
                held_lb=total_lb(books.unreserved_lb[lot] for lot in staying if books.is_held(lot)),
            )
        )
    return rows


def stock_by_item(books: StockBooks) -> list[ItemStock]:
    """Return what can be told apart on the racks, in order of storage and item."""

    def as_on_the_rack(lot: StockLot) -> Hashable:
        return lot.item, lot.line, lot.case_lb, lot.last_day if lot.is_date_stated else None

    rows = []
    for lots in _grouped(books.on_hand_lb, as_on_the_rack):
        lot, on_hand_lb = lots[0], total_lb(books.on_hand_lb[each] for each in lots)
        rows.append(
            ItemStock(
                item=lot.item,
                item_name=lot.item_name,
                kind=lot.kind,
                storage=lot.storage,
                program=lot.program or None,
                case_lb=lot.case_lb or None,
                cases=round(on_hand_lb / lot.case_lb, 3) if lot.case_lb else None,
                on_hand_lb=on_hand_lb,
                reserved_lb=total_lb(books.reserved_lb[each] for each in lots),
                last_day=lot.last_day,
                is_date_stated=lot.is_date_stated,
                is_held=books.is_held(lot),
            )
        )
    return sorted(rows, key=lambda row: (STORAGES.index(row.storage), row.item, row.last_day))


def _grouped(lots: Iterable[StockLot], key: Callable[[StockLot], Hashable]) -> list[list[StockLot]]:
    """Return the lots in groups, each in order of date."""
    groups = defaultdict(list)
    for lot in sorted(lots):
        groups[key(lot)].append(lot)
    return list(groups.values())
