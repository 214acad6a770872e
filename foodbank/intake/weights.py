"""A table's figures in pounds, whatever unit they are in and wherever the file says so."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.conventions import Conventions
from foodbank.intake.formats.cells import Cell, Column, Figures, Mask, UnreadableError, text
from foodbank.intake.layout import forms, meanings
from foodbank.intake.layout.table import Table
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.storage import says_nothing
from foodbank.intake.values.units import (
    LB_PER,
    OTHER,
    TON,
    UNIT_WORD,
    unit_alone,
    unit_in,
    units_in,
)

_UNIT_HEADER = meanings.Words(r"units?|uom|u m|um|measure|measurement")
_STATEMENT = re.compile(
    rf"(?:\bin |\bunits? ?[:=] ?|^)({UNIT_WORD})\b(?! of)|[(\[]({UNIT_WORD})[)\]]", re.I
)
_HEDGE = meanings.Words("not|no|never|except|unless|some|converted|were|was|from|before|after|if")
_MENTION = re.compile(r"\b(kgs?|kilos?|kilogram\w*|grams|ounces|tonnes)\b", re.IGNORECASE)
_OTHER_MEASURE = re.compile(r"\bin (thousands|cases|boxes|dollars|meals)\b|\('?000'?s?\)", re.I)
_MOST_NOTES = 200


def is_dash(cell: Cell) -> bool:
    """A blank, or the dash that an accounting format shows for nothing."""
    return text(cell) in ("", "-", "–", "—")


@dataclass(frozen=True)
class Weights:
    table: Table
    conventions: Conventions

    def count(self, at: int) -> Figures:
        """A column of people or cases. NaN where blank or unreadable."""
        values, units = self.conventions.numbers(self.table.columns[at])
        return values if units is None else np.where(units == "", values, np.nan)

    def sum_of(self, places: list[int], by_part: Figures) -> Figures:
        """A blank part is 0. NaN if all are blank, or one is unreadable."""
        blank = np.column_stack([self.table.columns[at].map(is_dash, bool) for at in places])
        return np.where(blank.all(axis=1), np.nan, np.where(blank, 0, by_part).sum(axis=1))

    def pounds(self, at: int, like: Column | None = None) -> Figures:
        """A cell's own unit beats the header's, a unit column, the setting, and then a note."""
        column = self.table.columns[at]
        values, own = self.conventions.numbers(column)
        rows = ~np.isnan(values) if own is None else ~np.isnan(values) & (own == "")
        named = like if like and not unit_in(column.header) else column
        beside = self._beside(named, rows) if rows.any() else "lb"
        if own is None and isinstance(beside, str):
            return (values * self._lb_per(beside, column)).round(6)
        codes, units = pd.factorize(beside if own is None else np.where(own == "", beside, own))
        used = set(codes[~np.isnan(values)].tolist())
        factors = [self._lb_per(u, column) if n in used else 1.0 for n, u in enumerate(units)]
        pounds: Figures = values * np.array(factors)[codes]
        return pounds.round(6)

    def _lb_per(self, unit: str, column: Column) -> float:
        setting = self.conventions.options.unit
        if unit == TON and setting not in ("tonne", "short ton"):
            raise self._ask(column, "is in tons, of 2,000 lb or of 1,000 kg", "short ton")
        unit = str(setting) if unit == TON else unit
        if unit != "lb":
            at = next(at for at, each in self.table.columns.items() if each is column)
            self.table.units.setdefault(at, []).append(unit)
        return LB_PER[unit]

    def _ask(self, column: Column, fault: str, unit: str) -> UnreadableError:
        return self.table.refusal(
            f'column "{column.header}" {fault}. Add the unit to the header, or set it in '
            f"foodbank.toml: {self.conventions.options.cure('unit', unit)}, say."
        )

    def _beside(self, column: Column, rows: Mask) -> NDArray[np.object_] | str:
        """The unit of the cells that give none."""
        options = self.conventions.options
        named = units_in(column.header)
        if "multiply_by" in self.table:
            named -= {OTHER}
        if OTHER in named or len(named) > 1:
            if not options.is_own("unit"):
                raise self.table.refusal(
                    f'column "{column.header}" may not be the weight of a whole row. If it is one '
                    "case's, name the count in foodbank.toml: under [columns], multiply_by = "
                    '"Your '
                    f"Header\". If it is the row's: {options.cure('unit', 'lb')}."
                )
            return str(options.unit)
        stated = next(iter(named), None)
        by_row = self._of_unit_column(column, rows, stated)
        if by_row is None:
            return stated or options.unit or self._of_notes(column)
        unsaid = rows & (by_row == "")
        if unsaid.any() and not (stated or options.unit) and (by_row[rows & ~unsaid] != "lb").any():
            raise self._ask(
                column,
                f"has a unit in some rows, and none in row {self.table.row_numbers[unsaid][0]}",
                "lb",
            )
        return np.where(by_row == "", stated or options.unit or "lb", by_row)

    def _of_unit_column(
        self, weight: Column, rows: Mask, stated: str | None
    ) -> NDArray[np.object_] | None:
        table, options = self.table, self.conventions.options
        counted = "multiply_by" in table or any(
            forms.is_count(c.header) and any(map(is_number, c.values[:20]))
            for c in table.others().values()
        )
        for at, column in table.others().items():
            named = _UNIT_HEADER.within(column.header) and not forms.is_money(column.header)
            if len(column.values) > 200:
                continue
            units = column.map(lambda cell: unit_alone(text(cell)) or "")
            found = set(units[rows].tolist()) - {""}
            given = column.map(lambda cell: not says_nothing(text(cell)), bool) & rows
            # Without a header to say so, a column of G and T is as likely one of grades.
            spelled = column.map(lambda cell: len(text(cell)) > 1 and text(cell) != "MT", bool)
            if not found or not (
                named or (spelled & rows & (units != "") & (units != OTHER)).any()
            ):
                continue
            of_weight = meanings.WEIGHT.within(column.header)
            if counted and not of_weight:  # It may be the unit of the quantity.
                if stated or options.unit or not found & {"kg", "tonne", TON}:
                    continue
                raise self._ask(weight, f'may or may not be in the kg of "{column.header}"', "kg")
            if stated and found - {stated, OTHER} and not options.is_own("unit"):
                raise self._ask(weight, f'and "{column.header}" give different units', stated)
            if stated:
                continue
            unknown = given & ((units == OTHER) | ((units == "") & named))
            if unknown.any():
                if options.is_own("unit"):
                    units[unknown] = ""
                else:
                    first = int(unknown.argmax())
                    raise table.refusal(
                        f'"{column.at(first)[:40]}" in column "{column.header}" is no unit of '
                        f'weight. Give the row\'s weight. If "{weight.header}" is one already, say '
                        f"so in foodbank.toml: {options.cure('unit', 'lb')}.",
                        first,
                    )
            table.uses[at] = "used for the unit"
            return units
        return None

    def _of_notes(self, column: Column) -> str:
        table = self.table
        if shown := table.sheet.format_unit:
            raise self._ask(column, f"gives no unit, and some cells are formatted as {shown}", "kg")
        stated: dict[str | None, str] = {}
        mentioned: dict[str | None, str] = {}
        for note, is_general in self._notes:
            said = {
                unit_in(a or b) for a, b in _STATEMENT.findall(note) if len(a) != 1 or a == note
            }
            named = said | {unit_in(word) for word in _MENTION.findall(note)}
            named |= {OTHER} if _OTHER_MEASURE.search(note) else set()
            if is_general and not _HEDGE.within(note):
                stated |= dict.fromkeys(said, note)
            mentioned |= {} if said == {"lb"} else dict.fromkeys(named - {"lb"}, note)
        if len(stated) == 1 and mentioned.keys() <= stated.keys():
            return str(next(iter(stated)))
        for unit, note in mentioned.items():
            fault = f'gives no unit, and the file says "{note[:80]}"'
            raise self._ask(column, fault, str(unit) if unit in LB_PER else "lb")
        return "lb"

    @cached_property
    def _notes(self) -> list[tuple[str, bool]]:
        """Words that may give the unit, and whether they speak for the whole table."""
        table = self.table
        figures = [self.conventions.numbers(column)[0] for column in table.figures().values()]
        wordy = np.array(np.isnan(figures).all(axis=0))
        if "date" in table:
            wordy &= table["date"].map(lambda cell: not re.match(r"\d", text(cell)), bool)
        rows = np.flatnonzero(table.filled(wordy))
        rows = np.union1d(rows[:_MOST_NOTES], rows[-_MOST_NOTES:]).tolist()
        notes = [" ".join(filter(None, row)) for row in table.titles]
        notes += [" ".join(filter(None, (c.at(at) for c in table.columns.values()))) for at in rows]
        name = PurePosixPath(self.conventions.options.file_name).stem.replace("_", " ")
        remarks = [words for words in (table.sheet.name, name) if re.search(r"\bkgs?\b", words)]
        for column in table.others().values():
            if column.values == [""] and len(column.header.split()) > 2:
                notes.append(column.header)
            if column.holds("in kg", "in kilo"):
                cells = (str(cell) for cell in column.values)
                remarks += [cell for cell in cells if re.search(r"\bin k(g|ilo)", cell, re.I)][:5]
        return [(n, True) for n in notes] + [(r, False) for r in remarks + self.conventions.notes]
