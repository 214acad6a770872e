"""Who would gain and who would lose against their usual pounds, at a few values of `keep_share`.

An agency's usual share is its part of everyone's usual pounds, taken of the food that this month
ships. Gains are counted from that, so a lean month does not make every agency look like a loser.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from foodbank.model.allocation import Solution
from foodbank.model.month import Floats
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.counties.crediting import Crediting
from foodbank.planning.counties.measuring import county_equity
from foodbank.planning.minimums import usual_shares_lb
from foodbank.planning.networks import network_of
from foodbank.planning.rounds import RoundInputs, without_reserve

KEEP_SHARES_TRIED = (0.0, 0.5, 0.75, 0.9)
# A smaller change than this is lost in rounding, and makes an agency neither gainer nor loser.
_LEAST_CHANGE_LB = 1.0


@dataclass(frozen=True, eq=False)
class Way:
    """One way of sharing the month, measured against the usual shares."""

    name: str  # of its column in the tables
    need_by: str
    keep_share: float
    is_current: bool  # whether the month is allocated this way
    equity: float | None  # between agencies, by the need that this way gives them
    county_equity: float | None
    agencies_gaining: int
    agencies_losing: int
    lost_lb: float  # by the losers together
    least_kept: float  # the smallest part of its usual share that any agency gets


@dataclass(frozen=True, eq=False)
class Gains:
    """The tables have `usual_lb`, `usual_share_lb`, and the pounds of each way under its name."""

    ways: list[Way]
    usual_county_equity: float | None
    counties: pd.DataFrame  # empty if no agency names a county
    agencies: pd.DataFrame
    why_not_by_county: str | None = None  # what stands in the way, where need by county is known


def gains_against_usual(current: RoundInputs, tried: RoundInputs, crediting: Crediting) -> Gains:
    """Return the month as it is allocated, and as `tried` would be at each value of `keep_share`.

    `tried` is the same month with its agencies' usual pounds, and with need by county if that is
    known. Some agency must have usual pounds. Neither has earlier rounds: see `at_once`.
    """
    keep_shares = sorted({*KEEP_SHARES_TRIED, tried.terms.keep_share, current.terms.keep_share})
    cases = [replace(tried, terms=replace(tried.terms, keep_share=each)) for each in keep_shares]
    if all(case.terms != current.terms for case in cases):
        cases.insert(0, current)
    solutions = [_solved(case) for case in cases]
    own = next(at for at, case in enumerate(cases) if case.terms == current.terms)

    usual_lb = tried.agencies.usual_lb.astype(float)
    agencies = tried.agencies[["agency_id", "agency_name", "county"]].assign(
        usual_lb=usual_lb,
        usual_share_lb=usual_shares_lb(usual_lb, solutions[own].new_lb.sum()).fillna(0.0),
        **{_name(case): each.new_lb for case, each in zip(cases, solutions, strict=True)},
    )
    counties = _by_county(agencies, crediting)

    def between_counties(column: str) -> float | None:
        has_need = len(crediting.need) > 0
        return county_equity(counties[column], counties.demand_lb) if has_need else None

    ways = [
        Way(
            name=_name(case),
            need_by=_need_by(case),
            keep_share=case.terms.keep_share,
            is_current=solution is solutions[own],
            equity=None if np.isnan(equity := solution.measured()["equity"]) else equity,
            county_equity=between_counties(_name(case)),
            **_changes(solution.new_lb, agencies.usual_share_lb.to_numpy()),
        )
        for case, solution in zip(cases, solutions, strict=True)
    ]
    return Gains(ways, between_counties("usual_share_lb"), counties, agencies)


def at_once(inputs: RoundInputs) -> RoundInputs:
    """Return a month's inputs with all of its food on offer, as if it had no rounds."""
    return replace(
        inputs, earlier=None, offer=replace(inputs.offer, draws=inputs.offer.whole_month)
    )


def _solved(inputs: RoundInputs) -> Solution:
    shared, _ = without_reserve(inputs)
    network, _, _ = network_of(shared.needs, shared.offer.draws)
    return Solution.at(TradeOff.of(network), shared.terms.policy)


def _need_by(inputs: RoundInputs) -> str:
    return "agency" if inputs.county_need is None else "county"


def _name(inputs: RoundInputs) -> str:
    return f"{_need_by(inputs)}/keep_share={inputs.terms.keep_share:g}"


def _changes(pounds: Floats, usual_share_lb: Floats) -> dict[str, Any]:
    change_lb, had_a_share = pounds - usual_share_lb, usual_share_lb > 0
    return {
        "agencies_gaining": int((change_lb >= _LEAST_CHANGE_LB).sum()),
        "agencies_losing": int((change_lb <= -_LEAST_CHANGE_LB).sum()),
        "lost_lb": float(np.maximum(-change_lb, 0).sum()),
        "least_kept": float((pounds[had_a_share] / usual_share_lb[had_a_share]).min(initial=1)),
    }


def _by_county(agencies: pd.DataFrame, crediting: Crediting) -> pd.DataFrame:
    """Return the agencies' pounds summed by county, with each county's need if that is known."""
    pounds = agencies.drop(columns=["agency_id", "agency_name", "county"]).fillna(0.0)
    if crediting.need.empty:
        return pounds.groupby(agencies.county).sum().reset_index()
    return crediting.credited({name: pounds[name].to_numpy() for name in pounds.columns})
