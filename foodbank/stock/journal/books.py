"""The warehouse's books at the end of one day: what is on hand, what is owed, what is free."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from foodbank.errors import DataError
from foodbank.reconcile.items import item_key
from foodbank.stock.journal import balances
from foodbank.stock.journal.floor import rounded_lb
from foodbank.stock.journal.movements import Journal
from foodbank.warehouse_records import (
    Account,
    BatchDay,
    JournalSource,
    PickList,
    StockLot,
    StockWarning,
)

# A large food bank has a few thousand items in stock. Far more means that a column of receipt
# or pallet numbers was taken for the item.
MOST_ITEMS = 20_000


@dataclass(frozen=True, eq=False)
class JournalUpdate:
    """The part of the journal that had to be written anew, and what the whole now rests on."""

    first_day: date
    through: date
    journal: Journal  # with the movements from `first_day` on, and the floor at the end
    warnings: list[StockWarning]
    sent_lb: dict[Account, float]  # since the journal began
    sources: list[JournalSource]
    batch_days: list[BatchDay]
    confirmed: dict[int, date | None]  # by run, the day up to which shipments replace its lists
    open_lists: list[PickList]  # those for days after `through`


@dataclass(frozen=True, eq=False)
class StockBooks:
    """The stock and the balances. Lists whose day is still to come count as sent."""

    update: JournalUpdate
    owed_lb: dict[Account, float]
    agency_names: Mapping[str, str]  # of the agencies that orders are made for now
    held_items: Collection[str] = ()  # as the settings write them

    @cached_property
    def on_hand_lb(self) -> dict[StockLot, float]:
        """Return the pounds of each lot on the floor."""
        return self.update.journal.floor.as_dict()

    @cached_property
    def unreserved_lb(self) -> dict[StockLot, float]:
        """Return the pounds of each lot that no open list will take."""
        return balances.unreserved_lb(self.on_hand_lb, self.update.open_lists)

    @cached_property
    def pickable_lb(self) -> dict[StockLot, float]:
        """Return the pounds of each lot that no open list will take, and that are not held."""
        return {lot: lb for lot, lb in self.unreserved_lb.items() if not self.is_held(lot)}

    def is_held(self, lot: StockLot) -> bool:
        """Return whether a lot is of an item that may not be offered or picked."""
        return item_key(lot.item) in self._held_keys

    @cached_property
    def _held_keys(self) -> set[str]:
        return set(map(item_key, self.held_items))

    @cached_property
    def reserved_lb(self) -> dict[StockLot, float]:
        """Return the pounds of each lot that open lists will take."""
        left = self.unreserved_lb
        return {lot: rounded_lb(lb - left.get(lot, 0.0)) for lot, lb in self.on_hand_lb.items()}


def require_few_enough_items(items: Collection[str]) -> None:
    """Raise DataError if a round would have more items to pick from than it can take."""
    if (found := len(set(map(item_key, items)))) > MOST_ITEMS:
        raise DataError(
            f"There are {found:,} items in stock, and a round can take {MOST_ITEMS:,}. If the "
            "column that is read as the item holds receipt or pallet numbers, choose another with "
            "`foodbank map FILE --kind donations`."
        )
