"""Allocate a DataFrame from Python, with no files, database or Prefect."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from foodbank.errors import SettingsError
from foodbank.model.policy import Policy, selecting
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.frames import round_inputs
from foodbank.planning.networks import LINE, network_of
from foodbank.planning.solving import solve_round

_ADDED = ("allocated_lb", "order_lb", "fill_rate", "utilization", "limited_by")
# No scale weighs less, and a finer step would drown in rounding noise.
_LEAST_STEP_LB = 0.001


@dataclass(frozen=True, eq=False)
class Allocation:
    """An allocation is what `allocate` returns.

    `table` is the agencies with `allocated_lb`, `order_lb`, `fill_rate`, `utilization` and
    `limited_by` added. `kpis` is named as in the view `monthly_kpis`, with None where undefined.
    `orders` has a row for each agency, kind and program.
    """

    table: pd.DataFrame
    kpis: dict[str, Any]
    orders: pd.DataFrame = field(default_factory=pd.DataFrame)


def allocate(
    agencies: pd.DataFrame,
    supply_lb: float | pd.DataFrame,
    *,
    policy: str | float | None = None,
    theta: float | None = None,
    min_efficiency: float | None = None,
    round_to_lb: float = 1.0,
) -> Allocation:
    """Split `supply_lb` among agencies at a policy, `no-waste` unless one is given.

    `agencies` needs `demand_lb`. It may have `capacity_lb` (NaN where unknown) and `agency_id`,
    which keeps rounding between equal agencies independent of row order.

    The supply may be a DataFrame of `kind`, `storage`, `pounds` and, optionally, `program`. Then
    `dry_capacity_lb`, `chilled_capacity_lb`, `frozen_capacity_lb` and `programs` count too.
    """
    chosen = Policy.one_of(policy, theta, min_efficiency) or Policy()
    if not (math.isfinite(round_to_lb) and round_to_lb >= _LEAST_STEP_LB):
        raise SettingsError(f"round_to_lb must be {_LEAST_STEP_LB} or more, not {round_to_lb}.")
    rows, stock = round_inputs(agencies, supply_lb)
    solved = solve_round(rows.sort_values("agency_id", kind="stable"), stock, chosen, round_to_lb)
    added = solved.table.sort_index()
    table = agencies.assign(**{name: added[name].to_numpy() for name in _ADDED})
    # `orders` has every agency with every line, those of 0 lb too, under the caller's own ids.
    lines = pd.DataFrame([(lot.kind, lot.program, lot.storage) for lot in stock], columns=LINE)
    grid = rows[["agency_id"]].merge(lines.astype(str), "cross")
    pounds = grid.merge(solved.orders.astype(dict.fromkeys(grid, str)), "left", list(grid))
    ids = agencies.get("agency_id", agencies.index)
    orders = grid[["agency_id", "kind", "storage", "program"]].assign(
        agency_id=np.repeat(ids.to_numpy(), len(lines)),
        **{name: grid[name].where(grid[name] != "") for name in ("storage", "program")},
        **pounds[["allocated_lb", "order_lb"]].fillna(0.0),
    )
    return Allocation(table, vars(solved.kpis).copy(), orders)


def frontier(agencies: pd.DataFrame, supply_lb: float | pd.DataFrame) -> pd.DataFrame:
    """Return every allocation that some θ selects, from the equitable end to the efficient end.

    Columns: `theta_from`, `theta_to`, `ceiling`, `efficiency`, `equity`, `utiloquity`,
    `is_no_waste`, and `setting`, a policy that selects the point.
    """
    trade_off = TradeOff.of(network_of(*round_inputs(agencies, supply_lb))[0])
    found = trade_off.frontier
    points = range(len(found))
    return pd.DataFrame(trade_off.describe(points)).assign(
        is_no_waste=np.array(points) == found.no_waste,
        setting=[str(selecting(found, point)) for point in points],
    )
