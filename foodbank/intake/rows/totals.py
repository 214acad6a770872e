"""Totals that no label plainly marks, found by their arithmetic."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from foodbank.intake.formats.cells import Figures, Mask
from foodbank.intake.rows.summaries import is_close

_MOST_TRIED = 5000  # Subtotals that run through a table show within this many rows.
# Round figures add up by chance: 10 + 20 + 30 = 60. A sum that is this many times the common
# step of its rows (here 10) seldom does.
_STEPS_IN_A_TELLING_SUM = 20
# If fewer of the hinted rows are sums, the hint is something else and the sums are chance.
_MOST_OF_THEM = 0.75


class GrandTotal(NamedTuple):
    """A row that equals the sum of all the others."""

    at: int
    rows: int  # how many it sums
    is_telling: bool  # whether chance is an unlikely cause


def hinted_totals(values: Figures, hinted: Mask) -> dict[int, int]:
    """Return the hinted rows that sum the rows beside them, with how many, if most of them do.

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
    return found if len(found) >= _MOST_OF_THEM * len(places) else {}


def subtotals(values: Figures) -> list[int]:
    """Return the rows that each sum a run of rows, if such runs make up the whole table."""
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
                return sorted(order[[*found, end] if grand else found].tolist())
    return []


def _runs(values: list[float], shortest: int) -> tuple[list[int], int, int]:
    """Return the rows that close a run, where the last run ends, and how many runs are varied."""
    found, start, total, telling = [], 0, 0.0, 0
    for at, value in enumerate(values):
        if at - start >= shortest and value and is_close(total, value):
            found.append(at)
            if len(set(values[start:at]) - {0}) > 1:
                telling += 1
            start, total = at + 1, 0.0
        else:
            total += value
    return found, start, telling


def grand_total(values: Figures) -> GrandTotal | None:
    """Return the row that sums all the others, if there are three or more of those."""
    counted = values[~np.isnan(values) & (values != 0)]
    if len(counted) < 4 or not is_close(counted.sum() - counted.max(), counted.max()):
        return None
    step = math.gcd(*(round(value * 100) for value in np.clip(counted, -1e15, 1e15).tolist()))
    telling = counted.max() * 100 >= _STEPS_IN_A_TELLING_SUM * step
    return GrandTotal(int(np.nanargmax(values)), len(counted) - 1, bool(telling))
