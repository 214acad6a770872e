"""A stored month solved again as if it had had no rounds, for figures that it did not store."""

from datetime import date

from foodbank.model.allocation import Solution
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.networks import LINE, network_of
from foodbank.records import Draw
from foodbank.report.month_record import MonthRecord


def solved_at_once(month: MonthRecord) -> Solution:
    """Return the run's solution with all that its rounds ordered or could have on offer at once."""
    earlier = [
        Draw(kind, program, date.max, month.period, storage, offered_lb=pounds)
        for (kind, program, storage), pounds in month.orders.groupby(LINE).earlier_lb.sum().items()
    ]
    network, _, _ = network_of(month.table, [*month.draws, *earlier])
    # A reserve leaves on offer only what ships, and all of that is shared evenly.
    policy = Policy() if month.run.reserve_lb else Policy.parse(month.run.policy)
    return Solution.at(TradeOff.of(network), policy)
