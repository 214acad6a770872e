"""Which of the stored censuses a month uses."""

from collections.abc import Collection
from datetime import date


def census_for(period: date, censuses: Collection[date | None]) -> list[date | None]:
    """Return the period of the census that a month uses, in a list that is empty if it has none.

    That is the latest census on or before the month, or else the standing one, whose period is
    None.
    """
    dated = [each for each in censuses if each and each <= period]
    if dated:
        return [max(dated)]
    return [None] if None in censuses else []
