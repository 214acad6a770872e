"""Check a schedule with the parser that will run it. Cron's dialects differ."""

import re
import runpy
from datetime import datetime
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any


@cache
def _croniter() -> Any:
    """Loaded by path: importing Prefect is slow, and would fix its settings too early."""
    prefect: Any = find_spec("prefect")
    source = Path(prefect.origin).parent / "_vendor/croniter/croniter.py"
    return runpy.run_path(str(source))["croniter"]


def next_time(schedule: str, after: datetime) -> datetime:
    due: datetime = _croniter()(schedule, after).get_next(datetime)
    return due


@cache
def checked(schedule: str) -> str:
    is_random = re.search(r"\b[rh]\b", schedule, re.IGNORECASE)  # Prefect refuses these itself.
    try:
        if len(schedule.split()) == 5 and not is_random:
            next_time(schedule, datetime.now())
            return schedule
    except (ValueError, TypeError, LookupError, ArithmeticError):
        pass
    raise ValueError(
        f'"{schedule}" is not a cron schedule of five fields that Prefect can run, such as '
        '"0 6 1 * *". A month\'s last day is "0 6 L * *", and its last Friday "0 6 * * L5"'
    )
