"""Rows as the bytes that spreadsheets and exports make of them, and those bytes read back."""

import csv
import io
import re
import tomllib
import zipfile
from datetime import date

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from foodbank.errors import DataError
from foodbank.intake.layout import Layout
from foodbank.intake.options import ReadOptions
from foodbank.intake.read import read_file
from foodbank.settings.reading import ReadingSettings


def read(content, kind="donations", name="a.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_file(data, name, kind, ReadOptions(**options))


def refusal(content, kind="donations", name="a.csv", **options):
    with pytest.raises(DataError) as refused:
        read(content, kind, name, **options)
    return str(refused.value)


def with_settings(text, content, kind="donations", name="a.csv"):
    data = content.encode() if isinstance(content, str) else content
    return read_file(data, name, kind, ReadingSettings(**tomllib.loads(text)).read_options())


def cured(content, kind="donations", name="a.csv", which=0):
    """The file as it reads once a cure is copied from its refusal into foodbank.toml."""
    return with_settings(cures_in(refusal(content, kind, name))[which], content, kind, name)


def cures_in(message):
    """Each setting that a message offers, as the lines that it would have in foodbank.toml."""
    value = r'"[^"]*"|\[[^]]*\]|\{[^}]*\}|false'
    found = re.findall(rf'under (\[\S+\]), ((?:\w+|"[^"]+") = (?:{value}))', message)
    return list(dict.fromkeys(map("\n".join, found)))


def table(text):
    """Rows written on one line, with a bar between them."""
    return text.replace(" | ", "\n") + "\n"


def rewritten(workbook, change):
    """`change` takes and gives the XML of each part."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return data.getvalue()


def as_text(rows, separator=",", encoding="utf-8", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets, hidden=(), **options):
    """`sheets` is rows, or rows by sheet name."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"default_date_format": "m/d/yy", **options}) as book:
        for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for number, row in enumerate(rows):
                for at, cell in enumerate(row):
                    if cell == "#N/A":
                        sheet.write_formula(number, at, "=NA()", None, cell)
                    else:
                        sheet.write(number, at, cell)
    return data.getvalue()


def as_xls(rows):
    data, book = io.BytesIO(), xlwt.Workbook()
    sheet = book.add_sheet("Sheet1")
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            form = "m/d/yy" if isinstance(cell, date) else "General"
            sheet.write(number, at, cell, xlwt.easyxf(num_format_str=form))
    book.save(data)
    return data.getvalue()


def as_ods(rows):
    data = io.BytesIO()
    grid = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
    grid.to_excel(data, engine="odf", header=False, index=False)
    return data.getvalue()


class Inbox:
    """Reads one file after another, and keeps their layouts as an ingest does: as JSON."""

    def __init__(self):
        self.stored = {}

    def read(self, content, kind="donations", name="a.csv", **options):
        data = table(content).encode() if isinstance(content, str) else content
        layouts = {key: Layout.from_json(stored) for key, stored in self.stored.items()}
        reading = read_file(data, name, kind, ReadOptions(**options), layouts=layouts)
        self.stored |= {layout.key: layout.to_json() for layout in reading.layouts}
        return reading

    def pounds(self, content, **options):
        return self.read(content, **options).rows.pounds.tolist()

    def refusal(self, content, kind="donations", **options):
        with pytest.raises(DataError) as refused:
            self.read(content, kind, **options)
        return str(refused.value)
