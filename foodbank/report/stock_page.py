"""The page of the stock, stock.html: what is on hand, whose it is, and when it expires."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from foodbank.pounds import total_lb
from foodbank.records import Run
from foodbank.report.run_kinds import folder_of
from foodbank.report.sentences import reserve_notices
from foodbank.report.site import Page
from foodbank.warehouse_records import NEVER_EXPIRES, Account, ClaimedLot, FoodLine, StockLot
from foodbank.words import food

# Each span of time left, with the most days that food in it has until its last day.
_SPANS = {
    "Its date has passed": -1,
    "Within 7 days": 7,
    "In 8 to 14 days": 14,
    "In 15 to 30 days": 30,
    "In 31 to 90 days": 90,
}
_LATER, _NEVER = "Later", "Does not expire"
# Food on no list is named one by one if it has no more days left than this.
SOON_DAYS = 14
MOST_NAMED = 12  # of that food, and of the agencies that are owed most
_Key = TypeVar("_Key", bound=Hashable)


@dataclass(frozen=True)
class StockPicture:
    """The stock at the end of one day. A stock that is kept by the ledger has only its lots."""

    day: date
    lots: Sequence[ClaimedLot]
    latest_run: Run | None
    is_by_item: bool
    owed_lb: Mapping[FoodLine, float] = field(default_factory=dict)  # less advances
    balances_lb: Mapping[Account, float] = field(default_factory=dict)
    agency_names: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    latest_round: Run | None = None  # whose pick lists the page links to


class Sums(NamedTuple):
    """Some lots taken together. `lot` is the one that expires first, if there is any."""

    lot: StockLot | None
    on_hand_lb: float
    reserved_lb: float
    held_lb: float
    owed_lb: float

    @classmethod
    def of(cls, lots: Sequence[ClaimedLot]) -> "Sums":
        """Return the sums of these lots."""
        return cls(
            min((each.lot for each in lots), default=None),
            *(total_lb(getattr(each, name) for each in lots) for name in cls._fields[1:]),
        )

    @property
    def unlisted_lb(self) -> float:
        """The pounds that are on no pick list."""
        return total_lb([self.on_hand_lb, -self.reserved_lb])

    @property
    def free_lb(self) -> float:
        """The pounds that the next round may share out."""
        return max(total_lb([self.unlisted_lb, -self.held_lb, -self.owed_lb]), 0.0)


class Creditor(NamedTuple):
    """An agency that is owed food."""

    agency_id: str
    agency_name: str
    owed_lb: float
    lb_by_food: list[tuple[str, float]]  # the most first


def stock_page(picture: StockPicture) -> Page:
    """Return the page of this stock."""
    kinds = _by_kind(picture)
    in_stock = Sums.of(picture.lots)
    total = in_stock._replace(owed_lb=total_lb(picture.owed_lb.values()))
    creditors = _creditors(picture)
    return Page(
        "stock.html",
        stock=picture,
        total=total,
        free_lb=in_stock.free_lb,
        lacking_lb=total_lb([total.owed_lb, -in_stock.owed_lb]),
        reserve=reserve_notices(picture.latest_run),
        round_folder=picture.latest_round and folder_of(picture.latest_round),
        kinds=kinds,
        spans=_by_time_left(picture),
        expiring=_expiring_soon(picture),
        creditors=creditors,
        advanced_lb=total_lb([*(each.owed_lb for each in creditors), -total.owed_lb]),
        items=_by_item(picture.lots) if picture.is_by_item else [],
        soon_days=SOON_DAYS,
        most_named=MOST_NAMED,
    )


def _grouped(lots: Iterable[ClaimedLot], key: Callable[[StockLot], _Key]) -> dict[_Key, Sums]:
    groups = defaultdict(list)
    for each in lots:
        groups[key(each.lot)].append(each)
    return {name: Sums.of(group) for name, group in groups.items()}


def _by_kind(picture: StockPicture) -> dict[FoodLine, Sums]:
    """Return each kind and program with all that is owed of it, whether or not that is on hand."""
    on_hand = _grouped(picture.lots, lambda lot: lot.line)
    lines = {*on_hand, *(line for line, pounds in picture.owed_lb.items() if pounds)}
    return {
        line: on_hand.get(line, Sums.of([]))._replace(owed_lb=picture.owed_lb.get(line, 0.0))
        for line in sorted(lines)
    }


def _by_item(lots: Iterable[ClaimedLot]) -> list[Sums]:
    items = _grouped(lots, lambda lot: (lot.line, lot.item.casefold(), lot.item, lot.case_lb))
    return [items[key] for key in sorted(items)]


def _by_time_left(picture: StockPicture) -> dict[str, Sums]:
    def span_of(lot: StockLot) -> str:
        if lot.last_day == NEVER_EXPIRES:
            return _NEVER
        days_left = (lot.last_day - picture.day).days
        return next((name for name, most in _SPANS.items() if days_left <= most), _LATER)

    spans = _grouped(picture.lots, span_of)
    return {name: spans[name] for name in (*_SPANS, _LATER, _NEVER) if name in spans}


def _expiring_soon(picture: StockPicture) -> list[Sums]:
    """Return the food on no list that has few days left, by last day and then the most first."""
    soon = [each for each in picture.lots if (each.lot.last_day - picture.day).days <= SOON_DAYS]
    groups = _grouped(soon, lambda lot: (lot.last_day, lot.item, lot.line))
    in_order = sorted(groups, key=lambda key: (key[0], -groups[key].unlisted_lb, key))
    return [groups[key] for key in in_order if groups[key].unlisted_lb > 0]


def _creditors(picture: StockPicture) -> list[Creditor]:
    """Return each agency that is owed food, the one that is owed most first."""
    owed = defaultdict(list)
    for account, pounds in sorted(picture.balances_lb.items()):
        if pounds > 0:
            owed[account.agency_id].append((food(account.kind, account.program), pounds))
    creditors = [
        Creditor(
            agency_id,
            picture.agency_names.get(agency_id, agency_id),
            total_lb(pounds for _, pounds in foods),
            sorted(foods, key=lambda each: -each[1]),
        )
        for agency_id, foods in owed.items()
    ]
    return sorted(creditors, key=lambda each: -each.owed_lb)
