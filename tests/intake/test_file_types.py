"""Shipments, discards and counts, and the columns that deliveries add to the other two types."""

import math
from datetime import date

import pytest
from savers import as_xlsx, cured, read, refusal, table

from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.options import KINDS, ReadOptions
from foodbank.intake.read import read_path
from foodbank.intake.schemas import schema_for

A, B = "2024-03-04", "2024-03-11"
DELIVERIES = {"deliveries": True, "by_kind": True}
PICK_LIST = (
    "date,agency_id,agency_name,item,item_name,category,storage,program,cases,case_lb,pounds,"
    "order_id,best_before"
)
COUNT_SHEET = "date,item,item_name,category,storage,program,best_before,cases,case_lb,pounds"


def values(text, kind, *names, **options):
    rows = read(table(text), kind, **options).rows[list(names)]
    return rows.astype(object).where(rows.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize("kind", FILE_TYPES)
def test_the_schema_declares_exactly_the_columns_of_the_rows(kind):
    text = f"Date,Lbs,Agency,People,Item,County | {A},5,Hill,9,I1,Ash"
    assert list(read(table(text), kind).rows) == list(schema_for(FILE_TYPES[kind]).columns)


def test_each_file_type_has_a_folder_in_the_inbox():
    assert tuple(FILE_TYPES) == KINDS


def test_a_primarius_export_is_read_by_its_references_and_its_pickup_date():
    text = (
        "Agency Id,Order Id,Product Id,Agency Ref,Agency Name,Order Ref,Product Ref,Quantity,"
        "Weight,Total Value,Confirmed Date,Pickup Delivery Date,Product Name | "
        "1,2,3,H-1,Hill,900,P-7,4,96.0,185.28,04/01/2024 08:00:00 AM,03/29/2024 04:00:00 PM,OATS"
    )
    names = ("agency_id", "order_id", "item", "item_name", "cases", "pounds")
    assert values(text, "shipments", *names) == [["H-1", "900", "P-7", "OATS", 4, 96]]
    assert read(table(text), "shipments").rows.date[0].date() == date(2024, 3, 29)


def test_georgias_exports_are_read_untouched_to_their_known_totals(public):
    for name, pounds, agencies in (("BANKS", 365_978.5, 9), ("TOWNS", 147_895, 3)):
        path = public / f"georgia/exports/{name}_FY2024.csv"
        rows = read_path(path, "shipments", ReadOptions()).rows
        assert (rows.pounds.sum(), rows.agency_id.nunique()) == (pounds, agencies)


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ([-100, -200], [100, 200]),
        ([-100, -200, 50], [100, 200, -50]),
        ([100, -40], [100, -40]),
        ([100, 0], [100, 0]),
    ],
)
def test_shipments_are_positive_and_returns_negative_however_they_are_written(weights, expected):
    rows = " | ".join(f"{A},S1,A1,I1,{weight / 10},{weight}" for weight in weights)
    text = f"Posting Date,Document No,Agency No,Item No,Quantity,Gross Weight | {rows}"
    assert values(text, "shipments", "pounds", "cases") == [[lb, lb / 10] for lb in expected]


def test_signs_that_cannot_be_told_apart_are_refused_and_either_cure_works():
    text = table(f"Date,Agency,Lbs | {A},Hill,100 | {B},Dale,-90")
    assert "row 3: it has 1 positive row (100 lb) and 1 negative row" in refusal(text, "shipments")
    both = [cured(text, "shipments", which=which).rows.pounds.tolist() for which in (0, 1)]
    assert both == [[100, -90], [-100, 90]]


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("shipments", f"Date,Agency,Lbs | {A},H,5 | {A},,7", 'row 3, column "Agency": the row'),
        ("shipments", f"Date,Agency,Lbs | {A},H,5O", '"5O" is not a number'),
        ("shipments", f"Date,Agency,Cases,Lbs | {A},H,3,", '"3" cases have no weight'),
        ("shipments", f"Date,Agency,Item,Qty | {A},H,I1,3", "no column for pounds"),
        ("shipments", f"Date,Lbs | {A},3", "no column for agency_id or agency_name"),
        ("shipments", f"Date,Agency,Cases,Case Wt,Lbs | {A},H,0,24,24", "which is 0 × 24"),
        ("shipments", f"Date,Agency,Lbs,Status | {A},H,5,Shipped | {A},H,7,Pending", "Pending"),
        ("discards", f"Date,Item,Lbs | {A},I1,90 | {A},,7", "names no item or category"),
        ("discards", f"Date,Item,Lbs | {A},I1,90 | {A},I2,-7", '"-7" is negative'),
        ("counts", f"Date,Item,Lbs | {A},I1,-7", '"-7" is negative'),
        ("counts", f"Date,Item,Lbs,Use By | {A},I1,7,soon", '"soon" is not one date'),
        ("counts", "Month,Item,Lbs | 2024-03,I1,7", "no column for date"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(kind, text, words):
    assert words in refusal(table(text), kind)


def test_a_whole_ledger_is_no_list_of_shipments_until_it_is_filtered():
    text = table(f"Date,Entry Type,Agency No,Weight | {A},Purchase,,900 | {A},Sale,A1,-30")
    assert cured(text, "shipments").rows.pounds.tolist() == [30]


def test_words_about_the_food_never_refuse_a_shipment():
    text = (
        f"Date,Agency,Lbs,Category,Storage,Product Type,Qty | {A},H,5,Zorg,Bay 4,Purchase,2 bags | "
        f"{A},H,7,Zorg,FZ,Donation,1 | ,Total,12,,,,"
    )
    found = values(text, "shipments", "pounds", "storage", "cases", **DELIVERIES)
    assert found == [[5, None, None], [7, "frozen", 1]]


def test_a_rounds_own_pick_list_is_a_shipments_file():
    """Its pounds happen to be the running total of its case weights, and an item is named Total."""
    rows = [
        PICK_LIST.split(","),
        [date(2024, 3, 4), "007", "Hill", "I1", "Total", "dry", "dry", "", 1, 24, 24, "R1", ""],
        [date(2024, 3, 4), "007", "Hill", "I2", "Oats", "dry", "dry", "TEFAP", 2, 24, 48, "R1", ""],
        [date(2024, 3, 4), "8", "Dale", "", "", "produce", "chilled", "", "", "", 72, "R2", ""],
        [date(2024, 3, 4), "8", "Dale", "I1", "Total", "dry", "dry", "", 0, 24, 0, "R2", ""],
        [date(2024, 3, 4), "8", "Dale", "I2", "Oats", "dry", "dry", "", 0, 24, "", "R2", ""],
    ]
    for content in (as_xlsx(rows), "\n".join(",".join(map(str, row)) for row in rows)):
        reading = read(content, "shipments")
        assert reading.rows.pounds.tolist() == [24, 48, 72, 0, 0]
        assert (reading.rows.agency_id[0], reading.warnings) == ("007", [])


def test_a_count_sheet_takes_either_cases_or_pounds_and_skips_what_was_not_counted():
    text = (
        f"{COUNT_SHEET} | {A},I1,Oats,dry,dry,,2025-01-01,3,24, | {A},I2,Rice,dry,dry,,,,24,50 | "
        f"{A},I3,Figs,dry,dry,,,,24, | {A},,,produce,chilled,,,,,0 | {A},I5,Tea,dry,dry,,,4,,"
    )
    assert values(text, "counts", "item", "pounds", "best_before") == [
        ["I1", 72, date(2025, 1, 1)],
        ["I2", 50, None],
        [None, 0, None],
        ["I5", None, None],  # Its case weight comes from the item's receipts.
    ]
    assert read(table(text), "counts").warnings == []


def test_a_discard_keeps_its_reason_and_rejected_food_is_a_discard():
    text = f"Date,Item,Lbs Wasted,Reason,Status | {A},I1,-9,mould,Rejected | {A},I2,-8,x,Void"
    assert values(text, "discards", "pounds", "reason") == [[9, "mould"]]


def test_with_deliveries_a_receipt_has_its_item_and_cases_may_stand_for_its_pounds():
    text = f"Date,Item No,Item,Cases,Case Wt (kg),Lbs | {A},I1,Oats,2,10,44 | {A},I2,Tea,1,10,"
    first, second = values(text, "donations", "item", "item_name", "pounds", **DELIVERIES)
    assert first == ["I1", "Oats", 44]
    assert math.isclose(second[2], 22.046226)


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("donations", f"date,cases,case_lb,pounds | {A},3,10,90", '"90" is not "cases" times'),
        ("donations", f"date,cases,case_lb,pounds | {A},x,10,90", '"x" is not a number'),
        ("donations", f"date,cases,case_lb,pounds | {A},2,-2,4", '"-2" is negative'),
        ("census", "agency,people,delivery_days | A,9,Blursday", '"1st and 3rd Tuesday"'),
        ("census", "agency,people,closed | A,9,Xmas", "2024-12-23 to 2025-01-03"),
        ("census", "agency,people,Delivery Day | A,9,Monday | A,9,Friday", "also in row 2"),
    ],
)
def test_the_columns_of_deliveries_refuse_a_file_only_with_deliveries(kind, text, words):
    assert words in refusal(table(text), kind, **DELIVERIES)
    rows = read(table(text), kind).rows
    theirs = [spec.name for spec in FILE_TYPES[kind].columns if spec.setting == "deliveries"]
    assert len(rows) == 1
    assert rows[theirs].isna().all(axis=None)


def test_a_receipt_with_only_cases_takes_the_weight_of_its_items_other_receipts(bank):
    header = "date,item,cases,case_lb,pounds"
    bank.configure("deliveries = true")
    bank.put("donations/march.csv", table(f"{header} | {A},I1,2,10,20 | {B},I1,3,,"))
    bank.put("donations/april.csv", table(f"{header} | 2024-04-02,I1,4,,"))
    bank.cli("ingest")
    assert bank.supply() == {"2024-03": 50, "2024-04": 40}
    assert "cases have no weight" in refusal(table(f"{header} | {A},,3,,"), **DELIVERIES)


@pytest.mark.parametrize("day", ["7/4/2024", "4 Jul 2024", "45477", "2024-07-04 00:00:00"])
def test_a_closed_day_is_read_however_a_spreadsheet_saved_it(day):
    text = f"Agency,People,Closed | A,9,{day} | B,9,12/23/2024"
    assert values(text, "census", "closed", **DELIVERIES) == [["2024-07-04"], ["2024-12-23"]]


def test_a_calendar_is_kept_as_text_and_yes_under_closed_still_closes_an_agency():
    text = "Agency,People,Delivery Days,Closed | A,9,last Friday,2024-07-04 | B,9,,No | C,9,,Yes"
    assert values(text, "census", "agency_id", "delivery_days", "closed", **DELIVERIES) == [
        ["A", "last Friday", "2024-07-04"],
        ["B", None, None],
    ]
    assert "closed for good" in read(table(text), "census").warnings[0]
