"""The points that a month's page lets its reader try."""

from foodbank import words
from foodbank.model.allocation import Solution
from foodbank.model.frontier import exact_frontier
from foodbank.model.month import Month
from foodbank.model.policy import Policy, selecting
from foodbank.report.month_record import MonthRecord
from foodbank.store.rows import Record

MOST_STOPS = 40


def slider_stops(stored: MonthRecord) -> list[Record]:
    """From the efficient end to the equitable end, on the run's own inputs, for month.js."""
    month = Month.of(stored.run.supply_lb, stored.table.demand_lb, stored.table.capacity_lb)
    if month.regime != "constrained":
        return []
    frontier = exact_frontier(month)
    chosen, _ = Policy.parse(stored.run.policy).choose(frontier)
    stops = []
    for point in reversed(frontier.sample(MOST_STOPS, chosen)):
        policy = selecting(frontier, point)
        solution = Solution.at(month, frontier, policy)
        kpis, pounds = solution.kpis(), solution.order_lb(stored.run.round_to_lb).tolist()
        rates = solution.allocated_lb() / stored.table.demand_lb.replace(0, 1).to_numpy()
        stop = {
            "chosen": point == chosen,
            "at": (kpis.equity, kpis.efficiency),
            "pounds": [int(lb) if lb.is_integer() else lb for lb in pounds],
            "permille": [round(round(rate, 3) * 1000) for rate in rates.tolist()],
            "text": {
                "setting": f"{policy.setting} = {policy.value!r}".replace("'", '"'),
                "efficiency": words.percent(kpis.efficiency),
                "equity": words.score(kpis.equity),
                "utiloquity": words.score(kpis.utiloquity),
                "leftover": f"{words.whole(kpis.leftover_lb)} lb",
                "unserved": words.count(kpis.agencies_unserved, "agency", "agencies"),
            },
        }
        stops.append(stop)
    return stops
