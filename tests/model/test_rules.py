import math

import numpy as np
import pytest
from networks import solve_plain as solve

from foodbank.errors import SettingsError, SolverError
from foodbank.model import glop
from foodbank.model.ends import fill_rates
from foodbank.model.frontier import exact_frontier
from foodbank.model.frontier_kpis import frontier_kpis
from foodbank.model.kpis import measure
from foodbank.model.linear import Optimum, Program
from foodbank.model.month import Month
from foodbank.model.policy import Policy

NAN = math.nan
MONTH = (1000, [1000, 1000, 2000], [100, 900, 1500])


def large_month(agencies):
    random = np.random.default_rng(1)
    demand = random.lognormal(8, 1, agencies).round(-2) + 100
    capacity = demand * random.lognormal(-1.4, 0.5, agencies)
    capacity[::7] = NAN
    return Month.of(0.15 * demand.sum(), demand, capacity)


def test_the_papers_example_of_the_efficient_end():
    solution = solve(50, [20, 50, 50], [20, 50, 20], Policy.parse("efficient"))
    assert solution.allocated_lb() == pytest.approx([20, 15, 15])


def test_a_closed_pantry_does_not_lower_everyone_elses_share():
    demand = np.array([100.0, 100, 0, 200])
    solution = solve(90, demand, [0, 100, 50, 200], Policy.parse("equitable"))
    assert solution.allocated_lb() == pytest.approx([0, 30, 0, 60])
    assert solution.limited_by().tolist() == ["no-capacity", "supply", "no-demand", "supply"]
    assert solution.kpis().equity == 1


def test_each_agency_is_told_what_limits_it():
    demand = np.array([10.0, 100, 200, 400])
    efficient = solve(100, demand, [50, 10, 200, 400], Policy.parse("efficient"))
    assert efficient.limited_by().tolist() == ["demand", "capacity", "supply", "supply"]
    no_waste = solve(100, demand, [50, 10, 200, 400], Policy())
    assert no_waste.limited_by().tolist() == ["policy", "capacity", "policy", "policy"]


def test_an_unknown_capacity_stays_out_of_utiloquity():
    assert solve(60, [100, 100, 100], [40, NAN, 40], Policy()).kpis().utiloquity == 1
    assert solve(60, [100, 100], [NAN, NAN], Policy()).kpis().utiloquity is None


def test_the_other_measures_follow_their_definitions():
    kpis = solve(*MONTH, Policy()).kpis()  # fill rates 0.1, 0.3, 0.3
    variance = (0.1**2 + 2 * 0.3**2) / 3 - (0.7 / 3) ** 2
    assert kpis.fill_rate_variance == pytest.approx(variance)
    assert kpis.fill_rate_cv == pytest.approx(variance**0.5 / (0.7 / 3))
    assert kpis.fill_rate_mad == pytest.approx(0.8 / 9)
    assert kpis.fill_rate_range == pytest.approx(0.2)
    assert kpis.utilization_range == pytest.approx(1 - 1 / 3)


def test_the_largest_remainder_gets_the_last_pallet():
    solution = solve(100, [140, 370, 490], [NAN] * 3, Policy())
    assert solution.order_lb(10).tolist() == [10, 40, 50]


@pytest.mark.parametrize(
    ("wrong", "words"),
    [([0.1, 0.1, 0.1], "disagree"), ([0.2, 0.3, 0.25], "passes a limit")],
)
def test_a_wrong_answer_from_the_solver_fails_the_month(monkeypatch, wrong, words):
    answer = Optimum(np.array([*wrong, 0.3]) / 0.25, 0.0, {})
    monkeypatch.setattr(Program, "maximise", lambda *_: answer)
    with pytest.raises(SolverError, match=words):
        solve(*MONTH, Policy())


def test_a_solver_that_stops_short_of_optimal_is_an_error():
    with pytest.raises(SolverError, match="status"):
        glop.solve(large_month(300), 2, "max_number_of_iterations:1 use_preprocessing:false")


def test_the_frontiers_kpis_equal_those_of_each_allocation():
    month = large_month(300)
    frontier = exact_frontier(month)
    assert 0 < frontier.no_waste < len(frontier) - 1 < 2 * month.n
    together = frontier_kpis(month, frontier, range(len(frontier)))
    alone = [measure(month, month.pounds(fill_rates(month, b))) for b in frontier.ceiling]
    for name in ("efficiency", "equity", "utiloquity"):
        assert together[name] == pytest.approx([kpis[name] for kpis in alone], rel=1e-9)


@pytest.mark.parametrize("most", [40, 500])
def test_a_sample_of_the_frontier_keeps_the_points_that_matter(most):
    frontier = exact_frontier(large_month(3000))
    points = frontier.sample(most, 7)
    assert most - 2 <= len(points) <= most < len(frontier)
    assert {0, 7, frontier.no_waste, len(frontier) - 1} <= set(points)


@pytest.mark.parametrize(
    "text", ["balanced", "1.5", "theta=-1", "theta=inf", "min_efficiency=95", "nan", "x=1"]
)
def test_a_policy_that_means_nothing_is_refused(text):
    with pytest.raises(SettingsError):
        Policy.parse(text)
