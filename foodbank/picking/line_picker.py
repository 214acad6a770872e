"""Pick one kind and program of food for the deliveries that may take it.

`shares.py` says how many pounds a delivery should get, and this module chooses the items and cases
that make them up.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import date

from foodbank.picking.loads import Load, Pile, Stack, piles_of
from foodbank.picking.shares import shares_lb
from foodbank.stock.journal.floor import DUST_LB, whole_units
from foodbank.warehouse_records import StockLot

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
    standing: Collection[StockLot] = ()  # the lots that came in four weeks ago or more
    short_takers: Collection[str] = ()  # the agencies that keep leaving much of their lists


class LinePicker:
    """Picks one kind and program for the deliveries that may take it."""

    def __init__(
        self,
        storage: str,
        stacks: list[tuple[Stack, float]],
        items_wanted: Mapping[Load, int],
        owed_lb: dict[str, float],
        rules: PickingRules,
    ) -> None:
        self.storage, self.items_wanted, self.rules = storage, items_wanted, rules
        self.owed_lb = owed_lb  # by agency. It falls as food is picked.
        self.lines: Counter[Load] = Counter()

        this_round, next_round = rules.last_delivery_date, rules.next_last_delivery_date
        # Food that does not last through this round's days, or through the next one's, must go.
        self.pressing = piles_of([x for x in stacks if x[0].last_pick_day < this_round])
        self.fresh = piles_of([x for x in stacks if this_round <= x[0].last_pick_day < next_round])
        self.keeps = piles_of([x for x in stacks if x[0].last_pick_day >= next_round])
        self.piles = self.pressing + self.fresh + self.keeps

        # Those who decline some of it choose first, so that others do not take all that they can.
        # In one day the largest go first. They use up the small lots, which spares others lines.
        items = {pile.item_key for pile in self.piles}
        self.loads = sorted(
            items_wanted,
            key=lambda x: (
                items.isdisjoint(x.delivery.declined),
                x.delivery.day,
                -x.delivery.need_lb,
            ),
        )

    def pick(self) -> None:
        """Send all the food that must go, and the food that keeps up to what is owed.

        A delivery that its minimum has served gets only what must go and fits nobody else.
        """
        served = [load for load in self.loads if load.is_served]
        self.loads = [load for load in self.loads if not load.is_served]
        must_go = self.pressing + self.fresh
        must_go_lb = sum(pile.pounds for pile in must_go)
        stock_lb = sum(pile.pounds for pile in self.piles)
        most_fresh_lb = self._most_fresh_lb(must_go_lb)
        shares = shares_lb(
            self.loads, self.storage, self.owed_lb, self.piles, must_go_lb, most_fresh_lb
        )
        unfilled_lb: dict[str, float] = defaultdict(float)  # It passes to the agency's next day.
        for load in self.loads:
            agency_id = load.delivery.agency_id
            wanted_lb = shares[load] + unfilled_lb[agency_id]
            fresh_lb = min(wanted_lb, most_fresh_lb.get(load, math.inf))
            for piles in (self.pressing, self.fresh):
                if fresh_lb >= SMALLEST_FRESH_SHARE_LB:
                    taken_lb = self._fill(load, piles, fresh_lb)
                    wanted_lb, fresh_lb = wanted_lb - taken_lb, fresh_lb - taken_lb
            wanted_lb -= self._fill(load, self.keeps, min(wanted_lb, self.owed(load)))
            unfilled_lb[agency_id] = wanted_lb
        self._give_single_cases(is_short=sum(shares.values()) > stock_lb - DUST_LB)
        reliable = [load for load in self.loads if load not in most_fresh_lb]
        for pile in must_go:
            for loads in (reliable, list(most_fresh_lb), served):
                self._clear(pile, loads)
        self._advance_standing_cases()
        self._note_limits()

    def owed(self, load: Load) -> float:
        """Return what a delivery's agency is still owed of this food."""
        return self.owed_lb.get(load.delivery.agency_id, 0.0)

    def stock_lb_for(self, load: Load) -> float:
        """Return the pounds that a delivery could be sent, if it had room for them all."""
        if load not in self.items_wanted or not load.room_lb(self.storage):
            return 0.0
        return sum(pile.pounds for pile in self.piles if load.accepts(pile))

    def send(self, load: Load, wanted_lb: float) -> None:
        """Pick up to these pounds for a delivery, the oldest first, whatever it is owed."""
        for piles in (self.pressing, self.fresh, self.keeps):
            wanted_lb -= self._fill(load, piles, wanted_lb)

    def send_lightest_unit(self, load: Load) -> None:
        """Pick one more case, or one step of loose food, if the delivery has room for it."""
        piles = [pile for pile in self.piles if load.accepts(pile)]
        if pile := min(piles, key=lambda pile: pile.unit_lb, default=None):
            self._take(load, pile, load.units_that_fit(self.storage, pile.unit_lb, pile.unit_lb))

    def _most_fresh_lb(self, must_go_lb: float) -> dict[Load, float]:
        """Return the most of the food that must go for each agency that keeps taking less.

        That is its share by need. Such an agency is always owed much, and fresh food that is
        listed to make that up spoils on the dock.
        """
        need_lb = sum(load.delivery.need_lb for load in self.loads) or 1
        return {
            load: must_go_lb * load.delivery.need_lb / need_lb
            for load in self.loads
            if load.delivery.agency_id in self.rules.short_takers
        }

    def _take(self, load: Load, pile: Pile, units: int) -> float:
        taken_lb = load.take(pile, units) if units else 0.0
        self.owed_lb[load.delivery.agency_id] = self.owed(load) - taken_lb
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
        if declined := load.delivery.declined:
            piles = [pile for pile in piles if pile.item_key not in declined]
        if not piles or piles[0].stacks[0].last_pick_day < self.rules.next_last_delivery_date:
            return piles
        had = self.rules.last_items.get(load.delivery.agency_id, ())
        oldest = sorted(piles[:ITEMS_LOOKED_AHEAD], key=lambda pile: pile.item_key in had)
        return oldest + piles[ITEMS_LOOKED_AHEAD:]

    def _give_single_cases(self, is_short: bool) -> None:
        """Give one more case to each delivery that is owed one which its share did not hold.

        Shares of a short stock leave parts of cases over, which go to those with none first. And a
        delivery that got nothing may have a limit of less than a case.
        """
        cased = [pile for pile in self.piles if pile.stacks and pile.stacks[0].lot.case_lb]
        lightest_first = sorted(cased, key=lambda pile: pile.unit_lb)
        takers = [load for load in self.loads if is_short or not self.lines[load]]
        for load in sorted(takers, key=lambda load: (self.lines[load] > 0, -self.owed(load))):
            pile = next(filter(load.accepts, lightest_first), None)
            if (
                pile
                and whole_units(self.owed(load), pile.unit_lb)
                and load.may_take_single_case(self.storage, pile.unit_lb)
            ):
                self._take(load, pile, 1)

    def _clear(self, pile: Pile, loads: list[Load]) -> None:
        """Send what whole cases and early dates have left of food that must go.

        It goes a portion at a time, to whoever would then be least ahead for their need.
        """
        if not pile.stacks:
            return
        takers = [
            load
            for load in loads
            if load.accepts(pile)
            and load.delivery.need_lb > 0
            and load.units_that_fit(self.storage, pile.unit_lb, pile.unit_lb)
        ]
        share_of_need = pile.pounds / (sum(load.delivery.need_lb for load in takers) or 1)

        def portion_lb(load: Load) -> float:
            return max(share_of_need * load.delivery.need_lb, pile.unit_lb, SMALLEST_PORTION_LB)

        def lead(load: Load) -> float:
            return (portion_lb(load) - self.owed(load)) / load.delivery.need_lb

        queue = sorted((lead(load), at) for at, load in enumerate(takers))
        while queue and pile.stacks:
            _, at = heapq.heappop(queue)
            load = takers[at]
            units = load.units_that_fit(self.storage, pile.unit_lb, portion_lb(load))
            if self._take(load, pile, units):
                heapq.heappush(queue, (lead(load), at))

    def _advance_standing_cases(self) -> None:
        """Send cases that have stood for weeks, since they are owed in parts of less than a case.

        Each goes as an advance to whoever is owed most. Cases that are owed whole wait for their
        agencies, and food that is owed to nobody is not touched.
        """
        standing = [
            pile
            for pile in self.piles
            if pile.stacks and pile.stacks[0].lot.case_lb and self._standing_lb(pile)
        ]
        for pile in standing:
            case_lb = pile.unit_lb
            owed_whole_lb = case_lb * sum(whole_units(lb, case_lb) for lb in self.owed_lb.values())
            standing_lb = sum(map(self._standing_lb, standing))
            spare_cases = min(
                whole_units(standing_lb - owed_whole_lb, case_lb),
                round((sum(self.owed_lb.values()) - owed_whole_lb) / case_lb),
            )
            for load in sorted(self.loads, key=lambda load: -self.owed(load)):
                if spare_cases <= 0 or not self._standing_lb(pile):
                    break
                is_owed_a_part = self.owed(load) > 0 and not whole_units(self.owed(load), case_lb)
                if (
                    is_owed_a_part
                    and load.accepts(pile)
                    and load.may_take_single_case(self.storage, case_lb)
                ):
                    self._take(load, pile, 1)
                    spare_cases -= 1

    def _standing_lb(self, pile: Pile) -> float:
        units = sum(stack.units for stack in pile.stacks if stack.lot in self.rules.standing)
        return units * pile.unit_lb

    def _note_limits(self) -> None:
        """Note the deliveries that are still owed a unit, and have no room for it."""
        left = [pile for pile in self.piles if pile.stacks] or self.piles
        unit_lb = max(min(pile.unit_lb for pile in left), SMALLEST_PORTION_LB)
        for load in self.loads:
            if self.owed(load) >= unit_lb:
                load.note_if_full(self.storage, unit_lb)
