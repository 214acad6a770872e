"""Time the exact frontier against GLOP, and how `foodbank allocate` grows with the agencies."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import (
    FILL_RATE,
    FOODBANK,
    OCTOBER_LB_PER_PERSON,
    Cost,
    best_of,
    cost_of,
    finish,
    seconds_of,
    synthetic_census,
    target,
)
from foodbank.model import glop
from foodbank.model.frontier import Frontier, exact_frontier
from foodbank.model.frontier_kpis import frontier_kpis
from foodbank.model.month import Month
from foodbank.planning.solving import MOST_POINTS_STORED


def frontier_against_glop() -> None:
    """Time the whole exact frontier against the paper's 51 solves."""
    census = synthetic_census(3000)
    demand_lb = census.people.to_numpy() * OCTOBER_LB_PER_PERSON

    def exactly() -> tuple[Month, Frontier]:
        month = Month.of(FILL_RATE * demand_lb.sum(), demand_lb, census.capacity_lb)
        frontier = exact_frontier(month)
        frontier_kpis(month, frontier, frontier.sample(MOST_POINTS_STORED, frontier.no_waste))
        return month, frontier

    month, frontier = exactly()
    thetas = np.linspace(frontier.theta_lower, frontier.theta_upper, 51)
    ours, solver = best_of(
        3,
        lambda: seconds_of(exactly),
        lambda: seconds_of(lambda: [glop.solve(month, theta) for theta in thetas]),
    )
    print(f"3,000 agencies: {len(frontier):,} points in {ours:.3f} s; GLOP in {solver:.2f} s")
    target("times faster than 51 GLOP solves", solver / ours, least=50)


def with_minimums(census: pd.DataFrame) -> pd.DataFrame:
    """Return the census with a minimum for each agency, of which about a third bind."""
    share_of_need = np.random.default_rng(0).uniform(0, 1.5 * FILL_RATE, len(census))
    minimum_lb = (census.people * OCTOBER_LB_PER_PERSON * share_of_need).round(1)
    return census.assign(minimum_lb=minimum_lb)


def allocate(census: pd.DataFrame) -> Cost:
    """Return the cost of allocating one month of these agencies."""
    with TemporaryDirectory() as name:
        home = Path(name)
        cost_of([*FOODBANK, "init"], home)
        census.to_csv(home / "inbox/census/2020-10.csv", index=False)
        supply_lb = round(FILL_RATE * census.people.sum() * OCTOBER_LB_PER_PERSON)
        (home / "inbox/donations/a.csv").write_text(f"date,pounds\n2020-10-01,{supply_lb}\n")
        cost_of([*FOODBANK, "ingest"], home)
        return cost_of([*FOODBANK, "allocate"], home)


def minimums_against_none(census: pd.DataFrame) -> None:
    """Time the command with and without minimums."""
    without, kept = best_of(
        2, lambda: allocate(census).seconds, lambda: allocate(with_minimums(census)).seconds
    )
    print(f"allocate: {len(census):,} agencies in {without:.1f} s; with minimums in {kept:.1f} s")
    target("times as long with minimums", kept / without, most=1.3)


if __name__ == "__main__":
    frontier_against_glop()
    small, large = allocate(synthetic_census(2000)), allocate(synthetic_census(20_000))
    print(f"allocate: 2,000 agencies in {small.seconds:.1f} s; 20,000 in {large.seconds:.1f} s")
    target("times as long for 20,000 as for 2,000", large.seconds / small.seconds, most=15)
    target("peak MB for 20,000", large.peak_mb, most=1000)
    minimums_against_none(synthetic_census(20_000))
    finish()
