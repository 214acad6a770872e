"""Ways of sharing some months' food, side by side: for a year's page, and for `compare`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from foodbank.model.kpis import evenness
from foodbank.model.month import Floats
from foodbank.model.policy import Policy
from foodbank.planning.baselines import by_demand
from foodbank.planning.replay import Played, Replay

_USUAL_POLICIES = ("efficient", "no-waste", "equitable")
SPREADSHEET = "spreadsheet"


@dataclass(frozen=True, eq=False)
class Way:
    """What one way of sharing gives over all the months. A rate is None where there is none."""

    name: str
    pounds: Floats  # for each of the replay's agencies
    allocated_lb: float
    leftover_lb: float
    efficiency: float | None
    equity: float | None  # of the fill rates over all the months together
    min_fill_rate: float | None
    agencies_unserved: int  # that get nothing in any month


def way_of(replay: Replay, name: str, pounds: Floats, food_lb: float) -> Way:
    """Return the figures of these pounds for each agency. Pounds above its need are waste."""
    fill_rates, allocated_lb = replay.fill_rates(pounds), math.fsum(pounds)
    useful_lb = math.fsum(pounds.clip(max=replay.agencies.demand_lb.to_numpy()))
    return Way(
        name,
        pounds,
        allocated_lb=round(allocated_lb, 4),
        leftover_lb=max(round(food_lb - allocated_lb, 4), 0.0),
        efficiency=min(useful_lb / food_lb, 1.0) if food_lb else None,
        equity=evenness(fill_rates) if fill_rates.any() else None,
        min_fill_rate=float(fill_rates.min()) if len(fill_rates) else None,
        agencies_unserved=int((fill_rates == 0).sum()),
    )


def ways_of_sharing(replay: Replay, policies: Sequence[Policy] = ()) -> list[Way]:
    """Return these policies and the spreadsheet's rule.

    With none given it takes both ends, the no-waste point and each policy that a month had.
    """

    def way(name: str, months: Iterable[Played]) -> Way:
        pounds = replay.by_agency(month.pounds for month in months)
        return way_of(replay, name, pounds, replay.food_lb)

    usual = [*map(Policy.parse, _USUAL_POLICIES), *(month.policy for month in replay.months)]
    ways = [way(str(policy), replay.under(policy)) for policy in dict.fromkeys(policies or usual)]
    spreadsheet = replay.play(lambda _, network: Played(network, by_demand(network)))
    return [*ways, way(SPREADSHEET, spreadsheet)]
