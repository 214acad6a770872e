"""These helpers time commands and judge targets. A target is a ratio of times from one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

FOODBANK = [sys.executable, "-m", "foodbank"]
FILL_RATE = 0.152  # as in the example's October, which is constrained
OCTOBER_LB_PER_PERSON = 37.2  # 1.2 lb a day for 31 days
_missed: list[str] = []


@dataclass(frozen=True)
class Cost:
    """A cost is the time and memory that one command took."""

    seconds: float
    peak_mb: float  # of the largest single process


def cost_of(command: list[str], folder: Path) -> Cost:
    """Run a command with no FOODBANK_* or PREFECT_* variable, and return its cost to exit."""
    plain = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("FOODBANK_", "PREFECT_"))
    }
    start, peak = time.perf_counter(), 0
    with (folder / "benchmark.log").open("w+") as log:
        process = psutil.Popen(command, cwd=folder, env=plain, stdout=log, stderr=log)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, *map(_peak_bytes, [process, *process.children(recursive=True)]))
            time.sleep(0.05)
        if process.returncode:
            log.seek(0)
            raise subprocess.CalledProcessError(process.returncode, [*command, log.read()])
    return Cost(time.perf_counter() - start, peak / 1e6)


def _peak_bytes(process: psutil.Process) -> int:
    with suppress(OSError):  # Linux keeps the true peak; elsewhere it is sampled.
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                return int(line.split()[1]) * 1024
    return int(process.memory_info().rss)


def seconds_of(work: Callable[[], object]) -> float:
    """Return how long a call takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_of(repeats: int, *timings: Callable[[], float]) -> list[float]:
    """Return each timing's least result. They take turns, so a busy spell falls on them all."""
    turns = [[timing() for timing in timings] for _ in range(repeats)]
    return [min(times) for times in zip(*turns, strict=True)]


def synthetic_census(agencies: int) -> pd.DataFrame:
    """Return a census of log-normal sizes, with capacities drawn as the example's are."""
    random = np.random.default_rng(agencies)
    people = random.lognormal(8, 1, agencies).round() + 1
    capacity_lb = (people * 36 * random.lognormal(np.log(0.24), 0.42, agencies)).round() + 1
    ids = [f"A{number:06}" for number in range(agencies)]
    return pd.DataFrame({"agency_id": ids, "people": people, "capacity_lb": capacity_lb})


def target(name: str, value: float, *, least: float = 0, most: float = float("inf")) -> None:
    """Print whether a value meets its target, and remember a miss for `finish`."""
    met = least <= value <= most
    bound = f"at least {least:g}" if least else f"at most {most:g}"
    print(f"{'met   ' if met else 'MISSED'} {name}: {value:,.2f} ({bound})")
    if not met:
        _missed.append(name)


def finish() -> None:
    """Exit with status 1 if any target was missed."""
    sys.exit(1 if _missed else 0)
