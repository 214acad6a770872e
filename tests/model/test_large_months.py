"""GLOP's check of months too large for the whole program."""

import numpy as np
import pytest

from foodbank.errors import SolverError
from foodbank.model import glop
from foodbank.model.ends import fill_rates
from foodbank.model.frontier import exact_frontier
from foodbank.model.linear import Program
from foodbank.model.month import Month
from foodbank.model.policy import Policy

LARGE = glop.MOST_SOLVED_WHOLE + 1000
POLICIES = ["efficient", "theta=0.3", "no-waste", "min_efficiency=0.9", "equitable"]
SHAPES = ["distinct", "four demands", "one demand", "three ratios", "rounded ratios", "unknown"]


def month_of(shape, agencies):
    random = np.random.default_rng(agencies)
    demand, ratio = random.lognormal(8, 1, agencies), random.lognormal(-1.4, 0.4, agencies)
    if shape.endswith(("demand", "demands")):
        demand = random.choice([50, 100, 200, 400] if shape == "four demands" else [90], agencies)
    if shape.endswith("ratios"):
        ratio = random.choice([0.1, 0.2, 0.5], agencies)
    if shape == "rounded ratios":
        ratio *= 1 + 1e-9 * random.random(agencies)
    if shape == "unknown":
        ratio[::2] = np.nan
    return Month.of(0.17 * demand.sum(), demand, demand * ratio)


def solved(month, policy):
    frontier = exact_frontier(month)
    point, _ = Policy.parse(policy).choose(frontier)
    return frontier.inner_theta(point), fill_rates(month, frontier.ceiling[point])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("agencies", [7, 60, 400])
def test_blocks_give_what_the_whole_program_gives(shape, agencies):
    month = month_of(shape, agencies)
    for theta in (0.0013, 0.31, 1.7, 9.1, 1000):
        whole = glop.solve(month, theta)
        assert glop.solve_in_blocks(month, theta) == pytest.approx(whole, abs=1e-7)


@pytest.mark.parametrize("shape", SHAPES)
def test_glop_confirms_20000_agencies_from_small_programs(shape, monkeypatch):
    month, rows, maximise = month_of(shape, 20_000), [], Program.maximise

    def counted(program, parameters):
        rows.extend(len(constraint.at_most) for constraint in program.constraints)
        return maximise(program, parameters)

    monkeypatch.setattr(Program, "maximise", counted)
    for policy in POLICIES:
        rows.clear()
        glop.confirm(month, *solved(month, policy))
        assert 0 < sum(rows) < month.n / 5


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("policy", POLICIES)
def test_a_wrong_exact_answer_fails_a_large_month(shape, policy):
    month = month_of(shape, LARGE)
    theta, right = solved(month, policy)
    one_short, one_over = right.copy(), right.copy()
    one_short[0] *= 0.9
    one_over[month.top_fill_rate.argmin()] = 1.01 * month.top_fill_rate.min()
    lower_ceiling = fill_rates(month, 0.5 * right.max())
    for wrong in (one_short, lower_ceiling):
        with pytest.raises(SolverError, match="disagree"):
            glop.confirm(month, theta, wrong)
    with pytest.raises(SolverError, match="passes a limit"):
        glop.confirm(month, theta, one_over)


def test_another_policys_answer_fails_a_large_month():
    month = month_of("distinct", LARGE)
    thetas, answers = zip(*(solved(month, policy) for policy in POLICIES), strict=True)
    for step in (1, -1):
        for theta, wrong in zip(thetas, np.roll(answers, step, axis=0), strict=True):
            with pytest.raises(SolverError, match="disagree"):
                glop.confirm(month, theta, wrong)
