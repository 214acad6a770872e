"""Allocate a DataFrame from Python, with no files, database or Prefect."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from foodbank import validation
from foodbank.errors import DataError, SettingsError
from foodbank.model.frontier import exact_frontier
from foodbank.model.frontier_kpis import frontier_kpis
from foodbank.model.month import Month
from foodbank.model.policy import Policy, selecting
from foodbank.rules.checks import AGENCIES
from foodbank.rules.solving import solve_month


@dataclass(frozen=True, eq=False)
class Allocation:
    """`table` is the agencies with `allocated_lb`, `order_lb`, `fill_rate`, `utilization` and
    `limited_by` added. `kpis` is named as in the view `monthly_kpis`, with None where undefined.
    """

    table: pd.DataFrame
    kpis: dict[str, Any]


def allocate(
    agencies: pd.DataFrame,
    supply_lb: float,
    *,
    policy: str | float | None = None,
    theta: float | None = None,
    min_efficiency: float | None = None,
    round_to_lb: float = 1.0,
) -> Allocation:
    """Split `supply_lb` among agencies at a policy, `no-waste` unless one is given.

    `agencies` needs `demand_lb`. It may have `capacity_lb` (NaN where unknown) and `agency_id`,
    which keeps rounding between equal agencies independent of row order.
    """
    chosen = Policy.one_of(policy, theta, min_efficiency) or Policy()
    if not (math.isfinite(round_to_lb) and round_to_lb >= 0.001):
        raise SettingsError(f"round_to_lb must be 0.001 or more, not {round_to_lb}.")
    ordered = _checked(agencies).sort_values("agency_id", kind="stable")
    solved = solve_month(ordered, supply_lb, chosen, round_to_lb)
    added = solved.table.sort_index().drop(columns=ordered.columns)
    table = agencies.assign(**{name: added[name].to_numpy() for name in added})
    return Allocation(table, vars(solved.kpis).copy())


def frontier(agencies: pd.DataFrame, supply_lb: float) -> pd.DataFrame:
    """Every allocation that some θ selects, from the equitable end to the efficient end.

    Columns: `theta_from`, `theta_to`, `ceiling`, `efficiency`, `equity`, `utiloquity`,
    `is_no_waste`, and `setting`, a policy that selects the point.
    """
    checked = _checked(agencies)
    month = Month.of(float(supply_lb), checked.demand_lb, checked.capacity_lb)
    found = exact_frontier(month)
    points = range(len(found))
    return pd.DataFrame(frontier_kpis(month, found, points)).assign(
        is_no_waste=np.array(points) == found.no_waste,
        setting=[str(selecting(found, point)) for point in points],
    )


def _checked(agencies: pd.DataFrame) -> pd.DataFrame:
    if "demand_lb" not in agencies:
        raise DataError("agencies needs a column demand_lb: people × lb a day × days in the month.")
    given = agencies.reset_index(drop=True)
    rows = pd.DataFrame({"agency_id": given.get("agency_id", given.index)}).astype(str)
    faults: list[tuple[int | None, str, str]] = []
    for name in ("demand_lb", "capacity_lb"):
        column = given.get(name, pd.Series(np.nan, given.index))
        rows[name] = pd.to_numeric(column, errors="coerce").astype(float)
        unreadable = np.flatnonzero(column.notna() & rows[name].isna())
        faults += [(int(row), name, "is not a number.") for row in unreadable]
    if faults := faults or validation.faults(AGENCIES, rows):
        lines = [f"Row {agencies.index[row]}: {name} {message}" for row, name, message in faults]
        raise DataError("\n".join(lines[:100]))
    return rows
