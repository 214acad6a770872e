"""Find the header among a sheet's first rows."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from foodbank.intake.file_types import FileType
from foodbank.intake.formats.cells import Sheet, UnreadableError, text
from foodbank.intake.headings import column_ids
from foodbank.intake.infer import forms
from foodbank.intake.infer.forms import Form
from foodbank.intake.infer.headers import named_in_settings, settings_that_bear
from foodbank.intake.layout import Layout, layout_key
from foodbank.intake.options import HEADER_WITHIN_ROWS, ReadOptions
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.months import years_named
from foodbank.intake.values.numbers import is_number

# This many whole numbers that count up, as in 1, 2, 3, head columns for days, weeks or grades.
_FEWEST_NUMBERED_COLUMNS = 3


@dataclass(frozen=True, eq=False)
class Top:
    """A sheet's first rows, and the likeliest header among them."""

    sheet: Sheet
    rows: list[list[str]]
    header_row: int  # 0 if the sheet has none
    form: Form
    lacking: list[tuple[str, ...]]  # the groups of required columns that were not found
    stored: Layout | None = None

    @property
    def headers(self) -> list[str]:
        """Return the cells of the header."""
        return self.rows[self.header_row - 1] if self.header_row else []

    @property
    def body(self) -> list[list[str]]:
        """Return the first rows below the header."""
        return self.rows[self.header_row :]

    @property
    def title(self) -> str:
        """Return the words above the header, after the sheet's name."""
        above = self.rows[: max(self.header_row - 1, 0)]
        return " ".join([self.sheet.name, *map(" ".join, above)])

    def cells(self, position: int) -> list[str]:
        """Return the cells of one column below the header, apart from the blank ones."""
        return [row[position] for row in self.body if position < len(row) and row[position]]


def top_of(
    sheet: Sheet, file_type: FileType, options: ReadOptions, stored: Mapping[str, Layout]
) -> Top:
    """Return the sheet's top. The header is a stored layout's, else the first with all we need."""
    rows: list[list[str]] = []
    # Quotes that do not pair up under this separator may do so under another.
    with suppress(UnreadableError):
        for cells in islice(sheet.rows(), HEADER_WITHIN_ROWS):
            rows.append([text(cell) for cell in cells])
    tops: list[Top] = []
    for number, row in enumerate(rows, start=1):
        if layout := _stored_for(row, file_type, options, stored):
            return Top(sheet, rows, number, _form_under(layout, row), [], layout)
        form = forms.form_of(rows[:number], file_type, options) if any(row) else Form({})
        tops.append(Top(sheet, rows, number, form, forms.lacking(form, row, file_type, options)))
        if form.name == "plain" and not tops[-1].lacking:
            return tops[-1]
    if whole := [top for top in tops if not top.lacking]:
        return min(whole, key=lambda top: top.form.name == "months")
    return _likeliest(tops) or Top(sheet, rows, 0, Form({}), list(file_type.required))


def _stored_for(
    row: list[str], file_type: FileType, options: ReadOptions, stored: Mapping[str, Layout]
) -> Layout | None:
    if not stored or not any(row):
        return None
    key = layout_key(file_type.name, row, settings_that_bear(row, file_type, options))
    layout = stored.get(key)
    if layout and "multiply_by" in layout.columns:
        # An earlier release could store another count than the one that the setting names.
        named = named_in_settings(row, file_type, options).get("multiply_by")
        if named and layout.columns["multiply_by"] not in [column_ids(row)[at] for at in named]:
            return None
    return layout


def _form_under(layout: Layout, headers: list[str]) -> Form:
    ids = column_ids(headers)
    found = {name: [ids.index(id_)] for name, id_ in layout.columns.items() if id_ in ids}
    parts = [ids.index(id_) for id_ in layout.parts if id_ in ids]
    return Form(found, layout.form, parts, layout.by_month)


def _likeliest(tops: list[Top]) -> Top | None:
    """Return the fullest row of words above the first row of data, for a refusal to quote."""
    widest = max((sum(map(bool, top.headers)) for top in tops), default=0)
    wide: list[Top] = []
    narrow: list[Top] = []
    for top in tops:
        cells = [cell for cell in top.headers if cell]
        is_wide, figures = len(cells) > widest / 2, _figures_among(cells)
        if cells and not figures:
            (wide if is_wide else narrow).append(top)
        elif is_wide and not cells[0].endswith(":"):  # "Printed:" labels a title's date.
            if wide:
                break
            if figures > 1:
                return None
    with_our_columns = [top for top in narrow if top.form.found]
    return max(wide or with_our_columns, key=lambda top: len(top.form.found), default=None)


def _figures_among(cells: list[str]) -> int:
    """Return how many cells are data. Years and a run such as 1, 2, 3 may be headers."""
    numbers = [cell for cell in cells if is_number(cell) and not years_named(cell)]
    dates = sum(map(is_date, cells))
    if len(numbers) >= _FEWEST_NUMBERED_COLUMNS and not dates and numbers[0].isdecimal():
        first = int(numbers[0])
        if numbers == [str(first + step) for step in range(len(numbers))]:
            return 0
    return dates + len([cell for cell in numbers if not is_date(cell)])
