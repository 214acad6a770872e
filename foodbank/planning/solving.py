"""From a round's agencies and stock to its tables of pounds, with no database."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from foodbank.errors import SolverError
from foodbank.model.advice import capacity_advice
from foodbank.model.allocation import Solution, solve
from foodbank.model.mix import split
from foodbank.model.month import Floats
from foodbank.model.network import STORAGES, Mask
from foodbank.model.policy import Policy
from foodbank.model.rounding import round_lines
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.checks import allocations_schema, line_faults, split_faults
from foodbank.planning.networks import NO_ORDERS, network_of, programs_of
from foodbank.records import Draw, Kpis
from foodbank.validation import faults

MOST_POINTS_STORED = 500  # of a frontier, which is plenty for a chart and a slider
_MOST_FAULTS_SHOWN = 20
# Adding up an agency's rounded lines may pass its limit by this much, in float error alone.
_FLOAT_ERROR_LB = 1e-6


@dataclass(frozen=True, eq=False)
class Solved:
    """A round's solution as tables. All pounds but `to_ship_lb` count earlier rounds too."""

    solution: Solution
    table: pd.DataFrame  # the agencies, with their pounds
    orders: pd.DataFrame  # by agency, kind and program
    lines: pd.DataFrame  # the kinds and programs, in the order of the solution's
    kpis: Kpis

    def frontier(self) -> pd.DataFrame:
        """Return the frontier's points to store, with the chosen and the no-waste one marked."""
        frontier, chosen = self.solution.frontier, self.solution.point
        points = np.array(frontier.sample(MOST_POINTS_STORED, chosen))
        return pd.DataFrame(self.solution.trade_off.describe(points)).assign(
            point=points + 1, is_chosen=points == chosen, is_no_waste=points == frontier.no_waste
        )

    def advice(self, whole_month: Solution) -> pd.DataFrame:
        """Return whose capacity to raise first, judged on these agencies' month without rounds."""
        ids = self.table.agency_id.to_numpy()
        has_left = (self.table.limited_by == "left").to_numpy()
        advice_for = {
            ids[advice.row]: advice
            for advice in capacity_advice(whole_month)
            if not has_left[advice.row]
        }
        return pd.DataFrame(
            {**vars(advice), "agency_id": agency_id, "priority": priority, "is_upper_bound": False}
            for priority, (agency_id, advice) in enumerate(advice_for.items(), start=1)
        )


def solve_round(
    agencies: pd.DataFrame,
    draws: Sequence[Draw],
    policy: Policy,
    round_to_lb: float,
    earlier: pd.DataFrame = NO_ORDERS,
    lost_lb: float = 0.0,
    ask_glop: bool = True,
) -> Solved:
    """Share the offered pounds among the agencies, on top of their `earlier` orders.

    The model gives each agency's total. That is split over kinds and programs, rounded to orders,
    and checked. Raises SolverError if a check fails.
    """
    network, lines, earlier_lb = network_of(agencies, draws, earlier, lost_lb)
    solution = solve(network, policy) if ask_glop else Solution.at(TradeOff.of(network), policy)
    exact_lb = split(network, solution.new_lb)
    rounded_lb = round_lines(network, exact_lb, solution.order_lb(round_to_lb), round_to_lb)
    rounded_lb = solution.with_minimums_kept(rounded_lb, round_to_lb)
    table = _agency_table(agencies, solution, lines, rounded_lb)
    _require_sound(solution, table, exact_lb, rounded_lb)
    orders = _order_table(agencies, lines, earlier_lb, exact_lb, rounded_lb)
    kpis = solution.kpis(round(math.fsum(table.order_lb), 6))
    return Solved(solution, table, orders, lines, kpis)


def _agency_table(
    agencies: pd.DataFrame, solution: Solution, lines: pd.DataFrame, rounded_lb: Floats
) -> pd.DataFrame:
    network = solution.network
    demand_lb, capacity_lb = network.demand_lb, network.capacity_lb
    allocated_lb, limited_by = solution.allocated_lb(), solution.limited_by()
    order_lb = (network.given_lb + rounded_lb.sum(axis=1)).round(9)
    most_lb = np.maximum(np.fmin(capacity_lb, demand_lb), network.given_lb)
    is_just_over = (order_lb > most_lb) & (order_lb <= most_lb + _FLOAT_ERROR_LB)
    return agencies.assign(
        allocated_lb=allocated_lb,
        order_lb=np.where(is_just_over, most_lb, order_lb),
        fill_rate=allocated_lb / np.where(demand_lb > 0, demand_lb, np.nan),
        utilization=allocated_lb / np.where(capacity_lb > 0, capacity_lb, np.nan),
        limited_by=limited_by,
        earlier_lb=network.given_lb,
        stated_minimum_lb=agencies.get("stated_minimum_lb", agencies.get("minimum_lb", np.nan)),
        minimum_lb=np.where(network.promised_lb > 0, network.promised_lb, np.nan),
        **_limits_met(solution, lines, np.isin(limited_by, ["storage", "program"])),
    )


def _require_sound(
    solution: Solution, table: pd.DataFrame, exact_lb: Floats, rounded_lb: Floats
) -> None:
    network = solution.network
    failures = (
        faults(allocations_schema(network.supply_lb), table.reset_index(drop=True))
        or split_faults(exact_lb, solution.new_lb)
        or line_faults(network, exact_lb)
        or line_faults(network, rounded_lb)
    )
    if not failures:
        return
    messages = ["The allocation failed its checks and was dropped:"]
    for row, column, message in failures[:_MOST_FAULTS_SHOWN]:
        agency = "" if row is None else f"agency {table.agency_id.iloc[row]}: "
        messages.append(agency + f"{column} {message}".strip())
    raise SolverError("\n".join(messages))


def _order_table(
    agencies: pd.DataFrame,
    lines: pd.DataFrame,
    earlier_lb: Floats,
    exact_lb: Floats,
    rounded_lb: Floats,
) -> pd.DataFrame:
    """Return a row for each agency and line that has any pounds in the three arrays."""
    cells = np.nonzero(earlier_lb + exact_lb + rounded_lb)
    agency, line = cells
    return pd.DataFrame(
        {
            "agency_id": agencies.agency_id.to_numpy()[agency],
            **{name: column.to_numpy()[line] for name, column in lines.items()},
            "allocated_lb": (earlier_lb + exact_lb)[cells],
            "order_lb": (earlier_lb + rounded_lb)[cells].round(9),
            "earlier_lb": earlier_lb[cells],
            "to_ship_lb": rounded_lb[cells],
        }
    )


def _limits_met(solution: Solution, lines: pd.DataFrame, is_held: Mask) -> dict[str, np.ndarray]:
    """Return the columns `storage_limits` and `program_limits`.

    For an agency that is held back, they name the limits that hold it. For any other, they name
    those that bar it from some of the month's food.
    """
    network = solution.network
    storages = (network.storage_lb == 0) & np.isin(STORAGES, lines.storage) & ~is_held[:, None]
    programs = ~network.takes & ~is_held[:, None]
    for (storage, program), would_gain in solution.held_by.items():
        if storage is not None:
            storages[:, storage] |= would_gain & is_held
        if program is not None:
            programs[:, program] |= would_gain & is_held
    return {
        "storage_limits": _marked_names(storages, STORAGES),
        "program_limits": _marked_names(programs, programs_of(lines)),
    }


def _marked_names(marks: Mask, names: Sequence[str]) -> np.ndarray:
    """Return the names that each row marks, as "chilled; frozen", or None if it marks none."""
    rows = list(map(tuple, marks.tolist()))
    text_of = {row: "; ".join(compress(names, row)) or None for row in set(rows)}
    return np.array([text_of[row] for row in rows], object)
