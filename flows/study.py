"""The paper's study: draw months, solve both models on each, and judge the claims."""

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

MOST_DRAWS_PER_BATCH = 125

# This file is loaded by its path, so a worker cannot import it by name.
cloudpickle.register_pickle_by_value(sys.modules[__name__])


@step("sweep", "sweep {level} variability from draw {first}")
def sweep_batch(
    sweep: Callable[..., Sweeps], design: Design, level: str, numbers: list[int], first: int
) -> Sweeps:
    return sweep(design, level, numbers, first)


def _sweep_all(sweep: Callable[..., Sweeps], design: Design, workers: int) -> dict[str, Sweeps]:
    kept = {level: design.constrained_draws(level) for level in LEVELS}
    size = min(MOST_DRAWS_PER_BATCH, max(design.draws // workers, 5))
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
    """See `foodbank study --help` for the parameters. `processes` is 0 on a Dask cluster."""
    month, source = nominal_month(
        Workspace.open(),
        Path(census) if census else None,
        supply_lb,
        parse_period(period) if period else None,
    )
    design = Design(month, draws, seed, low_spread, high_spread, spread_of)
    with sweeper(processes) as sweep:
        sweeps = _sweep_all(sweep, design, processes or 8)
    result = write_study(Path(out), design, source, sweeps)
    says = {True: "holds", False: "does not hold"}
    lines = (
        f"Claim {c['claim']} {says[c['holds']]}. {c['statement']} With the benchmark at its most "
        f"equitable, it {says[c['holds_against_most_equitable']]}."
        for c in result["claims"]
    )
    create_markdown_artifact(bullets(lines), "study-claims", "The paper's claims on these data")
    return result
