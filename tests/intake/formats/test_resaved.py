"""Files of five types, saved again in the many ways that people save files."""

import csv
from datetime import date, datetime
from functools import partial

import pytest
from savers import as_ods, as_text, as_xls, as_xlsx

from foodbank.intake.options import ReadOptions
from foodbank.intake.read import read_file

TABLES = {
    "donations": [
        ["date", "pounds", "donor", "receipt_id"],
        [date(2024, 3, 4), 1200.5, 'Café "Olé", Inc.', "007"],
        [date(2024, 3, 15), 0, "Total Foods", "NA"],
        [date(2024, 3, 28), 25000, "O’Neil; Sons", "R3"],
    ],
    **{
        kind: [
            ["date", "pounds", name, code],
            [date(2024, 3, 4), 1200.5, 'Café "Olé", Inc.', "007"],
            [date(2024, 3, 15), 0, "Total Care", "NA"],
            [date(2024, 3, 28), 25000, "O’Neil; Sons", "R3"],
        ]
        for kind, name, code in (
            ("shipments", "agency_name", "agency_id"),
            ("discards", "reason", "item"),
            ("counts", "item_name", "item"),
        )
    },
    "census": [
        ["period", "capacity_lb", "agency_name", "agency_id", "people"],
        [date(2024, 3, 1), 1200.5, 'Café "Olé", Inc.', "007", 100],
        [date(2024, 3, 1), 0, "Total Care Pantry", "NA", 20],
        [date(2024, 3, 1), 25000, "O’Neil; Sons", "7", 3],
    ],
}
FORMS = {
    "csv": as_text,
    "excel-csv": partial(as_text, encoding="utf-8-sig", line_end="\r\n"),
    "windows-1252": partial(as_text, encoding="cp1252"),
    "unicode-text": partial(as_text, separator="\t", encoding="utf-16", line_end="\r\n"),
    "utf-16-unmarked": partial(as_text, encoding="utf-16-be"),
    "semicolons": partial(as_text, separator=";"),
    "bars": partial(as_text, separator="|"),
    "old-mac": partial(as_text, line_end="\r"),
    "all-quoted": partial(as_text, quoting=csv.QUOTE_ALL),
    "sep-line": lambda rows: b"sep=;\n" + as_text(rows, ";"),
    "xlsx": as_xlsx,
    "xlsx-1904": partial(as_xlsx, date_1904=True),
    "xls": as_xls,
    "ods": as_ods,
}


def respelled(column, spell):
    def edit(rows):
        return [rows[0], *([*r[:column], spell(r[column]), *r[column + 1 :]] for r in rows[1:])]

    return edit


EDITS = {
    "as-it-is": lambda rows: rows,
    "titles": lambda rows: [["Monthly report"], ["Printed:", "2024-04-02"], [], *rows],
    "blank-rows": lambda rows: [each for row in rows for each in (row, [""] * len(row))],
    "blank-columns": lambda rows: [["", row[0], "", *row[1:], ""] for row in rows],
    "columns-reversed": lambda rows: [row[::-1] for row in rows],
    "shouting": lambda rows: [[f" {h.upper().replace('_', ' ')}: " for h in rows[0]], *rows[1:]],
    "padded": lambda rows: [[f" {c}\u00a0" if isinstance(c, str) else c for c in r] for r in rows],
    "header-again": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "total": lambda rows: [*rows, ["Total", 26200.5]],
    "unlabelled-total": lambda rows: [*rows, ["", 26200.5, "", "", 123][: len(rows[0])]],
    "note": lambda rows: [*rows, [], ["Source: the warehouse"]],
    "thousands": respelled(1, lambda lb: f"{lb:,.2f}"),
    "decimal-commas": respelled(1, lambda lb: f"{lb:_.2f}".replace(".", ",").replace("_", ".")),
    "units": respelled(1, lambda lb: f"{lb} lbs"),
    "times": respelled(0, lambda day: datetime(day.year, day.month, day.day, 23, 59)),
    "zones": respelled(0, lambda day: f"{day}T23:30:00-08:00"),
    "month-names": respelled(0, lambda day: f"{day:%a, %B %d, %Y}"),
    "serials": respelled(0, lambda day: (day - date(1899, 12, 30)).days),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_a_file_saved_again_reads_the_same(kind, form):
    header, *expected = TABLES[kind]
    # Every edit in the three main forms, and every form with the edits that it could upset.
    edits = EDITS if form in ("csv", "semicolons", "xlsx") else ("titles", "total", "times")
    if kind not in ("donations", "census") and form != "csv":  # They are read as donations are.
        edits = ("times",)
    for edit in edits:
        data = FORMS[form](EDITS[edit](TABLES[kind]))
        rows = read_file(data, "export", kind, ReadOptions()).rows
        rows = rows.assign(date=rows.date.dt.date) if "date" in rows else rows
        assert rows[header].to_numpy().tolist() == expected, edit
