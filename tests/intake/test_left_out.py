"""Whatever is left out and may be food gets a warning, and what is no food gets none."""

from datetime import date

import pytest
from savers import as_xlsx, read, refusal, table, with_settings
from support import page_text

A, B = "2024-03-04", "2024-03-11"


def test_a_file_that_gives_no_rows_is_a_warning_in_the_report_until_it_goes(bank):
    bank.with_march()
    strays = [
        bank.put("donations/more.csv.gz", b"\x1f\x8b"),
        bank.put("donation/typo.csv", "date,pounds\n"),
        bank.put("donations/blank.csv", table(f"date,pounds,donor | {A},,Mill")),
    ]
    bank.ingest()
    bank.run()
    bank.cli("report")
    page = page_text(bank)
    assert [path.name for path in strays if path.name not in page] == []
    assert "raised no warnings" not in page
    for path in strays:
        path.unlink()
    bank.ingest()
    assert bank.rows("select * from data_warnings") == []


@pytest.mark.parametrize(
    ("kind", "text", "rows"),
    [
        ("donations", f"Date,Lbs,Donor | {A},5,Ash | {B},,Elm", "Row 3 has no weight"),
        ("donations", f"Date,Lbs | {A}, | {A},5 | {B}, | {B},", "see row 2, row 4 and row 5."),
        (
            "donations",
            f"Date,Lbs,Donor,Item | {A},5,Ash,Tea | ,,Elm,Oats | {B},7,Oak,Rice",
            "Row 3",
        ),
        ("shipments", f"Date,Lbs,Agency | {A},5,Hill | {B},,Dale", "Row 3 has no weight"),
        ("discards", f"Date,Lbs,Item | {A},5,I1 | {B},,I2", "Row 3 has no weight"),
    ],
)
def test_rows_with_a_blank_weight_get_one_warning(kind, text, rows):
    (warning,) = read(table(text), kind).warnings
    assert rows in warning


@pytest.mark.parametrize("row", [f"{B},,", f"{B},-,Elm", f"{B},0,Elm", ",,Week two", "Notes,,"])
def test_a_row_that_is_plainly_no_food_gets_no_warning(row):
    assert read(table(f"Date,Lbs,Donor | {A},5,Ash | {row} | {B},7,Oak")).warnings == []


def test_a_hidden_sheet_of_receipts_is_a_warning_until_the_sheets_are_named():
    log = [["Date", "Lbs"], [A, 5]]
    book = as_xlsx({"Log": log, "Old": log, "Lists": [["Donors"], ["Ash"]]}, ["Old", "Lists"])
    (warning,) = read(book).warnings
    assert 'sheet = ["Log", "Old"]' in warning
    assert with_settings('sheet = "Log"', book).warnings == []


@pytest.mark.parametrize(
    "never",
    [
        "9999-12-31",
        "12/31/9999",
        "31.12.2999",
        "1753-01-01 00:00:00",
        "0000-00-00",
        "1/1/1900",
        2958465,
        0,
        date(9999, 12, 31),
    ],
)
def test_a_date_that_stands_for_never_is_a_blank(never):
    book = as_xlsx([["Date", "Lbs", "Best By"], [A, 5, never], [A, 7, "2025-01-31"]])
    assert read(book, by_kind=True).rows.best_before.tolist() == [None, date(2025, 1, 31)]


def test_a_mistyped_year_is_no_blank():
    assert "not one date" in refusal(table(f"Date,Lbs,Best By | {A},5,2205-03-14"), by_kind=True)


@pytest.mark.parametrize(
    ("top", "settings"),
    [
        ("NAME,B1_002E | Area name,Estimate!!Total!!Under 18 years", 'columns.people = "B1_002E"'),
        ("agency,people | Agency name,People served", ""),
        ("Site,Q2 | Your site,How many came? | {id:1},{import id: QID2}", 'columns.people = "Q2"'),
    ],
)
def test_a_row_of_labels_under_a_row_of_codes_is_skipped(top, settings):
    reading = with_settings(settings, table(f"{top} | Ash,10 | Elm,7"), "census")
    assert reading.rows.people.tolist() == [10, 7]
    assert "labels of the columns" in " ".join(reading.notices)


def test_labels_are_skipped_in_a_table_of_weights_too():
    text = table(f"BUDAT,NTGEW | Day it came,How heavy | {A},10")
    assert with_settings('columns = {date = "BUDAT", pounds = "NTGEW"}', text).rows.pounds[0] == 10


@pytest.mark.parametrize("cells", ["not open yet,unknown", "closed,TBD", "n/a,n/a"])
def test_a_first_agency_with_words_for_figures_is_no_row_of_labels(cells):
    assert "row 2" in refusal(table(f"Agency,People,Capacity | Hill,{cells} | Dale,5,9"), "census")
