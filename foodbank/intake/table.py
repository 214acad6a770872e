"""A table is a grid seen through a layout, so that its columns can be had by our names."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake import headings
from foodbank.intake.file_types import FILE_TYPES, FileType
from foodbank.intake.formats.cells import (
    NEVER_CALCULATED,
    Cell,
    Column,
    Figures,
    Mask,
    Sheet,
    UnreadableError,
    is_error,
)
from foodbank.intake.grid import Grid
from foodbank.intake.layout import Layout
from foodbank.intake.options import ReadOptions, toml
from foodbank.intake.values.packs import as_case_weight
from foodbank.intake.values.parsed import rough_figures
from foodbank.intake.values.units import without_units
from foodbank.words import some

_DAYS_FROM_1900_TO_1904 = 1462
_DAY_NUMBERS = (10_000, 99_999)  # Excel's numbers for the days from 1927 to 2173
_UNCALCULATED = (
    "the formula was never calculated. Open the workbook in Excel, or recalculate it with "
    "Ctrl+Shift+F9 in LibreOffice, and save it again."
)


class LayoutError(UnreadableError):
    """A refusal about which columns or rows to read, which `foodbank map` can settle."""


@dataclass(frozen=True)
class Conventions:
    """What holds for every table of one file."""

    date_order: str | None = None  # None if no date of the file depends on it
    decimal_mark: str | None = None  # None if no number of the file depends on it
    sheet_names: tuple[str, ...] = ()  # of the sheets that are read, which may be months in order


@dataclass(frozen=True, eq=False)
class Table:
    """All that is needed to read one sheet. `table["pounds"]` is the column of that name."""

    grid: Grid
    layout: Layout
    options: ReadOptions
    conventions: Conventions = field(default_factory=Conventions)

    def __getitem__(self, name: str) -> Column:
        return self.columns[self.positions[name]]

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def __len__(self) -> int:
        return len(self.grid.row_numbers)

    @property
    def file_type(self) -> FileType:
        """Return the type of the file."""
        return FILE_TYPES[self.layout.file_type]

    @property
    def sheet(self) -> Sheet:
        """Return the sheet that the table stands on."""
        return self.grid.sheet

    @property
    def headers(self) -> list[str]:
        """Return the headers as this file writes them."""
        return self.grid.headers

    @property
    def size_column(self) -> str:
        """Return the name of the column of its rows that says how large they are."""
        return next((name for name in ("people", "demand_lb") if name in self), self.file_type.size)

    @property
    def size_unit(self) -> str:
        """Return the unit in which messages say how large some rows are."""
        return "people" if "people" in self else "lb"

    def sizes_in(self, column: Column) -> Figures:
        """Return a column's numbers without their signs, to be compared with another's."""
        return np.abs(rough_figures(column, self.sheet.separator))

    def with_layout(self, **changes: Any) -> "Table":
        """Return the same grid under a layout with some fields changed."""
        return replace(self, layout=replace(self.layout, **changes))

    def position_of(self, column_id: str | None) -> int | None:
        """Return where a layout's column stands. One with no header may be missing."""
        return self.grid.ids.index(column_id) if column_id in self.grid.ids else None

    def _positions_of(self, ids: Iterable[str]) -> list[int]:
        return [at for at in map(self.position_of, ids) if at is not None]

    @cached_property
    def parts(self) -> list[int]:
        """Return the positions of the columns that the pounds or people are spread over."""
        if self.layout.form == "months":
            return [at for at, name in enumerate(self.headers) if headings.is_month_header(name)]
        return self._positions_of(self.layout.parts)

    @cached_property
    def positions(self) -> dict[str, int]:
        """Return where each of our columns stands, apart from the optional ones."""
        found = {name: self.position_of(id_) for name, id_ in self.layout.columns.items()}
        return {name: at for name, at in found.items() if at is not None}

    @cached_property
    def optional_positions(self) -> dict[str, list[int]]:
        """Return where the columns stand that could be each optional column."""
        return {name: self._positions_of(ids) for name, ids in self.layout.optional_columns.items()}

    @cached_property
    def columns(self) -> dict[int, Column]:
        """Return, by position, each column that is ours, has a header or holds anything."""
        ours = {*self.positions.values(), *self.parts}.union(*self.optional_positions.values())
        columns = {
            at: column
            for at, column in self.grid.columns.items()
            if column.header or at in ours or any(column.values)
        }
        if self.layout.form == "packs":
            packs = columns[self.positions["pounds"]]
            weights = [as_case_weight(cell) or cell for cell in packs.values]
            columns[self.positions["pounds"]] = Column(packs.header, weights, packs.codes)
        return self._with_merged_cells(columns) if self.sheet.merged else columns

    def _with_merged_cells(self, columns: dict[int, Column]) -> dict[int, Column]:
        """Give a merged date or name to each of its rows. A merged figure counts once."""
        figures = self._figure_positions
        counted = self.filled(np.ones(len(self), bool), [columns[at] for at in figures])
        labels = {
            at: Column(column.header, column.values, column.codes.copy())
            for at, column in columns.items()
            if at not in figures and not headings.is_weight(column.header)
        }
        for at, first, last in self.sheet.merged:
            start, end = self.position(first), self.position(last + 1)
            if at in labels and start < end and self.row_number(start) == first:
                codes = labels[at].codes
                codes[start:end][counted[start:end]] = codes[start]
        return columns | labels

    @cached_property
    def _figure_positions(self) -> list[int]:
        specs = [spec for spec in self.file_type.columns if spec.holds in ("weight", "count")]
        named = [self.positions[spec.name] for spec in specs if spec.name in self]
        return [*self.parts, *named] or self.optional_positions.get("cases", [])

    def get(self, name: str) -> Column | None:
        """Return one of our columns, optional or not, if exactly one column of the file is it."""
        if name in self:
            return self[name]
        places = self.optional_positions.get(name, [])
        if len(places) != 1:
            return None
        is_pack_size = self.layout.form == "packs" and places[0] == self.positions["pounds"]
        return (self.grid.columns if is_pack_size else self.columns)[places[0]]

    def others(self) -> dict[int, Column]:
        """Return the columns that may hold signs about how ours should be read."""
        ours = {*self.positions.values(), *self.parts}
        for name, places in self.optional_positions.items():
            if not self.file_type.by_name[name].is_evidence:
                ours.update(places)
        return {at: column for at, column in self.columns.items() if at not in ours}

    def figures(self) -> dict[int, Column]:
        """Return the columns of numbers that the pounds or people come from."""
        return {at: self.columns[at] for at in self._figure_positions}

    def unclaimed(self) -> dict[int, Column]:
        """Return the other columns that could not even be one of our optional ones."""
        optional = {at for positions in self.optional_positions.values() for at in positions}
        return {at: column for at, column in self.others().items() if at not in optional}

    def labels(self) -> dict[int, Column]:
        """Return the columns that may say what a row is."""
        ours = {self.positions.get(name) for name in ("date", "day", "year")} | {*self.figures()}
        return {at: column for at, column in self.columns.items() if at not in ours}

    def texts(self, name: str) -> NDArray[np.object_]:
        """Return each row's text in one of our columns, or None where there is none."""
        column = self.get(name)
        return column.texts() if column else np.full(len(self), None)

    def date_column(self) -> Column | None:
        """Return the dates or months of the rows, or of the columns if each is a month."""
        if self.layout.form == "months":
            months: list[Cell] = [headings.month_in(self.headers[at]) for at in self.parts]
            return Column(self.headers[self.parts[0]], months, np.arange(len(months)))
        column = self.get("date") or self.get("period")
        return self.dated(column) if column else None

    def dated(self, column: Column) -> Column:
        """Return the column with Excel's day numbers counted from 1900, as most workbooks do."""
        if not self.sheet.counts_from_1904:
            return column
        low, high = _DAY_NUMBERS
        values = [
            cell + _DAYS_FROM_1900_TO_1904
            if isinstance(cell, float) and low < cell < high
            else cell
            for cell in column.values
        ]
        return Column(column.header, values, column.codes)

    def is_mapped(self, name: str) -> bool:
        """Say whether [columns] in the settings chose this column."""
        named = headings.positions_named(self.headers, self.options.columns.get(name, ()))
        return self.positions.get(name) in named

    def insists_on(self, name: str) -> bool:
        """Say whether the general [columns] names a header that is known as this column anyway.

        That says to take its figures as they stand, so a doubt about them is only a warning.
        """
        if not self.is_mapped(name) or self.options.is_own("columns"):
            return False
        spec, header = self.file_type.by_name[name], self[name].header
        spellings = {headings.squash(header), headings.squash(without_units(header))}
        return not spellings.isdisjoint((*spec.spellings, *spec.with_a_unit))

    @property
    def is_our_own_sheet(self) -> bool:
        """Say whether the table has the headers of our pick lists and count sheets."""
        return {"item_name", "case_lb", "pounds"} <= {*self.headers}

    def as_setting(self, position: int) -> str:
        """Return a column's name as it is written in foodbank.toml, with its quotes."""
        return toml(headings.as_setting(self.headers, position))

    def either(self, positions: list[int], name: str) -> str:
        """Return the sentences that ask which of several columns is ours."""
        event = self.file_type.words.event  # Delivered is likelier than Ordered, and comes first.
        positions = sorted(positions, key=lambda at: not event.within(self.headers[at]))
        both = some([f'"{self.headers[at]}"' for at in positions])
        cures = ", or ".join(f"under [columns], {name} = {self.as_setting(at)}" for at in positions)
        return f"{both} could each be {name}. Rename one, or choose in foodbank.toml: {cures}."

    def row_number(self, position: int) -> int:
        """Return a row's number as a spreadsheet shows it."""
        return int(self.grid.row_numbers[position])

    def position(self, row_number: int) -> int:
        """Return the position of the row that a spreadsheet shows under this number."""
        return int(np.searchsorted(self.grid.row_numbers, row_number))

    def problem(self, position: int, name: str | Column, message: str) -> Problem:
        """Return a fault in one cell. `{}` in the message stands for the cell."""
        column = name if isinstance(name, Column) else self.get(name)
        header, value = (column.header, column.at(position)) if column else ("", "")
        if value == NEVER_CALCULATED:
            message = _UNCALCULATED
        elif is_error(value):
            message = "{} is an error. Enter a value."
        shown = f'"{value[:80]}"' if value else "a blank cell"
        row = self.row_number(position)
        return Problem(message.replace("{}", shown), self.sheet.name, row, header, value)

    def refusal(self, message: str, position: int | None = None) -> UnreadableError:
        """Return the error that refuses the file at a row, or else at its header."""
        row = self.grid.header_row if position is None else self.row_number(position)
        return UnreadableError(message, self.sheet.name, row)

    def doubt(self, message: str, position: int | None = None) -> LayoutError:
        """Return a refusal that asks which columns or rows to read."""
        return LayoutError(message, self.sheet.name, self.refusal(message, position).row)

    def filled(self, rows: Mask, columns: Iterable[Column] | None = None) -> Mask:
        """Return those of the rows that hold anything, in these columns or else in any."""
        blank = np.flatnonzero(rows)
        for column in self.columns.values() if columns is None else columns:
            blank = blank[column.take(blank).blank()]
        filled = rows.copy()
        filled[blank] = False
        return filled

    def repeats_header(self, position: int) -> bool:
        """Say whether a row is the header again, as on each page of a printed report."""
        ours = (self[name] for name in self.positions)
        return all(headings.squash(c.at(position)) == headings.squash(c.header) for c in ours)
