"""Rows that describe the data and are not part of it: totals, means and notes."""

import re

import numpy as np
from numpy.typing import NDArray

from foodbank.intake.values.months import MONTHS

_TOTAL = {"total", "totals", "subtotal", "subtotals", "grandtotal", "sum"}
_STATISTIC = {"mean", "average", "avg", "median", "min", "max", "minimum", "maximum", "count"}
_FILLER = {
    *("grand", "sub", "running", "overall", "all", "of", "for", "the", "to", "date", "ytd", "per"),
    *("day", "daily", "week", "weekly", "month", "monthly", "year", "period", "report", "page"),
    *("agencies", "agency", "sites", "donors", "donations", "receipts", "received", "rows"),
    *("weight", "pounds", "lb", "lbs", "kg", "people", "q"),
    *MONTHS,
}
_NOTE = re.compile(
    r"^([*†#(]|(notes?|source|printed|generated|exported|prepared|page|end of|data)\b)|:( |$)", re.I
)


def _words(label: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", label.casefold())


def is_summary(label: str) -> bool:
    """Total, Grand total, Mean, Total for March. Not Total Foods."""
    rest = set(_words(label)) - _FILLER
    return (bool(rest) and rest <= _TOTAL | _STATISTIC) or label.casefold() == "all agencies"


def mentions_summary(label: str) -> bool:
    return not (_TOTAL | _STATISTIC).isdisjoint(_words(label))


def mentions_total(label: str) -> bool:
    return not _TOTAL.isdisjoint(_words(label))


def ends_in_total(label: str) -> bool:
    """How a spreadsheet labels a subtotal: Wake County Total."""
    return not _TOTAL.isdisjoint(_words(label)[-1:])


def is_note(label: str) -> bool:
    return bool(_NOTE.search(label))


class RunningTotal:
    """Tells whether a value is the sum of all rows above it, or of those since a subtotal."""

    def __init__(self, values: NDArray[np.float64]) -> None:
        self._above = np.append(0.0, np.nancumsum(values))
        self._rows = np.append(0, np.cumsum(~np.isnan(values)))
        self._starts = [0]

    def rows_summed(self, position: int, value: float) -> int:
        """How many rows above sum to the value; 0 if it is no such sum."""
        for start in [0, *self._starts[-200:]]:
            total = self._above[position] - self._above[start]
            if abs(total - value) <= 0.02 + 1e-9 * abs(value):
                return int(self._rows[position] - self._rows[start])
        return 0

    def mark(self, position: int) -> None:
        self._starts.append(position)

    def add(self, position: int, value: float) -> None:
        """Count a row that turned out to be data."""
        if not np.isnan(value):
            self._above[position + 1 :] += value
            self._rows[position + 1 :] += 1
