"""Item codes, cases and goods that are not food, as a file's rows give them."""

import pytest
from savers import as_xlsx, read, refusal, table, with_settings

BARCODE = 852345000123


@pytest.mark.parametrize("code", ["8.52345E+11", '"8,52345E+11"', "1e+12"])
@pytest.mark.parametrize("kind", ["donations", "shipments", "discards", "counts"])
def test_an_item_code_that_a_spreadsheet_rounded_is_refused_with_its_row(kind, code):
    text = table(f"date,agency,item,pounds | 2024-03-05,A,RICE,25 | 2024-03-05,A,{code},50")
    said = refusal(text, kind, deliveries=True)
    assert 'row 3, column "item"' in said
    assert "Use the workbook" in said


def test_a_workbook_keeps_a_long_code_and_a_code_with_an_e_is_no_rounded_number():
    rows = [["2024-03-05", code, 25] for code in (BARCODE, "12E34")]
    book = as_xlsx({"Count": [["date", "item", "pounds"], *rows]})
    assert read(book, "counts").rows["item"].tolist() == [str(BARCODE), "12E34"]


def test_an_item_code_never_refuses_receipts_while_deliveries_is_off():
    assert len(read(table("date,item,pounds | 2024-03-05,8.52345E+11,50")).rows) == 1


def test_an_absurdly_long_item_code_is_refused_with_its_row():
    said = refusal(table(f"date,item,pounds | 2024-03-05,{'X' * 4000},50"), deliveries=True)
    assert 'row 2, column "item"' in said
    assert "500 characters" in said


@pytest.mark.parametrize("kind", ["counts", "discards"])
@pytest.mark.parametrize(
    ("figures", "fault"),
    [
        ("-4,,", 'column "cases": "-4" is below zero'),
        (f"{BARCODE},,", f'column "cases": "{BARCODE}" is too many cases'),
        ("85234500,25,", 'column "cases": "85234500" is too many cases'),
        (f",,{BARCODE}", f'column "pounds": "{BARCODE}" is too large'),
    ],
)
def test_stock_below_zero_or_of_a_barcodes_worth_is_refused(kind, figures, fault):
    rows = f"2024-03-05,OATS,3,10,30 | 2024-03-05,RICE,{figures}"
    said = refusal(table(f"date,item,cases,case_lb,pounds | {rows}"), kind)
    assert f"row 3, {fault}" in said
    assert said.count("row 3") == 1


def test_receipts_may_give_only_cases_of_items_with_deliveries():
    text = table("date,item,cases | 2024-03-05,RICE,4")
    assert read(text, deliveries=True).rows.cases.tolist() == [4]
    assert "pounds" in refusal(text)


@pytest.mark.parametrize("kind", ["donations", "shipments"])
@pytest.mark.parametrize(
    ("header", "food", "other"), [("Is Non Food", "False", "True"), ("IsFood", "Y", "N")]
)
def test_rows_marked_as_not_food_get_a_warning_whose_cure_works(kind, header, food, other):
    who = "Donor" if kind == "donations" else "Agency"
    text = table(f"Date,{who},Weight,{header} | 2024-03-04,A,10,{food} | 2024-03-04,A,7,{other}")
    (warning,) = (each for each in read(text, kind).warnings if "not food" in each)
    assert warning.startswith(f'Row 3 is not food by its "{header}"')
    assert "7 lb" in warning
    cure = warning.partition("[row_filter], ")[2].rstrip(".")
    cured = with_settings(f"[row_filter]\n{cure}", text, kind)
    assert (cured.rows.pounds.sum(), cured.warnings) == (10, [])
