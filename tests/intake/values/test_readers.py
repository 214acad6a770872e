"""Seeded properties of the number, date and header readers."""

from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from savers import as_text, as_xls, as_xlsx

from foodbank.errors import DataError
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.infer.headers import column_for
from foodbank.intake.options import ReadOptions
from foodbank.intake.read import read_file
from foodbank.intake.values.dates import read_date
from foodbank.intake.values.numbers import read_number

KINDS = list(FILE_TYPES)
SPELLINGS = {
    "date": ["Posting Date", "Date Received", "Received"],
    "pounds": [
        "Weight",
        "Total weight",
        "Weight (lbs)",
        "Total_Wt_Kg",
        "Gross Weight",
        "TOTAL LBS",
    ],
    "agency_id": ["Agency No.", "AgencyRef", "Program No"],
    "agency_name": ["Agency Name", "Site Name", "Locality"],
    "people": ["Individuals Served", "Total Individuals", "Total Clients", "People Served"],
    "distributed_lb": ["Pounds of Food Distributed"],
    "period": ["Month"],
}
DATE_FORMS = {
    "ymd": ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%y-%m-%d", "%d %b %Y", "%A, %B %d, %Y", "%d-%b-%y"],
    "mdy": ["%m/%d/%Y", "%m-%d-%y"],
    "dmy": ["%d/%m/%Y", "%d.%m.%Y", "%d.%m.%y"],
}
TIMES = ["", " 23:59", "T23:59:59Z", " 11:30 PM", "T00:10:00+09:00", " 23:00:00.000 EST"]
TABLE = [["date", "pounds", "agency", "people"], *([[date(2024, 3, 20), 12.5, "A", 3]] * 3)]


@given(
    st.integers(-(10**11), 10**11),
    st.sampled_from([".", ".,", ". ", ".'", ",", ",.", ",\u00a0"]),
    st.sampled_from(["-{}", "({})", "{}-", "−{}"]),
    st.sampled_from(["", " lb", "lbs.", " Pounds", " kg"]),
)
def test_a_written_number_reads_back_equal(hundredths, marks, negative, unit):
    written = f"{abs(hundredths) / 100:_.2f}".replace(".", marks[0]).replace("_", marks[1:])
    number = read_number((negative if hundredths < 0 else "{}").format(written) + unit)
    assert number.under(marks[0]) == hundredths / 100
    assert (number.unit == "kg") == (unit == " kg")


@pytest.mark.parametrize("cell", ["8OO", "1,2,3", "12 cs", "5-10", "1/2", "nan", "inf", "2²", "$5"])
def test_what_only_looks_like_a_number_is_none(cell):
    assert str(read_number(cell)[:2]) == "(nan, nan)"


@given(
    st.dates(date(1990, 1, 1), date(2069, 12, 31)),
    st.sampled_from([(order, form) for order, forms in DATE_FORMS.items() for form in forms]),
    st.sampled_from(TIMES),
)
def test_a_written_date_reads_back_equal(day, written, time):
    order, form = written
    assert read_date(day.strftime(form) + time)[order] == day


@given(
    st.sampled_from([(name, each) for name, known in SPELLINGS.items() for each in known]),
    st.sampled_from([str, str.upper, str.lower, str.title]),
    st.sampled_from([" ", "", "_", "-", "\n", "  ", "."]),
    st.sampled_from(["{}", " {} ", "{}:", "{}*", "[{}]"]),
)
def test_a_header_is_known_in_any_case_spacing_or_punctuation(spelling, case, space, frame):
    name, header = spelling
    kind = "donations" if name in ("date", "pounds") else "census"
    assert column_for(frame.format(case(header).replace(" ", space)), FILE_TYPES[kind]) == name


@pytest.mark.parametrize("header", ["Unit weight", "Households Served", "Lbs per case"])
def test_a_header_that_means_something_else_is_no_match(header):
    assert {column_for(header, file_type) for file_type in FILE_TYPES.values()} == {None}


def assert_result_or_our_error(data, kind):
    with suppress(DataError):
        rows = read_file(data, "a.csv", kind, ReadOptions()).rows
        assert rows["agency_id" if kind == "census" else "pounds"].notna().all()


@given(st.binary(), st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04"]), st.sampled_from(KINDS))
def test_arbitrary_bytes_give_a_result_or_our_own_error(data, mark, kind):
    assert_result_or_our_error(mark + data, kind)


@given(
    st.sampled_from([save(TABLE) for save in (as_text, as_xlsx, as_xls)]),
    st.floats(0, 1),
    st.binary(min_size=1, max_size=6),
    st.sampled_from(KINDS),
)
def test_a_damaged_file_gives_a_result_or_our_own_error(data, where, noise, kind):
    at = int(where * len(data))
    assert_result_or_our_error(data[:at] + noise + data[at + len(noise) :], kind)


DATES = ["2024-03-01", "1/2/24", "13/3/2024", "3/14/2024", "24/03/31", "March", "45000"]
FIGURES = ["1,200", "1.200", "1,5", "1.5", "-3", "3", "6", "3 kg"]
CELLS = st.text(max_size=8) | st.sampled_from(["", "Total", *DATES, *FIGURES])


@given(st.lists(st.lists(CELLS, max_size=5), max_size=5), st.sampled_from(KINDS))
def test_arbitrary_cells_give_a_result_or_our_own_error(rows, kind):
    third = {"donations": "donor", "shipments": "agency"}.get(kind, "item")
    header = ["month", "people", "agency"] if kind == "census" else ["date", "pounds", third]
    assert_result_or_our_error(as_text([header, *rows]), kind)
