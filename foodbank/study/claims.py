"""This module tests the paper's seven claims on the measured means. Each holds as follows.

1, 2. At both variabilities the mean gap is positive, and the least is not negative.
3. Both mean gaps are larger at high variability, and our efficiency shifts by under HARDLY_MOVES.
4. The gap at perfect equity is within SAME_EFFICIENCY.
5. The price starts above 1, never rises, and falls less in each third of the supplies than before.
6. At the month's own supply, the price is higher at high variability.
7. The lowest price lies below both ends, and no step goes against it.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from foodbank.model.kpis import MEASURES
from foodbank.model.month import Floats
from foodbank.study.design import LEVELS
from foodbank.study.estimates import Estimate, Means, Sample
from foodbank.study.sweep import GLOPS_OWN, METRICS, MOST_EQUITABLE, OURS

# The paper gives no figure for "hardly moves". We read it as under five points of efficiency.
HARDLY_MOVES = 0.05
# Efficiencies this close are the same, as far as GLOP can tell.
SAME_EFFICIENCY = 1e-6
# Claim 5 compares the thirds of a curve, which have four ends. A minimum needs two neighbours.
_LEAST_SUPPLIES = 4
_LEAST_CAPACITIES = 3
# Two curves are compared at this many equities, about four for each point that they have.
_POINTS_COMPARED = 200
_NOT_MEASURED = Estimate(math.nan, math.nan)

# Against one of the benchmark's optima, the rival, a claim yields its conditions: what was
# measured, the estimate, and whether it is as claimed.
Conditions = Iterator[tuple[str, Estimate, bool]]


def _curve(
    means: Means, level: str, model: int, metric: str, measure: str
) -> tuple[Floats, Floats]:
    """Return a model's inequities in rising order, and a metric's value at each."""
    points = means[level].curves[model]
    inequity, values = points[:, METRICS.index(measure)], points[:, METRICS.index(metric)]
    order = np.argsort(inequity, kind="stable")
    return inequity[order], values[order]


def _gaps(means: Means, rival: int, level: str, metric: str, measure: str) -> Floats:
    """Return our metric less the benchmark's, at each imperfect equity that the benchmark reaches.

    Where it is less equitable than our efficient end, it is compared with that end.
    """
    inequity, theirs = _curve(means, level, rival, metric, measure)
    gaps: Floats = np.interp(inequity, *_curve(means, level, OURS, metric, measure)) - theirs
    return gaps[1:]


def _better(sample: Sample, rival: int, metric: str, measure: str) -> Conditions:
    """Yield the conditions that our metric is higher on average, and nowhere clearly lower."""
    for level in LEVELS:
        gaps = partial(_gaps, rival=rival, level=level, metric=metric, measure=measure)
        mean = sample.estimate(lambda means: gaps(means).mean())
        least = sample.estimate(lambda means: gaps(means).min())
        yield f"mean {metric} gap ({measure}, {level})", mean, mean.positive
        yield f"least {metric} gap ({measure}, {level})", least, not least.negative


def _more_efficient(sample: Sample, rival: int) -> Conditions:
    for measure in MEASURES:
        yield from _better(sample, rival, "efficiency", measure)


def _higher_utiloquity(sample: Sample, rival: int) -> Conditions:
    yield from _better(sample, rival, "utiloquity", "gini")


def _gaps_widen(sample: Sample, rival: int) -> Conditions:
    for metric in ("efficiency", "utiloquity"):
        wider = sample.estimate(
            lambda means: (
                _gaps(means, rival, "high", metric, "gini").mean()
                - _gaps(means, rival, "low", metric, "gini").mean()
            )
        )
        yield f"mean {metric} gap, high less low", wider, wider.positive

    def movement(means: Means) -> Floats:
        low, high = (_curve(means, level, OURS, "efficiency", "gini") for level in LEVELS)
        shared = np.linspace(0, min(low[0][-1], high[0][-1]), _POINTS_COMPARED)
        return np.abs(np.interp(shared, *high) - np.interp(shared, *low)).mean()  # type: ignore[no-any-return]

    moved = sample.estimate(movement)
    yield "mean shift of our efficiency at equal equity", moved, moved.value < HARDLY_MOVES


def _same_at_perfect_equity(sample: Sample, rival: int) -> Conditions:
    for level in LEVELS:
        gap = sample.estimate(
            lambda means: means[level].curves[OURS, -1, 0] - means[level].curves[rival, -1, 0]
        )
        yield f"efficiency gap at perfect equity ({level})", gap, abs(gap.value) <= SAME_EFFICIENCY


def _prices(sample: Sample, level: str, sweep: str) -> tuple[int, Callable[[Means], Floats]]:
    """Return how many points of a sweep were measured, and a function that picks them."""
    measured = ~np.isnan(getattr(sample.means[level], sweep))
    return int(measured.sum()), lambda means: getattr(means[level], sweep)[measured]


def _falls_with_supply(sample: Sample, rival: int) -> Conditions:
    for level in LEVELS:
        count, prices = _prices(sample, level, "price_by_supply")
        if count < _LEAST_SUPPLIES:
            yield f"too few supplies are constrained ({level})", _NOT_MEASURED, False
            continue
        first = sample.estimate(lambda means: prices(means)[0] - 1)
        yield f"price at the lowest supply, less 1 ({level})", first, first.positive
        rise = sample.estimate(lambda means: np.diff(prices(means)).max())
        yield f"largest rise from one supply to the next ({level})", rise, not rise.positive
        marks = np.linspace(0, count - 1, _LEAST_SUPPLIES).round().astype(int)

        def falls(means: Means) -> Floats:
            return np.asarray(-np.diff(prices(means)[marks]) / np.diff(marks))

        for third, name in enumerate(("first", "second")):
            slowing = sample.estimate(lambda means: falls(means)[third] - falls(means)[third + 1])
            yield f"fall a step, {name} third less the next ({level})", slowing, slowing.positive
        last = sample.estimate(lambda means: falls(means)[-1])
        yield f"fall a step, last third ({level})", last, last.positive


def _dearer_when_variable(sample: Sample, rival: int) -> Conditions:
    more = sample.estimate(lambda means: means["high"].price - means["low"].price)
    yield "price at the month's supply, high less low", more, more.positive


def _one_minimum(sample: Sample, rival: int) -> Conditions:
    for level in LEVELS:
        count, prices = _prices(sample, level, "price_by_capacity")
        if count < _LEAST_CAPACITIES:
            yield f"too few capacities are constrained ({level})", _NOT_MEASURED, False
            continue
        lowest = int(prices(sample.means).argmin())
        for end, name in ((0, "least"), (-1, "most")):
            above = sample.estimate(lambda means: prices(means)[end] - prices(means)[lowest])
            yield f"price at the {name} capacity, less the minimum ({level})", above, above.positive
        towards = np.where(np.arange(count - 1) < lowest, 1, -1)
        against = sample.estimate(lambda means: (np.diff(prices(means)) * towards).max())
        yield f"largest step against a single minimum ({level})", against, not against.positive


CLAIMS: dict[str, Callable[[Sample, int], Conditions]] = {
    "At equal equity it is more efficient than the benchmark, by every measure.": _more_efficient,
    "At equal equity it has higher utiloquity.": _higher_utiloquity,
    "Both gaps widen with variability, while its own frontier hardly moves.": _gaps_widen,
    "At perfect equity both models have the same efficiency.": _same_at_perfect_equity,
    "The price of equity falls ever more slowly as supply grows, from above 1.": _falls_with_supply,
    "The price of equity is higher under high variability.": _dearer_when_variable,
    "Against capacity the price of equity has one minimum.": _one_minimum,
}


def verdicts(sample: Sample) -> list[dict[str, Any]]:
    """Return each claim with whether it holds, and the figures that decide it.

    `holds` is against GLOP's own optimum of the benchmark, as in the paper.
    """
    return [
        {
            "claim": number,
            "statement": statement,
            **_judged(conditions(sample, GLOPS_OWN), ""),
            **_judged(conditions(sample, MOST_EQUITABLE), "_against_most_equitable"),
        }
        for number, (statement, conditions) in enumerate(CLAIMS.items(), start=1)
    ]


def _judged(conditions: Conditions, suffix: str) -> dict[str, Any]:
    """Return whether all conditions hold, and their figures, under keys that end in `suffix`."""
    figures = [
        {
            "name": name,
            **{key: None if math.isnan(value) else value for key, value in vars(found).items()},
            "as_claimed": ok,
        }
        for name, found, ok in conditions
    ]
    holds = all(figure["as_claimed"] for figure in figures)
    return {f"holds{suffix}": holds, f"figures{suffix}": figures}
