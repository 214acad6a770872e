"""Other columns that may be a row's weight, since arithmetic links them to the one we chose.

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
from foodbank.intake.headings import is_count, is_identifier, is_line_weight, is_money, is_weight
from foodbank.intake.rows import summaries
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import NEARLY_ALL, ROUNDING, SAMPLE_ROWS, agree
from foodbank.intake.values.parsed import rough_figures

_MOST_COLUMNS = 40  # Every pair of them is tried.
_LARGEST = 1e15  # Larger numbers are ids, and their products would overflow.
# Where the headers already say Qty, Weight and Line Lbs, the figures need only bear that out: to
# within this share, since such a line is often weighed again, and on this share of the rows.
_ROUGHLY, _MOST_ROWS = 0.15, 0.75

_ELSEWHERE = meanings.any_of(meanings.STOCK, meanings.OUTGOING)


class Rival(NamedTuple):
    """Another column that may be the weight."""

    at: int
    because: str
    is_plain: bool  # whether it is plainly the right one


class Comparison:
    """A table's columns of numbers on its first rows, to be compared with one weight column."""

    def __init__(self, table: Table) -> None:
        self.table, self.names, self.rows = table, table.headers, sample_rows(table)
        self.figures: dict[int, Figures] = {}
        for at, column in {table.positions["pounds"]: table["pounds"], **table.others()}.items():
            if is_identifier(column.header) or len(self.figures) == _MOST_COLUMNS:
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
            for third in others:
                if third != at and (rival := self._worked_out_with(third, ours, at)):
                    yield rival
            if rival := self._as_a_multiple(ours, at):
                yield rival

    def _worked_out_with(self, third: int, ours: int, at: int) -> Rival | None:
        """Return the rival, if it is our weight times, less or plus a third column."""
        if self._is_the_product(ours, at, count=third):
            return self._as_the_product(ours, at, count=third)
        if is_count(self.names[third]) or _weighs_one_package(self.names[third]):
            return None  # Nobody adds a number of cases to a weight, or takes it off.
        return self._as_what_is_left(ours, at, part=third) or self._as_the_sum(ours, at, part=third)

    def _is_the_product(self, ours: int, at: int, count: int) -> bool:
        """Say whether a column is our weight times a count, as Line Lbs is Weight times Qty."""
        weight, times, line = self.figures[ours], self.figures[count], self.figures[at]
        product = weight * times
        telling = ~np.isin(weight, (0, 1)) & ~np.isin(times, (0, 1))
        if agree(line, product, telling):
            return True
        is_named_so = is_line_weight(self.names[at]) and is_count(self.names[count])
        rows = ~np.isnan(product)
        if not is_named_so or is_line_weight(self.names[ours]) or np.isnan(line[rows]).any():
            return False
        is_close = np.isclose(line[rows], product[rows], rtol=_ROUGHLY)
        return bool(rows.any() and is_close.mean() >= _MOST_ROWS)

    def _as_the_product(self, ours: int, at: int, count: int) -> Rival | None:
        """Return the product as a rival, unless no header shows that it is a weight."""
        names = self.names
        if not (is_weight(names[at]) or is_count(names[count])):
            return None
        because = f'"{names[at]}" is "{names[ours]}" times "{names[count]}"'
        return Rival(at, because, is_plain=is_weight(names[at]))

    def _as_what_is_left(self, ours: int, at: int, part: int) -> Rival | None:
        """Return the rival that is our weight less a part, unless both are categories of it."""
        names, figures = self.names, self.figures
        if not agree(figures[at], figures[ours] - figures[part], self._both_given(ours, part)):
            return None
        because = f'"{names[at]}" is "{names[ours]}" less "{names[part]}"'
        are_categories = meanings.LINE_TOTAL.within(names[ours]) or any(
            map(meanings.FOOD.within, (names[at], names[part]))
        )
        if meanings.TARE.within(names[part]):
            return Rival(at, because, is_plain=True)
        if meanings.NET.within(names[at]):
            return Rival(at, because, is_plain=not are_categories)
        is_the_larger_part = np.nansum(figures[at]) >= np.nansum(figures[part])
        return Rival(at, because, False) if is_the_larger_part and not are_categories else None

    def _as_the_sum(self, ours: int, at: int, part: int) -> Rival | None:
        """Return the rival that is a total of our weight and another, which is no packaging."""
        names, figures = self.names, self.figures
        is_gross = meanings.TARE.within(names[part]) or meanings.NET.within(names[ours])
        if is_gross or not meanings.LINE_TOTAL.within(names[at]):
            return None
        if not agree(figures[at], figures[ours] + figures[part], self._both_given(ours, part)):
            return None
        return Rival(at, f'"{names[at]}" is "{names[ours]}" plus "{names[part]}"', is_plain=False)

    def _both_given(self, one: int, other: int) -> Mask:
        given: Mask = (self.figures[one] != 0) & (self.figures[other] != 0)
        return given

    def _as_a_multiple(self, ours: int, at: int) -> Rival | None:
        if not is_line_weight(self.names[at]) or meanings.LINE_TOTAL.within(self.names[ours]):
            return None
        weight, values = self.figures[ours], self.figures[at]
        times = values / np.where(weight == 0, np.nan, weight)
        if agree(times, times.round(), times.round() > 1) and not _runs_up(values, weight, 1):
            return Rival(at, f'"{self.names[at]}" is a multiple of "{self.names[ours]}"', False)
        return None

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


def sample_rows(table: Table) -> np.ndarray:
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
