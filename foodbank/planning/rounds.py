"""A round: what it is made from, and its solution. The run that closes a month is its last."""

import hashlib
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import pandas as pd

from foodbank import __version__
from foodbank.errors import SolverError
from foodbank.model.allocation import Solution
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff
from foodbank.periods import days_in, last_day
from foodbank.planning.agencies import digested_values, for_days, with_demand
from foodbank.planning.counties.division import with_divided_need, with_true_limits
from foodbank.planning.departures import with_departed, with_departed_need, without_departed_need
from foodbank.planning.minimums import (
    share_of_deliveries,
    with_earlier_minimums,
    with_minimums,
    with_minimums_due,
)
from foodbank.planning.networks import NO_ORDERS, network_of, without_limits
from foodbank.planning.reserve import reserve_of
from foodbank.planning.solving import Solved, solve_round
from foodbank.planning.terms import Terms
from foodbank.pounds import total_lb
from foodbank.records import Draw, Kpis, Lot, Run, RunDetails
from foodbank.stock.ledger.corrections import undone
from foodbank.stock.ledger.month_ledger import combined
from foodbank.stock.offer import Offer
from foodbank.warehouse_records import RoundDeliveries


@dataclass(frozen=True, eq=False)
class EarlierRounds:
    """A month's rounds in force, with the tables of the last one, which add up all of them."""

    rounds: list[Run]
    agencies: pd.DataFrame
    orders: pd.DataFrame
    draws: list[Draw]


@dataclass(frozen=True, eq=False)
class RoundInputs:
    """Everything that one round is made from."""

    period: date
    through: date  # its last day
    closes_month: bool  # True for the month's run, and False for a round that is issued
    terms: Terms
    supply_lb: float  # the month's donations so far
    census_period: date | None  # None for the standing census
    agencies: pd.DataFrame  # as the census gives them, for a whole month
    batch_ids: set[int]  # the stored parts of files that these figures come from
    lots: list[Lot]  # the stock that is carried in and the receipts so far, with nothing drawn
    earlier: EarlierRounds | None
    moved: list[Draw]  # to add to the earlier rounds' draws, since receipts were corrected
    offer: Offer  # the food that the round may ship
    county_need: pd.DataFrame | None = None  # for the whole month, where need is by county
    usual_supply_lb: float | None = None  # known only where the terms keep a reserve
    served_through: date | None = None  # the last day of its pick lists, if it makes any

    @property
    def round_number(self) -> int:
        """Return the round's number within its month, from 1."""
        return len(self.earlier.rounds) + 1 if self.earlier else 1

    @property
    def earlier_draws(self) -> list[Draw]:
        """Return what the month's earlier rounds drew, as they stored it."""
        return self.earlier.draws if self.earlier else []

    @property
    def earlier_orders(self) -> pd.DataFrame:
        """Return what the month's earlier rounds ordered, by agency, kind and program."""
        return self.earlier.orders if self.earlier else NO_ORDERS

    @cached_property
    def needs(self) -> pd.DataFrame:
        """Return the agencies, with their demands, limits and minimums for the days so far."""
        agencies = with_demand(self.agencies, self.period, self.terms).assign(has_left=False)
        if not self.terms.inventory.kinds:
            agencies = without_limits(agencies)
        if self.through < last_day(self.period):
            agencies = for_days(agencies, self.through.day, days_in(self.period))
        if self.earlier:
            agencies = with_departed(agencies, self.earlier.agencies)
        if self.county_need_so_far is not None:
            agencies = with_divided_need(
                agencies, self.county_need_so_far, self._shared_lb(agencies)
            )
        if self.terms.inventory.deliveries and agencies.minimum_lb.any():
            served_through = self.served_through or self.through
            agencies = with_minimums_due(agencies, self.through, served_through)
        agencies = with_minimums(agencies, self.terms.keep_share, self._shared_lb(agencies))
        return with_earlier_minimums(agencies, self.earlier.agencies) if self.earlier else agencies

    @cached_property
    def county_need_so_far(self) -> pd.DataFrame | None:
        """Return the counties' need for the month's days so far, where need is by county."""
        if self.county_need is None:
            return None
        share_of_month = self.through.day / days_in(self.period)
        return self.county_need.assign(demand_lb=self.county_need.demand_lb * share_of_month)

    def _shared_lb(self, agencies: pd.DataFrame) -> float:
        """Return the offer, and what earlier rounds ordered for the agencies that have not left."""
        earlier = self.earlier_orders
        is_gone = earlier.agency_id.isin(agencies.agency_id[agencies.has_left])
        offered_lb = [draw.offered_lb for draw in self.offer.draws]
        return total_lb([*offered_lb, *earlier.order_lb[~is_gone]])

    @cached_property
    def sha256(self) -> str:
        """Return a digest that changes whenever the inputs change what a run would hold.

        Stored runs are compared by it, so another recipe would make every stored month due.
        """
        digested: list[object] = [self.supply_lb, digested_values(self.agencies, self.terms)]
        if self.terms.inventory.kinds:
            digested.append(
                [(*map(str, lot.key), lot.closing_lb, lot.unseen_lb) for lot in self.lots]
            )
        if self.earlier:
            digested.append(self.earlier.rounds[-1].run_id)
        if self.moved:
            digested.append([(*map(str, draw.key), draw.shipped_lb) for draw in self.moved])
        if self.terms.uses_usual_pounds:
            digested.append(self.agencies.usual_lb.tolist())
        if self.terms.inventory.deliveries and self.agencies.minimum_lb.any():
            digested.append(share_of_deliveries(self.agencies, self.through, self.period).tolist())
        if self.county_need is not None:
            names = ["written", "county", "share", "people", "demand_lb"]
            digested.append(self.county_need[names].to_numpy().tolist())
        # With deliveries, a new figure reaches the next round by itself, as a change of stock does.
        if self.usual_supply_lb is not None and not self.terms.inventory.deliveries:
            digested.append(self.usual_supply_lb)
        return hashlib.sha256(ascii(digested).encode()).hexdigest()

    def same_as(self, other: "RoundInputs") -> bool:
        """Return whether both would give the same run, from the same files."""
        return (
            self.sha256 == other.sha256
            and self.batch_ids == other.batch_ids
            and self.terms == other.terms
            and self.offer == other.offer
            and self.usual_supply_lb == other.usual_supply_lb
        )


@dataclass(frozen=True, eq=False)
class SolvedRound:
    """A round's pounds, as a run would store them and as a plan shows them."""

    shared: RoundInputs  # the inputs without the reserve
    solved: Solved
    kpis: Kpis
    reserve_lb: float


@dataclass(frozen=True, eq=False)
class Draft:
    """A round that is solved and not yet stored."""

    inputs: RoundInputs
    solved: Solved
    kpis: Kpis
    draws: list[Draw]
    tables: dict[str, pd.DataFrame]  # the run's rows, by the name of the table that stores them
    hindsight: Kpis | None  # of the same policy on the whole month at once, if it had rounds
    reserve_lb: float
    deliveries: RoundDeliveries | None = None  # the pick lists, of a round that has them

    def details(self, flow_run_id: str | None) -> RunDetails:
        """Return what is stored with the run beside its figures."""
        inputs, terms = self.inputs, self.inputs.terms
        return RunDetails(
            period=inputs.period,
            round_number=inputs.round_number,
            through_date=inputs.through,
            census_period=inputs.census_period,
            inputs_sha256=inputs.sha256,
            lb_per_meal=terms.lb_per_meal,
            meals_per_day=terms.meals_per_day,
            round_to_lb=terms.round_to_lb,
            capacity_headroom=terms.capacity_headroom,
            stocking=terms.inventory.as_json(),
            version=__version__,
            solver_status=self.solved.solution.solver_status,
            flow_run_id=flow_run_id,
            keep_share=terms.keep_share,
            hindsight_equity=self.hindsight.equity if self.hindsight else None,
            hindsight_lb=self.hindsight.allocated_lb if self.hindsight else None,
            service_area=terms.service_area.as_json() if terms.service_area else None,
            reserve_lb=self.reserve_lb,
            spread_months=terms.spread_months,
            usual_supply_lb=inputs.usual_supply_lb,
            stated_supply_lb=terms.stated_supply_lb,
        )


def without_reserve(inputs: RoundInputs) -> tuple[RoundInputs, float]:
    """Return the inputs with only the food that is to ship, and the pounds that are held back."""
    if inputs.usual_supply_lb is None:
        return inputs, 0.0
    # `keep_share` is a part of whatever ships, so it does not bear on how much that is.
    promised_only = replace(inputs, terms=replace(inputs.terms, keep_share=0.0))
    reserve = reserve_of(
        inputs.offer,
        without_departed_need(promised_only.needs),
        inputs.earlier_orders,
        inputs.terms,
        inputs.through,
        inputs.usual_supply_lb,
    )
    if reserve is None:
        return inputs, 0.0
    # The ceiling is below the policy's own. Shipping all of this food evenly is what reaches it.
    terms = replace(inputs.terms, policy=Policy())
    return replace(inputs, offer=reserve.offer, terms=terms), reserve.reserve_lb


def solved_round(inputs: RoundInputs, ask_glop: bool = True) -> SolvedRound:
    """Hold back any reserve, and share the rest of the round's offer among its agencies."""
    shared, reserve_lb = without_reserve(inputs)
    terms, offer, agencies = shared.terms, shared.offer, shared.needs
    try:
        solved = solve_round(
            without_departed_need(agencies),
            offer.for_solver(),
            terms.policy,
            terms.round_to_lb,
            inputs.earlier_orders,
            offer.lost_lb,
            ask_glop,
        )
    except SolverError as error:
        raise SolverError(f"{inputs.period:%Y-%m} was not allocated. {error}") from None
    solved = with_departed_need(solved, agencies)
    if inputs.county_need is not None:
        solved = replace(solved, table=with_true_limits(solved.table))
    kpis = replace(solved.kpis, policy=str(inputs.terms.policy), supply_lb=inputs.supply_lb)
    if reserve_lb:
        kpis = replace(kpis, available_lb=total_lb([kpis.available_lb, reserve_lb]))
    return SolvedRound(shared, solved, kpis, reserve_lb)


def draft_of(inputs: RoundInputs) -> Draft:
    """Solve the round, and return all that there is to store."""
    result = solved_round(inputs)
    shared, solved = result.shared, result.solved
    terms, offer, agencies = shared.terms, shared.offer, shared.needs

    tables = {}
    if inputs.county_need_so_far is not None:
        tables["run_counties"] = inputs.county_need_so_far
    tables |= {"allocations": solved.table, "orders": solved.orders}
    hindsight = None
    if inputs.closes_month:
        whole_month = solved.solution
        if inputs.earlier:
            network, _, _ = network_of(agencies, offer.whole_month)
            whole_month = Solution.at(TradeOff.of(network), terms.policy)
            hindsight = whole_month.kpis()
        tables |= {"frontier": solved.frontier(), "advice": solved.advice(whole_month)}

    ordered_lb = solved.orders.groupby(["kind", "program"]).to_ship_lb.agg(total_lb).to_dict()
    # What is stored stays as it shipped. Corrections are added again whenever it is read.
    draws = combined(offer.after_shipping(ordered_lb), undone(inputs.moved))
    return Draft(inputs, solved, result.kpis, draws, tables, hindsight, result.reserve_lb)
