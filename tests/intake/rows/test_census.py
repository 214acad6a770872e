"""Which rows of a census are agencies, which agency each is, and for which month."""

import pytest
from savers import as_xlsx, cured, read, refusal, table, with_settings


def census(text, name="a.csv"):
    return read(table(text), "census", name)


@pytest.mark.parametrize(
    "text",
    [
        "Agency,People,Active? | A,10,Y | X,99,N | B,20,Y",
        "Agency,People,Still serving? | A,10,Yes | X,99,No | B,20,Yes",
        "Agency,People,Closed | A,10, | X,,yes | B,20,",
        "Agency,People,Partner Standing | A,10,Good standing | X,9,Suspended | B,20,Probation",
        "Agency,People,Membership | A,10,Current | X,9,Former | B,20,Current",
        "Agency,People | A,10 | B,20 | All counties,30",
        "Agency,People | Network-wide,30 | A,10 | B,20",
        "Id,Agency,People | A,Hill,10 | B,Dale,20 | ,Tidewater,30",
        "Agency,People | A,10 | B,20 | Max,20 | Count,2 | Sum,30",
        "Agency,People,Capacity | ,-,(lb) | A,10,5 | B,20,5",
        # Innocent twins
        "Agency,People,Status | A,10,Active | B,20,Active",
        "Agency,People,Pantry type | A,10,Open | B,20,Closed",
        "Agency,People,Monday | A,10,9-5 | B,20,Closed",
        "Agency,People,TEFAP status | A,10,Active | B,20,Inactive",
    ],
)
def test_only_open_agencies_are_read(text):
    assert census(text).rows.agency_id.tolist() == ["A", "B"]


@pytest.mark.parametrize(
    "text",
    [
        "Id,Name,People | SUM-01,Summit,10 | AVG 7,Avenue,20 | MAX,Maxwell,30",
        "Agency No,People | COUNT9,10 | MAX,20 | Mean-12,30",
        "Agency,People | Hill,10 | Dale,20 | All Saints,30",
        "Id,Name,People | 01,Hill,10 | 1,Dale,20 | 001,Moor,30",
        "Id,Name,People | 1,Pantry,10 | 2,Pantry,20 | 3,Moor,30",
    ],
)
def test_an_agency_that_looks_like_something_else_is_read(text):
    rows = census(text).rows
    assert rows.people.tolist() == [10, 20, 30]
    assert rows.agency_id.tolist() == [row.split(",")[0] for row in text.split(" | ")[1:]]


@pytest.mark.parametrize(
    ("text", "named", "people"),
    [
        ("Agency,People,Status | A,10,Active | B,20,Ruht", "Ruht", [10]),
        ("Agency,People,Notes | A,10, | B,20,closed", "Notes", [10]),
        ("Agency,People,End Date | A,10, | B,20,2023-05-01", "End Date", [10]),
        ("Agency,People,Active | A,10,x | B,20,", "Active", [10]),
        ("Agency,People,Date closed | A,10, | B,20,2023-05-01", "Date closed", [10]),
        ("Agency,People | A,11 | B,23 | C,5 | Virginia,39", "Virginia", [11, 23, 5]),
        ("Agency,People | A,11 | B,2 | East,13 | C,5 | D,9 | West,14", "West", [11, 2, 5, 9]),
    ],
)
def test_a_doubt_is_refused_by_name_and_its_cure_works(text, named, people):
    assert named in refusal(table(text), "census")
    assert cured(table(text), "census").rows.people.tolist() == people


def test_an_agency_said_to_be_closed_in_passing_is_a_warning():
    assert "Row 3" in census("Agency,People | A,10 | B (CLOSED),20").warnings[0]
    assert census("Agency,People,Notes | A,10,closed Mondays | B,20,").warnings == []


def test_round_figures_that_happen_to_add_up_are_only_a_warning():
    reading = census("Agency,People | A,100 | B,200 | C,300 | D,600")
    assert (len(reading.rows), len(reading.warnings)) == (4, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Agency,Wk,People | A,1,20 | A,2,20",
        "Agency,Served on,People | A,3/8/2024,20 | A,3/15/2024,25",
        "Agency,Period,People | A,2024-03-08,20 | A,2024-03-15,20",
    ],
)
def test_a_census_by_week_is_refused_naming_its_column(text):
    said = refusal(table(text), "census", "2024-03.csv")
    assert f'column "{text.split(",")[1]}": an agency has several rows in one month' in said


@pytest.mark.parametrize("twin", ["0042,Hill | 42,HILL", "a1,St. Mary's | A1,St Marys"])
def test_a_retyped_agency_is_never_doubled(twin):
    first, second = twin.split(" | ")
    text = f"Id,Name,People | {first},10 | {second},10"
    assert census(text).rows.agency_id.tolist() == [first.split(",")[0]]
    assert "also in row 2" in refusal(table(f"{text}0"), "census")


@pytest.mark.parametrize(
    ("ids", "expected"),
    [("1 2 3 4", "Ash Elm Elm Ash"), ("1 2 1 2", "Ash Elm Elm Ash"), ("1 2 2 1", "1 2 2 1")],
)
def test_an_id_that_only_counts_the_rows_gives_way_to_the_name(ids, expected):
    rows = zip(ids.split(), ["02,Ash", "02,Elm", "03,Elm", "03,Ash"], strict=True)
    text = " | ".join(["ID,Month,Site,People", *(f"{n},2024-{row},9" for n, row in rows)])
    assert census(text).rows.agency_id.tolist() == expected.split()


@pytest.mark.parametrize(
    ("months", "name", "expected"),
    [
        ("Jul Dec Jan Jun", "FY 2023-2024", "2023-07 2023-12 2024-01 2024-06"),
        ("Oct Feb Sep", "stats_2023_24", "2023-10 2024-02 2024-09"),
        ("Mar Dec Aug", "2023-24", "2024-03 2023-12 2023-08"),
        ("Nov Dec Jan", "FY24", "2023-11 2023-12 2024-01"),
        ("Apr Dec Feb Jan", "2024", "2024-04 2024-12 2024-02 2024-01"),
        ("Mar Feb Jan", "2024", "2024-03 2024-02 2024-01"),
        ("1/3/2024 1/4/2024", "a", "2024-03 2024-04"),
        ("12/1/23 1/1/24", "a", "2023-12 2024-01"),
        ("Nov Dec Jan", "2024", None),
        ("Jul Aug", "2023-24", None),
    ],
)
def test_a_month_falls_in_its_own_year(months, name, expected):
    text = " | ".join(["Month,Site,People", *(f"{month},A,9" for month in months.split())])
    if expected:
        periods = census(text, f"{name}.csv").rows.period
        assert [f"{period:%Y-%m}" for period in periods] == expected.split()
    else:
        assert "no year that the file settles" in refusal(table(text), "census", f"{name}.csv")


def test_a_fiscal_year_holds_in_a_column_and_over_sheets():
    by_column = census("Fiscal Year,Month,Site,People | 2024,Nov,A,9 | 2024,Jan,A,9").rows
    sheet = [["Site", "People"], ["A", 9]]
    by_sheet = read(as_xlsx({"Nov": sheet, "Jan": sheet}), "census", "2023-24.xlsx").rows
    for rows in (by_column, by_sheet):
        assert [str(period) for period in rows.period] == ["2023-11-01", "2024-01-01"]


def test_the_row_filter_keeps_or_excludes_agencies():
    text = table("Agency,People,Type | A,10,Pantry | B,,School | C,5,Kitchen")
    for rule, names in (('"pantry"', ["A"]), ('{ not = "School" }', ["A", "C"])):
        reading = with_settings(f"row_filter.Type = {rule}", text, "census")
        assert reading.rows.agency_id.tolist() == names


def test_a_filter_meant_for_a_ledger_does_not_refuse_a_census():
    reading = with_settings('row_filter.Type = "Purchase"', "Site,People,Type\nA,1,x\n", "census")
    assert len(reading.rows) == 1
    assert "keeps no row" in reading.warnings[0]
