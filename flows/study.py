"""This flow runs the paper's study: it draws months, solves both models, and judges the claims."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cloudpickle
from prefect import flow
from prefect.artifacts import create_markdown_artifact

from foodbank.jobs.study import nominal_month, write_study
from foodbank.periods import parse_period
from foodbank.report.artifacts import bullets
from foodbank.service.steps import STARTED, say, step
from foodbank.study.design import LEVELS, Design, SpreadOf
from foodbank.study.pool import sweeper
from foodbank.study.sweep import Sweeps
from foodbank.workspace import Workspace

# A batch is one Prefect task. Small ones cost more to track than to solve, and large ones leave
# workers idle at the end.
LEAST_DRAWS_PER_BATCH = 5
MOST_DRAWS_PER_BATCH = 125
# A Dask cluster's size is not known here, so its batches are cut as for this many workers.
ASSUMED_CLUSTER_WORKERS = 8

# This file is loaded by its path, so a worker cannot import it by name.
cloudpickle.register_pickle_by_value(sys.modules[__name__])


@step("sweep", "sweep {level} variability from draw {first}")
def sweep_batch(
    sweep: Callable[..., Sweeps], design: Design, level: str, numbers: list[int], first: int
) -> Sweeps:
    """Solve both models on one batch of draws."""
    return sweep(design, level, numbers, first)


def _sweep_all(sweep: Callable[..., Sweeps], design: Design, workers: int) -> dict[str, Sweeps]:
    """Submit every batch, and return the results for each level of variability."""
    kept = {level: design.constrained_draws(level) for level in LEVELS}
    size = min(MOST_DRAWS_PER_BATCH, max(design.draws // workers, LEAST_DRAWS_PER_BATCH))
    batches = [
        (level, sweep_batch.submit(sweep, design, level, numbers[first : first + size], first))
        for level, numbers in kept.items()
        for first in range(0, len(numbers), size)
    ]
    parts: dict[str, list[Sweeps]] = {level: [] for level in LEVELS}
    done = 0
    for level, batch in batches:
        parts[level].append(batch.result())
        STARTED.add(batch.task_run_id)
        done += len(parts[level][-1].price)
        say(f"Solved {done:,} of {sum(map(len, kept.values())):,} draws")
    return {level: Sweeps.joined(parts[level]) for level in LEVELS}


@flow(
    name="foodbank-study", flow_run_name="Study of {draws} draws, seed {seed}", persist_result=False
)
def study(
    out: str,
    census: str | None,
    supply_lb: float | None,
    period: str | None,
    draws: int,
    seed: int,
    low_spread: float,
    high_spread: float,
    spread_of: SpreadOf,
    processes: int,
) -> dict[str, Any]:
    """Run the study and write its figures. `foodbank study --help` explains the parameters.

    `processes` is 0 on a Dask cluster.
    """
    month, source = nominal_month(
        Workspace.open(),
        Path(census) if census else None,
        supply_lb,
        parse_period(period) if period else None,
    )
    design = Design(month, draws, seed, low_spread, high_spread, spread_of)
    with sweeper(processes) as sweep:
        sweeps = _sweep_all(sweep, design, processes or ASSUMED_CLUSTER_WORKERS)
    result = write_study(Path(out), design, source, sweeps)
    says = {True: "holds", False: "does not hold"}
    lines = (
        f"Claim {claim['claim']} {says[claim['holds']]}. {claim['statement']} "
        "With the benchmark at its most equitable, "
        f"it {says[claim['holds_against_most_equitable']]}."
        for claim in result["claims"]
    )
    create_markdown_artifact(bullets(lines), "study-claims", "The paper's claims on these data")
    return result
