"""Totals that no label plainly marks, found by their arithmetic."""

import math
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from foodbank.intake.formats.cells import Figures, Mask
from foodbank.intake.values.agreement import is_close

_MOST_TRIED = 5000  # Subtotals that run through a table show within this many rows.
# Round figures add up by chance: 10 + 20 + 30 = 60. A sum that is this many times the common
# step of its rows (here 10) seldom does.
_STEPS_IN_A_TELLING_SUM = 20
# At this many steps, even a sum of two rows or one that is a little off is seldom chance.
_STEPS_IN_A_SURE_SUM = 100
_STEPS_IN_A_NEAR_SUM_OF_TWO = 1000
_MOST_OFF = 0.01  # Rounding explains no larger gap between a total and its rows than this share.
# If fewer of the hinted rows are sums, the hint is something else and the sums are chance.
_MOST_OF_THEM = 0.75


class GrandTotal(NamedTuple):
    """A row that equals the sum of all the others."""

    at: int
    rows: int  # how many it sums
    is_exact: bool
    is_telling: bool  # whether chance is an unlikely cause
    is_sure: bool  # whether chance is too unlikely to matter, wherever the row stands


def rounding_of(values: Figures) -> float:
    """Return the unit that all the values may have been rounded to, such as 0.1, 1 or 10."""
    given = values[np.isfinite(values)]
    units = (10.0**power for power in range(3, -2, -1))
    return next((unit for unit in units if np.allclose(given, (given / unit).round() * unit, 0)), 0)


def adds_up(total: float, value: float, rows: int, rounding: float) -> bool:
    """Say whether a figure is the total of some rows, if each was rounded to this unit."""
    slack = min(rounding * (rows + 1) / 2, _MOST_OFF * abs(value))
    return is_close(total, value) or (rows > 1 and abs(total - value) <= slack)


def hinted_totals(values: Figures, hinted: Mask, rounding: float = 0) -> dict[int, int]:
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
            summed = int(rows[end] - rows[start])
            if values[at] and adds_up(sums[end] - sums[start], values[at], summed, rounding):
                found[at] = summed
                break
    return found if len(found) >= _MOST_OF_THEM * len(places) else {}


def subtotals(values: Figures) -> list[int]:
    """Return the rows that each sum a run of rows, if such runs make up the whole table."""
    places = np.flatnonzero(~np.isnan(values))
    orders = (places[:_MOST_TRIED], places[::-1][:_MOST_TRIED])
    for rounding, order, shortest in product((0, rounding_of(values)), orders, (1, 2)):
        found, end, telling = _runs(values[order].tolist(), shortest, rounding)
        has_grand_total = end == len(order) - 1 and adds_up(
            values[order[found]].sum(), values[order[-1]], len(found), rounding
        )
        is_cut_short = len(places) > len(order) and end > len(order) / 2
        if telling >= 2 and (end == len(order) or has_grand_total or is_cut_short):
            return sorted(order[[*found, end] if has_grand_total else found].tolist())
    return []


def _runs(values: list[float], shortest: int, rounding: float) -> tuple[list[int], int, int]:
    """Return the rows that close a run, where the last run ends, and how many runs are varied."""
    found, start, total, telling = [], 0, 0.0, 0
    for at, value in enumerate(values):
        if at - start >= shortest and value and adds_up(total, value, at - start, rounding):
            found.append(at)
            if len(set(values[start:at]) - {0}) > 1:
                telling += 1
            start, total = at + 1, 0.0
        else:
            total += value
    return found, start, telling


def grand_total(values: Figures, off_by: float = 0) -> GrandTotal | None:
    """Return the row that sums all the others, to within rounding or the share `off_by`."""
    counted = values[~np.isnan(values) & (values != 0)]
    if (rows := len(counted) - 1) < 2:
        return None
    largest, rest = counted.max(), counted.sum() - counted.max()
    if (rows == 2 or abs(largest - rest) > off_by * largest) and not adds_up(
        rest, largest, rows, rounding_of(counted)
    ):
        return None
    cents = (round(value * 100) for value in np.clip(counted, -1e15, 1e15).tolist())
    steps = largest * 100 / max(math.gcd(*cents), 1)
    is_exact, is_sure = is_close(rest, largest), bool(steps >= _STEPS_IN_A_SURE_SUM)
    if rows == 2 and not (is_sure and (is_exact or steps >= _STEPS_IN_A_NEAR_SUM_OF_TWO)):
        return None
    is_telling = bool(steps >= _STEPS_IN_A_TELLING_SUM)
    return GrandTotal(int(np.nanargmax(values)), rows, is_exact, is_telling, is_sure and rows > 2)
