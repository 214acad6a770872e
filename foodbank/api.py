"""Allocate a DataFrame from Python, with no files, database or Prefect."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from foodbank.errors import SettingsError
from foodbank.model.policy import Policy, selecting
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.counties.division import with_true_limits
from foodbank.planning.counties.frames import CountyRound
from foodbank.planning.counties.measuring import county_equity
from foodbank.planning.frames import round_inputs
from foodbank.planning.minimum_warnings import minimum_warnings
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
    `orders` has a row for each agency, kind and program. With county need, `table` also has each
    agency's part of it as `demand_lb`, and `counties` is that need with `allocated_lb` and
    `fill_rate` added. `warnings` says which minimums were cut.
    """

    table: pd.DataFrame
    kpis: dict[str, Any]
    orders: pd.DataFrame = field(default_factory=pd.DataFrame)
    counties: pd.DataFrame = field(default_factory=pd.DataFrame)
    warnings: list[str] = field(default_factory=list)


def allocate(
    agencies: pd.DataFrame,
    supply_lb: float | pd.DataFrame,
    *,
    policy: str | float | None = None,
    theta: float | None = None,
    min_efficiency: float | None = None,
    round_to_lb: float = 1.0,
    county_need: pd.DataFrame | None = None,
) -> Allocation:
    """Split `supply_lb` among agencies at a policy, `no-waste` unless one is given.

    `agencies` needs `demand_lb`. It may have `capacity_lb` and `minimum_lb` (NaN for none), and
    `agency_id`, which keeps rounding between equal agencies independent of row order.

    The supply may be a DataFrame of `kind`, `storage`, `pounds` and, optionally, `program`. Then
    `dry_capacity_lb`, `chilled_capacity_lb`, `frozen_capacity_lb` and `programs` count too.

    `county_need` has each `county` or `fips` with its `demand_lb`, and shares the food by that.
    Then `agencies` needs `county`, and its `demand_lb`, `people` or `usual_lb` is only a weight.
    """
    chosen = Policy.one_of(policy, theta, min_efficiency) or Policy()
    if not (math.isfinite(round_to_lb) and round_to_lb >= _LEAST_STEP_LB):
        raise SettingsError(f"round_to_lb must be {_LEAST_STEP_LB} or more, not {round_to_lb}.")
    by_county = None if county_need is None else CountyRound(agencies, supply_lb, county_need)
    rows, stock = (
        (by_county.rows, by_county.stock) if by_county else round_inputs(agencies, supply_lb)
    )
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
    kpis = vars(solved.kpis).copy()
    warnings = minimum_warnings(added.assign(agency_name=added.agency_id))
    if by_county is None or county_need is None:
        return Allocation(table, kpis, orders, warnings=warnings)

    added = with_true_limits(added)
    table = table.assign(**{name: added[name].to_numpy() for name in ("demand_lb", "limited_by")})
    need_lb = pd.to_numeric(county_need.demand_lb).astype(float)
    counties = county_need.assign(allocated_lb=by_county.county_lb(added))
    counties["fill_rate"] = counties.allocated_lb / need_lb.where(need_lb > 0)
    kpis["county_equity"] = county_equity(counties.allocated_lb, need_lb)
    return Allocation(table, kpis, orders, counties, warnings)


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
