"""The lots on the warehouse floor, and the arithmetic of whole cases."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from foodbank.reconcile.items import item_key
from foodbank.warehouse_records import PickLine, StockLot

# Less than this is what division leaves over, such as a third of 1,000 lb taken three times.
DUST_LB = 0.005


def rounded_lb(pounds: float) -> float:
    """Return the pounds as the journal keeps them, so that sums come out alike in any order."""
    return round(pounds, 6) + 0.0


def whole_units(pounds: float, unit_lb: float) -> int:
    """Return how many whole cases, or steps of loose food, these pounds make."""
    return max(math.floor((pounds + DUST_LB) / unit_lb), 0)


class Floor:
    """Pounds by lot, found by item. A lot that is used up is no longer listed."""

    def __init__(self, pounds: Mapping[StockLot, float]) -> None:
        self._by_item: dict[str, dict[StockLot, float]] = {}
        for lot, lb in pounds.items():
            self.add(lot, lb)

    def add(self, lot: StockLot, pounds: float) -> None:
        """Put pounds into a lot, or take them out if they are negative."""
        lots = self._by_item.setdefault(item_key(lot.item), {})
        if (total := rounded_lb(lots.get(lot, 0.0) + pounds)) > 0:
            lots[lot] = total
        else:
            lots.pop(lot, None)

    def pounds(self, lot: StockLot) -> float:
        """Return the pounds of one lot."""
        return self._by_item.get(item_key(lot.item), {}).get(lot, 0.0)

    def of_item(self, item: str) -> list[StockLot]:
        """Return an item's lots, the earliest date first."""
        return sorted(self._by_item.get(item_key(item), ()))

    def of_kind(self, kind: str | None, program: str | None = None) -> list[StockLot]:
        """Return the lots of a kind and a program, the earliest date first. None stands for any."""
        return sorted(
            lot
            for lots in self._by_item.values()
            for lot in lots
            if kind in (None, lot.kind) and program in (None, lot.program)
        )

    def as_dict(self) -> dict[StockLot, float]:
        """Return the pounds of every lot."""
        return {lot: lb for lots in self._by_item.values() for lot, lb in lots.items()}

    def contents(self, lots: Iterable[StockLot]) -> list[PickLine]:
        """Return these lots, each with its pounds."""
        return [PickLine(lot, self.pounds(lot)) for lot in lots]


def in_turn(lines: Iterable[PickLine], wanted_lb: float) -> Iterator[PickLine]:
    """Yield the pounds to take from each line, using one up before the next is touched."""
    for lot, pounds in lines:
        if wanted_lb < DUST_LB:
            return
        if pounds > 0:
            taken_lb = pounds if pounds < wanted_lb + DUST_LB else wanted_lb
            yield PickLine(lot, taken_lb)
            wanted_lb = rounded_lb(wanted_lb - taken_lb)


def spread(lines: Sequence[PickLine], wanted_lb: float) -> list[PickLine]:
    """Return the pounds to take from each line, in proportion to its own and at most those.

    Shares are whole cases, so that a guess does not leave a broken case in every lot. What that
    leaves over comes from the first lines.
    """
    total_lb = sum(line.pounds for line in lines)
    if wanted_lb >= total_lb:
        return list(lines)
    shares = []
    for lot, pounds in lines:
        share_lb = wanted_lb * pounds / total_lb
        if lot.case_lb:
            share_lb = min(whole_units(share_lb, lot.case_lb) * lot.case_lb, pounds)
        shares.append(rounded_lb(share_lb))
    over_lb = wanted_lb - sum(shares)
    for at, line in enumerate(lines):
        more_lb = min(max(over_lb, 0.0), line.pounds - shares[at])
        shares[at] = rounded_lb(shares[at] + more_lb)
        over_lb -= more_lb
    return [PickLine(line.lot, lb) for line, lb in zip(lines, shares, strict=True) if lb > 0]
