"""Columns found by their contents, two columns that could both be meant, and cures that work."""

from datetime import date

import pytest
from savers import Inbox, as_xlsx, cured, read, refusal, table, with_settings

from foodbank.intake.options import ReadOptions
from foodbank.intake.preview import preview_file

A, B, C = "2024-03-04", "2024-03-11", "2024-03-18"
KG = 1 / 0.45359237


def march_pounds(text, name="a.csv", **options):
    rows = read(table(text), name=name, **options).rows
    assert {f"{day:%Y-%m}" for day in rows.date} == {"2024-03"}
    return rows.pounds.tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # The one column of dates
        (f"Datum,Lbs | {A},10 | Total,10", [10]),
        (f"Submitted,Day of rescue run,Lbs | {A},north,10", [10]),
        (f"Keyed,Use By,Lbs | {A},2025-01-01,10", [10]),
        (f"Created,Gleaned,Lbs | 2024-04-02,{A},10", [10]),
        ("Log date,Lbs | 20240304,10", [10]),
        # The one column of numbers that is named as a weight
        (f"Date,Total pounds of food rescued | {A},10", [10]),
        (f"Date,Scale reading (kg),Bags | {A},10,2", [10 * KG]),
        (f"Date,Gift wt,YTD lbs,Pallet weight,Weight notes | {A},10,910,40,wet", [10]),
        (f"Wann,Food Weight in Pounds | {A},10", [10]),
        # A line's weight that is only roughly the product
        (f"Date,Boxes,Lbs,Ext Lbs | {A},3,20,57 | {B},2,10,22 | {C},4,5,20", [57, 22, 20]),
        # A pack size
        (f"Date,Product,Case Qty | {A},OATS 12 x 8 oz,2 | {B},Beans 6/5#,1", [12, 30]),
        # A date with no year among full dates
        ("Date,Lbs | 15 Mar 2024,10 | 18 Mar,7", [10, 7]),
        # A cancelled row with no date or no weight
        (f"Date,Lbs,Stage | {A},10,Done | ,99,Void | ,,Rejected", [10]),
        # Two columns under one header that agree
        (f"Date,Lbs,Lbs,Donor,Donor | {A},10,10,Ash,Ash Farm", [10]),
        # Innocent twins of what is refused below
        (f"Date,Weight,Estimated Weight | {A},10,12", [10]),
        (f"Date,Weight,Actual Weight | {A},10,10 | {B},7,", [10, 7]),
        (f"Date,Net Weight,Dock Weight | {A},10,12", [10]),
        (f"Date,Weight,Trash lbs,Produce lbs | {A},10,6,8", [10]),
        (f"Date,Type,Donor,Lbs | {A},Pickup,Ash,10 | {B},Delivery,Elm,7", [10, 7]),
        (f"Date,Pickup Type,Lbs | {A},Pickup,10 | {B},Delivery,7", [10, 7]),
        (f"Date,Type,Lbs | {A},Delivery,10 | {B},Food drive,7", [10, 7]),
    ],
)
def test_a_column_that_is_plainly_meant_is_read(text, expected):
    assert march_pounds(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Expires,Lbs | 2025-03-04,10", "no column for date"),
        ("Ticket,Lbs | 45356,10", "no column for date"),
        (f"Von,Bis,Lbs | {A},{B},10", '"Von" and "Bis" could each be date'),
        (f"Date,Lbs on hand | {A},10", "no column for pounds"),
        (f"Date,Lbs distributed | {A},10", "no column for pounds"),
        (f"Date,Can size (oz) | {A},10", "no column for pounds"),
        (f"Date,Price per lb | {A},10", "no column for pounds"),
        (f"Date,Gift lbs,Bread | {A},10,4", "no column for pounds"),
        (f"Date,Item,Qty,UOM | {A},OATS 12/8 OZ,2,EA", "no column for pounds"),
        (f"Date,Item,Cases | {A},A 6/5 LB,2 | {A},B 6/5 LB,2 | {A},C 1/2 LB,2", "no pack size"),
        ("Date,Lbs | 15 Mar 2024,10 | 18 Sep,7", "no year that the file settles"),
        (f"Date,Lbs,Stage | {A},10,Done | ,99,Done", "a weight with no date"),
    ],
)
def test_a_column_that_may_be_something_else_is_not_taken(text, words):
    assert words in refusal(table(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"Date,Lbs,Scale Lbs | {A},500,41 | {B},300,318", [41, 318]),
        (f"Date,Weight,Dock Weight | {A},500,412 | {B},300,318", [412, 318]),
        (f"Date,Activity,Partner,Lbs | {A},Collection,Ash,10 | {B},Drop-off,Hill,7", [10]),
        (f"Date,Lbs,Lbs | {A},10,7", [10]),
        (f"Donor,Date,10,11,12,Sum | Ash,{A},1,2,4,7", [7]),
        (f"Date,Roots,Greens,Everything | {A},1,2,3 | {B},5,4,9", [3, 9]),
    ],
)
def test_a_doubt_about_columns_names_the_map_command_and_its_cure_works(text, expected):
    assert "foodbank map a.csv --kind donations" in refusal(table(text))
    assert cured(table(text)).rows.pounds.tolist() == expected


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Ticket", 12, 977),
        ("Beleg", 50412, 50977),
        ("Kunde", 1204551, 98001234),
        ("PLZ", "02134", "99501"),
        ("Latitude", 35.7, 35.8),
        ("Breite", 35.77959, -78.63817),
        ("Worth", 231.6, 86.85),
        ("Betrag", "$231", "$86"),
        ("Crates", 3, 4),
    ],
)
def test_a_suggested_sum_never_takes_ids_coordinates_money_or_counts(header, first, second):
    text = table(f"Date,{header},Roots,Greens | {A},{first},1200,45 | {B},{second},2100,37")
    assert cured(text, which=1).rows.pounds.sum() == 3382


def test_a_column_is_chosen_by_its_letter_even_with_no_header():
    text = table(f"Date,Lbs,Lbs,,Gate,Gate | {A},1,2,3,x,N | {B},4,5,6,x,S")
    for settings, expected in (
        ('columns.pounds = "column C"', [2, 5]),
        ('columns.pounds = "Column d"\nrow_filter."column F" = "N"', [3]),
        ('sum_columns.pounds = ["column B", "column C"]', [3, 9]),
    ):
        assert with_settings(settings, text).rows.pounds.tolist() == expected


def test_a_name_gives_the_month_of_a_table_with_no_dates():
    assert march_pounds("Donor,Lbs | Ash,10 | Total,10", "March 2024.csv") == [10]
    sheet = [["Donor", "Lbs"], ["Ash", 10]]
    rows = read(as_xlsx({"Dec": sheet, "Jan": sheet, "All": sheet}), name="2023-24.xlsx").rows
    assert [f"{day:%Y-%m}" for day in rows.date] == ["2023-12", "2024-01"]
    for name in ("gifts.csv", "march.csv", "export 2024-03-31.csv"):
        assert "no column for date" in refusal(table("Donor,Lbs | Ash,10"), name=name)


def test_dates_that_appear_in_such_a_table_are_not_passed_over():
    inbox = Inbox()
    inbox.read("Donor,Tag,Lbs | Ash,,10", name="2024-03.csv")
    assert '"Tag" holds dates' in inbox.refusal(f"Donor,Tag,Lbs | Ash,{A},10", name="2024-04.csv")


def test_a_sheet_of_drop_offs_beside_one_of_collections_is_doubted_unless_it_names_donors():
    def book(who):
        return as_xlsx({name: [["Date", who, "Lbs"], [A, "Ash", 5]] for name in names})

    names = ("Collections", "Drop-offs")
    assert cured(book("Partner")).rows.sheet.tolist() == ["Collections"]
    assert read(book("Donor")).rows.pounds.sum() == 10


@pytest.mark.parametrize(
    "text",
    [
        "Agency,Households,Neighbors served,New neighbors | A,3,10,2",
        "Agency,Unique Individuals,Individuals under 18 | A,10,4",
        "Agency,People,Unduplicated People | A,10,10",
        "Agency,People,New Clients,Unduplicated Households | A,10,2,4",
    ],
)
def test_the_one_column_of_all_people_is_read(text):
    assert read(table(text), "census").rows.people.tolist() == [10]


def test_two_counts_of_people_that_differ_are_refused_and_the_cure_works():
    text = table("Agency,Clients Served,Distinct Clients | A,40,10")
    assert cured(text, "census").rows.people.tolist() == [10]


def test_a_census_with_a_column_for_each_month_must_say_that_it_counts_people():
    inbox, body = Inbox(), "Agency,Dec-23,Jan-24 | Hill,9, | Dale,2,5 | Total,11,5"
    rows = inbox.read(f"Individuals by month | {body}", "census").rows
    assert rows[["agency_id", "period", "people"]].to_numpy().tolist() == [
        ["Hill", date(2023, 12, 1), 9],
        ["Dale", date(2023, 12, 1), 2],
        ["Dale", date(2024, 1, 1), 5],
    ]
    assert "no column for people" in refusal(table(body), "census")
    assert "no column for people" in inbox.refusal(f"Pounds handed out | {body}", "census")


def test_an_agency_that_answered_a_form_twice_is_not_doubled_and_namesakes_are_read():
    text = table("ID,Site,People,County | 1,St Luke,9,Ashe | 2,Dale,5,Ashe | 3,ST. LUKE,70,Ashe")
    assert '"ST. LUKE" is also in row 2' in refusal(text, "census")
    assert len(cured(text, "census").rows) == 3
    assert len(read(text.replace("70,Ashe", "70,Wake"), "census").rows) == 3


def test_a_preview_shows_the_columns_of_a_file_that_cannot_be_read():
    text = table(f"Bericht | Tag;Menge;Menge;Art;Beleg | {A};10;1;ein;50412 | {B};7;2;aus;50977")
    preview = preview_file(text.encode(), "a.csv", "donations", ReadOptions())
    assert (preview.header_row, "no column for pounds" in preview.refusal) == (2, True)
    assert [(c.setting, c.used_as, c.may_be_figure, c.values) for c in preview.columns] == [
        ("Tag", "date", False, {}),
        ("column B", None, True, {}),
        ("column C", None, True, {}),
        ("Art", None, False, {"ein": 1, "aus": 1}),
        ("Beleg", None, False, {}),
    ]
    assert preview.columns[1].samples == ("10", "7")
