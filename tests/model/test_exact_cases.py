"""Months whose answers were computed in rational arithmetic."""

import json
from pathlib import Path

import numpy as np
import pytest
from networks import solve_plain as solve

from foodbank.model import ends
from foodbank.model.policy import Policy

CASES = json.loads((Path(__file__).parents[1] / "cases/allocation.json").read_text())


def close(expected):
    # The cases are written to nine decimals.
    return None if expected is None else pytest.approx(expected, rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_every_policy_gives_the_exact_answer(case):
    for result in case["results"]:
        policy = Policy.one_of(**result["setting"])
        solution = solve(case["supply_lb"], case["demand_lb"], case["capacity_lb"], policy)
        kpis = solution.kpis()
        assert solution.allocated_lb().tolist() == close(result["allocated_lb"]), policy
        for name in ("theta", "efficiency", "equity", "utiloquity", "people_equity"):
            assert getattr(kpis, name) == close(result[name]), (policy, name)
        assert kpis.regime == case["regime"]
        for name in ("price_of_equity", "theta_lower", "theta_upper"):
            assert getattr(kpis, name) == close(case.get(name)), name


@pytest.mark.parametrize("case", [c for c in CASES if "frontier" in c], ids=lambda c: c["name"])
def test_the_frontier_and_the_closed_form_bounds_are_exact(case):
    solution = solve(case["supply_lb"], case["demand_lb"], case["capacity_lb"], Policy())
    for column in ("ceiling", "theta_from", "theta_to"):
        expected = [np.inf if p[column] is None else p[column] for p in case["frontier"]]
        assert getattr(solution.frontier, column).tolist() == close(expected)
    assert ends.theta_lower(solution.month) == close(case["theta_lower"])
    assert ends.theta_upper(solution.month) == close(case["theta_upper"])
