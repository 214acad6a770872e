"""From a month's agencies to its table of pounds, with no database."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from foodbank.errors import SolverError
from foodbank.intake import schemas
from foodbank.model.advice import capacity_advice
from foodbank.model.allocation import Solution, solve
from foodbank.model.frontier_kpis import frontier_kpis
from foodbank.model.policy import Policy
from foodbank.periods import add_months, days_in

MOST_POINTS_STORED = 500


@dataclass(frozen=True)
class Terms:
    """The settings that shape an allocation. A run keeps its own."""

    policy: Policy
    lb_per_meal: float
    meals_per_day: float
    round_to_lb: float

    @classmethod
    def of(cls, source: Any, policy: Policy) -> "Terms":
        """With the rates of the settings, or of a stored run."""
        return cls(policy, source.lb_per_meal, source.meals_per_day, source.round_to_lb)


def census_for(period: date, censuses: Collection[date | None]) -> list[date | None]:
    """A month's census: the latest on or before it, else the standing one, else none."""
    dated = sorted(each for each in censuses if each and each <= period)
    return [dated[-1]] if dated else [None] * (None in censuses)


def last_twelve_months(period: date) -> list[date]:
    return [add_months(period, -back) for back in range(12)]


def agencies_for(period: date, used: date | None, census: pd.DataFrame) -> pd.DataFrame:
    """One census as a whole list, by agency id, with blank capacities estimated where possible."""
    listed = census.period.isna() if used is None else census.period == used
    agencies = census[listed].drop_duplicates("agency_id")
    agencies = agencies.sort_values("agency_id", ignore_index=True)
    recent = census[census.period.isin(last_twelve_months(period)) | (listed & (used is None))]
    estimate = agencies.agency_id.map(recent.groupby("agency_id").distributed_lb.max())
    sources = [agencies.capacity_lb.notna(), estimate.notna()]
    return agencies.assign(
        capacity_lb=agencies.capacity_lb.fillna(estimate.astype(float)),
        capacity_source=np.select(sources, ["stated", "estimated"], "unknown"),
    )


def with_demand(agencies: pd.DataFrame, period: date, terms: Terms) -> pd.DataFrame:
    needed = agencies.people * (terms.lb_per_meal * terms.meals_per_day * days_in(period))
    return agencies.assign(demand_lb=agencies.demand_lb.fillna(needed.round(6)))


@dataclass(frozen=True, eq=False)
class Solved:
    solution: Solution
    policy: Policy
    table: pd.DataFrame  # the agencies, with their pounds
    kpis: dict[str, Any]

    def frontier(self) -> pd.DataFrame:
        found, chosen = self.solution.frontier, self.solution.point
        points = np.array(found.sample(MOST_POINTS_STORED, chosen))
        rows = pd.DataFrame(frontier_kpis(self.solution.month, found, points))
        return rows.assign(
            point=points + 1, is_chosen=points == chosen, is_no_waste=points == found.no_waste
        )

    def advice(self) -> pd.DataFrame:
        rows = capacity_advice(self.solution, self.policy)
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
    if faults := schemas.faults(schemas.allocations_schema(supply_lb), table):
        lines = [
            ("" if row is None else f"agency {table.agency_id[row]}: ")
            + f"{column} {message}".strip()
            for row, column, message in faults[:20]
        ]
        raise SolverError("\n".join(["The allocation failed its checks and was dropped:", *lines]))
    totals = {"demand_lb": math.fsum(demand), "order_lb": round(math.fsum(order), 6)}
    return Solved(solution, policy, table, {"policy": str(policy), **solution.kpis(), **totals})
