"""Other columns that may be a row's weight, found by their arithmetic and their headers.

A column called Weight may be one case's, a running total, a whole receipt's or a gross weight. Each
shows as a relation to the other columns of numbers that holds on nearly every row.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from foodbank.intake import meanings
from foodbank.intake.formats.cells import Figures, Mask, text
from foodbank.intake.headings import is_count, is_line_weight, is_money, is_weight
from foodbank.intake.rows import summaries
from foodbank.intake.table import Table
from foodbank.intake.values.parsed import rough_figures
from foodbank.intake.values.units import unit_in

SAMPLE_ROWS = 2000  # A relation that holds on these holds on the rest, and a million stay quick.
_MOST_COLUMNS = 40  # Every pair of them is tried.
_LARGEST = 1e15  # Larger numbers are ids, and their products would overflow.
NEARLY_ALL = 0.9  # of the rows. The rest may be typing errors or corrections.
ROUNDING = 0.02  # Two figures with two decimals each may be rounded this far apart.
# Where the headers already say Qty, Weight and Line Lbs, the figures need only bear that out: to
# within this share, since such a line is often weighed again, and on this share of the rows.
_ROUGHLY, _MOST_ROWS = 0.15, 0.75
# Two weights of the same food, such as a guess and the scale's, lie within this factor.
_ALIKE_WITHIN = 2

_ELSEWHERE = meanings.any_of(meanings.STOCK, meanings.OUTGOING)
_BETTER_WEIGHT = meanings.Words(
    r"actual|scaled?|measured|weighed|verified|confirmed|final|corrected|adjusted|revised|true|"
    r"real|net|received|rcvd|recd|accepted|reweigh(?:ed)?"
)
_LESSER_WEIGHT = meanings.any_of(
    meanings.NO_CATEGORY,
    meanings.FOOD,
    meanings.NON_FOOD,
    meanings.TARE,
    meanings.UNDONE,
    meanings.NOT_YET,
    meanings.WASTE,
    meanings.Words(
        r"est|approx|requested|declared|stated|reported|claimed|original|billed|invoiced|quoted|"
        r"other|misc|size|max|min|limit|capacity|ext|extended|line|damaged|lost|loss|shrink"
    ),
)


class Rival(NamedTuple):
    """Another column that may be the weight."""

    at: int
    because: str
    is_plain: bool  # whether it is plainly the right one


class Comparison:
    """A table's columns of numbers on its first rows, to be compared with one weight column."""

    def __init__(self, table: Table) -> None:
        self.table, self.names, self.rows = table, table.headers, _sample_rows(table)
        self.figures: dict[int, Figures] = {}
        for at, column in {table.positions["pounds"]: table["pounds"], **table.others()}.items():
            is_id = meanings.IDENTIFIER.within(column.header) and not is_count(column.header)
            if is_id or len(self.figures) == _MOST_COLUMNS:
                continue
            values = rough_figures(column.take(self.rows), table.sheet.separator)
            if not np.isnan(values).all():
                self.figures[at] = np.where(np.abs(values) < _LARGEST, values, np.nan)

    def rivals(self, ours: int) -> Iterator[Rival]:
        """Yield each sign that another column, and not this one, is the weight of a row."""
        names = self.names
        others = [
            at
            for at in self.figures
            if at != ours
            and not (is_money(names[at]) or meanings.DERIVED.within(names[at]))
            and not _ELSEWHERE.within(names[at])
        ]
        for at in others:
            if not (is_count(names[at]) or _weighs_one_package(names[at])):
                yield from self._by_one_column(ours, at, others)

    def _by_one_column(self, ours: int, at: int, others: list[int]) -> Iterator[Rival]:
        weight, values, header = self.figures[ours], self.figures[at], self.names[at]
        mine, its = f'"{self.names[ours]}"', f'"{header}"'
        # One step of a running total may be chance, unless both columns are named as weights.
        if _runs_up(weight, values, fewest_steps=1 if is_weight(header) else 2):
            yield Rival(at, f"{mine} is the running total of {its}", is_weight(header))
        elif self._sums_groups(weight, values):
            yield Rival(at, f"{mine} repeats the total of several rows' {its}", is_weight(header))
        elif meanings.NET.within(header) and meanings.GROSS.within(self.names[ours]):
            if not (values > weight).any():
                yield Rival(at, f"{its} is {mine} less the packaging", True)
        elif not meanings.TARE.within(header):
            thirds = [self._by_a_third(ours, at, third) for third in others if third != at]
            yield from filter(None, [*thirds, self._as_a_multiple(ours, at)])
            if not any(thirds) and self._is_a_second_weighing(ours, at):
                yield Rival(at, f"{its} is a second weight of the same rows", False)

    def _by_a_third(self, ours: int, at: int, third: int) -> Rival | None:
        weight, values, by = (self.figures[each] for each in (ours, at, third))
        my_name, header, name = (self.names[each] for each in (ours, at, third))
        its_and_mine = f'"{header}" is "{my_name}"'
        telling = (weight != 0) & (by != 0)
        is_product = agree(values, weight * by, telling & (by != 1) & (weight != 1))
        if is_product or self._is_named_as_the_product(ours, at, third):
            if is_weight(header) or is_count(name):
                return Rival(at, f'{its_and_mine} times "{name}"', is_weight(header))
        elif is_count(name) or _weighs_one_package(name):
            return None
        elif agree(values, weight - by, telling):
            return self._as_what_is_left(ours, at, third, f'{its_and_mine} less "{name}"')
        elif meanings.LINE_TOTAL.within(header) and agree(values, weight + by, telling):
            is_gross = meanings.TARE.within(name) or meanings.NET.within(my_name)
            return None if is_gross else Rival(at, f'{its_and_mine} plus "{name}"', False)
        return None

    def _is_named_as_the_product(self, ours: int, at: int, third: int) -> bool:
        names = self.names
        if not (is_line_weight(names[at]) and is_count(names[third])) or is_line_weight(
            names[ours]
        ):
            return False
        product = self.figures[ours] * self.figures[third]
        rows = ~np.isnan(product)
        is_close = np.isclose(self.figures[at], product, rtol=_ROUGHLY)[rows]
        is_complete = not np.isnan(self.figures[at][rows]).any()
        return bool(rows.any() and is_complete and is_close.mean() >= _MOST_ROWS)

    def _as_what_is_left(self, ours: int, at: int, third: int, because: str) -> Rival | None:
        """Return the rival that is our weight less a third column, unless both are parts of it."""
        header, name = self.names[at], self.names[third]
        is_split = meanings.LINE_TOTAL.within(self.names[ours]) or meanings.FOOD.within(
            f"{name} {header}"
        )
        is_tare, is_net = meanings.TARE.within(name), meanings.NET.within(header)
        is_larger = np.nansum(self.figures[at]) >= np.nansum(self.figures[third])
        if is_tare or is_net or (is_larger and not is_split):
            return Rival(at, because, is_tare or (is_net and not is_split))
        return None

    def _as_a_multiple(self, ours: int, at: int) -> Rival | None:
        if not is_line_weight(self.names[at]) or meanings.LINE_TOTAL.within(self.names[ours]):
            return None
        weight, values = self.figures[ours], self.figures[at]
        times = values / np.where(weight == 0, np.nan, weight)
        if agree(times, times.round(), times.round() > 1) and not _runs_up(values, weight, 1):
            return Rival(at, f'"{self.names[at]}" is a multiple of "{self.names[ours]}"', False)
        return None

    def _is_a_second_weighing(self, ours: int, at: int) -> bool:
        """Say whether a column such as Actual Weight weighs the same food, with other figures."""
        mine, header = self.names[ours], self.names[at]
        weight, values = self.figures[ours], self.figures[at]
        both = (weight > 0) & (values > 0)
        is_judged = self.table.grid.ids[at] in self.table.layout.reasons
        same_unit = (unit_in(mine) or "lb") == (unit_in(header) or "lb")
        if is_judged or not (is_weight(header) and same_unit) or _BETTER_WEIGHT.within(mine):
            return False
        if np.allclose(weight[both], values[both], 0, ROUNDING):
            return False
        if _BETTER_WEIGHT.within(header) and not meanings.FOOD.within(header):
            return True
        is_alike = 1 / _ALIKE_WITHIN < np.median(values[both] / weight[both]) < _ALIKE_WITHIN
        is_a_part = (values[both] <= weight[both]).all() and meanings.LINE_TOTAL.within(mine)
        return bool(is_alike and not is_a_part and not _LESSER_WEIGHT.within(header))

    def _sums_groups(self, total: Figures, each: Figures) -> bool:
        """Say whether `total` repeats the sum of `each` on all rows of a day or a receipt."""
        table = self.table
        keys = [table[name].codes[self.rows] for name in ("date", "receipt_id") if name in table]
        for by in (keys, keys[:1]):
            groups = pd.Series(each).groupby([*by, total])
            sums, rows = (groups.transform(how).to_numpy(float) for how in ("sum", "size"))
            if agree(total, sums, (rows > 1) & (total != each)) and agree(total, sums, rows > 0):
                return True
        return False


def _sample_rows(table: Table) -> np.ndarray:
    """Return the first rows that have a date and are no totals."""
    rows = np.arange(min(len(table), SAMPLE_ROWS))
    dates = [table["date"]] if "date" in table else []
    if dates and not table.layout.by_month:
        rows = rows[dates[0].take(rows).map(lambda cell: bool(re.search(r"\d", text(cell))), bool)]
    for column in [*dates, *table.labels().values()]:
        sample = column.take(rows)
        if sample.holds("total"):
            rows = rows[~sample.map(lambda cell: summaries.ends_in_total(text(cell)), bool)]
    return rows


def _weighs_one_package(header: str) -> bool:
    return meanings.EACH.within(header) and not meanings.TARE.within(header)


def agree(left: Figures, right: Figures, telling: Mask) -> bool:
    """Say whether two columns are equal on nearly all telling rows, allowing for rounding.

    A whole number may be half a unit off and a decimal a twentieth, but neither more than 1%.
    """
    rows = telling & ~np.isnan(left) & ~np.isnan(right)
    is_whole = (left == left.round()) | (right == right.round())
    slack = np.maximum(0.011, np.minimum(np.where(is_whole, 0.5, 0.051), 0.01 * np.abs(left)))
    return bool(rows.any() and (np.abs(left - right) <= slack)[rows].mean() >= NEARLY_ALL)


def _runs_up(total: Figures, each: Figures, fewest_steps: int) -> bool:
    """Say whether `total` sums `each`, oldest or newest first. It may start again each month."""
    both = ~np.isnan(total) & ~np.isnan(each)
    for sums, steps in ((total[both], each[both]), (total[both][::-1], each[both][::-1])):
        goes_on = np.abs(np.diff(sums) - steps[1:]) < ROUNDING
        starts_again = np.abs(sums[1:] - steps[1:]) < ROUNDING
        telling_steps = int((goes_on & ~starts_again & (steps[1:] != 0)).sum())
        if telling_steps >= fewest_steps and (goes_on | starts_again).mean() >= NEARLY_ALL:
            return True
    return False
