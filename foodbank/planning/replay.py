"""Play past months again, under another policy or with one agency's limit lifted.

Each month's food is shared at once. Where months carry stock over, each way of sharing carries
what it leaves itself, so that no pound is shared twice.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from foodbank.model.allocation import Solution
from foodbank.model.kpis import evenness
from foodbank.model.mix import shipped_by_lot
from foodbank.model.month import AT_LIMIT, Floats
from foodbank.model.network import STORAGES, Network
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.networks import network_of
from foodbank.pounds import total_lb
from foodbank.records import Draw, Line

# Each limit that is tried costs a solve for every month in which it held its agency back.
_MOST_LIMITS_TRIED = 8
MOST_LIMITS_ADVISED = 5
# Smaller gains would read as none.
_LEAST_GAIN_LB = 1.0
_LEAST_EQUITY_GAIN = 0.00005


@dataclass(frozen=True, eq=False)
class PastMonth:
    """A month as it was allocated. One with only shipments has their pounds as its food."""

    period: date
    policy: Policy
    agencies: pd.DataFrame  # as `network_of` takes them, each under one id in all months
    opening: list[Draw]  # the stock that it really opened with, as `offered_lb`
    arrivals: list[Draw]  # the food that came in it; a negative lot is a return or a loss
    # Stock whose last day is earlier is of no use to it. None if it opens with no stock.
    first_shared_on: date | None


class Played(NamedTuple):
    """One month's food and agencies, with the pounds that a way of sharing gave them."""

    network: Network
    pounds: Floats


class Limit(NamedTuple):
    """An agency's capacity, or its limit on one storage."""

    agency_id: str
    storage: str | None


class LimitGain(NamedTuple):
    """What lifting one limit would have brought over all the months."""

    limit: Limit
    months_held: int
    extra_lb: float  # how far the limit would have had to rise, in the month that needed most
    agency_gain_lb: float
    shipped_gain_lb: float  # for all agencies together
    equity_gain: float


Rule = Callable[[PastMonth, Network], Played]


class Replay:
    """Some months in order, ready to be played in many ways. What two ways share is solved once."""

    def __init__(self, months: Sequence[PastMonth]) -> None:
        self.months = months
        self._network = cache(lambda month, stock: network_of(month.agencies, stock)[0])
        self._trade_off = cache(TradeOff.of)
        self._solution = cache(
            lambda network, policy: Solution.at(self._trade_off(network), policy)
        )
        rows = pd.concat(month.agencies[["agency_id", "agency_name"]] for month in months)
        self._place_of_row, agency_ids = pd.factorize(rows.agency_id, sort=True)
        # A row for each agency, by id, with its latest name and its need over all the months.
        self.agencies = pd.DataFrame(
            {"agency_name": rows.groupby("agency_id").agency_name.last()}, agency_ids
        )
        self.agencies["demand_lb"] = self.by_agency(month.agencies.demand_lb for month in months)
        takes_part = self.by_agency(month.agencies.capacity_lb != 0 for month in months) > 0
        self._takes_part = takes_part & (self.agencies.demand_lb.to_numpy() > 0)

    @property
    def food_lb(self) -> float:
        """All that there was to share: what came, and the stock that the first month found."""
        first = self.months[0]
        lots = [
            *_in_date(first.opening, first),
            *(lot for each in self.months for lot in each.arrivals),
        ]
        return max(total_lb(lot.offered_lb for lot in lots), 0.0)

    def by_agency(self, of_months: Iterable[Floats | pd.Series]) -> Floats:
        """Return each agency's sum of a value that every month gives for each of its agencies."""
        values = np.concatenate([np.asarray(each, float) for each in of_months])
        return np.bincount(self._place_of_row, values).astype(float)

    def fill_rates(self, pounds: Floats) -> Floats:
        """Return the fill rates over all the months, of the agencies that could take any food."""
        rates: Floats = (
            pounds[self._takes_part] / self.agencies.demand_lb.to_numpy()[self._takes_part]
        )
        return rates

    def under(self, policy: Policy | None) -> list[Played]:
        """Return each month as a policy would have shared it. None is each month's own policy."""

        def rule(month: PastMonth, network: Network) -> Played:
            return Played(network, self._solution(network, policy or month.policy).allocated_lb())

        return self.play(rule)

    def play(self, rule: Rule) -> list[Played]:
        """Return each month as a rule would have shared it."""
        played: list[Played] = []
        stock: tuple[Draw, ...] = ()
        for month in self.months:
            opening = month.opening
            if played and month.first_shared_on:
                opening = _left_of(stock, played[-1])
            stock = _net_of_losses([*_in_date(opening, month), *month.arrivals])
            played.append(rule(month, self._network(month, stock)))
        return played

    def best_limits_to_lift(self) -> list[LimitGain]:
        """Return the limits that cost most, by the gain in pounds shipped and then in equity."""
        as_it_was = self.under(None)
        missed_lb = defaultdict(list)
        for month, played in zip(self.months, as_it_was, strict=True):
            for limit, pounds in self._missed_lb(month, played.network).items():
                missed_lb[limit].append(pounds)
        # The pounds missed favour large agencies, and equity counts each agency alike.
        need_lb = self.agencies.demand_lb
        by_pounds = sorted(missed_lb, key=lambda limit: -sum(missed_lb[limit]))
        by_share = sorted(
            by_pounds, key=lambda limit: -sum(missed_lb[limit]) / need_lb[limit.agency_id]
        )
        by_turns = dict.fromkeys(
            each for pair in zip(by_pounds, by_share, strict=True) for each in pair
        )
        gains = [
            self._gain(limit, len(missed_lb[limit]), as_it_was)
            for limit in list(by_turns)[:_MOST_LIMITS_TRIED]
        ]
        helpful = [
            gain
            for gain in gains
            if gain.shipped_gain_lb >= _LEAST_GAIN_LB or gain.equity_gain >= _LEAST_EQUITY_GAIN
        ]
        helpful.sort(key=lambda gain: (-round(gain.shipped_gain_lb), -gain.equity_gain))
        return helpful[:MOST_LIMITS_ADVISED]

    def _missed_lb(self, month: PastMonth, network: Network) -> dict[Limit, float]:
        """Return each limit that holds an agency back, with its pounds short of the best served."""
        solution = self._solution(network, Policy())
        pounds = solution.allocated_lb()
        is_food_left = pounds.sum() < network.supply_lb * (1 - AT_LIMIT)
        short_lb = (1.0 if is_food_left else solution.ceiling) * network.demand_lb - pounds
        is_held_by: dict[str | None, np.ndarray] = {
            None: pounds * (1 + AT_LIMIT) >= network.capacity_lb,
            **{
                STORAGES[storage]: who
                for (storage, program), who in solution.held_by.items()
                if storage is not None and program is None
            },
        }
        # An agency with a capacity of 0 lb is closed, and more room is not what it lacks.
        is_short = (short_lb >= _LEAST_GAIN_LB) & (network.capacity_lb != 0)
        agency_ids = month.agencies.agency_id.tolist()
        return {
            Limit(agency_ids[row], storage): float(short_lb[row])
            for storage, is_held in is_held_by.items()
            for row in np.flatnonzero(is_held & is_short).tolist()
        }

    def _gain(self, limit: Limit, months_held: int, as_it_was: Sequence[Played]) -> LimitGain:
        extras_lb = [0.0]

        def rule(month: PastMonth, network: Network) -> Played:
            before = Played(network, self._solution(network, month.policy).allocated_lb())
            rows = np.flatnonzero(month.agencies.agency_id.to_numpy() == limit.agency_id)
            if not len(rows) or not _may_bind(before, int(rows[0]), limit.storage):
                return before
            lifted = _lifted(network, int(rows[0]), limit.storage)
            pounds = Solution.at(TradeOff.of(lifted), month.policy).allocated_lb()
            extras_lb.append(_excess_lb(network, pounds, int(rows[0]), limit.storage))
            return Played(lifted, pounds)

        old_lb, new_lb = (
            self.by_agency(each.pounds for each in months)
            for months in (as_it_was, self.play(rule))
        )
        place = self.agencies.index.get_loc(limit.agency_id)
        return LimitGain(
            limit,
            months_held,
            extra_lb=max(extras_lb),
            agency_gain_lb=float(new_lb[place] - old_lb[place]),
            shipped_gain_lb=float(new_lb.sum() - old_lb.sum()),
            equity_gain=evenness(self.fill_rates(new_lb)) - evenness(self.fill_rates(old_lb)),
        )


def _may_bind(played: Played, row: int, storage: str | None) -> bool:
    network, pounds = played
    if storage:
        return bool(np.isfinite(network.storage_lb[row, STORAGES.index(storage)]))
    return bool(0 < network.capacity_lb[row] <= pounds[row] * (1 + AT_LIMIT))


def _lifted(network: Network, row: int, storage: str | None) -> Network:
    if storage:
        return network.lifted(STORAGES.index(storage), None, row)
    capacity_lb = network.capacity_lb.copy()
    capacity_lb[row] = np.nan
    return replace(network, capacity_lb=capacity_lb)


def _excess_lb(network: Network, pounds: Floats, row: int, storage: str | None) -> float:
    """Return the least by which the limit must rise, for the network to take these pounds."""
    if not storage:
        return float(pounds[row] - network.capacity_lb[row])
    classes = network.classes
    return max(classes.excess_lb(pounds, each) for each in range(len(classes.sets)))


def _in_date(stock: Sequence[Draw], month: PastMonth) -> list[Draw]:
    if month.first_shared_on is None:
        return []
    return [lot for lot in stock if lot.last_day >= month.first_shared_on]


def _left_of(stock: Sequence[Draw], played: Played) -> list[Draw]:
    if not stock:
        return []
    shipped_lb = shipped_by_lot(played.network, played.pounds).tolist()
    return [
        replace(lot, offered_lb=max(total_lb([lot.offered_lb, -pounds]), 0.0))
        for lot, pounds in zip(stock, shipped_lb, strict=True)
    ]


def _net_of_losses(lots: Sequence[Draw]) -> tuple[Draw, ...]:
    """Return the lots that hold food, with each negative one taken from its line's oldest."""
    lost_lb: dict[Line, float] = defaultdict(float)
    for lot in lots:
        lost_lb[lot.key.line] += max(-lot.offered_lb, 0.0)
    kept = []
    for lot in sorted(lots, key=lambda lot: lot.key):
        taken_lb = min(max(lot.offered_lb, 0.0), lost_lb[lot.key.line])
        lost_lb[lot.key.line] -= taken_lb
        if lot.offered_lb > taken_lb:
            kept.append(replace(lot, offered_lb=lot.offered_lb - taken_lb))
    return tuple(kept)
