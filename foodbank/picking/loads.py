"""A pick list while it is filled, and the piles of stock that it is filled from."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from foodbank.picking.calendars import Delivery
from foodbank.reconcile.items import item_key
from foodbank.stock.journal.floor import DUST_LB, rounded_lb, whole_units
from foodbank.warehouse_records import PickLine, PickList, StockLot


@dataclass
class Stack:
    """The whole cases of one lot that are still to be picked."""

    lot: StockLot
    last_pick_day: date
    units: int


@dataclass
class Pile:
    """One item in one size of case. Its stacks stand in order of date, and go in that order."""

    item_key: str
    unit_lb: float  # one case, or one step of food that ships by the pound
    stacks: list[Stack]

    @property
    def pounds(self) -> float:
        """Return the pounds that are still to be picked."""
        return self.unit_lb * sum(stack.units for stack in self.stacks)

    def lasts_until(self, day: date) -> bool:
        """Return whether any of it may be picked for this day."""
        return bool(self.stacks) and self.stacks[-1].last_pick_day >= day


def piles_of(stacks: list[tuple[Stack, float]]) -> list[Pile]:
    """Return stacks, each given with its unit, as piles in order of their earliest date."""
    piles: dict[tuple[str, float], Pile] = {}
    for stack, unit_lb in sorted(stacks, key=lambda each: (each[0].last_pick_day, each[0].lot)):
        key = item_key(stack.lot.item), unit_lb
        piles.setdefault(key, Pile(*key, [])).stacks.append(stack)
    return list(piles.values())


@dataclass(eq=False)
class Load:
    """What has been picked so far for one delivery."""

    delivery: Delivery
    total_lb: float = 0.0
    stored_lb: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    full_limits: set[str] = field(default_factory=set)
    is_served: bool = False  # It has its minimum, and its agency is owed no more than that.
    # A case does not show an assumed date, so all such lots of an item share one line.
    _lines: dict[tuple[object, ...], PickLine] = field(default_factory=dict)

    def room_lb(self, storage: str) -> float:
        """Return how many more pounds of this storage the delivery may hold."""
        return max(min(self._room_in_all(), self._room_in(storage)), 0.0)

    def accepts(self, pile: Pile) -> bool:
        """Return whether the agency takes this item, and some of it is good on its day."""
        return pile.item_key not in self.delivery.declined and pile.lasts_until(self.delivery.day)

    def may_take_single_case(self, storage: str, case_lb: float) -> bool:
        """Return whether one case may go: it passes no limit but one that it has to itself."""
        most_stored_lb = self.delivery.most_lb_by_storage[storage]
        is_alone = not self.total_lb and self.delivery.most_lb > 0
        is_alone_in_storage = not self.stored_lb[storage] and most_stored_lb > 0
        return (is_alone or case_lb <= self._room_in_all()) and (
            is_alone_in_storage or case_lb <= self._room_in(storage)
        )

    def units_that_fit(self, storage: str, unit_lb: float, wanted_lb: float) -> int:
        """Return the most whole units that pass neither the wanted pounds nor a limit."""
        return whole_units(min(wanted_lb, self.room_lb(storage)), unit_lb)

    def take(self, pile: Pile, units: int) -> float:
        """Pick up to so many units that are good on the delivery's day. Return their pounds."""
        if pile.item_key in self.delivery.declined:
            return 0.0
        taken_lb = 0.0
        for stack in pile.stacks:
            if units and stack.last_pick_day >= self.delivery.day:
                from_stack = min(units, stack.units)
                stack.units -= from_stack
                units -= from_stack
                self._add(stack.lot, pile.item_key, from_stack * pile.unit_lb)
                taken_lb += from_stack * pile.unit_lb
        pile.stacks = [stack for stack in pile.stacks if stack.units]
        return taken_lb

    def note_if_full(self, storage: str, unit_lb: float) -> None:
        """Note the limit that leaves no room for one more unit of food that is owed."""
        if self._room_in(storage) < unit_lb - DUST_LB:
            self.full_limits.add(storage)
        elif self._room_in_all() < unit_lb - DUST_LB:
            self.full_limits.add("capacity")

    def as_pick_list(self) -> PickList:
        """Return the finished list."""
        delivery = self.delivery
        lines = sorted(self._lines.values(), key=lambda line: (line.lot.line, line.lot.item, line))
        return PickList(
            agency_id=delivery.agency_id,
            agency_name=delivery.agency_name,
            day=delivery.day,
            lines=tuple(PickLine(lot, rounded_lb(pounds)) for lot, pounds in lines),
            most_lb=None if math.isinf(delivery.most_lb) else rounded_lb(delivery.most_lb),
            full_limits=tuple(sorted(self.full_limits)),
        )

    def _add(self, lot: StockLot, key: str, pounds: float) -> None:
        stated_day = lot.last_day if lot.is_date_stated else None
        line_key = (key, lot.kind, lot.program, lot.case_lb, stated_day)
        earlier = self._lines.get(line_key, PickLine(lot, 0.0))
        self._lines[line_key] = PickLine(min(earlier.lot, lot), earlier.pounds + pounds)
        self.total_lb += pounds
        self.stored_lb[lot.storage] += pounds

    def _room_in_all(self) -> float:
        return self.delivery.most_lb - self.total_lb

    def _room_in(self, storage: str) -> float:
        return self.delivery.most_lb_by_storage[storage] - self.stored_lb[storage]
