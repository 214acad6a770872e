"""Each verdict follows the numbers, on made-up sweeps where the answer is plain."""

from dataclasses import replace

import numpy as np
import pytest

from foodbank.errors import DataError
from foodbank.model.kpis import price_of_equity
from foodbank.model.month import Month
from foodbank.study.claims import verdicts
from foodbank.study.design import CAPACITY_FACTORS, Design
from foodbank.study.estimates import Sample
from foodbank.study.sweep import Sweeps, sweep

DRAWS = 30
NOMINAL = Month.of(1000, [900, 1000, 2000], [100, 900, 1500])
DESIGN = Design(NOMINAL, 400, 0, 0.1, 2.8, "vector")


def as_the_paper_says(gap, price):
    inequity = np.linspace(0.2, 0, 51)
    curves = np.tile(inequity[:, None], (2, 1, 7))
    curves[0, :, :2] = (0.6 + 2 * inequity)[:, None]
    curves[1, :, :2] = (0.6 + (2 - gap) * inequity)[:, None]
    one = (curves, price, 40 / np.arange(1, 20), abs(np.arange(16) - 8.0), 0)
    return Sweeps(*(np.array([part] * DRAWS, float) for part in one))


def failing(low, high):
    return [c["claim"] for c in verdicts(Sample({"low": low, "high": high}, 0)) if not c["holds"]]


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


def test_the_bootstrap_gives_the_standard_error_of_a_mean():
    prices = np.random.default_rng(0).normal(5, 1, DRAWS)
    sample = Sample({"low": replace(as_the_paper_says(1, 0), price=prices)}, 0)
    found = sample.estimate(lambda means: means["low"].price)
    assert found.value == pytest.approx(prices.mean())
    assert found.standard_error == pytest.approx(prices.std(ddof=1) / DRAWS**0.5, rel=0.2)


def test_draws_have_the_stated_spread_and_stay_positive():
    low, high = (
        np.array([(m := DESIGN.draw(level, n)).in_row_order(m.demand_lb) for n in range(400)])
        for level in ("low", "high")
    )
    assert low.mean(0) == pytest.approx(NOMINAL.demand_lb, rel=0.01)
    assert low.std(0) == pytest.approx([0.1 * NOMINAL.demand_lb.std()] * 3, rel=0.1)
    assert high.min() >= 90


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
    with pytest.raises(DataError, match=r"Only 0 of 400 draws .* \(400 abundant\)"):
        plenty.constrained_draws("low")
