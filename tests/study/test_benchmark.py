import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from support import EXAMPLE_CENSUS

from foodbank.model.ends import equitable_end
from foodbank.model.kpis import measure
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


def most_shipped(month, k):
    """The model as its authors write it, on another solver."""
    fair, each = month.demand_lb[:, None] / month.demand_lb.sum(), np.eye(month.n)
    rows = np.vstack([each - (fair + k), (fair - k) - each, np.ones(month.n)])
    limits = np.append(np.zeros(2 * month.n), month.supply_lb)
    return -linprog(-np.ones(month.n), rows, limits, bounds=[(0, c) for c in month.capacity_lb]).fun


@given(constrained_months())
def test_every_point_meets_the_constraints_and_ships_the_most_that_they_allow(month):
    benchmark = Benchmark(month)
    ks = np.linspace(benchmark.k_upper(), 0, 51)
    pounds = benchmark.solve_all(ks)
    shipped = pounds.sum(1)
    deviation = abs(pounds / shipped[:, None] - month.demand_lb / month.demand_lb.sum())
    assert (deviation.max(1) <= ks + 1e-7).all()
    assert ((pounds >= 0) & (pounds <= month.capacity_lb * (1 + 1e-9))).all()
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


def test_k_upper_of_the_examples_october():
    census = pd.read_csv(EXAMPLE_CENSUS)
    october = Month.of(2_838_584, census.people * 1.2 * 31, census.capacity_lb)
    assert round(Benchmark(october).k_upper(), 6) == 0.004805


def test_pounds_above_an_agencys_demand_are_waste():
    month = Month.of(100, [10, 1000], [50, 50])
    assert measure(month, Benchmark(month).solve(1))["efficiency"] == pytest.approx(0.6)
