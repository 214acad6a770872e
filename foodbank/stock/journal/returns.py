"""Check what an agency returns against what it was sent."""

from collections.abc import Sequence
from datetime import timedelta

from foodbank.pounds import total_lb
from foodbank.reconcile.items import item_key
from foodbank.stock.journal.floor import DUST_LB
from foodbank.stock.journal.movements import Journal
from foodbank.warehouse_records import StockLot, StockRow

# An agency hands its food out within weeks, so a return is of what it got in this time.
RETURNED_WITHIN = timedelta(days=90)


def check_return(journal: Journal, row: StockRow, returned: Sequence[StockLot]) -> None:
    """Warn if a return that was booked into these lots is of more than its agency had.

    It is compared by item, or by kind where the row or the stock names no item. Its day's shipments
    must have been booked.
    """
    by_kind = not row.item or any(lot.is_category for lot in returned)

    def food_of(lot: StockLot) -> str:
        return lot.kind if by_kind else item_key(lot.item)

    foods = set(map(food_of, returned))
    kept_lb = -total_lb(
        moved.pounds
        for moved in journal.shipped_to[row.agency_id]
        if row.day - moved.day <= RETURNED_WITHIN and food_of(moved.lot) in foods
    )
    if returned and kept_lb < -DUST_LB:
        name = returned[0].kind if by_kind else returned[0].item
        journal.findings.returned_too_much(row, name, had_lb=max(kept_lb - row.pounds, 0.0))
