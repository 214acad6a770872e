import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from support import EXAMPLE_CENSUS

from foodbank.model.ends import equitable_end
from foodbank.model.kpis import gini, measure
from foodbank.model.linear import Constraint, Program, Term
from foodbank.model.month import Month
from foodbank.study.benchmark import Benchmark


@st.composite
def constrained_months(draw, most_ratio=2.0):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    demand = random.lognormal(8, 1.5, draw(st.integers(2, 15)))
    capacity = demand * random.uniform(0.05, most_ratio, len(demand))
    capacity[0] = 0.04 * demand[0]
    least, most = 0.04 * demand.sum(), np.minimum(demand, capacity).sum()
    return Month.of(least + random.uniform(0.05, 0.95) * (most - least), demand, capacity)


@st.composite
def any_months(draw):
    """With ties, unknown capacities, and from a crumb to more than all can take."""
    demand = np.array(
        draw(st.lists(st.sampled_from([10, 20, 50, 130, 900]), min_size=1, max_size=7))
    )
    ratios = [draw(st.sampled_from([0.05, 0.1, 0.25, 0.6, 1, 2, np.nan])) for _ in demand]
    return Month.of(draw(st.integers(1, 250)) / 100 * demand.sum(), demand, demand * ratios)


def as_its_authors_write_it(month, k):
    """Rows, their limits and the bounds, in pounds, for another solver."""
    fair, each = month.demand_lb[:, None] / month.demand_lb.sum(), np.eye(month.n)
    rows = np.vstack([each - (fair + k), (fair - k) - each, np.ones(month.n)])
    limits = np.append(np.zeros(2 * month.n), month.supply_lb)
    return rows, limits, [(0, None if np.isnan(lb) else lb) for lb in month.capacity_lb]


def most_shipped(month, k):
    rows, limits, bounds = as_its_authors_write_it(month, k)
    return -linprog(-np.ones(month.n), rows, limits, bounds=bounds).fun


def leximin(month, k):
    """Of the optima, raise the lowest fill rate, fix those whom that holds down, and repeat."""
    rows, limits, bounds = as_its_authors_write_it(month, k)
    rows = np.c_[np.vstack([rows, -np.ones(month.n)]), np.zeros(len(rows) + 1)]
    limits = np.append(limits, -most_shipped(month, k) * (1 - 1e-11))
    floors = np.c_[-np.diag(1 / month.demand_lb), np.ones(month.n)]
    rates = np.full(month.n, np.nan)
    while (free := np.isnan(rates)).any():
        floors[:, -1] = free
        found = linprog(
            np.append(np.zeros(month.n), -1),
            np.vstack([rows, floors]),
            np.append(limits, -np.nan_to_num(rates) * (1 - 1e-11)),
            bounds=[*bounds, (0, None)],
        )
        rates[free & (found.ineqlin.marginals[-month.n :] < -1e-7)] = found.x[-1]
    return rates * month.demand_lb


@settings(max_examples=60)
@given(any_months() | constrained_months(), st.sampled_from([0, 0.2, 0.7, 1, 3]))
def test_the_most_equitable_optimum_is_what_a_series_of_linear_programs_finds(month, share):
    k = share * Benchmark(month).k_upper()
    assert Benchmark(month).most_equitable(k) == pytest.approx(leximin(month, k), rel=1e-5)


@given(any_months())
def test_k_upper_is_the_least_limit_that_ships_all_that_can_be_shipped(month):
    k, most = Benchmark(month).k_upper(), most_shipped(month, 1)
    assert most_shipped(month, k) == pytest.approx(most)
    assert k < 1e-12 or most_shipped(month, 0.99 * k) < most * (1 - 1e-7)


def test_the_most_equitable_optimum_levels_all_who_have_room():
    month = Month.of(100, [100, 300, 600], [4, 500, 500])
    assert Benchmark(month).k_upper() == pytest.approx(0.06)
    assert Benchmark(month).most_equitable(0.06) == pytest.approx([4, 32, 64])


@given(any_months() | constrained_months())
def test_every_point_meets_the_constraints_and_ships_the_most_that_they_allow(month):
    benchmark = Benchmark(month)
    ks = np.linspace(benchmark.k_upper(), 0, 51)
    pounds = benchmark.solve(ks)
    shipped = pounds.sum(1)
    deviation = abs(pounds / shipped[:, None] - month.demand_lb / month.demand_lb.sum())
    assert (deviation.max(1) <= ks + 1e-7).all()
    assert ((pounds >= 0) & ~(pounds > month.capacity_lb * (1 + 1e-9))).all()
    assert (shipped <= month.supply_lb * (1 + 1e-7)).all()
    assert shipped[3::11] == pytest.approx([most_shipped(month, k) for k in ks[3::11]], rel=1e-6)


@given(constrained_months())
def test_everything_ships_at_k_upper_and_not_below(month):
    benchmark = Benchmark(month)
    assert benchmark.solve(benchmark.k_upper()).sum() == pytest.approx(month.supply_lb)
    assert benchmark.solve(0.99 * benchmark.k_upper()).sum() < month.supply_lb * (1 - 1e-6)


@given(constrained_months(most_ratio=1.0))
def test_with_no_deviation_it_is_our_equitable_end(month):
    assert Benchmark(month).solve(0) == pytest.approx(equitable_end(month) * month.demand_lb)


@pytest.fixture
def october():
    census = pd.read_csv(EXAMPLE_CENSUS)
    return Month.of(2_838_584, census.people * 1.2 * 31, census.capacity_lb)


def test_k_upper_of_the_examples_october(october):
    assert round(Benchmark(october).k_upper(), 6) == 0.004805


def test_glops_own_optimum_is_about_as_equitable_as_on_the_authors_program(october):
    def theirs(k):
        rows, limits, _ = as_its_authors_write_it(october, k)
        program = Program()
        pounds = program.add_variables(most=october.capacity_lb, gain=1.0)
        terms = [Term(np.arange(len(rows))[:, None], pounds, rows)]
        program.require(Constraint("bands and supply", terms, limits))
        return program.maximise("").values

    benchmark = Benchmark(october)
    ks = np.linspace(0.1, 1, 10) * benchmark.k_upper()
    ours, plain, best = (
        gini(np.array(pounds) / october.demand_lb)
        for pounds in (benchmark.solve(ks), [*map(theirs, ks)], benchmark.most_equitable(ks))
    )
    assert abs(ours - plain).mean() < 0.01
    assert (best < ours).all()


def test_each_point_is_a_solve_of_its_own_and_no_blend(october):
    benchmark = Benchmark(october)
    ks = np.linspace(benchmark.k_upper(), 0, 51)
    assert benchmark.solve(ks).tolist() == [benchmark.solve(k).tolist() for k in ks]


def test_pounds_above_an_agencys_demand_are_waste():
    month = Month.of(100, [10, 1000], [50, 50])
    assert measure(month, Benchmark(month).solve(1))["efficiency"] == pytest.approx(0.6)
