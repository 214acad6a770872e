"""The warehouse's records that cross folders. An empty program is none."""

from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from foodbank.pounds import total_lb

MovementType = Literal["received", "shipped", "discarded", "expired", "counted"]
# The reason of a movement that counts in food which left though the books did not have it.
NEVER_RECEIVED = "never received"
# The last day of goods that do not expire.
NEVER_EXPIRES = date.max


class FoodLine(NamedTuple):
    """One kind of food under one program. Orders and balances are kept by it."""

    kind: str
    program: str


class Account(NamedTuple):
    """What one balance is kept for."""

    agency_id: str
    kind: str
    program: str


class StockLot(NamedTuple):
    """Food on the floor that is alike in all that matters. Lots sort by their last day."""

    last_day: date  # on which it is in date
    item: str
    kind: str
    program: str
    case_lb: float  # 0 for food that ships by the pound
    is_date_stated: bool  # If not, the last day rests on an assumed shelf life.
    origin: date  # the month in which it came
    storage: str
    item_name: str
    is_category: bool  # Food with no item has its category as its `item`.

    @property
    def line(self) -> FoodLine:
        """Return the lot's kind and program."""
        return FoodLine(self.kind, self.program)


class ClaimedLot(NamedTuple):
    """A lot on hand, with the claims on it. What none of them takes is free."""

    lot: StockLot
    on_hand_lb: float
    reserved_lb: float = 0.0  # by pick lists whose day is still to come
    held_lb: float = 0.0  # by `held_items`
    owed_lb: float = 0.0


class StockRow(NamedTuple):
    """A receipt, shipment, discard or count as its file gave it. Missing text is empty."""

    day: date
    pounds: float
    item: str = ""
    item_name: str = ""
    category: str = ""
    storage: str = ""
    program: str = ""
    case_lb: float = 0.0
    best_before: date | None = None
    agency_id: str = ""
    reason: str = ""
    file_name: str = ""
    batch_id: int | None = None
    row_number: int | None = None


class ItemWords(NamedTuple):
    """What a receipt or a count calls an item. Missing text is empty."""

    item: str
    item_name: str
    category: str


class SlipOrder(NamedTuple):
    """An order made while `deliveries` was off. It counts as delivered on its round's last day."""

    day: date
    account: Account
    pounds: float


class Movement(NamedTuple):
    """One entry of the stock journal. Pounds that come in are positive."""

    day: date
    movement: MovementType
    lot: StockLot
    pounds: float
    agency_id: str | None = None
    paid: FoodLine | None = None  # the agency's balance that a shipment counts against
    reason: str | None = None
    batch_id: int | None = None
    row_number: int | None = None


class StockWarning(NamedTuple):
    """Something in the journal that a person should look into."""

    day: date
    topic: str
    message: str


class JournalSource(NamedTuple):
    """Something that the journal was written from, and the first day that it bears on."""

    name: str
    version: str
    first_day: date


class PickLine(NamedTuple):
    """One item of a pick list. Its food comes from `lot`, and then from the item's later lots."""

    lot: StockLot
    pounds: float

    @property
    def program(self) -> str:
        """Return the program of the line's food."""
        return self.lot.program

    @property
    def cases(self) -> int | None:
        """Return the line's whole cases, or None for food that ships by the pound."""
        return round(self.pounds / self.lot.case_lb) if self.lot.case_lb else None


@dataclass(frozen=True)
class PickList:
    """What one agency gets on one day."""

    agency_id: str
    agency_name: str
    day: date
    lines: tuple[PickLine, ...]
    most_lb: float | None = None  # that one delivery may hold
    full_limits: tuple[str, ...] = ()  # "capacity", or storages, that kept owed food off the list
    is_confirmed: bool = False

    @property
    def pounds(self) -> float:
        """Return the weight of the whole list."""
        return total_lb(line.pounds for line in self.lines)

    @property
    def order_id(self) -> str:
        """Return the name by which a shipments file knows this list."""
        return f"{self.day:%Y%m%d}-{self.agency_id}"


class ServedDays(NamedTuple):
    """The days for which one round wrote pick lists."""

    run_id: int
    through: date
    first_list_day: date
    last_list_day: date
    last_delivery_date: date  # that it served, whether or not anyone came then


class SeenLot(NamedTuple):
    """How a round remembers a lot that it has seen. A corrected weight or name is no new lot."""

    last_day: date
    item_key: str


class BatchDay(NamedTuple):
    """A day on which a batch of a file has rows."""

    batch_id: int
    day: date
    is_returns_only: bool


class RowsAhead(NamedTuple):
    """A file of shipments that had so many rows after a day, before that day was over."""

    file_name: str
    after_date: date
    row_count: int


class Expiry(NamedTuple):
    """Food that a round lists as past its date, or as about to be."""

    lot: StockLot
    pounds: float
    is_past: bool


class RoundBalance(NamedTuple):
    """How a round moved one balance. `owed_lb` is what is left after its lists."""

    account: Account
    ordered_lb: float
    lapsed_lb: float
    picked_lb: float
    owed_lb: float


@dataclass(frozen=True)
class RoundDeliveries:
    """All that a round adds to its orders. Once issued, it never changes."""

    last_delivery_date: date
    lists: list[PickList]
    balances: list[RoundBalance]
    expiries: list[Expiry]
    seen: set[SeenLot]  # the lots on the floor whose dates are assumed
    warnings: list[str]  # which are given once, and not stored
