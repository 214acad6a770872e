"""The unit of each weight column: from its header, a unit column, the setting, or else a note."""

import re
from pathlib import PurePosixPath

import numpy as np

from foodbank.intake import meanings
from foodbank.intake.formats.cells import Column, Mask, text
from foodbank.intake.headings import is_count, is_money
from foodbank.intake.rows.weights import ask_for_unit, numbers_of, own_units
from foodbank.intake.table import Table
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import (
    LB_PER,
    OTHER,
    TON,
    UNIT_WORD,
    unit_alone,
    unit_in,
    units_in,
)

_STATEMENT = re.compile(
    rf"(?:\bin |\bunits? ?[:=] ?|^)({UNIT_WORD})\b(?! of)|[(\[]({UNIT_WORD})[)\]]", re.I
)
_HEDGE = meanings.Words("not|no|never|except|unless|some|converted|were|was|from|before|after|if")
_MENTION = re.compile(r"\b(kgs?|kilos?|kilogram\w*|grams|ounces|tonnes)\b", re.IGNORECASE)
_OTHER_MEASURE = re.compile(r"\bin (thousands|cases|boxes|dollars|meals)\b|\('?000'?s?\)", re.I)
_MOST_NOTES = 200  # rows of words at each end of a table
_MOST_UNITS = 200  # A column with more distinct values is no column of units.
_CELLS_LOOKED_AT = 20
_FEWEST_WORDS_IN_A_NOTE = 3  # A longer header over an empty column is a note beside the table.


def with_units(table: Table, notes: list[str]) -> Table:
    """Return the table with a unit for each weight column whose cells do not all state their own.

    `notes` are the texts of the file's other sheets.
    """
    for at in _weight_positions(table):
        column = table.columns[at]
        own = own_units(column)
        rows = ~np.isnan(numbers_of(table, column))
        if own is not None:
            rows &= own == ""
        if rows.any():
            # A tare with no unit of its own is in the weight's.
            is_bare_tare = at == table.positions.get("tare") and not unit_in(column.header)
            named = table["pounds"] if is_bare_tare else column
            table = _with_unit(table, table.grid.ids[at], named, rows, notes)
    return table


def _weight_positions(table: Table) -> list[int]:
    specs = table.file_type.by_name
    named = [at for n, at in table.positions.items() if n in specs and specs[n].holds == "weight"]
    return list(dict.fromkeys([*table.parts, *named] if table.file_type.is_dated else named))


def _with_unit(table: Table, column_id: str, column: Column, rows: Mask, notes: list[str]) -> Table:
    stated, options = _stated_in_header(table, column), table.options
    unit_column = table.layout.unit_column
    found = _find_unit_column(table, column, rows, stated)
    if found is not None and not unit_column:
        unit_column = table.grid.ids[found]
    unit = (
        stated or options.unit or ("lb" if found is not None else _of_notes(table, column, notes))
    )
    before = table.layout.units.get(column_id, unit)
    if before != unit and not stated:
        said = "gives no unit" if unit == "lb" else f"seems to be in {unit}"
        fault = f"was in {before} in earlier files with these headers, and here it {said}"
        raise ask_for_unit(table, column, fault, before if unit == "lb" else unit)
    return table.with_layout(units=table.layout.units | {column_id: unit}, unit_column=unit_column)


def _stated_in_header(table: Table, column: Column) -> str | None:
    named, options = units_in(column.header), table.options
    if "multiply_by" in table:
        named -= {OTHER}
    if OTHER not in named and len(named) <= 1:
        return next(iter(named), None)
    if options.is_own("unit"):
        return options.unit
    raise table.doubt(
        f'column "{column.header}" may not be the weight of a whole row. If it is one case\'s, '
        'name the count in foodbank.toml: under [columns], multiply_by = "Your Header". If it is '
        f"the row's: {options.cure('unit', 'lb')}."
    )


def _find_unit_column(table: Table, weight: Column, rows: Mask, stated: str | None) -> int | None:
    """Return the column that gives each row's unit. Refuse if it and the header disagree."""
    options = table.options
    for at, column in table.others().items():
        found = _units_named_in(column, rows)
        if not found:
            continue
        if _has_a_quantity(table) and not meanings.WEIGHT.within(column.header):
            # It may be the unit of the quantity, and not of the weight.
            if not (stated or options.unit) and found & {"kg", "tonne", TON}:
                fault = f'may or may not be in the kg of "{column.header}"'
                raise ask_for_unit(table, weight, fault, "kg")
        elif not stated:
            return at
        elif found - {stated, OTHER} and not options.is_own("unit"):
            raise ask_for_unit(table, weight, f'and "{column.header}" give different units', stated)
    return None


def _units_named_in(column: Column, rows: Mask) -> set[str]:
    """Return the units that a column gives on these rows, if it is a column of units."""
    if len(column.values) > _MOST_UNITS or not any(unit_alone(text(c)) for c in column.values):
        return set()
    units = {word: unit for c in column.take(rows).values if (unit := unit_alone(word := text(c)))}
    is_named = meanings.UNIT_HEADER.within(column.header) and not is_money(column.header)
    # Without a header to say so, a column of G, T and MT is as likely one of grades or states.
    is_spelled_out = any(
        len(word) > 1 and word != "MT" and unit != OTHER for word, unit in units.items()
    )
    return set(units.values()) if is_named or is_spelled_out else set()


def _has_a_quantity(table: Table) -> bool:
    return "multiply_by" in table or any(
        is_count(column.header) and any(map(is_number, column.values[:_CELLS_LOOKED_AT]))
        for column in table.others().values()
    )


def _of_notes(table: Table, column: Column, other_sheets: list[str]) -> str:
    """Return the unit that the titles and notes state. Refuse if they only mention one."""
    if shown := table.sheet.format_unit:
        fault = f"gives no unit, and some cells are formatted as {shown}"
        raise ask_for_unit(table, column, fault, "kg")
    general = _general_notes(table)
    stated = {unit for note in general if not _HEDGE.within(note) for unit in _stated_in(note)}
    mentioned = {
        unit: note for note in general + _remarks(table) + other_sheets for unit in _doubts_in(note)
    }
    if len(stated) == 1 and mentioned.keys() <= stated:
        return str(stated.pop())
    for unit, note in mentioned.items():
        fault = f'gives no unit, and the file says "{note[:80]}"'
        raise ask_for_unit(table, column, fault, str(unit) if unit in LB_PER else "lb")
    return "lb"


def _stated_in(note: str) -> set[str | None]:
    """Return the units of phrases such as "in kg" and "(kg)". One letter counts only alone."""
    return {
        unit_in(in_phrase or in_brackets)
        for in_phrase, in_brackets in _STATEMENT.findall(note)
        if len(in_phrase) != 1 or in_phrase == note
    }


def _doubts_in(note: str) -> set[str | None]:
    """Return the units other than pounds that a note speaks of, unless it plainly says pounds."""
    stated = _stated_in(note)
    if stated == {"lb"}:
        return set()
    named = stated | {unit_in(word) for word in _MENTION.findall(note)}
    if _OTHER_MEASURE.search(note):
        named.add(OTHER)
    return named - {"lb"}


def _general_notes(table: Table) -> list[str]:
    """Return the words that speak for the whole table: its titles, and its rows of only words."""
    figures = [numbers_of(table, column) for column in table.figures().values()]
    wordy = np.array(np.isnan(figures).all(axis=0))
    if "date" in table:
        wordy &= table["date"].map(lambda cell: not re.match(r"\d", text(cell)), bool)
    rows = np.flatnonzero(table.filled(wordy))
    lines = table.grid.titles + [
        [column.at(at) for column in table.columns.values()]
        for at in np.union1d(rows[:_MOST_NOTES], rows[-_MOST_NOTES:]).tolist()
    ]
    return [" ".join(filter(None, line)) for line in lines] + [
        column.header
        for column in table.others().values()
        if column.values == [""] and len(column.header.split()) >= _FEWEST_WORDS_IN_A_NOTE
    ]


def _remarks(table: Table) -> list[str]:
    """Return the names and cells that mention kilograms, but may speak of only some rows."""
    file_name = PurePosixPath(table.options.file_name).stem.replace("_", " ")
    remarks = [name for name in (table.sheet.name, file_name) if re.search(r"\bkgs?\b", name)]
    for column in table.others().values():
        if column.holds("in kg", "in kilo"):
            cells = map(str, column.values)
            remarks += [cell for cell in cells if re.search(r"\bin k(g|ilo)", cell, re.I)][:5]
    return remarks
