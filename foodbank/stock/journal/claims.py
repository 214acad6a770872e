"""Each lot on hand, with the claims on it: pick lists, holds and what agencies are owed."""

from foodbank.stock.journal import balances
from foodbank.stock.journal.books import StockBooks
from foodbank.stock.journal.floor import rounded_lb
from foodbank.warehouse_records import ClaimedLot


def claimed_lots(books: StockBooks) -> list[ClaimedLot]:
    """Return the lots on hand, the earliest date first.

    Agencies are owed kinds and not items. What they are owed is put down to the lots that would be
    picked for it, which are those that expire first.
    """
    uncovered_lb = balances.net_owed_lb(books.owed_lb, books.agency_names)
    lots = []
    for lot, on_hand_lb in sorted(books.on_hand_lb.items()):
        pickable_lb = books.pickable_lb.get(lot, 0.0)
        owed_lb = min(pickable_lb, uncovered_lb.get(lot.line, 0.0))
        uncovered_lb[lot.line] = rounded_lb(uncovered_lb.get(lot.line, 0.0) - owed_lb)
        lots.append(
            ClaimedLot(
                lot,
                on_hand_lb=on_hand_lb,
                reserved_lb=books.reserved_lb[lot],
                held_lb=rounded_lb(books.unreserved_lb.get(lot, 0.0) - pickable_lb),
                owed_lb=owed_lb,
            )
        )
    return lots
