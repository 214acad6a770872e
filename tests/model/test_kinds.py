"""Kinds, storage limits and programs, on exact cases and seeded rounds."""

import json
from dataclasses import replace

import numpy as np
import pytest
from networks import most_lb, random_network, solve_plain
from support import ROOT

from foodbank.errors import SolverError
from foodbank.model import tradeoff
from foodbank.model.advice import capacity_advice
from foodbank.model.allocation import Solution, confirm, solve
from foodbank.model.mix import split
from foodbank.model.network import STORAGES, Network, Stock
from foodbank.model.policy import Policy
from foodbank.model.rounding import round_lines

CASES = json.loads((ROOT / "tests/cases/kinds.json").read_text())["cases"]
PROGRAMS = [None, "CSFP", "TEFAP"]
POLICIES = [
    *map(Policy.parse, ["no-waste", "efficient", "equitable"]),
    *map(Policy.parse, ["0.2", "theta=1", "min_efficiency=0.7"]),
]
SEEDS = range(120)
INF = np.inf


def network_of(case):
    stock, agencies = case["stock"], case["agencies"]

    def column(name, blank):
        return np.array([blank if a.get(name) is None else a[name] for a in agencies], float)

    earlier = np.outer(column("earlier_lb", 0), [1, 0, 0])
    return Network(
        Stock(
            np.array([STORAGES.index(line["storage"]) for line in stock]),
            np.array([PROGRAMS.index(line["program"]) for line in stock]),
            np.arange(len(stock)),
            np.array([line["pounds"] for line in stock], float),
            np.zeros(len(stock)),
        ),
        column("demand_lb", 0),
        column("capacity_lb", np.nan) + earlier[:, 0],
        np.column_stack([column(f"{s}_capacity_lb", INF) for s in STORAGES]) + earlier,
        np.array([[p is None or p in a["programs"] for p in PROGRAMS] for a in agencies]),
        earlier,
    )


@pytest.mark.parametrize("number", range(len(CASES)))
def test_an_exact_case(number):
    expected = [agency["fair_lb"] for agency in CASES[number]["agencies"]]
    assert solve(network_of(CASES[number]), Policy()).new_lb == pytest.approx(expected, abs=1e-6)


def check_limits(seed, earlier, most_agencies=9):
    network, step = random_network(seed, earlier, most_agencies), [1, 0.5, 25][seed % 3]
    stock, solution = network.stock, solve(network, POLICIES[seed // 2 % len(POLICIES)])
    exact = split(network, solution.new_lb)
    orders = round_lines(network, exact, solution.order_lb(step), step)
    assert exact.sum(axis=1) == pytest.approx(solution.new_lb, abs=1e-10 * stock.total_lb)
    room = np.fmin(network.capacity_lb, network.demand_lb) - network.earlier_lb.sum(axis=1)
    for table in (exact / (1 + 1e-12), orders / (1 + 1e-12)):
        assert (table >= 0).all()
        assert (table.sum(axis=0) <= np.bincount(stock.line, stock.pounds, table.shape[1])).all()
        assert (table.sum(axis=1) <= np.maximum(room, 0)).all()
        stored = table @ (stock.storage[:, None] == np.arange(3))
        assert (stored <= np.maximum(network.storage_lb - network.earlier_lb, 0)).all()
        assert not table[~network.takes[:, stock.program]].any()
    assert orders / step == pytest.approx((orders / step).round())
    assert (abs(orders.sum(axis=1) - solution.new_lb) <= step * table.shape[1]).all()


@pytest.mark.parametrize("earlier", [False, True])
def test_no_limit_is_passed_by_exact_or_by_rounded_pounds(earlier):
    for seed in SEEDS:
        check_limits(seed, earlier)


@pytest.mark.parametrize("earlier", [False, True])
def test_the_most_pounds_ship_and_nobody_can_gain_but_from_someone_poorer(earlier):
    for seed in SEEDS[:50]:
        network = random_network(seed, earlier)
        pounds, close = solve(network, Policy()).new_lb, 1e-7 * network.supply_lb + 1e-9
        assert pounds.sum() == pytest.approx(most_lb(network, 1), abs=close)
        fill = (pounds + network.given_lb) / np.maximum(network.demand_lb, 1e-9)
        for row, gain in enumerate(np.eye(len(pounds))):
            kept = np.where(fill <= fill[row] * (1 + 1e-9), pounds, 0)
            assert most_lb(network, gain[:, None], kept) == pytest.approx(pounds[row], abs=close)


def test_the_food_that_keeps_longest_stays():
    for seed in SEEDS[:60]:
        network = random_network(seed)
        stock = network.stock
        days = np.arange(len(stock.storage)) % 3.0
        network = replace(network, stock=replace(stock, last_day=days[stock.line]))
        pounds = solve(network, POLICIES[seed % 3]).new_lb
        urgency = split(network, pounds).sum(axis=0) @ (3 - days)
        best = most_lb(network, 3 - days[stock.line], at_most_lb=pounds)
        assert urgency == pytest.approx(best, rel=1e-7)


def picked(network, rows):
    names = ("demand_lb", "capacity_lb", "storage_lb", "takes", "earlier_lb")
    return replace(network, **{name: getattr(network, name)[rows] for name in names})


def test_equal_agencies_are_treated_alike_in_any_row_order():
    for seed in SEEDS:
        network, policy = random_network(seed, seed % 4 > 1), POLICIES[seed % len(POLICIES)]
        network = picked(network, [0, *range(len(network.demand_lb))])
        order = np.random.default_rng(seed).permutation(len(network.demand_lb))
        table, shuffled = (
            split(n, solve(n, policy).new_lb) for n in (network, picked(network, order))
        )
        close = 1e-9 * network.supply_lb
        assert table[0] == pytest.approx(table[1], abs=close)
        assert shuffled == pytest.approx(table[order], abs=close)


def test_agencies_at_one_fill_rate_and_no_storage_limit_get_one_mix():
    pairs = 0
    for seed in SEEDS:
        network = random_network(seed)
        pounds = solve(network, Policy()).new_lb
        table, mixes = split(network, pounds), {}
        stored = table @ (network.stock.storage[:, None] == np.arange(3))
        for row in np.flatnonzero((stored < network.storage_lb * 0.999).all(axis=1) & (pounds > 0)):
            key, mix = network.takes[row].tobytes(), table[row] / pounds[row]
            pairs += key in mixes
            assert mix == pytest.approx(mixes.setdefault(key, mix), abs=1e-8)
    assert pairs > 20


def test_with_no_limits_the_pounds_are_those_of_one_kind():
    for seed in SEEDS:
        network, policy = random_network(seed), POLICIES[seed % len(POLICIES)]
        stock = replace(
            network.stock, program=network.stock.program * 0, pounds=network.stock.pounds.round()
        )
        network = replace(network, stock=stock, storage_lb=network.storage_lb + INF)
        ours = solve(network, policy)
        plain = solve_plain(stock.total_lb, network.demand_lb, network.capacity_lb, policy)
        assert ours.kpis() == plain.kpis()
        orders = round_lines(network, split(network, ours.new_lb), ours.order_lb(1), 1)
        assert orders.sum(axis=1).tolist() == plain.order_lb(1).tolist()


def test_a_limit_is_named_exactly_when_lifting_it_would_give_more():
    named = 0
    for seed in SEEDS[:60]:
        network = random_network(seed, seed % 4 > 1)
        solution = solve(network, Policy())
        for (storage, program), who in solution.held_by.items():
            for row in range(len(who)) if None in (storage, program) else np.flatnonzero(who):
                freer = tradeoff.TradeOff.of(network.lifted(storage, program, row))
                gain = Solution.at(freer, Policy()).new_lb[row] - solution.new_lb[row]
                assert who[row] == (gain > 1e-10 * network.supply_lb), (seed, storage, program)
                named += who[row]
    assert named > 50


# 300 lb dry and 900 lb frozen. The first agency has no freezer, and the second a small one.
COLD = Network(
    Stock(np.array([0, 2]), np.zeros(2, int), np.arange(2), np.array([300.0, 900]), np.zeros(2)),
    np.full(3, 1000.0),
    np.array([np.nan, np.nan, 600]),
    np.array([[INF, INF, 0], [INF, INF, 100], [INF, INF, INF]]),
    np.ones((3, 1), bool),
    np.zeros((3, 3)),
)


def test_a_policy_cuts_the_fair_fill_rates_at_a_ceiling():
    efficient = solve(COLD, Policy.parse("efficient"))
    assert efficient.new_lb == pytest.approx([200, 200, 600])
    assert efficient.limited_by().tolist() == ["storage", "storage", "capacity"]
    assert (efficient.kpis().theta_lower, efficient.kpis().theta_upper) == (0.5, 0.5)
    assert solve(COLD, Policy.parse("min_efficiency=1")).new_lb == pytest.approx([200, 200, 600])
    equitable = solve(COLD, Policy.parse("equitable"))
    assert equitable.new_lb == pytest.approx([200, 200, 200])
    assert equitable.limited_by()[2] == "policy"
    assert equitable.kpis().price_of_equity == pytest.approx((400 / 1200) / (4 / 15))


def test_advice_gives_the_least_storage_that_brings_the_gain():
    advice = {each.row: each for each in capacity_advice(solve(COLD, Policy()))}
    # With a freezer for the first, all three get 400 lb.
    assert (advice[0].storage, advice[0].shipped_gain_lb) == ("frozen", 200)
    assert advice[0].extra_capacity_lb == pytest.approx(400)
    assert advice[0].equity_gain == pytest.approx(4 / 15)


@pytest.mark.parametrize("wrong", [[150, 250, 600], [200, 200, 500], [250, 250, 600]])
def test_glop_fails_shares_that_are_unfair_wasteful_or_impossible(monkeypatch, wrong):
    monkeypatch.setattr(tradeoff, "fair_shares", lambda *_: np.array(wrong, float))
    with pytest.raises(SolverError, match="fair fill rates"):
        solve(COLD, Policy())


@pytest.mark.parametrize(("policy", "other_point"), [("equitable", 1), ("no-waste", 0)])
def test_glop_fails_a_ceiling_that_theta_does_not_choose(policy, other_point):
    chosen = solve(COLD, Policy.parse(policy))
    with pytest.raises(SolverError, match="exact frontier"):
        confirm(replace(chosen, point=other_point))


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize("has_limits", [False, True])
def test_glop_fails_any_pounds_moved_from_one_agency_to_another(earlier, has_limits):
    tried = 0
    for seed in SEEDS[:40]:
        network = random_network(seed, earlier)
        if not has_limits:
            stock = Stock.plain(network.stock.total_lb)
            network = replace(network, stock=stock, storage_lb=network.storage_lb + INF)
        right = solve(network, POLICIES[seed // 2 % len(POLICIES)])
        givers = np.flatnonzero(right.new_lb > network.supply_lb / 100)
        for giver in givers[:2]:
            for taker in np.delete(np.arange(len(right.new_lb)), giver)[:3]:
                wrong = right.new_lb.copy()
                wrong[[giver, taker]] += np.array([-0.3, 0.3]) * wrong[giver]
                with pytest.raises(SolverError):
                    confirm(replace(right, new_lb=wrong))
                tried += 1
    assert tried > 80
