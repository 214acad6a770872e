"""What more capacity in a county would gain, found by sharing the supply among counties again."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from foodbank.model.advice import MOST_ADVISED
from foodbank.model.kpis import evenness
from foodbank.model.month import AT_LIMIT
from foodbank.planning.counties.division import county_shares_lb

# Less extra capacity than this is not worth a line of advice.
_LEAST_EXTRA_LB = 1.0


@dataclass(frozen=True)
class CountyAdvice:
    """The capacity with which one county would get its whole share, and what that would gain."""

    county: str
    agencies: int
    fill_rate: float
    target_fill_rate: float
    extra_capacity_lb: float
    equity_gain: float
    shipped_gain_lb: float


def county_advice(counties: pd.DataFrame, supply_lb: float) -> list[CountyAdvice]:
    """Return advice for the counties that capacity holds back most, each taken alone.

    `counties` has each one's `county`, `agencies`, `demand_lb` and `capacity_lb`. Any agency of a
    county may grow, since what one cannot take goes to its neighbours.
    """
    counties = counties[counties.demand_lb > 0]
    demand_lb = counties.demand_lb.to_numpy(float)
    capacity_lb = counties.capacity_lb.fillna(np.inf).to_numpy(float)
    before_lb = county_shares_lb(supply_lb, demand_lb, capacity_lb)
    full = np.flatnonzero(before_lb >= capacity_lb * (1 - AT_LIMIT))
    lowest_first = full[np.lexsort((-demand_lb[full], before_lb[full] / demand_lb[full]))]
    advice = []
    for at in lowest_first[:MOST_ADVISED]:
        lifted_lb = np.where(np.arange(len(counties)) == at, np.inf, capacity_lb)
        after_lb = county_shares_lb(supply_lb, demand_lb, lifted_lb)
        if after_lb[at] - capacity_lb[at] >= _LEAST_EXTRA_LB:
            advice.append(
                CountyAdvice(
                    county=counties.county.iloc[at],
                    agencies=counties.agencies.iloc[at],
                    fill_rate=before_lb[at] / demand_lb[at],
                    target_fill_rate=after_lb[at] / demand_lb[at],
                    extra_capacity_lb=after_lb[at] - capacity_lb[at],
                    equity_gain=evenness(after_lb / demand_lb) - evenness(before_lb / demand_lb),
                    shipped_gain_lb=after_lb.sum() - before_lb.sum(),
                )
            )
    return sorted(advice, key=lambda each: -each.equity_gain)
