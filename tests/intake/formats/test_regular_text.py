"""pandas' parser stands in for `csv` only where it gives the very same cells."""

from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from foodbank.intake.formats import regular_text
from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.formats.text_files import text_sheets
from foodbank.intake.grid import read_grid

ORDINARY = ["", "7", "007", "NA", " a b ", "é", "#", "\\", "\t", '"a,b"', '""', '"say ""hi"""']
ODD = ['"two\nlines"', '12" pie', '"a"b', ' "a"', '"open', "a\rb", "1,200"]


@pytest.fixture(autouse=True)
def _for_any_size(monkeypatch):
    monkeypatch.setattr(regular_text, "LEAST_BYTES", 0)
    monkeypatch.setattr(regular_text, "PROGRESS_ROWS", 2)


def cells_of(sheet, top_rows):
    try:
        grid = read_grid(sheet, list(islice(sheet.rows(), top_rows)), lambda _: None)
    except UnreadableError as error:
        return str(error), error.row
    columns = [[each.values[code] for code in each.codes] for each in grid.columns.values()]
    return columns, grid.row_numbers.tolist(), grid.split_rows


@settings(max_examples=600)
@given(
    rows=st.lists(
        st.lists(st.sampled_from(ORDINARY * 6 + ODD), min_size=2, max_size=3), max_size=6
    ),
    strays=st.dictionaries(
        st.integers(0, 5), st.sampled_from(["", " ", "x", "1,2,3,4", ",,,"]), max_size=1
    ),
    title=st.booleans(),
    line_end=st.sampled_from(["\n", "\r\n"]),
    ends_its_line=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_both_parsers_give_the_same_cells(rows, strays, title, line_end, ends_its_line, encoding):
    top = ["A title", "a,b,c"] if title else ["a,b,c"]
    lines = [*top, *(strays.get(at, ",".join(row)) for at, row in enumerate(rows))]
    content = line_end.join(lines) + (line_end if ends_its_line else "")
    sheet = text_sheets(content.encode(encoding))[0]
    row_by_row = replace(sheet, whole_columns=lambda *_: None)
    assert cells_of(sheet, len(top)) == cells_of(row_by_row, len(top))


def test_an_ordinary_export_with_quoted_cells_is_regular():
    sheet = text_sheets(b'date,item\r\n2024-03-01,"RICE, ""LONG"""\r\n2024-03-02,OATS\r\n')[0]
    columns = sheet.whole_columns(1, 2, lambda _: None)
    assert [list(each) for each in columns] == [
        ["2024-03-01", "2024-03-02"],
        ['RICE, "LONG"', "OATS"],
    ]


@pytest.mark.parametrize("at", range(4))
def test_a_row_that_is_too_long_is_left_to_csv_wherever_it_stands(at):
    lines = ["a,b", *["1,2"] * 4]
    lines[1 + at] = "1,200,2"
    sheet = text_sheets("\n".join(lines).encode())[0]
    assert sheet.whole_columns(1, 2, lambda _: None) is None
    assert cells_of(sheet, 1)[2] == [at]
