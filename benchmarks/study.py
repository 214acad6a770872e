"""Time `foodbank study` against building one pywraplp model for each draw, point and model."""

from pathlib import Path
from tempfile import TemporaryDirectory

import ortools.linear_solver.pywraplp as pywraplp
import pandas as pd

import foodbank
from benchmarks.harness import FOODBANK, OCTOBER_LB_PER_PERSON, cost_of, finish, seconds_of, target
from foodbank.model import ends
from foodbank.model.month import Month
from foodbank.service.workers import cores
from foodbank.study.benchmark import Benchmark
from foodbank.study.design import LEVELS, POSITIONS, Design

CENSUS = Path(foodbank.__file__).parent / "example/inbox/census/census-2020-01.csv"
SUPPLY_LB = 2_838_584
DRAWS = 1000
PLAIN_DRAWS = 10  # of each variability


def plain_ours(month: Month, theta: float) -> list[float]:
    """Return the fill rates of Model 2 at θ, written term by term."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    ceiling = solver.NumVar(0, 1, "")
    fills = [solver.NumVar(0, top, "") for top in month.top_fill_rate.tolist()]
    pounds = [fill * lb for fill, lb in zip(fills, month.demand_lb.tolist(), strict=True)]
    solver.Add(solver.Sum(pounds) <= month.supply_lb)
    for fill in fills:
        solver.Add(fill <= ceiling)
    solver.Maximize(solver.Sum([fill - theta * (ceiling - fill) for fill in fills]))
    solver.Solve()
    return [fill.solution_value() for fill in fills]


def plain_benchmark(month: Month, k: float) -> list[float]:
    """Return the pounds of the benchmark model at K, written term by term."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    pounds = [solver.NumVar(0, lb, "") for lb in month.capacity_lb.tolist()]
    total = solver.NumVar(0, month.supply_lb, "")
    solver.Add(solver.Sum(pounds) == total)
    for lb, share in zip(pounds, (month.demand_lb / month.demand_lb.sum()).tolist(), strict=True):
        solver.Add(lb <= (share + k) * total)
        solver.Add(lb >= (share - k) * total)
    solver.Maximize(total)
    solver.Solve()
    return [lb.solution_value() for lb in pounds]


def plain_draw(month: Month) -> None:
    """Solve both models at each of one draw's 51 points."""
    lower, upper, k_upper = (
        ends.theta_lower(month),
        ends.theta_upper(month),
        Benchmark(month).k_upper(),
    )
    for position in POSITIONS.tolist():
        plain_ours(month, lower + position * (upper - lower))
        plain_benchmark(month, position * k_upper)


if __name__ == "__main__":
    census = pd.read_csv(CENSUS)
    nominal = Month.of(SUPPLY_LB, census.people * OCTOBER_LB_PER_PERSON, census.capacity_lb)
    design = Design(nominal, DRAWS, 0, 0.1, 2.8, "vector")
    months = [design.draw(level, number) for level in LEVELS for number in range(PLAIN_DRAWS)]
    command = [*FOODBANK, "study", str(CENSUS), "--supply", str(SUPPLY_LB), "--out", "study"]
    plains, costs = [], []
    for _ in range(3):
        plains.append(seconds_of(lambda: list(map(plain_draw, months))) / len(months))
        with TemporaryDirectory() as folder:
            # A workspace's first flow also has Prefect build its own database.
            costs += [cost_of([*command, "--draws", str(DRAWS)], Path(folder)) for _ in range(2)]
    plain = min(plains)
    first, again = (min(costs[at::2], key=lambda cost: cost.seconds) for at in range(2))
    draws = sum(len(design.constrained_draws(level)) for level in LEVELS)
    print(f"The plain way, on 1 core: {plain * 1000:.0f} ms a draw")
    for name, study in (("in a new workspace", first), ("in a used workspace", again)):
        ours = study.seconds / draws
        print(
            f"Study {name}: {study.seconds:.0f} s on {cores()} cores, {ours * 1000:.1f} ms a draw"
        )
        target(f"times faster for each draw, {name}", plain / ours, least=10)
    target("peak MB of any process", max(cost.peak_mb for cost in costs), most=1000)
    finish()
