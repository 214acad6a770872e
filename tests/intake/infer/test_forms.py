"""Tables that give their dates or figures in another form than one column for each."""

import pytest
from savers import cured, read, refusal, table


def receipts(text, name="a.csv", **options):
    rows = read(table(text), name=name, **options).rows
    return [(f"{row.date:%Y-%m-%d}", row.pounds) for row in rows.itertuples()]


def test_a_column_for_each_category_gives_a_receipt_for_each():
    wide = (
        "Date,Donor,Lbs of Bread,Frozen_kg,Other lbs | 2024-03-04,Ash,10,-,2 | 2024-03-05,Elm,0,1, "
    )
    rows = read(table(f"{wide} | Total,,10,1,2")).rows
    assert rows[["row_number", "part", "category", "pounds", "donor"]].to_numpy().tolist() == [
        [2, 0, "Bread", 10, "Ash"],
        [2, 2, "Other", 2, "Ash"],
        [3, 1, "Frozen", 2.204623, "Elm"],
    ]
    assert 'row 3, column "Frozen_kg": "l"' in refusal(table(wide.replace(",1,", ",l,")))


def test_categories_take_their_unit_from_the_title():
    assert receipts("Pounds rescued | Date,Produce,Dairy | 2024-03-04,10,5") == [
        ("2024-03-04", 10),
        ("2024-03-04", 5),
    ]


def test_kinds_see_the_categories_behind_a_total_only_if_they_are_all_of_it():
    text = table("Date,Produce (lbs),Dairy (lbs),Total (lbs) | 2024-03-04,10,5,15")
    assert read(text).rows.pounds.tolist() == [15]
    assert read(text, by_kind=True).rows.category.tolist() == ["Produce", "Dairy"]
    assert read(text.replace(",15", ",99"), by_kind=True).rows.pounds.tolist() == [99]


@pytest.mark.parametrize(
    ("text", "name", "days"),
    [
        (
            "Store,Dec-23,Jan-24,Total lbs | Ash,10,5,15 | Total,10,5,15",
            "a",
            "2023-12-01 2024-01-01",
        ),
        ("Store,Dec (lbs),Jan (lbs),Feb (lbs) | Ash,10,5,0", "2023-24", "2023-12-01 2024-01-01"),
        ("Gifts in 2024 | Donor,March,April | Ash,10, | Elm,,5", "a", "2024-03-01 2024-04-01"),
        ("Donor,3/1/2024,4/1/2024 | Ash,10,5", "a", "2024-03-01 2024-04-01"),
        ("Donor,2024-03-08,2024-03-15 | Ash,10,5", "a", "2024-03-08 2024-03-15"),
        ("Year,Month,Lbs | 2023,Dec,10 | 2024,1,5", "a", "2023-12-01 2024-01-01"),
        ("Year,Month,Day,Lbs | 2023,Dec,9,10 | 2024,1,31,5", "a", "2023-12-09 2024-01-31"),
        ("Period,Lbs | Mar-24,10 | Apr-24,5", "a", "2024-03-01 2024-04-01"),
        ("Date,Lbs | March 2024,10 | 04/2024,5", "a", "2024-03-01 2024-04-01"),
        ("Month,Lbs | October,10 | February,5", "FY24", "2023-10-01 2024-02-01"),
        ("Date,Lbs | 2/29,10 | 3/15,5", "log 2024", "2024-02-29 2024-03-15"),
        ("Date,Lbs | 3/4,10 | 5/4,5", "April 2024", "2024-04-03 2024-04-05"),
        ("Date,Lbs | Dec 30,10 | Jan 2nd,5", "2024-01", "2023-12-30 2024-01-02"),
        ("Date,Lbs | 4-Mar,10 | 9-Mar,5", "2022/march", "2022-03-04 2022-03-09"),
        ("Day,Lbs | 4,10 | 19,5", "March 2024", "2024-03-04 2024-03-19"),
    ],
)
def test_a_receipt_falls_in_its_month(text, name, days):
    assert receipts(text, f"{name}.csv") == list(zip(days.split(), [10, 5], strict=True))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Date,Lbs | 4-Mar,10", "march"),
        ("Date,Lbs | 30-Dec,10 | 2-Jan,5", "2024"),
        ("Date,Lbs | 4-Jul,10 | 4-Dec,5", "export 2025-01-05"),
        ("Month,Lbs | October,10", "FY2024"),
        ("Donor,Nov,Dec,Jan | Ash,1,2,3", "2024"),
    ],
)
def test_a_year_is_never_guessed(text, name):
    assert "no year that the file settles" in refusal(table(text), name=f"{name}.csv")


def test_a_month_among_days_is_no_date():
    assert "row 3" in refusal(table("Date,Lbs | 2024-03-04,10 | March 2024,10 | 2024-04-04,7"))


@pytest.mark.parametrize(
    "groups",
    [
        "Kids served,Adults served,Older adults",
        "Age 0-17,Age 18-59,60+",
        "Children (under 18),Adults (18-64),Seniors (65 and over)",
    ],
)
def test_age_groups_add_up_to_the_people(groups):
    text = table(f"Site,Households,{groups} | Hill,9,10,20,5 | Dale,4,,7,- | Total,13,10,27,5")
    assert read(text, "census").rows.people.tolist() == [35, 7]
    assert '"-20" is not a number of people' in refusal(text.replace("20", "-20"), "census")


@pytest.mark.parametrize(
    "groups", ["Children,Seniors", "Age 0-17,Age 5-59", "Households with children,Adults"]
)
def test_groups_that_are_not_everyone_once_are_added_only_on_request(groups):
    text = table(f"Site,{groups} | Hill,10,20")
    assert cured(text, "census", which=1).rows.people.tolist() == [30]


def test_a_stated_total_beats_its_age_groups():
    assert read(table("Site,Children,Adults,People | A,1,2,9"), "census").rows.people[0] == 9
