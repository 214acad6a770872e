"""Time a new month of 300 agencies, with all its pages, against an earlier release.

The argument is the Python of an environment in which that release is installed.
"""

import shutil
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import FOODBANK, best_of, cost_of, finish, target
from benchmarks.waiting import AGENCIES, LAST_MONTH, make_workspace

# With two years behind it, the month fills every agency's page, and its year has one before it.
HISTORIES = {"a first month": 0, "after two years": 24}
_COMMANDS = ("ingest", "allocate")


def with_a_new_month(home: Path, foodbank: list[str], months_before: int) -> Path:
    """Return a workspace whose history this foodbank has run, with one more month in its inbox."""
    make_workspace(home, AGENCIES, months_before + 1)
    (home / "foodbank.toml").unlink()  # Both releases run on their defaults.
    if months_before:
        new = home / f"inbox/donations/{LAST_MONTH}.csv"
        held = new.rename(home / new.name)
        for command in _COMMANDS:
            cost_of([*foodbank, command], home)
        held.rename(new)
    return home


def seconds_for(home: Path, foodbank: list[str]) -> float:
    """Return how long the new month takes, on a copy of the workspace."""
    copy = shutil.copytree(home, home.with_suffix(".copy"))
    seconds = sum(cost_of([*foodbank, command], copy).seconds for command in _COMMANDS)
    if not (copy / "reports" / LAST_MONTH / "report.html").exists():
        raise RuntimeError(f"{home.name} wrote no report for {LAST_MONTH}.")
    if foodbank == FOODBANK and len(list(copy.glob("reports/agencies/*.html"))) != AGENCIES:
        raise RuntimeError(f"{home.name} did not write every agency's page.")
    shutil.rmtree(copy)
    return seconds


if __name__ == "__main__":
    if len(sys.argv) != 2:
        print("Skipped: give the Python that has an earlier release of foodbank.")
        finish()
    sides = {"now": FOODBANK, "release": [str(Path(sys.argv[1]).absolute()), "-m", "foodbank"]}
    for name, months_before in HISTORIES.items():
        with TemporaryDirectory() as folder:
            timings = [
                partial(seconds_for, with_a_new_month(Path(folder, side), run, months_before), run)
                for side, run in sides.items()
            ]
            now, released = best_of(3, *timings)
        print(f"A month of {AGENCIES} agencies, {name}: {now:.1f} s; the release {released:.1f} s")
        target("times as long as the release", now / released, most=1.5)
    finish()
