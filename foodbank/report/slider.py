"""The points of the frontier that a month's page lets its reader try."""

from dataclasses import dataclass

import numpy as np

from foodbank import words
from foodbank.model.allocation import Solution
from foodbank.model.policy import Policy, selecting
from foodbank.report.month_record import MonthRecord

# Each stop holds every agency's pounds. This many keep a page of 2,000 agencies under 3 MB.
MOST_STOPS = 40


@dataclass(frozen=True)
class SliderStop:
    """What month.js shows at one stop. The lists are in the order of the month's table."""

    chosen: bool
    equity: float
    efficiency: float
    pounds: list[float]
    permille: list[int]  # fill rates, in tenths of a percent
    text: dict[str, str]  # by the id of the element that shows it


def slider_stops(month: MonthRecord) -> list[SliderStop]:
    """Return stops from the efficient end to the equitable end, solved on the run's own inputs.

    A month with no trade-off has none. Nor has a month of rounds, which cannot be taken back,
    nor one whose reserve set the ceiling.
    """
    trade_off = month.model.trade_off
    if trade_off.month.regime != "constrained" or month.rounds or month.run.reserve_lb:
        return []
    frontier = trade_off.frontier
    chosen, _ = Policy.parse(month.run.policy).choose(frontier)
    return [
        _stop(month, selecting(frontier, point), is_chosen=point == chosen)
        for point in reversed(frontier.sample(MOST_STOPS, chosen))
    ]


def _stop(month: MonthRecord, policy: Policy, is_chosen: bool) -> SliderStop:
    solution = Solution.at(month.model.trade_off, policy)
    kpis = solution.measured()
    # Rounding by kind can move a step, so the month's own stop shows the stored orders.
    step_lb = month.run.round_to_lb
    orders = month.table.order_lb
    if not is_chosen:
        orders = solution.with_minimums_kept(solution.order_lb(step_lb)[:, None], step_lb)[:, 0]
    demand_lb = month.table.demand_lb.replace(0, 1).to_numpy()
    # Python's `round` agrees with the percentages printed elsewhere, where NumPy's may not. It is
    # slow, but most agencies share one fill rate.
    rates, rate_of_agency = np.unique(solution.allocated_lb() / demand_lb, return_inverse=True)
    permille = np.array([round(round(rate, 3) * 1000) for rate in rates.tolist()])
    return SliderStop(
        chosen=is_chosen,
        equity=kpis["equity"],
        efficiency=kpis["efficiency"],
        pounds=[int(pounds) if pounds.is_integer() else pounds for pounds in orders.tolist()],
        permille=permille[rate_of_agency].tolist(),
        text={
            "setting": f"{policy.setting} = {policy.value!r}".replace("'", '"'),
            "efficiency": words.percent(kpis["efficiency"]),
            "equity": words.score(kpis["equity"]),
            "utiloquity": words.score(kpis["utiloquity"]),
            "leftover": f"{words.whole(month.run.available_lb - orders.sum())} lb",
            "unserved": words.count(kpis["agencies_unserved"], "agency", "agencies"),
        },
    )
