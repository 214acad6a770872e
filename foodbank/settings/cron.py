"""Check a cron schedule, and find when it is next due.

Cron's dialects differ, so this uses the release of croniter that Prefect carries inside itself.
Asking Prefect would add seconds to every command, and would fix Prefect's settings before we have
chosen them. tests/service/test_schedule.py holds that the two agree.
"""

import re
from datetime import datetime
from functools import cache

from croniter import croniter

_FIELDS = 5  # minute, hour, day, month and weekday. croniter would also take seconds and years.
_RANDOM_OR_HASHED = re.compile(r"\b[rh]\b", re.IGNORECASE)  # croniter has these; Prefect has not.


def next_time(schedule: str, after: datetime) -> datetime:
    """Return the first time after `after` at which the schedule is due, in the same time zone.

    A schedule names times on the wall clock, as it does for Prefect. croniter gets no time zone,
    since with one it is an hour off across a change to or from daylight saving.
    """
    on_the_clock: datetime = croniter(schedule, after.replace(tzinfo=None)).get_next(datetime)
    return on_the_clock.replace(tzinfo=after.tzinfo)


@cache
def checked(schedule: str) -> str:
    """Return the schedule if Prefect can run it, and otherwise raise a ValueError with examples."""
    is_plain = len(schedule.split()) == _FIELDS and not _RANDOM_OR_HASHED.search(schedule)
    if not is_plain or _is_never_due(schedule):
        raise ValueError(
            f'"{schedule}" is not a cron schedule of five fields that Prefect can run, such as '
            '"0 6 1 * *". A month\'s last day is "0 6 L * *", and its last Friday "0 6 * * L5"'
        )
    return schedule


def _is_never_due(schedule: str) -> bool:
    """Return whether the schedule is malformed, or names a day that never comes (30 February)."""
    try:
        next_time(schedule, datetime.now())
    except (ValueError, TypeError, LookupError, ArithmeticError):
        return True
    return False
