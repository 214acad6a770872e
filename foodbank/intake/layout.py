"""A layout records how one export is read. It is guessed once, stored, and then obeyed."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Literal

from pydantic import TypeAdapter

from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.headings import A_MONTH, column_ids, letter_of, timeless
from foodbank.words import some

# plain       Each of our columns has a header that we know.
# irregular   One column for each of ours, but it took more than a known header to find one.
# sum         Several columns add up to the pounds or the people.
# categories  There is a weight column for each category of food.
# months      There is a column of pounds or people for each month.
# packs       The weight of one case stands in a description, as in "RICE 24/2 LB".
Form = Literal["plain", "irregular", "sum", "categories", "months", "packs"]

_DATE_ORDERS = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}


@dataclass(frozen=True)
class RowRule:
    """What the values of one column, such as a status, were found to say about their rows."""

    left_out: tuple[str, ...] = ()
    counted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Layout:
    """How every file of one type with one set of headers is read.

    Columns are named by the ids of `headings.column_ids`, so their order may change. A later file
    may add what earlier ones left open, such as a new status word. It never changes a decision.
    """

    file_type: str
    headers: tuple[str, ...]  # as the first file wrote them
    header_row: int  # in the first file. In later ones the header is found by its words.
    settings: tuple[str, ...] = ()  # those that bear on these headers
    form: Form = "plain"
    columns: dict[str, str] = field(default_factory=dict)  # by our name
    parts: tuple[str, ...] = ()  # the columns of a sum, or of the categories
    optional_columns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    by_month: bool = False  # whether a row gives a month in place of a day
    year_column: str | None = None
    units: dict[str, str] = field(default_factory=dict)  # of cells that state none, by column
    unit_column: str | None = None
    sign: int | None = None  # -1 if food that goes out is written as negative
    row_rules: dict[str, RowRule] = field(default_factory=dict)  # by column
    date_order: str | None = None  # once a file has proved it
    decimal_mark: str | None = None  # once a file has proved it
    # For each sheet that looked like a summary of the others: why it is left, or "" if it is read.
    summary_sheets: dict[str, str] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)  # why a likely column is left

    @property
    def key(self) -> str:
        """Return the key under which the layout is stored."""
        return layout_key(self.file_type, self.headers, self.settings)

    @property
    def headers_key(self) -> str:
        """Return the key of the type and the headers, which no setting changes."""
        return layout_key(self.file_type, self.headers)

    def to_json(self) -> str:
        """Return the layout as the text that is stored."""
        return json.dumps(asdict(self), ensure_ascii=False)

    @staticmethod
    def from_json(stored: str) -> "Layout":
        """Return the layout that `to_json` wrote."""
        return _STORED.validate_json(stored)

    def column_headers(self) -> dict[str, str]:
        """Return the header that each of our columns is read from."""
        chosen: dict[str, Sequence[str]] = {name: [id_] for name, id_ in self.columns.items()}
        size = FILE_TYPES[self.file_type].size
        if self.parts:
            chosen[size] = self.parts
        chosen |= self.optional_columns
        headers = {name: ", ".join(map(self._header, ids)) for name, ids in chosen.items()}
        return headers | {size: "a column for each month"} if self.form == "months" else headers

    def describe(self) -> list[str]:
        """Return the layout in sentences for the person who saves the export."""
        return [
            f"The header was found in row {self.header_row}.",
            *self._about_columns(),
            *self._about_values(),
            *self._about_rows(),
        ]

    def _header(self, column_id: str) -> str:
        ids = column_ids(self.headers)
        if column_id not in ids:
            return "a column with no header"
        position = ids.index(column_id)
        return self.headers[position] or f"column {letter_of(position)}"

    def _about_columns(self) -> list[str]:
        specs = FILE_TYPES[self.file_type].by_name
        sentences = []
        for name, header in self.column_headers().items():
            setting = specs[name].setting if name in specs else None
            needs = f", with {setting} on" if setting else ""
            sentences.append(f'{name} is read from "{header}"{needs}.')
        sentences += [f'"{self._header(id_)}" is left: {why}.' for id_, why in self.reasons.items()]
        forms = {
            "sum": "Its columns of figures are added up.",
            "categories": "Each weight column is a category of its own.",
            "packs": "The weight of one case is read from a pack size, such as 24/2 LB.",
        }
        if self.form in forms:
            sentences.append(forms[self.form])
        if self.by_month and "date" not in self.columns and self.form != "months":
            sentences.append("The month is read from the name of the sheet or the file.")
        return sentences

    def _about_values(self) -> list[str]:
        sentences = [
            f'"{self._header(id_)}" is in {unit}.'
            for id_, unit in self.units.items()
            if unit != "lb"
        ]
        if self.unit_column:
            sentences.append(f'"{self._header(self.unit_column)}" gives each row\'s unit.')
        if self.sign == -1:
            sentences.append("Food that goes out is written as negative.")
        if self.date_order:
            sentences.append(f"Dates are {_DATE_ORDERS[self.date_order]}.")
        if self.decimal_mark:
            sentences.append(f'The decimal mark is "{self.decimal_mark}".')
        return sentences

    def _about_rows(self) -> list[str]:
        sentences = [
            f'Rows whose "{self._header(id_)}" is '
            f"{some([value or 'blank' for value in rule.left_out])} are left out."
            for id_, rule in self.row_rules.items()
            if rule.left_out
        ]
        return sentences + [
            f'A sheet named like "{name}" is left, since {why}.'
            for name, why in self.summary_sheets.items()
            if why
        ]


_STORED = TypeAdapter(Layout)


def layout_key(file_type: str, headers: Sequence[str], settings: Sequence[str] = ()) -> str:
    """Return the key of a set of headers, whatever their order and the months that they name.

    Settings that name one of its columns add a suffix. So they beat a stored layout without
    overwriting it, and files to which they do not apply are read as before.
    """
    names = [name for name in map(timeless, headers) if name]
    lasting = sorted(name for name in names if name != A_MONTH)
    key = _digest([file_type, lasting, A_MONTH in names])
    return f"{key}-{_digest(sorted(settings))[:8]}" if settings else key


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]
