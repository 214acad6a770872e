"""Pay out the balances as pick lists, in whole cases.

Kinds are picked one by one, the shortest-lived first, so that fresh food has first call on a
delivery's room. For each kind and program `shares.py` says how many pounds a delivery should get,
and this module chooses the items and cases that make them up.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from foodbank.picking.calendars import Delivery
from foodbank.picking.loads import Load, Pile, Stack, piles_of
from foodbank.picking.shares import shares_lb
from foodbank.stock.journal.floor import DUST_LB, whole_units
from foodbank.warehouse_records import Account, PickList, StockLot

# A picker walks to every line, and an agency cannot live on one item.
ITEMS_OF_A_KIND = 3
# A share is not split into lines that are smaller than about half a case.
SMALLEST_PORTION_LB = 12.0
# Nobody should walk for less fresh food than this. The share stays owed, and others take the food.
SMALLEST_FRESH_SHARE_LB = 5.0
# For variety, an item of the agency's last list gives way to any of this many next-oldest items.
ITEMS_LOOKED_AHEAD = 12


@dataclass(frozen=True)
class PickingRules:
    """What a round's picking depends on, beside the stock and the balances."""

    last_pick_day: Callable[[StockLot], date]
    last_delivery_date: date
    next_last_delivery_date: date  # Food that does not last through this day all goes now.
    shelf_life_days: Mapping[str, int]  # by kind
    step_lb: float  # in which food with no case weight ships
    last_items: Mapping[str, Collection[str]]  # the keys of the items on each agency's last list


class _Food(NamedTuple):
    kind: str
    storage: str
    program: str


def pick(
    stock_lb: Mapping[StockLot, float],
    owed_lb: Mapping[Account, float],
    deliveries: Sequence[Delivery],
    rules: PickingRules,
) -> list[PickList]:
    """Return a pick list for each delivery that gets anything, in order of day and agency."""
    loads = [Load(delivery) for delivery in deliveries]
    stacks = _stacks_by_food(stock_lb, rules)
    owed_by_line: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for account, pounds in owed_lb.items():
        owed_by_line[account.kind, account.program][account.agency_id] = pounds

    def turn(food: _Food) -> tuple[int, str, bool, _Food]:
        """Within a kind, program food goes first, since fewer agencies may take it."""
        return rules.shelf_life_days.get(food.kind, 0), food.kind, not food.program, food

    for food in sorted(stacks, key=turn):
        programs = [other.program for other in stacks if other.kind == food.kind]
        takers = [load for load in loads if load.delivery.takes(food.program)]
        items_wanted = {
            load: math.ceil(ITEMS_OF_A_KIND / sum(map(load.delivery.takes, programs)))
            for load in takers
        }
        owed = owed_by_line[food.kind, food.program]
        _Picker(food.storage, items_wanted, owed, rules).pick(stacks[food])
    return [load.as_pick_list() for load in loads if load.total_lb]


def _stacks_by_food(
    stock_lb: Mapping[StockLot, float], rules: PickingRules
) -> dict[_Food, list[tuple[Stack, float]]]:
    stacks = defaultdict(list)
    for lot, pounds in stock_lb.items():
        unit_lb = lot.case_lb or rules.step_lb
        if units := whole_units(pounds, unit_lb):
            stack = Stack(lot, rules.last_pick_day(lot), units)
            stacks[_Food(lot.kind, lot.storage, lot.program)].append((stack, unit_lb))
    return stacks


class _Picker:
    """Picks one kind and program for the deliveries that may take it."""

    def __init__(
        self,
        storage: str,
        items_wanted: Mapping[Load, int],
        owed_lb: dict[str, float],
        rules: PickingRules,
    ) -> None:
        self.storage, self.items_wanted, self.rules = storage, items_wanted, rules
        self.owed_lb = owed_lb  # by agency. It falls as food is picked.
        # In one day the largest go first. They use up the small lots, which spares others lines.
        self.loads = sorted(items_wanted, key=lambda x: (x.delivery.day, -x.delivery.need_lb))
        self.lines: Counter[Load] = Counter()

    def pick(self, stacks: list[tuple[Stack, float]]) -> None:
        """Send all the food that must go, and the food that keeps up to what is owed."""

        def good_until(first_day: date, before: date) -> list[Pile]:
            return piles_of([x for x in stacks if first_day <= x[0].last_pick_day < before])

        this_round, next_round = self.rules.last_delivery_date, self.rules.next_last_delivery_date
        pressing, fresh = good_until(date.min, this_round), good_until(this_round, next_round)
        keeps = piles_of([each for each in stacks if each[0].last_pick_day >= next_round])
        must_go = pressing + fresh
        must_go_lb = sum(pile.pounds for pile in must_go)
        stock_lb = must_go_lb + sum(pile.pounds for pile in keeps)
        shares = shares_lb(self.loads, self.storage, self.owed_lb, stock_lb, must_go_lb)
        unfilled_lb: dict[str, float] = defaultdict(float)  # It passes to the agency's next day.
        for load in self.loads:
            agency_id = load.delivery.agency_id
            wanted_lb = shares[load] + unfilled_lb[agency_id]
            for piles in (pressing, fresh):
                if wanted_lb >= SMALLEST_FRESH_SHARE_LB:
                    wanted_lb -= self._fill(load, piles, wanted_lb)
            wanted_lb -= self._fill(load, keeps, min(wanted_lb, self._owed(load)))
            unfilled_lb[agency_id] = wanted_lb
        is_short = sum(shares.values()) > stock_lb - DUST_LB
        self._give_single_cases(must_go + keeps, is_short)
        for pile in must_go:
            self._clear(pile)
        self._note_limits([pile.unit_lb for pile in must_go + keeps if pile.stacks], stacks)

    def _owed(self, load: Load) -> float:
        return self.owed_lb.get(load.delivery.agency_id, 0.0)

    def _take(self, load: Load, pile: Pile, units: int) -> float:
        taken_lb = load.take(pile, units) if units else 0.0
        self.owed_lb[load.delivery.agency_id] = self._owed(load) - taken_lb
        return taken_lb

    def _fill(self, load: Load, piles: list[Pile], wanted_lb: float) -> float:
        """Pick up to the wanted pounds from the oldest piles. Return the pounds picked.

        The first few items each give an equal portion. Those are then drawn on further, and
        another item is added only when they cannot give the rest.
        """
        piles[:] = [pile for pile in piles if pile.stacks]
        items_wanted = max(self.items_wanted[load] - self.lines[load], 1)
        portion_lb = max(wanted_lb / items_wanted, SMALLEST_PORTION_LB)
        left_lb = min(wanted_lb, load.room_lb(self.storage))
        at_first_lb = left_lb
        chosen: list[Pile] = []
        for pile in self._in_order_of_choice(load, piles):
            if pile.unit_lb > left_lb and not whole_units(left_lb, pile.unit_lb):
                continue
            is_enough_items = len(chosen) >= items_wanted
            if is_enough_items and left_lb < SMALLEST_PORTION_LB:
                break
            most_lb = min(max(portion_lb, pile.unit_lb), left_lb)
            if is_enough_items or pile.stacks[0].last_pick_day < self.rules.last_delivery_date:
                most_lb = left_lb  # What later deliveries could not take is not held back.
            if taken_lb := self._take(load, pile, whole_units(most_lb, pile.unit_lb)):
                left_lb -= taken_lb
                chosen.append(pile)
                if len(chosen) == items_wanted:
                    left_lb -= self._top_up(load, chosen, left_lb)
        left_lb -= self._top_up(load, chosen, left_lb)
        self.lines[load] += len(chosen)
        return at_first_lb - left_lb

    def _top_up(self, load: Load, piles: list[Pile], wanted_lb: float) -> float:
        taken_lb = 0.0
        for pile in piles:
            taken_lb += self._take(load, pile, whole_units(wanted_lb - taken_lb, pile.unit_lb))
        return taken_lb

    def _in_order_of_choice(self, load: Load, piles: list[Pile]) -> list[Pile]:
        """The oldest come first, but food that keeps is varied from the agency's last list."""
        if not piles or piles[0].stacks[0].last_pick_day < self.rules.next_last_delivery_date:
            return piles
        had = self.rules.last_items.get(load.delivery.agency_id, ())
        oldest = sorted(piles[:ITEMS_LOOKED_AHEAD], key=lambda pile: pile.item_key in had)
        return oldest + piles[ITEMS_LOOKED_AHEAD:]

    def _give_single_cases(self, piles: list[Pile], is_short: bool) -> None:
        """Give one more case to each delivery that is owed one which its share did not hold.

        Shares of a short stock leave parts of cases over, which go to those with none first. And a
        delivery that got nothing may have a limit of less than a case.
        """
        cased = [pile for pile in piles if pile.stacks and pile.stacks[0].lot.case_lb]
        lightest_first = sorted(cased, key=lambda pile: pile.unit_lb)
        takers = [load for load in self.loads if is_short or not self.lines[load]]
        for load in sorted(takers, key=lambda load: (self.lines[load] > 0, -self._owed(load))):
            day = load.delivery.day
            pile = next((pile for pile in lightest_first if pile.lasts_until(day)), None)
            if (
                pile
                and whole_units(self._owed(load), pile.unit_lb)
                and load.may_take_single_case(self.storage, pile.unit_lb)
            ):
                self._take(load, pile, 1)

    def _clear(self, pile: Pile) -> None:
        """Send what whole cases and early dates have left of food that must go.

        It goes a portion at a time, to whoever would then be least ahead for their need.
        """
        if not pile.stacks:
            return
        takers = [
            load
            for load in self.loads
            if pile.lasts_until(load.delivery.day)
            and load.delivery.need_lb > 0
            and load.units_that_fit(self.storage, pile.unit_lb, pile.unit_lb)
        ]
        share_of_need = pile.pounds / (sum(load.delivery.need_lb for load in takers) or 1)

        def portion_lb(load: Load) -> float:
            return max(share_of_need * load.delivery.need_lb, pile.unit_lb, SMALLEST_PORTION_LB)

        def lead(load: Load) -> float:
            return (portion_lb(load) - self._owed(load)) / load.delivery.need_lb

        queue = sorted((lead(load), at) for at, load in enumerate(takers))
        while queue and pile.stacks:
            _, at = heapq.heappop(queue)
            load = takers[at]
            units = load.units_that_fit(self.storage, pile.unit_lb, portion_lb(load))
            if self._take(load, pile, units):
                heapq.heappush(queue, (lead(load), at))

    def _note_limits(self, units_left_lb: list[float], stacks: list[tuple[Stack, float]]) -> None:
        """Note the deliveries that are still owed a unit, and have no room for it."""
        unit_lb = max(min(units_left_lb or [unit for _, unit in stacks]), SMALLEST_PORTION_LB)
        for load in self.loads:
            if self._owed(load) >= unit_lb:
                load.note_if_full(self.storage, unit_lb)
