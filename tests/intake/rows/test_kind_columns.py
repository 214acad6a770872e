"""Storage, programs and dates in store: checked with by_kind, and harmless without."""

from datetime import date

import pytest
from savers import read, refusal

from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.values import storage_named

KIND_COLUMNS = {
    name: [spec.name for spec in file_type.columns if spec.setting == "by_kind"]
    for name, file_type in FILE_TYPES.items()
}
CERES = (
    "Posting Date,Weight,UNC Storage Requirement Code,FBC Product Category,Expiration Date\n"
    "3/15/2024,10,REFRIG,USDA/Government,4/2/2024\n3/16/2024,20,,,\n"
    "3/17/2024,5,Dry, TEFAP ,Feb 2025\n"
)


def values(rows, name):
    return rows[name].astype(object).where(rows[name].notna(), None).tolist()


def census(header, *cells):
    return f"agency,people,{header}\n" + "".join(f"A{n},9,{c}\n" for n, c in enumerate(cells))


@pytest.mark.parametrize("by_kind", [True, False])
def test_a_receipt_carries_its_storage_program_and_date(by_kind):
    reading = read(CERES, by_kind=by_kind)
    assert reading.rows[list(KIND_COLUMNS["donations"])].to_numpy().tolist() == [
        ["chilled", "USDA/Government", date(2024, 4, 2)],
        [None, None, None],
        ["dry", "TEFAP", date(2025, 2, 28)],
    ]
    assert any("by_kind" in notice for notice in reading.notices) != by_kind


def test_storage_is_known_by_a_warehouses_words():
    words = ["DRY", "Ambient", "REF", "Cooler", "PRODUCE", "Keep frozen", "Dry/Frozen", "Bay 4"]
    words += ["dr", "RF", "Fzr", "FR"]
    expected = ["dry"] * 2 + ["chilled"] * 3 + ["frozen", None, None]
    expected += ["dry", "chilled", "frozen", None]
    assert [storage_named(word) for word in words] == expected


@pytest.mark.parametrize(
    ("header", "cells", "limits"),
    [
        ("frozen_capacity_lb", ["500", "", "Yes", "No", "0", "3"], [500, None, None, 0, 0, 3]),
        ("Freezer Capacity (kg)", ["100"], [220.462262]),
        ("Has Freezer?", ["Y", "N"], [None, 0]),
        ("Freezer", ["2", "1", "0"], [None, None, 0]),
        ("# of Freezers", ["20", "0"], [None, 0]),
        ("Freezers,Freezer capacity", ["2,400", "0,", "1,"], [400, 0, None]),
        ("Freezer (cu ft)", ["40"], [None]),
        ("Frozen lbs", ["4000", "0"], [None, None]),
    ],
)
def test_a_limit_is_pounds_and_never_a_count_of_fridges(header, cells, limits):
    rows = read(census(header, *cells), "census", by_kind=True).rows
    assert values(rows, "frozen_capacity_lb") == limits


def test_programs_come_from_a_list_and_from_a_column_for_each():
    content = census(
        "Programs,CSFP,Senior Box?",
        '"tefap, USDA/Government",Yes,',
        "None,no,",
        "TEFAP/CSFP,,x",
    )
    rows = read(content, "census", programs=["Senior Box"]).rows
    assert rows.programs.tolist() == [
        "CSFP; TEFAP; USDA/Government",
        None,
        "CSFP; Senior Box; TEFAP",
    ]


def test_an_agencys_program_is_known_however_it_is_spelled():
    taken = ["TEFAP.", "T.E.F.A.P.", "USDA TEFAP", "Tefap (USDA)", "TEFAP only", "ＴＥＦＡＰ"]
    others = ["Non-TEFAP", "USDA", "SNAP outreach"]
    content = census("Programs", *taken, *others)
    rows = read(content, "census", by_kind=True, programs=["TEFAP"]).rows
    assert rows.programs.tolist() == ["TEFAP"] * len(taken) + others


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("date,lb,Storage\n2024-03-01,1,Bay 4\n", 'row 2, column "Storage": "Bay 4" is no storage'),
        ("date,lb,Use By\n2024-03-01,1,soon\n", 'row 2, column "Use By": "soon" is not one date'),
        ("date,lb,Use By\n2024-03-01,1,04/05/2024\n", "set date_order"),
        ("date,lb,Use By,Expiry\n2024-03-01,1,,\n", "could each be best_before"),
        (census("Cooler capacity", "2 fridges"), '"2 fridges" is not a number of pounds'),
        (census("Cooler capacity", "2", "1"), "looks like a count of fridges"),
        (census("dry_capacity_lb", "-5"), 'column "dry_capacity_lb": "-5" is negative'),
        (census("TEFAP", "maybe"), "is not Yes or No"),
        (census("Programs", "TEFAP (pending)"), '"TEFAP (pending)" does not say plainly'),
    ],
)
def test_a_fault_refuses_the_file_only_with_by_kind(content, words):
    kind = "census" if content.startswith("agency") else "donations"
    assert words in refusal(content, kind, by_kind=True, programs=["TEFAP"])
    rows = read(content, kind, programs=["TEFAP"]).rows
    assert len(rows) == content.count("\n") - 1
    assert rows[list(KIND_COLUMNS[kind])].isna().all(axis=None)


def test_without_by_kind_these_columns_change_no_other_reading():
    dates = "date,lb,Use By\n03/04/2024,1,25/04/2024\n"
    assert read(dates, date_order="mdy").rows.date[0].month == 3
    marks = 'agency,people,dry capacity\nA,"1,200","1,5"\nB,3,"2,5"\n'
    assert read(marks, "census").rows.people[0] == 1200
    twice = "agency,people,Freezer\nA,1,Yes\nA,1,No\n"
    assert len(read(twice, "census").rows) == 1
    assert "also in row 2" in refusal(twice, "census", by_kind=True)


def test_check_shows_these_columns_only_for_a_file_that_has_them(bank):
    def keys(content):
        path = bank.put("donations/a.csv", content)
        return list(bank.json("check", path, "--kind", "donations")["first_rows"][0])

    plain = ["row_number", "date", "pounds", "donor", "category", "receipt_id"]
    assert keys("date,lb\n2024-03-01,1\n") == plain
    assert keys(CERES) == [*plain, "storage", "program", "best_before"]
