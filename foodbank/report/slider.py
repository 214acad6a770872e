"""The points that a month's page lets its reader try."""

import numpy as np

from foodbank import words
from foodbank.model.allocation import Solution
from foodbank.model.policy import Policy, selecting
from foodbank.report.month_record import MonthRecord
from foodbank.store.rows import Record

MOST_STOPS = 40


def slider_stops(stored: MonthRecord) -> list[Record]:
    """From the efficient end to the equitable end, on the run's own inputs, for month.js."""
    trade_off, run = stored.model[0], stored.run
    if trade_off.month.regime != "constrained" or stored.rounds:  # Those cannot be taken back.
        return []
    frontier = trade_off.frontier
    chosen, _ = Policy.parse(run.policy).choose(frontier)
    demand_lb = stored.table.demand_lb.replace(0, 1).to_numpy()
    stops = []
    for point in reversed(frontier.sample(MOST_STOPS, chosen)):
        policy = selecting(frontier, point)
        solution = Solution.at(trade_off, policy)
        # Rounding by kind can move a step, so the month's own stop shows the stored orders.
        orders = solution.order_lb(run.round_to_lb)
        kpis, pounds = (
            solution.measured(),
            (stored.table.order_lb if point == chosen else orders).tolist(),
        )
        rates, which = np.unique(solution.allocated_lb() / demand_lb, return_inverse=True)
        permille = np.array([round(round(rate, 3) * 1000) for rate in rates.tolist()])
        stop = {
            "chosen": point == chosen,
            "at": (kpis["equity"], kpis["efficiency"]),
            "pounds": [int(lb) if lb.is_integer() else lb for lb in pounds],
            "permille": permille[which].tolist(),
            "text": {
                "setting": f"{policy.setting} = {policy.value!r}".replace("'", '"'),
                "efficiency": words.percent(kpis["efficiency"]),
                "equity": words.score(kpis["equity"]),
                "utiloquity": words.score(kpis["utiloquity"]),
                "leftover": f"{words.whole(kpis['leftover_lb'])} lb",
                "unserved": words.count(kpis["agencies_unserved"], "agency", "agencies"),
            },
        }
        stops.append(stop)
    return stops
