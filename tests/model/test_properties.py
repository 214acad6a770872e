import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from networks import solve_plain as solve
from ortools.linear_solver import pywraplp

from foodbank.model import ends, glop
from foodbank.model.kpis import gini, weighted_evenness
from foodbank.model.policy import Policy, selecting

TIED = st.sampled_from([0.0, 10.0, 20.0, 30.0, 50.0, 200.0])
WIDE = st.floats(0, 6.5).map(lambda exponent: round(10**exponent, 1))
RATIOS = st.sampled_from([0, 0.1, 0.25, 0.5, 1, 2, math.nan]) | st.integers(1, 1500).map(
    lambda thousandths: thousandths / 1000
)
POLICIES = st.one_of(
    st.sampled_from(["no-waste", "efficient", "equitable", "0.1", "0.5"]).map(Policy.parse),
    st.sampled_from([0, 0.25, 1, 2.5, 1000]).map(lambda theta: Policy("theta", theta)),
    st.sampled_from([0, 0.5, 0.9, 1]).map(lambda share: Policy("min_efficiency", share)),
)


@st.composite
def months(draw):
    demand = np.array(draw(st.lists(draw(st.sampled_from([TIED, WIDE])), min_size=1, max_size=12)))
    capacity = demand * [draw(RATIOS) for _ in demand]
    share = draw(st.integers(0, 110)) / 100
    return share * np.fmin(demand, capacity).sum(), demand, capacity


@given(months(), POLICIES, st.sampled_from([0.5, 1, 25, 2000]))
def test_pounds_are_conserved_and_no_limit_is_passed(month, policy, step):
    supply, demand, capacity = month
    solution = solve(*month, policy)
    allocated, order = solution.allocated_lb(), solution.order_lb(step)
    assert allocated.sum() + solution.kpis().leftover_lb == pytest.approx(supply, rel=1e-10)
    for pounds in (allocated, order):
        assert ((pounds >= 0) & (pounds <= np.fmin(demand, capacity))).all()
    assert math.fsum(allocated) <= supply
    assert math.fsum(order) <= supply * (1 + 1e-13)
    assert order / step == pytest.approx((order / step).round())
    assert (abs(order - allocated) < step).all()


@given(months(), POLICIES, st.randoms(use_true_random=False))
def test_row_order_does_not_matter(month, policy, random):
    supply, demand, capacity = month
    order = random.sample(range(len(demand)), len(demand))
    plain, shuffled = solve(*month, policy), solve(supply, demand[order], capacity[order], policy)
    assert shuffled.allocated_lb().tolist() == plain.allocated_lb()[order].tolist()
    assert shuffled.kpis() == plain.kpis()


@given(months(), POLICIES, st.sampled_from([0.45359237, 16, 1 / 2000]))
def test_the_unit_of_weight_does_not_matter(month, policy, unit):
    plain, scaled = solve(*month, policy), solve(*(part * unit for part in month), policy)
    assert scaled.allocated_lb() / unit == pytest.approx(plain.allocated_lb(), rel=1e-6)
    assert scaled.theta == pytest.approx(plain.theta)
    assert scaled.limited_by().tolist() == plain.limited_by().tolist()


@given(months())
def test_pounds_shipped_never_rise_with_theta(month):
    thetas = [0, 0.01, 0.3, 1, 2, 5, 50]
    shipped = [solve(*month, Policy("theta", t)).kpis().allocated_lb for t in thetas]
    assert shipped == sorted(shipped, reverse=True)


@given(months(), st.floats(0, 15))
def test_the_objective_equals_that_of_a_plain_glop_solve(month, theta):
    solution = solve(*month, Policy("theta", theta))
    assume(solution.month.regime == "constrained")
    supply, demand, capacity = month
    plain = pywraplp.Solver.CreateSolver("GLOP")
    ceiling = plain.NumVar(0, 1, "")
    agencies = [(d, c) for d, c in zip(demand, capacity, strict=True) if d > 0 and c != 0]
    fills = [plain.NumVar(0, np.fmin(c / d, 1), "") for d, c in agencies]
    plain.Add(sum(fill * d for fill, (d, _) in zip(fills, agencies, strict=True)) <= supply)
    for fill in fills:
        plain.Add(fill <= ceiling)
    plain.Maximize(sum(fill - theta * (ceiling - fill) for fill in fills))
    assert plain.Solve() == plain.OPTIMAL
    ours = glop.objective(solution.fill_rate, theta)
    assert ours == pytest.approx(plain.Objective().Value(), rel=1e-6)


@given(months())
def test_the_closed_forms_are_the_ends_of_the_frontier(month):
    efficient, equitable = (solve(*month, Policy.parse(end)) for end in ("efficient", "equitable"))
    assume(efficient.month.regime == "constrained")
    assert efficient.fill_rate == pytest.approx(ends.efficient_end(efficient.month))
    assert equitable.fill_rate == pytest.approx(ends.equitable_end(equitable.month))
    assert efficient.theta == pytest.approx(ends.theta_lower(efficient.month))
    assert equitable.theta == pytest.approx(ends.theta_upper(equitable.month))


@given(months())
def test_every_point_has_a_setting_that_selects_it(month):
    frontier = solve(*month, Policy()).frontier
    for point in range(len(frontier)):
        assert Policy.parse(str(selecting(frontier, point))).choose(frontier)[0] == point


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(1, 4)), min_size=1, max_size=8))
def test_gini_by_sorting_equals_its_definition(pairs):
    values, weights = np.array(pairs, float).T
    repeated = np.repeat(values, weights.astype(int))
    defined = abs(repeated[:, None] - repeated).mean() / (2 * repeated.mean())
    assert gini(repeated) == pytest.approx(defined)
    assert weighted_evenness(values, weights) == pytest.approx(1 - defined)
