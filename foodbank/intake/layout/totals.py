"""Totals that no label plainly marks, found by their arithmetic."""

import math
from itertools import pairwise

import numpy as np

from foodbank.intake.formats.cells import Figures, Mask
from foodbank.intake.layout.summaries import is_close

_MOST_TRIED = 5000
_NO_ACCIDENT = 20  # 10 + 20 + 30 = 60 happens; a sum of this many of its rows' steps seldom does


def hinted_totals(values: Figures, hinted: Mask) -> dict[int, int]:
    """The hinted rows that sum the rows beside them, with how many; none unless most of them do.

    `values` is NaN on rows that do not count.
    """
    places = np.flatnonzero(hinted & ~np.isnan(values)).tolist()
    if not places:
        return {}
    plain = np.where(hinted, np.nan, values)
    sums, rows = np.append(0.0, np.nancumsum(plain)), np.append(0, np.cumsum(~np.isnan(plain)))
    edges, found = [0, *places, len(values)], {}
    for (before, at), after in zip(pairwise(edges), edges[2:], strict=False):
        for start, end in ((before, at), (0, at), (at, after), (at, len(values))):
            if values[at] and is_close(sums[end] - sums[start], values[at]):
                found[at] = int(rows[end] - rows[start])
                break
    return found if len(found) >= 0.75 * len(places) else {}


def subtotals(values: Figures) -> list[int]:
    """Rows that each sum a run of rows, if such runs make up the whole table."""
    places = np.flatnonzero(~np.isnan(values))
    for order in (places[:_MOST_TRIED], places[::-1][:_MOST_TRIED]):
        for shortest in (1, 2):
            found, end, telling = _runs(values[order].tolist(), shortest)
            grand = end == len(order) - 1 and is_close(
                values[order[found]].sum(), values[order[-1]]
            )
            whole = (
                end == len(order) or grand or (len(places) > len(order) and end > len(order) / 2)
            )
            if whole and telling >= 2:
                return sorted(order[found + [end] * bool(grand)].tolist())
    return []


def _runs(values: list[float], shortest: int) -> tuple[list[int], int, int]:
    found, start, total, telling = [], 0, 0.0, 0
    for at, value in enumerate(values):
        if at - start >= shortest and value and is_close(total, value):
            found.append(at)
            telling += len(set(values[start:at]) - {0}) > 1
            start, total = at + 1, 0.0
        else:
            total += value
    return found, start, telling


def grand_total(values: Figures) -> tuple[int, int, bool] | None:
    """The row that sums three or more others: where, how many, and whether that is no accident."""
    counted = values[~np.isnan(values) & (values != 0)]
    if len(counted) < 4 or not is_close(counted.sum() - counted.max(), counted.max()):
        return None
    step = math.gcd(*(round(value * 100) for value in np.clip(counted, -1e15, 1e15).tolist()))
    telling = counted.max() * 100 >= _NO_ACCIDENT * step
    return int(np.nanargmax(values)), len(counted) - 1, bool(telling)
