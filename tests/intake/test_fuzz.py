"""Whatever a file holds, reading it gives rows or a refusal. Seeded."""

import random
import re
from contextlib import suppress
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from savers import as_text, as_xlsx, read, rewritten

from foodbank.errors import DataError
from foodbank.intake.values.dates import read_day
from foodbank.intake.values.months import YEARS, months_named, read_month
from foodbank.intake.values.numbers import read_number
from foodbank.intake.values.years import years_of

pytestmark = pytest.mark.filterwarnings("error")

FORMS = {
    "donations": [
        "Date,Weight", "Date,Lbs,Oz", "Month,Kg", "Year,Month,Day,Lbs", "Donor,Jan 2024,Feb",
        "Date,Cases,Lbs per case", "Date,Produce lbs,Dairy kg", "Timestamp,Gross Weight,Tare",
        "Day,Qty,Weight,Total Weight", "Who,What",
    ],
    "census": [
        "Agency,People", "_id,Site,Month,Demand", "Id,Children,Adults", "Year,Month,Site,People",
    ],
}  # fmt: skip
MORE = "Donor,Category,Status,Unit,Net,Receipt No,Pickup date,Void,Active,Capacity,Week,Use By,"
DAYS = ["2024-03-01", "2024-03-20", "1/2/24", "13/3/2024", "4-Mar", "March", "2024-03", "45000"]
FIGURES = ["1", "2", "3", "6", "0", "-3", "1.5", "2024"]
WORDS = ["A", "a", "B", "A Total", "Total", "All", "Max", "kg", "Void", "Closed", "Yes", "out"]
ODD = [
    "",
    "",
    "-",
    "1,200",
    "1,5",
    "9e99",
    "3 kg",
    "2 tons",
    "#N/A",
    "in kg",
    "٣",
    "²",
    "FY24",
    "{}",
]
NAMES = ["a.csv", "2024.csv", "March 2024.csv", "2023-24/x.csv", "FY99.csv", "jan feb 2024.csv"]
PIECES = st.sampled_from(
    [*"0129-/.,: ()e+T'#", "2024", "00", "mar", "kg", "lb", "oz", "fy", "٣", "²"]
)


def some_rows(pick, kind):
    header = pick.choice(FORMS[kind]).split(",") + pick.sample(MORE.split(","), pick.randrange(4))

    def cell(name):
        usual = (
            FIGURES
            if re.search(
                "Weight|[Ll]bs|Oz|[Kk]g|Day|Year|Cases|Qty|Tare|Net|People|Demand|_id|Ch|Ad|Jan|Feb|Cap",
                name,
            )
            else WORDS
        )
        usual = (
            DAYS[: pick.choice([2, 2, 8])] if re.search("[Dd]ate|Month|Time|Use", name) else usual
        )
        return pick.choice(usual if pick.random() < 0.85 else ODD + WORDS + DAYS)

    rows = [[cell(name) for name in header] for _ in range(pick.randrange(7))]
    return [[pick.choice(ODD)]] * pick.randrange(2) + [header, *rows]


def assert_rows_or_refusal(data, kind, name="a.csv", **options):
    with suppress(DataError):
        reading = read(data, kind, name, **options)
        rows = reading.rows
        assert reading.account
        if kind == "donations":
            assert np.isfinite(rows.pounds).all()
            assert rows.date.dt.year.isin(YEARS).all()
            assert not rows.duplicated(["sheet", "row_number", "part"]).any()
        else:
            assert (rows.people.fillna(rows.demand_lb) >= 0).all()
            assert not rows.duplicated(["period", "agency_id"]).any()
        return True
    return False


def any_file_is_read(seed):
    pick = random.Random(seed)
    kind = pick.choice([*FORMS, "donations"])
    data = as_text(some_rows(pick, kind), pick.choice(",,;"))
    if pick.random() < 0.15:
        sheets = {
            name: some_rows(pick, kind) for name in pick.sample(["Log", "Out", "Mar", "Summary"], 2)
        }
        data = as_xlsx(sheets, strings_to_numbers=True)
    options = {"skip_bad_rows": pick.random() < 0.6, "by_kind": pick.random() < 0.3}
    return assert_rows_or_refusal(data, kind, pick.choice(NAMES), **options)


def test_any_table_of_any_form_gives_rows_or_a_refusal():
    assert 30 < sum(map(any_file_is_read, range(250))) < 220


def test_a_workbook_with_damaged_xml_gives_rows_or_a_refusal():
    book = as_xlsx([["date", "pounds"], [date(2024, 3, 20), 5], [date(2024, 3, 21), "=1+1"]])
    pick = random.Random(0)

    def damage(xml):
        at = pick.randrange(len(xml))
        noise = pick.choice(["", "99999", '"', "<", "ZZ"])
        return (
            xml[:at] + noise + xml[at + pick.randrange(9) :]
            if "<sheet" in xml and pick.random() < 0.6
            else xml
        )

    books = [rewritten(book, damage) for _ in range(60)]
    assert sum(assert_rows_or_refusal(each, "donations", skip_bad_rows=True) for each in books)


@given(st.lists(PIECES, max_size=9).map("".join) | st.text(max_size=12))
def test_any_text_is_a_value_or_none(words):
    assert not np.isinf(read_number(words)[:2]).any()
    assert all(day is None or day.year in YEARS for day in read_day(words).values())
    for year, month in filter(None, [read_month(words), *months_named(words)]):
        assert 1 <= month <= 12
        assert year is None or year in YEARS
    assert set(years_of([11, 1], words)) in (set(), {11, 1})


@given(
    st.integers(2013, 2098), st.integers(4, 10), st.sampled_from(["{}-{}", "FY {}/{}", "{}_20{}"])
)
def test_a_whole_fiscal_year_reads_back_equal(year, start, form):
    months = [(start + step - 1) % 12 + 1 for step in range(12)]
    years = years_of(months, form.format(year, (year + 1) % 100))
    assert years == {month: year + (month < start) for month in months}
