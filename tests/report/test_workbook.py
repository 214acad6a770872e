"""Workbooks are read back with two other libraries."""

import io
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from foodbank.errors import DataError
from foodbank.report.workbook import Workbook

TEXTS = [
    "=1+1",
    "{=1+1}",
    "https://example.org",
    "007",
    " Nguyễn & Sons 🍎 ",
    "</t></is></c>",
    "two\nlines\tand a tab",
    "nul\0 bell\a return\r \ufffe",
    "_x0041_",
]


def content(table, columns):
    written = Workbook()
    written.book.add_worksheet("First")
    written.add_table("Table", table, columns, frozen=1)
    return io.BytesIO(written.finish())


def test_a_table_keeps_its_values_with_their_types_and_formats():
    columns = {
        ("day", "yyyy-mm-dd"): [date(2020, 10, 1), None, date(2024, 2, 29)],
        ("moment", "yyyy-mm-dd hh:mm"): [datetime(2020, 10, 1, 6, 30), None, None],
        ("name", "@"): ["=A1", "a < b", None],
        ("pounds", "#,##0.00"): [1 / 3, None, 1e21],
        ("run", "0"): [1, 2, 3],
        ("approved", "General"): [True, False, True],
    }
    table = pd.DataFrame({name: values for (name, _), values in columns.items()})
    ours = content(table, {name: (12, form) for name, form in columns})
    theirs = Workbook()
    sheet = theirs.book.add_worksheet("Table")
    for at, ((name, form), values) in enumerate(columns.items()):
        sheet.write(0, at, name, theirs.heading)
        for row, value in enumerate(values, start=1):
            write = sheet.write_string if isinstance(value, str) else sheet.write
            if value is not None:
                write(row, at, value, theirs.book.add_format({"num_format": form}))

    def cells(file):
        rows = openpyxl.load_workbook(file)["Table"].rows
        return [[(c.value, c.data_type, c.number_format, c.font.b) for c in row] for row in rows]

    assert cells(ours) == cells(io.BytesIO(theirs.finish()))
    assert openpyxl.load_workbook(ours, read_only=True)["Table"].calculate_dimension() == "A1:F4"


def test_users_text_stays_the_same_text():
    texts = [*TEXTS, "<r><t>looks like rich text</t></r>", "<r>&</r>"]
    file = content(pd.DataFrame({"name": [*texts, "x" * 40_000]}), {"name": (30, "@")})
    assert {cell.data_type for cell in openpyxl.load_workbook(file)["Table"]["A"]} == {"s"}
    file.seek(0)
    read = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Table").to_python()
    assert [row[0] for row in read] == ["name", *texts, "x" * 32_767]


def test_an_empty_table_keeps_its_heading():
    file = content(pd.DataFrame({"name": []}), {"name": (30, "@")})
    assert list(openpyxl.load_workbook(file)["Table"].values) == [("name",)]


def test_more_rows_than_a_sheet_holds_are_refused():
    with pytest.raises(DataError, match="1,048,576 rows do not fit"):
        content(pd.DataFrame({"pounds": np.zeros(2**20)}), {"pounds": (9, "0")})
