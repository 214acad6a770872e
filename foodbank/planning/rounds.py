"""A round of a month: what it rests on, and its solution. The month's run is its last round."""

import hashlib
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from foodbank.errors import SolverError
from foodbank.model.allocation import Solution
from foodbank.model.tradeoff import TradeOff
from foodbank.periods import days_in, last_day
from foodbank.planning.agencies import with_demand
from foodbank.planning.checks import STORAGE_COLUMNS
from foodbank.planning.networks import NO_ORDERS, network_of, without_limits
from foodbank.planning.solving import Solved, solve_round
from foodbank.planning.stock import Offer, offer
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.records import Draw, Kpis, Lot, Run

_SHAPING = "agency_id agency_name county people demand_lb capacity_lb capacity_source"


@dataclass(frozen=True, eq=False)
class Earlier:
    """A month's issued rounds, with the tables of the last one."""

    rounds: list[Run]
    agencies: pd.DataFrame
    orders: pd.DataFrame
    draws: list[Draw]


@dataclass(frozen=True, eq=False)
class Inputs:
    period: date
    through: date | None  # None for the month's run
    terms: Terms
    supply_lb: float
    census_period: date | None
    agencies: pd.DataFrame
    batch_ids: set[int]
    lots: list[Lot]
    earlier: Earlier | None
    reserved: list[Draw]  # what later months have shipped for good

    @cached_property
    def sha256(self) -> str:
        """Changes when anything changes that a run would hold. Stored runs are compared by it, so
        for a plain month with no rounds its recipe must stay as it is.
        """
        by_kind = bool(self.terms.inventory.kinds)
        columns = [
            [None if pd.isna(value) else value for value in self.agencies[name].tolist()]
            for name in _SHAPING.split() + [*STORAGE_COLUMNS, "programs"] * by_kind
        ]
        held: list[object] = [self.supply_lb, columns]
        if by_kind:
            held.append([(*map(str, x.key), x.closing_lb, x.unseen_lb) for x in self.lots])
        if self.earlier:
            held.append(self.earlier.rounds[-1].run_id)
        return hashlib.sha256(ascii(held).encode()).hexdigest()

    @property
    def through_date(self) -> date:
        return self.through or last_day(self.period)

    @property
    def round_number(self) -> int:
        return len(self.earlier.rounds) + 1 if self.earlier else 1

    @cached_property
    def offer(self) -> Offer:
        first = self.earlier.rounds[0].through_date if self.earlier else self.through_date
        drawn = self.earlier.draws if self.earlier else []
        return offer(self.lots, drawn, self.reserved, first, self.through_date)

    @cached_property
    def needs(self) -> pd.DataFrame:
        """The agencies, with their demands and limits for the days so far."""
        agencies = with_demand(self.agencies, self.period, self.terms)
        if not self.terms.inventory.kinds:
            agencies = without_limits(agencies)
        if self.through_date < last_day(self.period):
            pounds = ["demand_lb", "capacity_lb", *STORAGE_COLUMNS]
            so_far = agencies[pounds] * self.through_date.day / days_in(self.period)
            agencies = agencies.assign(**so_far.round(6))
        if self.earlier:  # An agency that has left the census keeps what it got.
            were = self.earlier.agencies
            gone = were[(were.order_lb > 0) & ~were.agency_id.isin(agencies.agency_id)]
            if len(gone):
                gone = gone[gone.columns.intersection(agencies.columns)].assign(demand_lb=0.0)
                agencies = pd.concat([agencies, gone]).sort_values("agency_id", ignore_index=True)
        return agencies


@dataclass(frozen=True, eq=False)
class Draft:
    """A round solved and not yet stored."""

    inputs: Inputs
    solved: Solved
    kpis: Kpis
    draws: list[Draw]
    parts: dict[str, pd.DataFrame]
    hindsight: dict[str, float | None]

    def is_of(self, now: Inputs) -> bool:
        was = self.inputs
        return all(
            getattr(was, name) == getattr(now, name)
            for name in ("sha256", "batch_ids", "terms", "reserved")
        )


def draft_of(month: Inputs) -> Draft:
    terms, stock, agencies = month.terms, month.offer, month.needs
    earlier = month.earlier.orders if month.earlier else NO_ORDERS
    try:
        solved = solve_round(
            agencies, stock.draws, terms.policy, terms.round_to_lb, earlier, stock.lost_lb
        )
    except SolverError as error:
        raise SolverError(f"{month.period:%Y-%m} was not allocated. {error}") from None
    parts, hindsight = {"allocations": solved.table, "orders": solved.orders}, {}
    if not month.through:
        whole = solved.solution
        if month.earlier:
            whole = Solution.at(
                TradeOff.of(network_of(agencies, stock.whole_month)[0]), terms.policy
            )
            best = whole.kpis()
            hindsight = {"hindsight_equity": best.equity, "hindsight_lb": best.allocated_lb}
        parts |= {"frontier": solved.frontier(), "advice": solved.advice(whole)}
    ordered = solved.orders.groupby(["kind", "program"]).to_ship_lb.agg(total_lb).to_dict()
    kpis = replace(solved.kpis, supply_lb=month.supply_lb)
    return Draft(month, solved, kpis, stock.after(ordered), parts, hindsight)
