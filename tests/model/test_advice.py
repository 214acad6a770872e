"""Advice on capacity is what solving again gives, and names the agencies that gain the most."""

import numpy as np
import pytest
from networks import solve_plain

from foodbank.model.advice import capacity_advice
from foodbank.model.allocation import Solution
from foodbank.model.network import Network
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff

NAN = np.nan
MONTH = (1000, [1000, 1000, 2000], [100, 900, 1500])


def exactly(supply_lb, demand_lb, capacity_lb, policy):
    return Solution.at(TradeOff.of(Network.plain(supply_lb, demand_lb, capacity_lb)), policy)


def random_month(seed):
    random = np.random.default_rng(seed)
    demand = random.lognormal(8, 1.2, 60)
    capacity = demand * random.lognormal(-1.4, 0.7, 60)
    return random.uniform(0.15, 0.35) * demand.sum(), demand, capacity


def test_an_agency_is_advised_only_the_capacity_that_the_food_would_fill():
    (advice,) = capacity_advice(solve_plain(14_000, [90_000, 10_000], [5000, NAN], Policy()))
    assert (advice.extra_capacity_lb, advice.target_fill_rate) == pytest.approx((7600, 0.14))


def test_the_gain_is_in_equity_when_all_ships_and_in_pounds_when_shares_are_equal():
    (advice,) = capacity_advice(solve_plain(*MONTH, Policy()))
    assert advice.extra_capacity_lb == pytest.approx(150)
    assert advice.equity_gain == pytest.approx(0.8 / (2 * 9 * 0.7 / 3))
    assert advice.shipped_gain_lb == 0
    (advice,) = capacity_advice(solve_plain(*MONTH, Policy.parse("equitable")))
    assert (advice.equity_gain, advice.shipped_gain_lb) == (0, 600)
    assert advice.extra_capacity_lb == pytest.approx(150)


def test_with_food_to_spare_the_advice_ends_where_that_food_does():
    (advice,) = capacity_advice(solve_plain(1300, [10_000, 1000], [200, NAN], Policy()))
    assert advice.target_fill_rate == pytest.approx(1300 / 11_000)
    assert advice.shipped_gain_lb == 100


@pytest.mark.parametrize("policy", ["no-waste", "equitable", "0.2", "min_efficiency=0.8"])
def test_following_the_advice_gives_what_it_says(policy):
    followed, policy = 0, Policy.parse(policy)
    for supply_lb, demand, capacity in map(random_month, range(4)):
        before = exactly(supply_lb, demand, capacity, policy)
        for advice in capacity_advice(before):
            raised = capacity + advice.extra_capacity_lb * (np.arange(60) == advice.row)
            after = exactly(supply_lb, demand, raised, policy)
            assert after.new_lb[advice.row] == pytest.approx(raised[advice.row])
            assert after.new_lb[advice.row] / demand[advice.row] == pytest.approx(
                advice.target_fill_rate
            )
            gain = after.kpis().equity - before.kpis().equity
            assert advice.equity_gain == pytest.approx(gain, abs=1e-9)
            followed += 1
    assert followed >= 4


def test_the_ten_that_are_advised_gain_the_most_of_all():
    for supply_lb, demand, capacity in map(random_month, range(5)):
        before, gains = exactly(supply_lb, demand, capacity, Policy()), {}
        for row in np.flatnonzero(before.limited_by() == "capacity"):
            raised = np.where(np.arange(60) == row, before.ceiling * demand, capacity)
            after = exactly(supply_lb, demand, raised, Policy())
            more_lb = round(after.new_lb.sum() - before.new_lb.sum(), 4)
            gains[row] = (more_lb, after.measured()["equity"])
        assert len(gains) > 15
        best = sorted(gains, key=gains.get, reverse=True)[:10]
        assert [advice.row for advice in capacity_advice(before)] == best
