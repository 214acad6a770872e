"""Each verdict follows the numbers, on made-up sweeps where the answer is plain."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import EXAMPLE_CENSUS

from foodbank.errors import DataError
from foodbank.model.kpis import price_of_equity
from foodbank.model.month import Month
from foodbank.study.claims import verdicts
from foodbank.study.design import CAPACITY_FACTORS, LEVELS, Design
from foodbank.study.estimates import Sample
from foodbank.study.figures import figures
from foodbank.study.sweep import MOST_EQUITABLE, Sweeps, sweep

DRAWS = 30
NOMINAL = Month.of(1000, [900, 1000, 2000], [100, 900, 1500])
CENSUS = pd.read_csv(EXAMPLE_CENSUS)
EXAMPLE = Month.of(2_838_584, CENSUS.people * 1.2 * 31, CENSUS.capacity_lb)
DESIGN = Design(NOMINAL, 400, 0, 0.1, 2.8, "vector")


def as_the_paper_says(gap, price):
    inequity = np.linspace(0.2, 0, 51)
    curves = np.tile(inequity[:, None], (3, 1, 7))
    curves[0, :, :2] = (0.6 + 2 * inequity)[:, None]
    curves[1:, :, :2] = (0.6 + (2 - gap) * inequity)[:, None]
    one = (curves, price, 40 / np.arange(1, 20), abs(np.arange(16) - 8.0), [0, 1], 0)
    return Sweeps(*(np.array([part] * DRAWS, float) for part in one))


def failing(low, high, verdict="holds"):
    return [c["claim"] for c in verdicts(Sample({"low": low, "high": high}, 0)) if not c[verdict]]


@pytest.mark.parametrize(
    ("field", "where", "change", "claims"),
    [
        ("price", np.s_[:], 0, []),
        ("curves", np.s_[:, 1, 25, 0], 0.2, [1]),
        ("curves", np.s_[:, 1, 25, 1], 0.2, [2]),
        ("curves", np.s_[:, :, :, 0], -0.1, [3]),
        ("curves", np.s_[:, 1, -1, 0], -0.01, [4]),
        ("price_by_supply", np.s_[:, 10], 1, [5]),
        ("price_by_supply", np.s_[:], -39.5, [5]),
        ("price", np.s_[:], -2, [6]),
        ("price", np.s_[:2], -14, [6]),  # Still higher, but within its error.
        ("price_by_capacity", np.s_[:, 2], -3, [7]),
        ("price_by_capacity", np.s_[:, 9:], np.nan, [7]),
    ],
)
def test_a_claim_fails_when_its_figures_do(field, where, change, claims):
    high = as_the_paper_says(1, 3)
    getattr(high, field)[where] += change
    assert failing(as_the_paper_says(0.5, 2), high) == claims


def test_each_verdict_is_against_its_own_optimum_of_the_benchmark():
    low, high = as_the_paper_says(0.5, 2), as_the_paper_says(1, 3)
    high.curves[:, 1, 25, 0] += 0.2
    high.curves[:, MOST_EQUITABLE, 25, 1] += 0.2
    assert failing(low, high) == [1]
    assert failing(low, high, "holds_against_most_equitable") == [2]


def test_the_bootstrap_gives_the_standard_error_of_a_mean():
    prices = np.random.default_rng(0).normal(5, 1, DRAWS)
    sample = Sample({"low": replace(as_the_paper_says(1, 0), price=prices)}, 0)
    found = sample.estimate(lambda means: means["low"].price)
    assert found.value == pytest.approx(prices.mean())
    assert found.standard_error == pytest.approx(prices.std(ddof=1) / DRAWS**0.5, rel=0.2)


@pytest.mark.parametrize("spread_of", ["vector", "agency"])
@pytest.mark.parametrize("level", LEVELS)
def test_a_draw_keeps_the_total_demand_and_each_ratio_of_capacity_to_it(level, spread_of):
    nominal = Month.of(1000, [900, 1000, 2000, 40], [100, 900, 2500, np.nan])
    for number in range(50):
        drawn = replace(DESIGN, nominal=nominal, spread_of=spread_of).draw(level, number)
        assert drawn.demand_lb.sum() == pytest.approx(3940, rel=1e-12)
        assert drawn.demand_lb.tolist() != pytest.approx(nominal.demand_lb)
        ratios = drawn.in_row_order(drawn.capacity_lb / drawn.demand_lb)
        assert ratios == pytest.approx([np.nan, 1 / 9, 0.9, 1.25], nan_ok=True)


def test_the_reported_spread_is_that_of_the_draws_not_the_setting():
    design = replace(DESIGN, nominal=EXAMPLE)
    low, high = (sweep(design, level, range(10)).spreads.mean(0) for level in LEVELS)
    assert low == pytest.approx([0.1, 1], rel=0.1)
    drawn = np.array([(m := design.draw("high", n)).in_row_order(m.demand_lb) for n in range(10)])
    around = np.sqrt(((drawn - EXAMPLE.demand_lb) ** 2).mean(1))
    assert high * EXAMPLE.demand_lb.std() == pytest.approx([around.mean(), drawn.std(1).mean()])
    assert high[0] < design.high_spread / 2


def test_figure_4_has_the_examples_equitable_end_at_either_variability_and_the_band():
    design = replace(DESIGN, nominal=EXAMPLE)
    sample = Sample({level: sweep(design, level, range(3)) for level in LEVELS}, 0)
    numbers = next(figures(design, sample)).numbers
    assert " ".join(numbers.columns[:8]) == (
        "variability model share_of_range efficiency efficiency_standard_error "
        "gini gini_standard_error equity"
    )
    ours, theirs = (numbers[numbers.model == model] for model in ("ours", "benchmark"))
    assert ours[ours.share_of_range == 1].efficiency.round(3).tolist() == [0.652, 0.652]
    band = theirs[theirs.share_of_range > 0]
    assert len(band) == 100
    assert (band.most_equitable_equity > band.equity).all()


def test_the_swept_prices_are_those_of_each_month_alone():
    month, swept = DESIGN.draw("low", 0), sweep(DESIGN, "low", [0])
    assert swept.checked[0] > 0
    for prices, months in (
        (swept.price_by_supply[0], [(lb, month.capacity_lb) for lb in DESIGN.supplies_lb]),
        (swept.price_by_capacity[0], [(1000, month.capacity_lb * f) for f in CAPACITY_FACTORS]),
    ):
        alone = [price_of_equity(Month.of(lb, month.demand_lb, most)) for lb, most in months]
        assert prices == pytest.approx([price or np.nan for price in alone], nan_ok=True)


def test_too_few_constrained_draws_stop_the_study_with_the_reason():
    plenty = replace(DESIGN, nominal=Month.of(9000, NOMINAL.demand_lb, NOMINAL.capacity_lb))
    with pytest.raises(DataError, match=r"Only 0 of 400 draws .* \(400 with enough for all\)"):
        plenty.constrained_draws("low")
