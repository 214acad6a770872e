"""Minimums under every policy, with kinds, earlier rounds and rounding."""

from dataclasses import replace

import numpy as np
import pytest
from networks import most_lb, random_network
from scipy.optimize import LinearConstraint, milp

from foodbank.errors import SolverError
from foodbank.model import tradeoff
from foodbank.model.allocation import confirm, solve
from foodbank.model.mix import split
from foodbank.model.network import Network, Stock
from foodbank.model.policy import Policy
from foodbank.model.rounding import round_lines

NAN, INF = np.nan, np.inf
POLICIES = ["no-waste", "efficient", "equitable", "0.2", "theta=1", "min_efficiency=0.7"]
SEEDS = range(96)


def plain(supply_lb, demand_lb, minimum_lb, capacity_lb=None):
    network = Network.plain(supply_lb, demand_lb, capacity_lb or [NAN] * len(demand_lb))
    return replace(network, minimum_lb=np.array(minimum_lb, float))


def orders_of(solution, step):
    network = solution.network
    lines = round_lines(network, split(network, solution.new_lb), solution.order_lb(step), step)
    return solution.with_minimums_kept(lines, step)


def random_round(seed):
    """Half have earlier rounds, and half of each have no kinds. Some cannot cover the minimums."""
    network, random = random_network(seed, earlier=seed % 4 > 1), np.random.default_rng(seed)
    if seed % 8 > 3:
        stock = Stock.plain(network.stock.total_lb)
        network = replace(network, stock=stock, storage_lb=network.storage_lb + INF)
    shares = random.choice([0, 0, 0.03, 0.217, 0.4, 1.3], len(network.demand_lb))
    policy = Policy.parse(POLICIES[seed // 8 % len(POLICIES)])
    return replace(network, minimum_lb=shares * network.demand_lb), policy


def still_promised_lb(network):
    could_take = np.fmin(network.capacity_lb, network.storage_lb.sum(axis=1))
    promised = np.minimum(network.minimum_lb, np.minimum(could_take, network.demand_lb))
    return np.maximum(promised - network.given_lb, 0)


def test_a_minimum_is_served_first_and_the_others_share_the_rest():
    solution = solve(plain(1000, [1000, 1000, 2000], [500, 0, 300], [NAN, NAN, 1500]), Policy())
    assert solution.new_lb == pytest.approx([500, 500 / 3, 1000 / 3])
    assert solution.limited_by().tolist() == ["minimum", "supply", "supply"]
    assert solution.kpis().ceiling == pytest.approx(1 / 6)


def test_a_minimum_stands_above_the_equitable_ceiling_and_within_capacity():
    network = plain(1000, [1000] * 3, [0, 900, 0], [100, 400, NAN])
    solution = solve(network, Policy.parse("equitable"))
    assert solution.new_lb == pytest.approx([100, 400, 100])
    assert solution.limited_by().tolist() == ["capacity", "minimum", "policy"]


def test_minimums_that_pass_the_supply_are_all_cut_by_the_same_share():
    solution = solve(plain(600, [5000, 1000, 1000], [900, 300, 0]), Policy())
    assert solution.new_lb.tolist() == pytest.approx([450, 150, 0])
    assert solution.kpis().agencies_unserved == 1


def test_a_minimum_is_cut_only_if_the_food_that_it_can_take_is_short():
    # There are 300 lb dry and 900 lb frozen, and the first two have no freezer.
    stock = Stock(np.array([0, 2]), np.zeros(2, int), np.arange(2), np.array([300.0, 900]), [0, 0])
    storage_lb = np.array([[INF, INF, 0]] * 2 + [[INF] * 3] * 2)
    network = replace(plain(0, [1000] * 4, [400, 200, 700, 0]), stock=stock, storage_lb=storage_lb)
    assert solve(network, Policy()).new_lb == pytest.approx([200, 100, 700, 200])


def test_no_minimum_is_missed_while_the_food_and_the_limits_allow_it():
    covered = 0
    for network, policy in map(random_round, SEEDS):
        pounds, promised = solve(network, policy).new_lb, still_promised_lb(network)
        best = most_lb(network, 1, at_most_lb=promised)
        assert np.minimum(pounds, promised).sum() == pytest.approx(best, rel=1e-7, abs=1e-7)
        covered += best >= promised.sum() - 1e-7 > 0
    assert 20 < covered < 80


def most_steps_to_minimums(network, least, step):
    """The most whole steps that can go towards these minimums, by HiGHS."""
    stock, n = network.stock, len(least)
    stored = stock.storage == np.arange(3)[:, None]
    lines, each = np.eye(len(stock.storage)), np.eye(n)
    rows = [np.kron(np.ones(n), lines), np.kron(each, lines.sum(0)), np.kron(each, stored)]
    limits = [
        stock.by_line(stock.pounds) / step,
        np.minimum(least, network.room_lb / step),
        network.storage_room_lb.ravel() / step,
    ]
    within = LinearConstraint(np.vstack(rows), ub=np.floor(np.concatenate(limits) + 1e-9))
    most = np.where(network.takes[:, stock.program], INF, 0).ravel()
    return round(-milp(-np.ones(len(most)), constraints=within, bounds=(0, most)).fun)


def test_rounding_keeps_every_minimum_that_whole_steps_allow_and_passes_no_limit():
    for seed in SEEDS:
        (network, policy), step = random_round(seed), [1, 0.5, 25][seed % 3]
        solution, stock = solve(network, policy), network.stock
        orders = orders_of(solution, step) / (1 + 1e-12)
        least = np.ceil(solution.trade_off.least_lb / step - 1e-7)
        kept = np.minimum((orders.sum(axis=1) / step).round(), least).sum()
        assert kept == most_steps_to_minimums(network, least, step), seed
        assert (orders >= 0).all()
        assert orders / step == pytest.approx((orders / step).round())
        assert (orders.sum(axis=0) <= stock.by_line(stock.pounds)).all()
        assert (orders.sum(axis=1) <= network.room_lb).all()
        assert (orders @ (stock.storage[:, None] == np.arange(3)) <= network.storage_room_lb).all()
        assert not orders[~network.takes[:, stock.program]].any()


def test_the_pallet_for_a_minimum_comes_from_whoever_misses_it_least():
    network = plain(1000, [200, 200, 1000, 6000], [110, 110, 0, 0])
    assert orders_of(solve(network, Policy()), 100).ravel().tolist() == [200, 200, 100, 500]


def test_minimums_that_do_not_bind_change_nothing():
    for network, policy in map(random_round, SEEDS):
        free = solve(replace(network, minimum_lb=0.0), policy)
        orders = orders_of(free, 1)
        gets_lb = network.given_lb + np.minimum(free.new_lb, orders.sum(axis=1))
        kept = solve(replace(network, minimum_lb=np.minimum(network.minimum_lb, gets_lb)), policy)
        assert kept.new_lb == pytest.approx(free.new_lb, abs=1e-10 * network.supply_lb)
        assert kept.limited_by().tolist() == free.limited_by().tolist()
        assert vars(kept.kpis()) == pytest.approx(vars(free.kpis()), abs=1e-7)
        assert orders_of(kept, 1).tolist() == orders.tolist()


@pytest.mark.parametrize("wrong", [[400, 300, 300], [600, 200, 200], [500, 400, 100]])
def test_glop_fails_pounds_that_miss_a_minimum_or_share_the_rest_unfairly(wrong):
    right = solve(plain(1000, [1000] * 3, [500, 0, 0]), Policy())
    with pytest.raises(SolverError, match="agencies' pounds"):
        confirm(replace(right, new_lb=np.array(wrong, float)))


@pytest.mark.parametrize("wrong", [[400, 100], [500, 100]])
def test_glop_fails_minimums_that_are_cut_needlessly_or_unevenly(monkeypatch, wrong):
    monkeypatch.setattr(tradeoff, "covered_minimums", lambda _: np.array(wrong, float))
    with pytest.raises(SolverError, match="the minimums"):
        solve(plain(600, [1000] * 2, [900, 300]), Policy())
