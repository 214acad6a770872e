"""A draft is a table under the layout that its header suggests, before its rows are looked at."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from foodbank.columns import ColumnSpec
from foodbank.intake.file_types import FileType
from foodbank.intake.formats.cells import Column, text
from foodbank.intake.grid import Grid, read_grid
from foodbank.intake.headings import column_ids, squash
from foodbank.intake.infer import forms
from foodbank.intake.infer.header_row import Top
from foodbank.intake.infer.headers import named_in_settings, settings_that_bear
from foodbank.intake.infer.label_rows import count_label_rows
from foodbank.intake.infer.optional_headers import optional_positions
from foodbank.intake.layout import Layout, layout_key
from foodbank.intake.options import ReadOptions
from foodbank.intake.table import Table
from foodbank.intake.values.dates import read_day
from foodbank.intake.values.months import read_month
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.storage import storage_named

# These only describe a row, so under one header twice the first column will do.
_DESCRIPTIONS = ("county", "donor")


@dataclass(frozen=True, eq=False)
class Draft:
    """A table whose layout may still change, unless it is a stored one."""

    table: Table
    undecided: dict[str, list[int]]  # our columns that several of the file's could be
    is_stored: bool

    def choose(self, name: str, position: int) -> "Draft":
        """Return the draft with one of our columns at this position."""
        columns = self.table.layout.columns | {name: self.table.grid.ids[position]}
        undecided = {other: its for other, its in self.undecided.items() if other != name}
        return replace(self, table=self.table.with_layout(columns=columns), undecided=undecided)

    def leave(self, position: int, reason: str) -> "Draft":
        """Return the draft with the reason why a likely column is left."""
        reasons = self.table.layout.reasons | {self.table.grid.ids[position]: reason}
        return replace(self, table=self.table.with_layout(reasons=reasons))


def draft_of(
    top: Top, file_type: FileType, options: ReadOptions, stored: Mapping[str, Layout]
) -> Draft:
    """Return the whole sheet under its stored layout, or else under what its header suggests."""
    label_rows = count_label_rows(top, file_type)
    grid = read_grid(top.sheet, top.rows[: top.header_row], options.progress, label_rows)
    if not top.stored:
        found = _of_the_right_type(top.form.found, grid, file_type)
        top = replace(top, form=replace(top.form, found=found))
    known = top.stored or _under_new_settings(top, file_type, options, stored)
    layout = known or _suggested(top, file_type, options)
    table = Table(grid, layout, options)
    ours = {name: [at] for name, at in table.positions.items()} | {"parts": table.parts}
    optional = optional_positions(top.headers, ours if known else _all_of(top), file_type, options)
    optional = _of_the_right_type(optional, grid, file_type)
    by_id = {name: tuple(grid.ids[at] for at in its) for name, its in optional.items()}
    undecided = {name: its for name, its in top.form.found.items() if len(its) > 1 and not known}
    return Draft(table.with_layout(optional_columns=by_id), undecided, bool(known))


def _of_the_right_type(found: forms.Found, grid: Grid, file_type: FileType) -> forms.Found:
    """Of several columns that could be one of ours, keep those that hold what it must hold."""

    def fitting(spec: ColumnSpec | None, positions: list[int]) -> list[int]:
        if len(positions) < 2 or not spec or spec.holds in ("limit", "programs"):
            return positions  # Several columns together may give limits or programs.
        return [at for at in positions if _holds_values_for(spec, grid.columns[at])] or positions

    return {name: fitting(file_type.by_name.get(name), its) for name, its in found.items()}


def _holds_values_for(spec: ColumnSpec, column: Column) -> bool:
    """Say whether any cell of a column could be a value of one of ours."""
    cells = filter(None, map(text, column.values))
    if spec.is_number:
        return any(map(is_number, cells))
    if spec.holds in ("day", "month", "last day"):
        months = spec.holds == "month"  # There 3 is March, and elsewhere it is no date.
        return any(
            any(read_day(cell).values()) or (read_month(cell) and (months or not is_number(cell)))
            for cell in cells
        )
    return any(map(storage_named, cells)) if spec.holds == "storage" else any(cells)


def _all_of(top: Top) -> dict[str, list[int]]:
    return {name: its[:1] for name, its in top.form.found.items()} | {"parts": top.form.parts}


def _suggested(top: Top, file_type: FileType, options: ReadOptions) -> Layout:
    ids, form, year = column_ids(top.headers), top.form, forms.year_column(top.headers)
    return Layout(
        file_type=file_type.name,
        headers=tuple(top.headers),
        header_row=int(top.sheet.row_numbers(top.header_row)[-1]),
        settings=settings_that_bear(top.headers, file_type, options),
        form=form.name,
        columns={name: ids[positions[0]] for name, positions in form.found.items()},
        parts=() if form.name == "months" else tuple(ids[at] for at in form.parts),
        by_month=form.by_month,
        year_column=None if year is None else ids[year],
    )


def _under_new_settings(
    top: Top, file_type: FileType, options: ReadOptions, stored: Mapping[str, Layout]
) -> Layout | None:
    """Return the stored layout with the settings laid over it, if they only name text columns.

    So mapping a donor column never reopens the choice of the date or the weight.
    """
    before = stored.get(layout_key(file_type.name, top.headers))
    settings = settings_that_bear(top.headers, file_type, options)
    named = named_in_settings(top.headers, file_type, options)
    specs, ids = file_type.by_name, column_ids(top.headers)
    is_text = (specs[n].is_optional or specs[n].holds in ("text", "agency id") for n in named)
    if not before or len(settings) != len(named) or not all(is_text):
        return None
    taken = {ids[at] for positions in named.values() for at in positions}
    kept = {name: id_ for name, id_ in before.columns.items() if name not in named}
    if taken & {*kept.values(), *before.parts} or any(len(its) > 1 for its in named.values()):
        return None
    mapped = {n: ids[its[0]] for n, its in named.items() if its and not specs[n].is_optional}
    return replace(before, settings=settings, columns=kept | mapped)


def with_repeated_headers_settled(draft: Draft) -> Draft:
    """Take the first of two columns under one header, if they agree or only describe the row."""
    for name, (first, *others) in draft.undecided.items():
        columns = draft.table.grid.columns
        if any(squash(columns[at].header) != squash(columns[first].header) for at in others):
            continue
        agree = (np.array_equal(columns[at].texts(), columns[first].texts()) for at in others)
        if name in _DESCRIPTIONS or all(agree):
            draft = draft.choose(name, first)
            for at in others:
                draft = draft.leave(at, "an earlier column has the same header")
    return draft
