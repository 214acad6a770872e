"""Rows that describe the data and are not part of it: totals, means and notes."""

import re

import numpy as np

from foodbank.intake.formats.cells import Figures
from foodbank.intake.values.agreement import is_close
from foodbank.intake.values.months import MONTHS

_MOST_SUBTOTALS = 200  # A total is looked for this many subtotals back, to keep long files quick.
_TOTAL = {"total", "totals", "subtotal", "subtotals", "grandtotal", "sum"}
_STATISTIC = {"mean", "average", "avg", "median", "min", "max", "minimum", "maximum", "count"}
_FILLER = {
    *("grand", "sub", "running", "overall", "all", "of", "for", "the", "to", "date", "ytd", "per"),
    *("day", "daily", "week", "weekly", "month", "monthly", "year", "period", "report", "page"),
    *("agencies", "agency", "sites", "donors", "donations", "receipts", "received", "rows"),
    *("weight", "pounds", "lb", "lbs", "kg", "people", "q"),
    *MONTHS,
}
_WHOLE = re.compile(
    r"\w+wide|wide|all|overall|combined|entire|whole|everyone|altogether|aggregate|cumulative|"
    r"network|region|regional|state|summary|ttl|tot|gesamt|summe|suma|totaal|totale|somme"
)
_PARTS = {
    *("counties", "localities", "cities", "partners", "pantries", "programs", "locations", "areas"),
    *("stores", "sources", "branches", "items", "categories", "service", "area", "food", "bank"),
}
_CODE = re.compile(r"(sum|min|max|avg|mean|count)[-_ .]?(?!(19|20)\d\d$)\d+\w*", re.IGNORECASE)
_NOTE = re.compile(
    r"^([*†#(]|(notes?|source|printed|generated|exported|prepared|page|end of|data)\b)|:( |$)", re.I
)


def _words(label: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", label.casefold())


def is_summary(label: str) -> bool:
    """Say whether a label is like Grand total or Mean, and not like Total Foods or MIN002."""
    if _CODE.fullmatch(label):
        return False
    rest = set(_words(label)) - _FILLER
    return (bool(rest) and rest <= _TOTAL | _STATISTIC) or label.casefold() == "all agencies"


def mentions_summary(label: str) -> bool:
    """Say whether a label has a word such as total or average anywhere in it."""
    return not ((_TOTAL | _STATISTIC).isdisjoint(_words(label)) or _CODE.fullmatch(label))


def mentions_total(label: str) -> bool:
    """Say whether a label has a word such as total or sum anywhere in it."""
    return not (_TOTAL.isdisjoint(_words(label)) or _CODE.fullmatch(label))


def ends_in_total(label: str) -> bool:
    """Say whether a label is like Wake County Total, as a spreadsheet labels a subtotal."""
    return not (_TOTAL.isdisjoint(_words(label)[-1:]) or _CODE.fullmatch(label))


def names_the_whole(label: str) -> bool:
    """Say whether a label is like Statewide, All stores or Week 2, and not like All Saints."""
    words = _words(label)
    rest = [word for word in words if word not in _FILLER and not _WHOLE.fullmatch(word)]
    of_time = set(words) <= {"week", "month", "ytd", "of", *MONTHS} and words != ["of"]
    return bool(words) and set(rest) <= _PARTS and (of_time or any(map(_WHOLE.fullmatch, words)))


def subject_of_total(label: str) -> str:
    """Return the key words of what a label such as "Total for Alder Farm" is the total of."""
    return key_words(" ".join(word for word in _words(label) if word not in _TOTAL))


def key_words(label: str) -> str:
    """Return a label's words in lower case, without those that only join others."""
    return " ".join(word for word in _words(label) if word not in ("for", "of", "sub", "the"))


def is_note(label: str) -> bool:
    """Say whether a label reads as a footnote, a source or a page's footer."""
    return bool(_NOTE.search(label))


class RunningTotal:
    """Tells whether a value is the sum of all rows above it, or of those since a subtotal.

    A total may or may not count the rows that we leave out, so there is a series for each way.
    """

    def __init__(self, *series: Figures) -> None:
        self._series = [
            (np.append(0.0, np.nancumsum(values)), np.append(0, np.cumsum(~np.isnan(values))))
            for values in series
        ]
        self._breaks = np.r_[0, np.flatnonzero(np.isnan(series[0])), len(series[0])]
        self._starts = [0]

    def rows_summed(self, position: int, value: float, labelled: bool = False) -> int:
        """Return how many rows sum to the value, or 0. A labelled total may head its rows."""
        spans = [(start, position) for start in [0, *self._starts[-_MOST_SUBTOTALS:]]]
        if labelled:
            before = self._breaks[max(np.searchsorted(self._breaks, position) - 1, 0)]
            after = self._breaks[np.searchsorted(self._breaks, position, "right")]
            spans += [(before, position), (position, after), (position, self._breaks[-1])]
        for above, rows in self._series:
            for start, end in spans:
                if is_close(above[end] - above[start], value) and rows[end] > rows[start]:
                    return int(rows[end] - rows[start])
        return 0

    def mark(self, position: int) -> None:
        """Record a row after which a subtotal may start again."""
        self._starts.append(position)

    def add(self, position: int, value: float) -> None:
        """Count a row that turned out to be data."""
        if np.isnan(value):
            return
        for above, rows in self._series:
            above[position + 1 :] += value
            rows[position + 1 :] += 1
