"""Whether the columns that the header points to are the right ones, by what the others hold."""

import re
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.formats.cells import Column, Figures, Mask, text
from foodbank.intake.layout import forms, headers, summaries
from foodbank.intake.layout import meanings as m
from foodbank.intake.layout.table import Table
from foodbank.intake.options import Kind, ReadOptions, toml
from foodbank.intake.values.dates import date_order, is_date, read_date
from foodbank.intake.values.numbers import decimal_mark, read_number
from foodbank.intake.values.units import LB_PER, spaced, unit_in

_SAMPLE_ROWS = 2000
_MOST_COLUMNS = 40


class Rival(NamedTuple):
    """Another column that may be the weight."""

    at: int
    because: str
    is_plain: bool


def settle_columns(table: Table, kind: Kind, options: ReadOptions) -> None:
    """Moves `table.positions` where one reading is plainly right, and refuses where none is."""
    undecided = {name: places for name, places in table.form.found.items() if len(places) > 1}
    if kind == "donations":
        if "date" in table and not is_mapped(table, "date", options):
            _settle_date(table, undecided, options)
        if not (table.parts or "multiply_by" in table or is_mapped(table, "pounds", options)):
            _Weights(table, options).settle(undecided)
    for name, places in undecided.items():
        raise table.refusal(headers.either([table.headers[at] for at in places], name))


def is_mapped(table: Table, name: str, options: ReadOptions) -> bool:
    mapped = {headers.squash(header) for header in options.columns.get(name, ())}
    return name in table and headers.squash(table[name].header) in mapped


def figures_of(column: Column, separator: str) -> Figures:
    """A column's numbers, for comparing columns only: an open decimal mark is not refused."""
    numbers = [read_number(cell) for cell in column.values]
    mark = decimal_mark(numbers, separator, False) or ("," if separator == ";" else ".")
    return np.array([number.under(mark) for number in numbers], float).take(column.codes)


def _settle_date(table: Table, undecided: dict[str, list[int]], options: ReadOptions) -> None:
    """The day that food arrived beats the day that someone typed it in."""
    known = undecided.get("date", [table.positions["date"]])
    known = [at for at in known if not m.TYPED_IN.within(table.headers[at])] or known
    if len(known) > 1:
        return
    undecided.pop("date", None)
    table.positions["date"] = known[0]
    ours = table["date"]
    if m.ARRIVAL.within(ours.header) or table.form.by_month:
        return
    typed_in = m.TYPED_IN.within(ours.header)
    others = {
        at: column
        for at, column in table.others().items()
        if not (m.OTHER_EVENT.within(column.header) or m.TYPED_IN.within(column.header))
        and _holds_dates(column)
    }
    arrivals = [at for at, column in others.items() if m.ARRIVAL.within(column.header)]
    if typed_in and len(arrivals) == 1:
        table.uses[table.positions["date"]] = "left: it is when the row was typed in"
        table.positions["date"] = arrivals[0]
        return
    for column in others.values():
        days, theirs = (_days(table.dated(each), options) for each in (ours, column))
        apart = np.abs(days - theirs) / np.timedelta64(1, "D")
        moved = (days.astype("datetime64[M]") != theirs.astype("datetime64[M]")) & (apart >= 0)
        if moved.any() and (typed_in or np.nanmedian(apart) <= 31):
            said = headers.either([column.header, ours.header], "date")
            raise table.refusal(f"the row's dates fall in two months. {said}", int(moved.argmax()))


def _holds_dates(column: Column) -> bool:
    cells = [cell for cell in column.values[:20] if text(cell)]
    named = m.WHEN.within(column.header)
    dates = [
        c
        for c in cells
        if (not text(c).isdigit() and is_date(c)) or (named and any(read_date(c).values()))
    ]
    return 2 * len(dates) > len(cells)


def _days(column: Column, options: ReadOptions) -> NDArray[np.datetime64]:
    readings = {cell: read_date(cell) for cell in column.values}
    order = date_order(readings.values(), options.file_name, options.date_order) or "mdy"
    return column.map(lambda cell: readings[cell][order], "datetime64[D]")


def _agree(left: Figures, right: Figures, telling: Mask) -> bool:
    """On nearly all rows that tell anything, allowing for rounding."""
    rows = telling & ~np.isnan(left) & ~np.isnan(right)
    rounded = (left == left.round()) | (right == right.round())
    slack = np.maximum(0.011, np.minimum(np.where(rounded, 0.5, 0.051), 0.01 * np.abs(left)))
    return bool(rows.any() and (np.abs(left - right) <= slack)[rows].mean() >= 0.9)


class _Weights:
    """Compares the weight with the other columns of numbers, on the table's first rows."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        rows = np.arange(min(len(table), _SAMPLE_ROWS))
        dates = table["date"].take(rows)
        rows = rows[
            dates.map(lambda c: bool(re.search(r"\d", text(c))), bool) | table.form.by_month
        ]
        for column in [table["date"], *table.labels().values()]:
            if column.holds("total"):
                rows = rows[
                    ~column.take(rows).map(lambda c: summaries.ends_in_total(text(c)), bool)
                ]
        self.rows = rows
        self.figures: dict[int, Figures] = {}
        for at, column in {table.positions["pounds"]: table["pounds"], **table.others()}.items():
            values = figures_of(column.take(rows), table.sheet.separator)
            named = m.IDENTIFIER.within(column.header) and not forms.is_count(column.header)
            if not (np.isnan(values).all() or named) and len(self.figures) < _MOST_COLUMNS:
                self.figures[at] = np.where(np.abs(values) < 1e15, values, np.nan)

    def settle(self, undecided: dict[str, list[int]]) -> None:
        table, names = self.table, self.table.headers
        if places := undecided.get("pounds"):
            if len(best := self._best_of(places)) > 1:
                return
            table.positions["pounds"] = best[0]
            del undecided["pounds"]
        ours = table.positions["pounds"]
        if self._add_smaller_unit(ours) or ours not in self.figures:
            return
        if rival := max(self._rivals(ours), key=lambda rival: rival.is_plain, default=None):
            if not rival.is_plain:
                said = headers.either([names[rival.at], names[ours]], "pounds")
                raise table.refusal(f"{rival.because}, so {said}")
            table.positions["pounds"], table.uses[ours] = rival.at, f"left: {rival.because}"
        else:
            self._take_off_tare(ours)
            self._require_no_repeated_total(ours)
            self._split_into_categories(ours)

    def _best_of(self, places: list[int]) -> list[int]:
        """Of two known headers: the one that the other gives way to, or the same in pounds."""
        if not all(at in self.figures for at in places):
            return places
        names = self.table.headers
        beaten = {at for at in places for r in self._rivals(at) if r.is_plain and r.at in places}
        for one, other in permutations(places, 2):
            units = [unit_in(names[at]) or "lb" for at in (one, other)]
            if units[0] == "lb" and units[1] in LB_PER.keys() - {"lb"}:
                converted = self.figures[other] * LB_PER[units[1]]
                both = ~np.isnan(converted)
                close = np.isclose(self.figures[one], converted, 0.01, LB_PER[units[1]] / 2 + 0.5)
                if close[both].all() or (units[1] == "oz" and unit_in(names[one])):
                    beaten.add(other)
        return [at for at in places if at not in beaten] or places

    def _add_smaller_unit(self, ours: int) -> bool:
        """Lbs beside Oz, or Kg beside g."""
        names = self.table.headers
        smaller = {"lb": "oz", "kg": "g"}.get(unit := unit_in(names[ours]) or "lb")
        for at, part in self.figures.items():
            if at != ours and unit_in(names[at]) == smaller and headers.names_a_weight(names[at]):
                large = self.figures.get(ours, np.full(len(part), np.nan))
                in_one = LB_PER[unit] / LB_PER[smaller or ""]
                if np.isclose(large, part / in_one, 0.01, 0.06)[~np.isnan(part)].all():
                    return False
                both = (np.nan_to_num(large) != 0) & (np.nan_to_num(part) != 0)
                if (part[both] >= in_one).any() or (large[both] % 1).any():
                    raise self.table.refusal(
                        f'"{names[at]}" may or may not be part of the weight. Say so in '
                        f"foodbank.toml: under [sum_columns], pounds = "
                        f"{toml([names[ours], names[at]])}"
                        f". If it is not: under [columns], pounds = {toml(names[ours])}."
                    )
                self.table.parts = [ours, at]
                return True
        return False

    def _rivals(self, ours: int) -> Iterator[Rival]:
        names, weight = self.table.headers, self.figures[ours]
        others = {
            at: values
            for at, values in self.figures.items()
            if at != ours and not (forms.is_money(names[at]) or m.DERIVED.within(names[at]))
        }
        for at, values in others.items():
            its, mine, weighs = f'"{names[at]}"', f'"{names[ours]}"', forms.is_weight(names[at])
            if m.STOCK.within(names[at]) or m.OUTGOING.within(names[at]):
                continue
            if self._runs_up(weight, values, least=1 if weighs else 2):
                yield Rival(at, f"{mine} is the running total of {its}", weighs)
            elif self._sums_groups(weight, values):
                yield Rival(at, f"{mine} repeats the total of several rows' {its}", weighs)
            elif m.NET.within(names[at]) and m.GROSS.within(names[ours]):
                if not (m.EACH.within(names[at]) or (values > weight).any()):
                    yield Rival(at, f"{its} is {mine} less the packaging", True)
            elif not (m.TARE.within(names[at]) or forms.is_count(names[at])):
                yield from self._by_a_third(ours, at, others)

    def _by_a_third(self, ours: int, at: int, others: dict[int, Figures]) -> Iterator[Rival]:
        names, weight, values = self.table.headers, self.figures[ours], others[at]
        its, mine = f'"{names[at]}"', f'"{names[ours]}"'
        for by, third in others.items():
            name, telling = names[by], (weight != 0) & (third != 0)
            if by == at or m.STOCK.within(name) or m.OUTGOING.within(name):
                continue
            if _agree(values, weight * third, telling & (third != 1) & (weight != 1)):
                if forms.is_weight(names[at]) or forms.is_count(name):
                    plain = forms.is_weight(names[at]) and not m.EACH.within(names[at])
                    yield Rival(at, f'{its} is {mine} times "{name}"', plain)
            elif _agree(values, weight - third, telling):
                packed = m.TARE.within(name) or m.NET.within(names[at])
                split = m.LINE_TOTAL.within(names[ours]) or m.FOOD.within(f"{name} {names[at]}")
                larger = np.nansum(values) >= np.nansum(third)
                if packed or (larger and not split):
                    plain = m.TARE.within(name) or (m.NET.within(names[at]) and not split)
                    yield Rival(at, f'{its} is {mine} less "{name}"', plain)
            elif m.LINE_TOTAL.within(names[at]) and _agree(values, weight + third, telling):
                is_gross = m.TARE.within(name) or m.NET.within(names[ours])
                if not is_gross:
                    yield Rival(at, f'{its} is {mine} plus "{name}"', False)
        if forms.is_line_weight(names[at]) and not m.LINE_TOTAL.within(names[ours]):
            times = values / np.where(weight == 0, np.nan, weight)
            if _agree(times, times.round(), times > 1.5) and not self._runs_up(values, weight, 1):
                yield Rival(at, f"{its} is a multiple of {mine}", False)

    @staticmethod
    def _runs_up(total: Figures, each: Figures, least: int) -> bool:
        """Oldest or newest first. The total may start again, as at a new month."""
        both = ~np.isnan(total) & ~np.isnan(each)
        for sums, steps in ((total[both], each[both]), (total[both][::-1], each[both][::-1])):
            goes_on = np.abs(np.diff(sums) - steps[1:]) < 0.02
            starts_again = np.abs(sums[1:] - steps[1:]) < 0.02
            telling = int((goes_on & ~starts_again & (steps[1:] != 0)).sum())
            if telling >= least and (goes_on | starts_again).mean() >= 0.9:
                return True
        return False

    def _sums_groups(self, total: Figures, each: Figures) -> bool:
        keys = [self.table[n].codes[self.rows] for n in ("date", "receipt_id") if n in self.table]
        for by in (keys, keys[:1]):
            groups = pd.Series(each).groupby([*by, total])
            sums, rows = (groups.transform(how).to_numpy(float) for how in ("sum", "size"))
            if _agree(total, sums, (rows > 1) & (total != each)) and _agree(total, sums, rows > 0):
                return True
        return False

    def _take_off_tare(self, ours: int) -> None:
        table, names, weight = self.table, self.table.headers, self.figures[ours]
        for at, tare in self.figures.items():
            if at == ours or "tare" not in spaced(names[at]).split() or not np.nansum(tare):
                continue
            net = any(_agree(gross - tare, weight, tare != 0) for gross in self.figures.values())
            if net or m.NET.within(names[ours]) or "tare" in table:
                return
            if not m.GROSS.within(names[ours]) or m.EACH.within(names[at]):
                raise table.refusal(
                    f'"{names[ours]}" may or may not include "{names[at]}". To take it off, in '
                    f"foodbank.toml: under [columns], tare = {toml(names[at])}. If it is off "
                    f"already: under [columns], pounds = {toml(names[ours])}."
                )
            table.positions["tare"] = at

    def _require_no_repeated_total(self, ours: int) -> None:
        table = self.table
        if "receipt_id" not in table or "total" not in spaced(table.headers[ours]):
            return
        ids = table["receipt_id"].take(self.rows).texts()
        lines = pd.Series(self.figures[ours]).groupby(ids).agg(["count", "nunique"])
        if len(lines := lines[lines["count"] > 1]) > 1 and (lines["nunique"] == 1).all():
            raise table.refusal(
                f'"{table.headers[ours]}" is the same on every line of a receipt, and may be the '
                "receipt's total. Keep one line of each. If each line weighs that, say so in "
                f"foodbank.toml: under [columns], pounds = {toml(table.headers[ours])}."
            )

    def _split_into_categories(self, ours: int) -> None:
        """Only kinds need the categories behind a total, and only if they are all of it."""
        table = self.table
        if not self.options.by_kind or "category" in table:
            return
        free = {at: table.headers[at] for at in self.figures if at != ours}
        if parts := forms.category_columns(free, unit_is_known=True):
            every = [figures_of(table.columns[at], table.sheet.separator) for at in (ours, *parts)]
            units = {unit_in(table.headers[at]) or "lb" for at in (ours, *parts)}
            sums = np.nansum(every[1:], axis=0)
            if len(units) == 1 and np.allclose(np.nan_to_num(every[0]), sums, 0, 0.011):
                table.uses[ours] = "left: it is the sum of the categories"
                table.parts, table.positions["pounds"] = parts, parts[0]
                table.form = forms.Form(table.form.found, "categories", parts, table.form.by_month)
