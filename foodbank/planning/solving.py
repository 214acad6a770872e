"""From a round's agencies and stock to its tables of pounds, with no database."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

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
from foodbank.planning.checks import allocations_schema, line_faults
from foodbank.planning.networks import NO_ORDERS, network_of
from foodbank.records import Draw, Kpis
from foodbank.validation import faults

MOST_POINTS_STORED = 500


@dataclass(frozen=True, eq=False)
class Solved:
    """Pounds count the month's earlier rounds too, but for `to_ship_lb`."""

    solution: Solution
    table: pd.DataFrame  # the agencies, with their pounds
    orders: pd.DataFrame  # by agency, kind and program
    lines: pd.DataFrame  # the kinds and programs, in the order of the solution's
    kpis: Kpis

    def frontier(self) -> pd.DataFrame:
        found, chosen = self.solution.frontier, self.solution.point
        points = np.array(found.sample(MOST_POINTS_STORED, chosen))
        return pd.DataFrame(self.solution.trade_off.describe(points)).assign(
            point=points + 1, is_chosen=points == chosen, is_no_waste=points == found.no_waste
        )

    def advice(self, solution: Solution) -> pd.DataFrame:
        """On a solution for the same agencies that has no earlier rounds."""
        ids = self.table.agency_id.to_numpy()
        found = {ids[advice.row]: advice for advice in capacity_advice(solution)}
        return pd.DataFrame(
            {**vars(advice), "agency_id": agency_id, "priority": priority}
            for priority, (agency_id, advice) in enumerate(found.items(), start=1)
        )


def solve_round(
    agencies: pd.DataFrame,
    draws: Sequence[Draw],
    policy: Policy,
    step_lb: float,
    earlier: pd.DataFrame = NO_ORDERS,
    lost_lb: float = 0.0,
) -> Solved:
    network, lines, earlier_lb = network_of(agencies, draws, earlier, lost_lb)
    solution = solve(network, policy)
    exact = split(network, solution.new_lb)
    rounded = round_lines(network, exact, solution.order_lb(step_lb), step_lb)
    demand, capacity, allocated = network.demand_lb, network.capacity_lb, solution.allocated_lb()
    order = (network.given_lb + rounded.sum(axis=1)).round(9)
    most = np.maximum(np.fmin(capacity, demand), network.given_lb)
    limited_by = solution.limited_by()
    table = agencies.assign(
        allocated_lb=allocated,
        order_lb=np.where((order > most) & (order <= most + 1e-6), most, order),
        fill_rate=allocated / np.where(demand > 0, demand, np.nan),
        utilization=allocated / np.where(capacity > 0, capacity, np.nan),
        limited_by=limited_by,
        earlier_lb=network.given_lb,
        **_limits_met(solution, lines, np.isin(limited_by, ["storage", "program"])),
    )
    failed = faults(allocations_schema(network.supply_lb), table.reset_index(drop=True))
    if failed := failed or line_faults(network, exact) or line_faults(network, rounded):
        said = [
            ("" if row is None else f"agency {table.agency_id.iloc[row]}: ")
            + f"{column} {message}".strip()
            for row, column, message in failed[:20]
        ]
        raise SolverError("\n".join(["The allocation failed its checks and was dropped:", *said]))
    orders = _orders(agencies, lines, earlier_lb, exact, rounded)
    kpis = solution.kpis(round(math.fsum(table.order_lb), 6))
    return Solved(solution, table, orders, lines, kpis)


def _orders(
    agencies: pd.DataFrame, lines: pd.DataFrame, earlier: Floats, exact: Floats, rounded: Floats
) -> pd.DataFrame:
    at = who, what = np.nonzero(earlier + exact + rounded)
    return pd.DataFrame(
        {
            "agency_id": agencies.agency_id.to_numpy()[who],
            **{name: column.to_numpy()[what] for name, column in lines.items()},
            "allocated_lb": (earlier + exact)[at],
            "order_lb": (earlier + rounded)[at].round(9),
            "earlier_lb": earlier[at],
            "to_ship_lb": rounded[at],
        }
    )


def _limits_met(solution: Solution, lines: pd.DataFrame, held: Mask) -> dict[str, np.ndarray]:
    """The limits that hold an agency back. For one that none holds back, those that bar it from
    some of the month's food.
    """
    network = solution.network
    storage = (network.storage_lb == 0) & np.isin(STORAGES, lines.storage) & ~held[:, None]
    program = ~network.takes & ~held[:, None]
    for (of_storage, of_program), who in solution.held_by.items():
        if of_storage is not None:
            storage[:, of_storage] |= who & held
        if of_program is not None:
            program[:, of_program] |= who & held
    return {
        "storage_limits": _named(storage, STORAGES),
        "program_limits": _named(program, sorted({"", *lines.program})),
    }


def _named(marks: Mask, names: Sequence[str]) -> np.ndarray:
    lists = [
        "; ".join(name for bit, name in enumerate(names) if code >> bit & 1) or None
        for code in range(2 ** len(names))
    ]
    return np.array(lists, object)[marks @ 2 ** np.arange(len(names))]
