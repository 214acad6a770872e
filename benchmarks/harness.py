"""Shared by the benchmarks. Each target is a ratio of two times from the same run."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd
import psutil

FOODBANK = [sys.executable, "-m", "foodbank"]
RELEASE = "6ecf5ad"
FILL_RATE = 0.152  # the example's October
_missed: list[str] = []


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float  # of the largest single process


def release(folder: Path) -> list[str]:
    """The first release's `foodbank` command, unpacked from git, on today's libraries."""
    archive, code = folder / "release.zip", folder / "release"
    command = ["git", "archive", "--output", str(archive), RELEASE]
    if subprocess.run(command, cwd=Path(__file__).parents[1], check=False).returncode:
        sys.exit(f"This needs commit {RELEASE}. In a shallow clone, run `git fetch --unshallow`.")
    with ZipFile(archive) as files:
        files.extractall(code)
    for either in (code, Path(__file__).parents[1] / "foodbank"):  # As an install would.
        compileall.compile_dir(either, quiet=1)
    start = f"import sys; sys.path.insert(0, {str(code)!r}); import foodbank.cli as c; c.main()"
    return [sys.executable, "-c", start]


def cost_of(command: list[str], folder: Path) -> Cost:
    """From start to exit, imports included, with no FOODBANK_* or PREFECT_* variable."""
    plain = {k: v for k, v in os.environ.items() if not k.startswith(("FOODBANK_", "PREFECT_"))}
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
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_of(repeats: int, *timings: Callable[[], float]) -> list[float]:
    """They take turns, so that a busy spell of the machine falls on all of them."""
    turns = [[timing() for timing in timings] for _ in range(repeats)]
    return [min(times) for times in zip(*turns, strict=True)]


def synthetic_census(agencies: int) -> pd.DataFrame:
    """Log-normal sizes, with capacities drawn as the example's are."""
    random = np.random.default_rng(agencies)
    people = random.lognormal(8, 1, agencies).round() + 1
    capacity_lb = (people * 36 * random.lognormal(np.log(0.24), 0.42, agencies)).round() + 1
    ids = [f"A{number:06}" for number in range(agencies)]
    return pd.DataFrame({"agency_id": ids, "people": people, "capacity_lb": capacity_lb})


def target(name: str, value: float, *, least: float = 0, most: float = float("inf")) -> None:
    met = least <= value <= most
    bound = f"at least {least:g}" if least else f"at most {most:g}"
    print(f"{'met   ' if met else 'MISSED'} {name}: {value:,.2f} ({bound})")
    _missed.extend([] if met else [name])


def finish() -> None:
    sys.exit(1 if _missed else 0)
