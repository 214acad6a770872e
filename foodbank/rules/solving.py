"""From a month's agencies to its table of pounds, with no database."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from foodbank.errors import SolverError
from foodbank.model.advice import capacity_advice
from foodbank.model.allocation import Solution, solve
from foodbank.model.frontier_kpis import frontier_kpis
from foodbank.model.policy import Policy
from foodbank.records import Kpis
from foodbank.rules.checks import allocations_schema
from foodbank.validation import faults

MOST_POINTS_STORED = 500


@dataclass(frozen=True, eq=False)
class Solved:
    solution: Solution
    table: pd.DataFrame  # the agencies, with their pounds
    kpis: Kpis

    def frontier(self) -> pd.DataFrame:
        found, chosen = self.solution.frontier, self.solution.point
        points = np.array(found.sample(MOST_POINTS_STORED, chosen))
        rows = pd.DataFrame(frontier_kpis(self.solution.month, found, points))
        return rows.assign(
            point=points + 1, is_chosen=points == chosen, is_no_waste=points == found.no_waste
        )

    def advice(self) -> pd.DataFrame:
        rows = capacity_advice(self.solution)
        ids = self.table.agency_id.to_numpy()
        return pd.DataFrame([{**row, "agency_id": ids[int(row["row"])]} for row in rows])


def solve_month(agencies: pd.DataFrame, supply_lb: float, policy: Policy, step_lb: float) -> Solved:
    demand, capacity = agencies.demand_lb.to_numpy(), agencies.capacity_lb.to_numpy()
    solution = solve(supply_lb, demand, capacity, policy)
    allocated, order = solution.allocated_lb(), solution.order_lb(step_lb)
    table = agencies.assign(
        allocated_lb=allocated,
        order_lb=order,
        fill_rate=allocated / np.where(demand > 0, demand, np.nan),
        utilization=allocated / np.where(capacity > 0, capacity, np.nan),
        limited_by=solution.limited_by(demand),
    )
    if failed := faults(allocations_schema(supply_lb), table):
        lines = [
            ("" if row is None else f"agency {table.agency_id[row]}: ")
            + f"{column} {message}".strip()
            for row, column, message in failed[:20]
        ]
        raise SolverError("\n".join(["The allocation failed its checks and was dropped:", *lines]))
    return Solved(solution, table, solution.kpis(round(math.fsum(order), 6), math.fsum(demand)))
