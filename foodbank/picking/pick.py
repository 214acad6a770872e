"""Pay out the balances as pick lists, in whole cases.

Kinds are picked one by one, the shortest-lived first, so that fresh food has first call on a
delivery's room. `line_picker.py` picks each kind and program.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from foodbank.picking.calendars import Delivery
from foodbank.picking.line_picker import SMALLEST_FRESH_SHARE_LB, LinePicker, PickingRules
from foodbank.picking.loads import Load, Stack
from foodbank.stock.journal.floor import DUST_LB, whole_units
from foodbank.warehouse_records import Account, PickList, StockLot

# A picker walks to every line, and an agency cannot live on one item.
ITEMS_OF_A_KIND = 3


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

    pickers = []
    for food in sorted(stacks, key=turn):
        programs = [other.program for other in stacks if other.kind == food.kind]
        takers = [load for load in loads if load.delivery.takes(food.program)]
        items_wanted = {
            load: math.ceil(ITEMS_OF_A_KIND / sum(map(load.delivery.takes, programs)))
            for load in takers
        }
        owed = owed_by_line[food.kind, food.program]
        pickers.append(LinePicker(food.storage, stacks[food], items_wanted, owed, rules))
    promised_lb = sum(delivery.least_lb for delivery in deliveries)
    for load in loads:
        if load.delivery.least_lb:
            # A stock that cannot cover all the minimums cuts each by the same share.
            least_lb = load.delivery.least_lb * min(sum(stock_lb.values()) / promised_lb, 1)
            _keep_promise(load, least_lb, [each for each in pickers if each.stock_lb_for(load)])
            load.is_served = sum(each.owed(load) for each in pickers) < SMALLEST_FRESH_SHARE_LB
    for picker in pickers:
        picker.pick()
    return [load.as_pick_list() for load in loads if load.total_lb]


def _keep_promise(stop: Load, least_lb: float, pickers: Sequence[LinePicker]) -> None:
    """Give a mobile stop its minimum before anyone else is served, as far as stock and room allow.

    Each kind gives what the stop is owed of it. The rest is an advance, which the kinds share by
    how much there is of each.
    """
    owed_lb = [max(picker.owed(stop), 0.0) for picker in pickers]
    stock_lb = [picker.stock_lb_for(stop) for picker in pickers]
    owed_part = min(least_lb / (sum(owed_lb) or 1), 1)
    advance_lb = max(least_lb - sum(owed_lb), 0.0)
    for picker, owed, stock in zip(pickers, owed_lb, stock_lb, strict=True):
        picker.send(stop, owed * owed_part + advance_lb * stock / sum(stock_lb))
    # Whole cases and full storages leave it short. The kinds that keep longest make that up.
    for picker in reversed(pickers):
        picker.send(stop, least_lb - stop.total_lb)
    for picker in reversed(pickers):
        if stop.total_lb < least_lb - DUST_LB:
            picker.send_lightest_unit(stop)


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
