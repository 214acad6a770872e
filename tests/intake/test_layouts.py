"""A layout is guessed once. Later files with its headers are read by it, or refused."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from savers import Inbox, as_text, as_xlsx, read, table

from foodbank.errors import DataError
from foodbank.intake.layout import Layout

A, B, C = "2024-03-04", "2024-03-11", "2024-03-18"
KG = 1 / 0.45359237


@pytest.fixture
def inbox():
    return Inbox()


def test_a_layout_comes_back_from_json_and_describes_itself():
    text = f"Gifts in kg | Date,Gross,Weight,Tare,Status | 15/03/2024,9,7.5,1.5,OK | {B},3,2,1,Void"
    (layout,) = read(table(text)).layouts
    assert Layout.from_json(layout.to_json()) == layout
    assert layout.describe() == [
        "The header was found in row 2.",
        'date is read from "Date".',
        'pounds is read from "Weight".',
        '"Weight" is in kg.',
        "Dates are day first.",
        'The decimal mark is ".".',
        'Rows whose "Status" is Void are left out.',
    ]


def test_the_key_is_the_type_and_the_set_of_headers():
    def key(header, kind="donations"):
        cells = {"Date": A, "Agency": "Hill"}
        row = ",".join(cells.get(name, "5") for name in header.split(","))
        return read(table(f"{header} | {row}"), kind).layouts[0].key

    assert key("Date,Lbs,Agency") == key("Agency,LBS,Date")
    assert key("Agency,Jan 2024,Feb 2024") == key("Agency,Mar 2025,Apr 2025,May 2025")
    assert key("Date,Lbs,Agency") not in (key("Date,Lbs"), key("Date,Lbs,Agency", "shipments"))


def test_a_later_file_is_read_by_the_layout_in_any_order_of_columns(inbox):
    inbox.pounds(f"Date,Day lbs,Pounds | {A},10,10 | {B},25,35")
    later = f"Printed today | Pounds,Date,Day lbs | 42,{C},7"
    assert inbox.pounds(later) == [7]
    assert read(table(later)).rows.pounds.tolist() == [42]


@pytest.mark.parametrize("separator", ",;\t|")
def test_a_later_file_is_read_by_the_layout_whatever_its_separator(inbox, separator):
    inbox.pounds(f"Date,Day lbs,Pounds | {A},10,10 | {B},25,35")
    later = as_text([["Date", "Day lbs", "Pounds"], [C, "7", "42"]], separator)
    assert inbox.pounds(later) == [7]
    assert len(inbox.stored) == 1


def test_evidence_against_the_weight_column_is_a_refusal_and_a_setting_settles_it(inbox):
    assert inbox.pounds(f"Date,Day lbs,Pounds | {A},10,10") == [10]
    later = f"Date,Day lbs,Pounds | {B},25,25 | {C},7,32"
    said = inbox.refusal(later)
    assert 'were read with "Pounds" as pounds' in said
    assert 'pounds = "Day lbs"' in said
    assert "foodbank map a.csv --kind donations" in said
    assert inbox.pounds(later, columns={"pounds": ["Day lbs"]}) == [25, 7]


@pytest.mark.parametrize(
    ("header", "first", "later", "expected"),
    [
        ("Qty,Weight,Line Lbs", "1,20,20", "3,20,60", 60),
        ("Gross Weight,Tare", "50,", "50,5", 45),
        ("Lbs,Oz", "5,", "5,8", 5.5),
        ("Weight,Unit", "5,", "5,kg", 5 * KG),
        ("Gross Weight,Net Weight", "5,5", "9,7", 7),
    ],
)
def test_a_first_file_that_shows_little_does_not_spoil_the_next(
    inbox, header, first, later, expected
):
    inbox.pounds(f"Date,{header} | {A},{first}")
    assert inbox.pounds(f"Date,{header} | {B},{later}") == pytest.approx([expected])


def test_ounces_that_turn_out_to_repeat_the_pounds_are_never_added(inbox):
    inbox.pounds(f"Date,Lbs,Oz | {A},5,")
    assert '"Lbs" plus "Oz"' in inbox.refusal(f"Date,Lbs,Oz | {B},5,80")


def test_a_table_with_no_rows_binds_no_later_file():
    assert read("Date,Weight,Tare\n").layouts == ()


def test_a_setting_beats_the_stored_layout_and_leaves_it_for_other_files(inbox):
    text = f"Date,Weight,Mass,Who | {A},10,70,Ash"
    assert inbox.pounds(text) == [10]
    assert inbox.pounds(text, columns={"pounds": ["Mass"]}) == [70]
    assert inbox.pounds(text, unit="kg") == pytest.approx([10 * KG])
    assert inbox.pounds(text) == [10]


def test_mapping_a_donor_does_not_reopen_the_choice_of_the_weight(inbox):
    inbox.pounds(f"Date,Day lbs,Pounds,Who | {A},10,10,Ash | {B},25,35,Elm")
    rows = inbox.read(f"Date,Day lbs,Pounds,Who | {C},7,42,Oak", columns={"donor": ["Who"]}).rows
    assert rows[["pounds", "donor"]].to_numpy().tolist() == [[7, "Oak"]]


def test_a_proved_date_order_settles_later_files_and_their_own_proof_still_counts(inbox):
    unclear = "Date,Lbs | 03/04/2024,5"
    assert "day first or month first" in inbox.refusal(unclear)
    inbox.read("Date,Lbs | 25/03/2024,5")
    assert inbox.read(unclear).rows.date[0].month == 4
    assert inbox.read(unclear, date_order="mdy").rows.date[0].month == 3
    other = inbox.read("Date,Lbs | 05/25/2024,5")
    assert other.rows.date[0].month == 5
    assert 'earlier files with these headers in "dmy"' in other.warnings[0]


def test_a_proved_decimal_mark_settles_later_files(inbox):
    unclear = f"Date;Lbs | {B};1.200"
    assert "decimal_mark" in inbox.refusal(unclear)
    inbox.read(f"Date;Lbs | {A};12,5")
    assert inbox.pounds(unclear) == [1200]


@pytest.mark.parametrize(("first", "later"), [("Weights in kg", "Log"), ("Log", "Weights in kg")])
def test_a_title_that_changes_the_unit_is_a_refusal(inbox, first, later):
    inbox.read(f"{first} | Date,Weight | {A},10")
    assert 'unit = "kg"' in inbox.refusal(f"{later} | Date,Weight | {B},10")


def test_a_status_is_treated_the_same_in_every_file(inbox):
    assert inbox.pounds(f"Date,Lbs,Gate | {A},1,Complete | {A},9,Rejected") == [1]
    assert inbox.pounds(f"Date,Lbs,Gate | {B},2, | {B},9,Rejected | {B},8,Declined") == [2]
    assert inbox.pounds(f"Date,Lbs,Why | {A},9,Rejected") == [9]
    assert '"Rejected"' in inbox.refusal(f"Date,Lbs,Why | {B},1,Complete | {B},9,Rejected")


def test_a_new_status_is_doubted_beside_those_of_earlier_files(inbox):
    inbox.read(f"Date,Lbs,Status | {A},1,Posted")
    assert '"Storno"' in inbox.refusal(f"Date,Lbs,Status | {B},9,Storno")


def test_a_file_that_was_read_once_is_read_again_after_the_layout_has_grown(inbox):
    first = f"Date,Lbs,Status | {A},1,A7"
    inbox.read(first)
    inbox.read(f"Date,Lbs,Status | {B},2,Posted")
    assert inbox.pounds(first) == [1]


def test_a_summary_sheet_stays_left_when_it_no_longer_adds_up(inbox):
    def book(total):
        log = [["Date", "Donor", "Lbs"], [A, "Ash", 10], [B, "Elm", 5]]
        return as_xlsx({"Log": log, "By day": [["Date", "Lbs"], [A, total]]})

    inbox.read(book(15))
    reading = inbox.read(book(14))
    assert reading.rows.pounds.sum() == 15
    assert 'Sheet "By day" was not read' in reading.warnings[0]


def test_the_sign_of_shipments_holds_for_later_files(inbox):
    header = "Date,Agency,Weight"
    inbox.read(f"{header} | {A},Hill,-100", "shipments")
    reading = inbox.read(f"{header} | {B},Hill,-100 | {B},Dale,90", "shipments")
    assert reading.rows.pounds.tolist() == [100, -90]
    assert "count as returns" in reading.warnings[0]
    assert "wrote shipments as negative" in inbox.refusal(f"{header} | {C},Hill,70", "shipments")


def test_an_id_that_turns_out_to_count_the_rows_is_a_refusal(inbox):
    header = "ID,Month,Site,People"
    inbox.read(f"{header} | 1,2024-01,Ash,9 | 2,2024-01,Elm,9", "census")
    later = f"{header} | 1,2024-02,Ash,9 | 2,2024-02,Elm,9 | 3,2024-03,Elm,9 | 4,2024-03,Ash,9"
    assert 'agency_id = "no column"' in inbox.refusal(later, "census")
    rows = inbox.read(later, "census", columns={"agency_id": ["no column"]}).rows
    assert set(rows.agency_id) == {"Ash", "Elm"}


# Each way makes a row's three figures from a count, a weight and the sum of the weights so far.
WAYS = [
    lambda n, lb, so_far: (n, lb, n * lb),
    lambda n, lb, so_far: (n, lb, n * lb + (lb % 4 == 0)),
    lambda n, lb, so_far: (1, lb, lb),
    lambda n, lb, so_far: (n, so_far, lb),
    lambda n, lb, so_far: (n, lb + n, lb),
    lambda n, lb, so_far: (n, lb, 7 * n + 1000),
    lambda n, lb, so_far: ("", lb, ""),
]
FIGURE_HEADERS = [
    ("Qty", "Weight", "Line Lbs"),
    ("Tare", "Gross Weight", "Food"),
    ("Boxes", "Pounds", "Day lbs"),
    ("Oz", "Lbs", "Load kg"),
    ("Pallet wt", "Weight", "Actual Weight"),
]
WORDS = ["", "Posted", "Complete", "Rejected", "Void", "Declined", "A7"]
ROWS = st.lists(
    st.tuples(st.integers(2, 9), st.integers(10, 400), st.sampled_from(WORDS)),
    min_size=1,
    max_size=4,
)


@settings(max_examples=120)
@given(
    st.sampled_from(FIGURE_HEADERS),
    st.sampled_from(["Status", "Gate", "Type"]),
    st.lists(
        st.tuples(st.sampled_from(WAYS), ROWS, st.permutations(range(5))), min_size=2, max_size=3
    ),
)
def test_files_with_the_same_headers_are_read_by_the_same_columns_and_row_rules(
    figure_headers, word_header, files
):
    inbox, columns, counts = Inbox(), set(), {}
    for way, rows, order in files:
        grid, so_far = [["Date", *figure_headers, word_header]], 0
        for day, (n, lb, word) in enumerate(rows, start=1):
            so_far += lb
            grid.append([f"2024-03-{day:02}", *way(n, lb, so_far), word])
        try:
            reading = inbox.read(as_text([[row[at] for at in order] for row in grid]))
        except DataError:
            continue
        columns.add(frozenset(reading.columns.items()))
        weight = grid[0].index(reading.columns["pounds"].split(", ")[0])
        for number, row in enumerate(grid[1:], start=2):
            if row[weight] != "":
                counts.setdefault(row[-1], set()).add(number in reading.rows.row_number.tolist())
    assert len(columns) <= 1
    assert [word for word, outcomes in counts.items() if len(outcomes) > 1] == []
