"""The pounds under each word of a column that was left, since such a word may mean "not yet".

No list of words knows every export, so a person is asked to look at them once for each layout.
"""

import re

import numpy as np
import pandas as pd

from foodbank.intake import headings, meanings
from foodbank.intake.formats.cells import Column, text
from foodbank.intake.infer.forms import names_a_category
from foodbank.intake.infer.headers import spelling_of
from foodbank.intake.table import Table
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.months import read_month
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.storage import says_nothing
from foodbank.records import MOST_WORDS, LeftWord

_MOST_CELLS = 200  # A column with more distinct cells holds names or notes, whichever rows count.
_LONGEST_WORD = 40
_BLANK = "blank"
# A status code is short, and stands on several rows. An order's id is longer, and a measure varies.
_CODE, _ROWS_FOR_A_CODE = re.compile(r"\d\d?"), 2
_MEASURES = meanings.any_of(meanings.DERIVED, meanings.WHEN, meanings.EACH, meanings.PACK)


def left_words(tables: list[Table], rows: pd.DataFrame) -> list[LeftWord]:
    """Return the rows and pounds of each word, in each column that was left and has only a few."""
    file_type, found = tables[0].file_type, []
    if file_type.lists_counties:  # Each county stands alone, so no word changes a sum.
        return []
    for table in tables:
        its = rows if len(tables) == 1 else rows[rows.sheet == table.sheet.name]
        places = np.searchsorted(table.grid.row_numbers, its.row_number)
        sizes = its[table.size_column].to_numpy(float)
        for at in _left_columns(table):
            column = table.columns[at]
            codes = column.codes[places]
            by_cell = pd.DataFrame(
                {"rows": np.bincount(codes), "size": np.bincount(codes, sizes)}
            ).query("rows > 0 and size != 0")
            cells = [text(column.values[code]) for code in by_cell.index]
            words = _as_words(table, column, cells, len(places))
            # A short census has an address for each agency, and that says nothing of its rows.
            are_all_different = file_type.lists_agencies and len(set(words)) == len(places)
            if 0 < len({word.casefold() for word in words}) <= MOST_WORDS and not are_all_different:
                header = headings.as_setting(table.headers, at)
                found += [
                    LeftWord(
                        table.layout.headers_key, header, word, int(number), size, table.size_unit
                    )
                    for word, number, size in zip(words, by_cell.rows, by_cell["size"], strict=True)
                ]
    return found


def _left_columns(table: Table) -> list[int]:
    """Return the columns that nobody has spoken for: neither we, a known system nor a filter."""
    filtered = headings.positions_named(table.headers, table.options.row_filter)
    layout = table.layout
    ids = {layout.unit_column, layout.year_column, *layout.reasons}
    # A second name or date that lost to a better one is known too.
    known = {each for spec in table.file_type.columns for each in spec.ranked}
    return [
        at
        for at, column in table.unclaimed().items()
        if len(column.values) <= _MOST_CELLS
        and not (at in filtered or table.grid.ids[at] in ids)
        and not (
            spelling_of(column.header) in known or meanings.OF_KNOWN_SYSTEMS.fill(column.header)
        )
    ]


def _as_words(table: Table, column: Column, cells: list[str], row_count: int) -> list[str]:
    """Return what each cell says, or nothing for a column of figures, dates or ids."""
    given = [cell for cell in cells if not says_nothing(cell)]
    are_values = all(is_number(cell) or is_date(cell) or read_month(cell) for cell in given)
    are_codes = table.file_type.is_dated and _are_codes(column.header, given, row_count)
    if not given or are_codes or not (are_values or _are_ids(given)):
        return [cell[:_LONGEST_WORD] if cell in given else _BLANK for cell in cells]
    if table.file_type.words.event.within(column.header) or _marks_a_step(table, column, given):
        # Under Delivered On, a blank says as much as the word No.
        return ["filled in" if cell in given else _BLANK for cell in cells]
    return []


def _marks_a_step(table: Table, column: Column, cells: list[str]) -> bool:
    """Say whether a column dates some step on the way out, whatever that step is called."""
    is_of_the_food = meanings.NO_DAY_OF_THE_ROW.within(column.header)
    are_days = all(is_date(cell) and not is_number(cell) for cell in cells)
    return table.file_type.flow == "out" and are_days and not is_of_the_food


def _are_codes(header: str, cells: list[str], row_count: int) -> bool:
    """Say whether figures stand for words: 1 and 0 for yes and no, or 90 for a shipped order."""
    names_a_figure = (headings.is_count, headings.is_weight, headings.is_money, names_a_category)
    if any(names(header) for names in names_a_figure) or meanings.NUMBERING.fill(header):
        return False
    are_steps = {*cells} == {str(step + 1) for step in range(len(cells))} and len(cells) < row_count
    are_repeated = row_count >= _ROWS_FOR_A_CODE * len(cells) and all(map(_CODE.fullmatch, cells))
    is_measured = _MEASURES.within(header)
    return are_steps or {*cells} <= {"0", "1", "-1"} or (are_repeated and not is_measured)


def _are_ids(cells: list[str]) -> bool:
    """Say whether cells are like Load 101 and Load 102, and not 40-Shipped and 20-Picked."""
    words = {tuple(re.findall(r"[^\W\d]{4,}", cell)) for cell in cells}
    return len(words) == 1 and all(re.search(r"\d\d", cell) for cell in cells)
