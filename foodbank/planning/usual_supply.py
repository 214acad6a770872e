"""What a month's donations usually come to, and how well that has foretold them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from statistics import median

from foodbank.periods import add_months

MONTHS_OF_HISTORY = 12
FEWEST_MONTHS = 3  # With fewer, one odd month would be the median or half of it.


@dataclass(frozen=True)
class Outlook:
    """The donations to expect in a month. Lean and rich are None if there is too little history."""

    usual_lb: float
    lean_lb: float | None = None
    rich_lb: float | None = None


@dataclass(frozen=True)
class Forecast:
    """A past month's donations, beside the usual supply as it was known before that month."""

    period: date
    donated_lb: float
    usual_lb: float

    @property
    def miss(self) -> float | None:
        """Return how far off the usual supply was, as a share of what came, if anything did."""
        return abs(self.usual_lb - self.donated_lb) / self.donated_lb if self.donated_lb else None


def months_before(period: date, supplies: Mapping[date, float]) -> dict[date, float]:
    """Return the donations of those of the twelve months before this one that have receipts."""
    first = add_months(period, -MONTHS_OF_HISTORY)
    return {
        month: max(lb, 0.0) for month, lb in sorted(supplies.items()) if first <= month < period
    }


def outlook_for(
    period: date, supplies: Mapping[date, float], stated_lb: float | None = None
) -> Outlook | None:
    """Return the donations to expect, or None with too little history and no `stated_lb`.

    The usual supply is the median of the months before, and a lean and a rich month are the second
    lowest and second highest. A stated supply overrules the median, and lies between those two.
    """
    pounds = sorted(months_before(period, supplies).values())
    if len(pounds) < FEWEST_MONTHS:
        return None if stated_lb is None else Outlook(stated_lb)
    usual_lb = round(median(pounds), 6) if stated_lb is None else stated_lb
    return Outlook(usual_lb, min(pounds[1], usual_lb), max(pounds[-2], usual_lb))


def past_forecasts(supplies: Mapping[date, float], stated_lb: float | None) -> list[Forecast]:
    """Return each month that had a usual supply, with what it then was."""
    return [
        Forecast(period, max(donated_lb, 0.0), outlook.usual_lb)
        for period, donated_lb in sorted(supplies.items())
        if (outlook := outlook_for(period, supplies, stated_lb))
    ]
