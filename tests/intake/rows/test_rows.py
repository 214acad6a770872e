"""What each kind of row, sheet and file comes to."""

from datetime import date

import pytest
from savers import as_xlsx, read, refusal

from foodbank.intake import inbox
from foodbank.intake.formats import workbooks
from foodbank.intake.rows import agency_lists

TWO = "date,pounds,donor\n2024-03-01,10,A\n2024-03-02,20,B\n"
LEDGER = "Posting Date,Weight,Entry Type\n2024-03-01,90,Purchase\n2024-03-02,-80,Sale\n"
SHEET = [["date", "pounds"], [date(2024, 3, 20), 10]]


@pytest.mark.parametrize(
    ("row", "notice"),
    [
        ("Grand Total,30,", "a summary"),
        ("Mean,15,", "a summary"),
        (",30,Total", "a summary"),
        ("2024-03-31,30,Total", "a summary"),
        (",30,", "an unlabelled total of the rows above"),
        ("date,pounds,donor", "a repeated header"),
        ("2024-03-03,,C", "no weight"),
    ],
)
def test_a_row_that_is_no_receipt_is_skipped_with_a_notice(row, notice):
    reading = read(f"{TWO}{row}\n2024-03-04,0,Total Foods\n")
    assert reading.rows.pounds.tolist() == [10, 20, 0]
    assert reading.notices == [f"Skipped row 4: {notice}."]


def test_weekly_subtotals_and_their_grand_total_are_all_skipped():
    weeks = f"{TWO},30,\n2024-03-08,5,A\n2024-03-09,7,B\n,12,\n,42,\n"
    assert read(weeks).rows.pounds.sum() == 42


def test_a_total_that_does_not_add_up_is_a_warning():
    assert "total of 99 lb" in read(f"{TWO}Total,99,\n").warnings[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{TWO},31,C\n", 'row 4, column "pounds": "31" is a weight with no date'),
        (f"{TWO}2024-02-30,1,C\n", 'row 4, column "date": "2024-02-30" is not a date'),
        (f"{TWO}2024-03-03,1,200,C\n", "row 4: the row has more cells than the header"),
        (f'{TWO}2024-03-03,1,"C\n2024-03-04,2,D\n', "row 4: a quotation mark"),
        (f'{TWO}2024-03-03,1,"C\n2024-03-04,2,D"\n', "row 4: a quotation mark"),
        (f"{TWO}2024-03-03,1e20,C\n", "too large to be true"),
        (f"2024-03-03,1,C\n{TWO}", "row 1: a receipt stands above the header"),
        ("date,pounds\n13/03/2024,1\n03/14/2024,1\n", "in another order"),
        ("date;pounds\n2024-03-01;1.200\n", "decimal_mark"),
        ("date,Weight,Unit\n2024-03-01,1,tons\n", "of 2,000 lb or of 1,000 kg"),
        ("date,Unit weight\n2024-03-01,1\n", 'under [columns], pounds = "Your Header"'),
        (LEDGER, '[row_filter], "Entry Type"'),
        ("date,pounds\n2024-03-01,90\n2024-03-02,-40\n2024-03-03,-40\n", "whole ledger"),
        ("", "the file is empty"),
        ("<html><table>", "a web page"),
        (as_xlsx(SHEET)[:900], "damaged or has a password"),
        (as_xlsx([*SHEET, [date(2024, 3, 21), "#N/A"]]), "row 3"),
        (as_xlsx([*SHEET[:1], [date(2024, 4, 3), 1], ["15/03/2024", 1]]), "swapped its day"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "workbook",
)
def test_a_refusal_gives_the_file_the_place_and_the_cause(content, words):
    said = refusal(content)
    assert said.startswith("a.csv")
    assert words in said


def test_all_faults_are_listed_at_once_in_row_order():
    said = refusal("agency,people,capacity\nA,-1,x\nB,,5\nC,1,1\n", "census").splitlines()
    assert [line.partition(":")[0] for line in said[:3]] == [
        'a.csv, row 2, column "capacity"',
        'a.csv, row 2, column "people"',
        'a.csv, row 3, column "people"',
    ]


@pytest.mark.parametrize(
    ("more", "name", "setting", "month"),
    [
        ("13/04/2024,1\n", "march.csv", "mdy", 4),
        ("", "April 2024.csv", "mdy", 4),
        ("", "2024-03.csv", "dmy", 3),
        ("", "export 2024-03-31.csv", "dmy", 4),
    ],
)
def test_date_order_comes_from_values_then_the_name_then_the_setting(more, name, setting, month):
    rows = read(f"date,pounds\n03/04/2024,1\n{more}", name=name, date_order=setting).rows
    assert rows.date[0].month == month


def test_the_settings_settle_what_a_file_leaves_open():
    assert read(LEDGER, row_filter={"entry type": ["purchase"]}).rows.pounds.tolist() == [90]
    assert read("date;pounds\n2024-03-01;1.200\n", decimal_mark=",").rows.pounds[0] == 1200
    both = "date,Weight,Net Rcvd\n2024-03-01,1,2\n"
    assert read(both, columns={"pounds": ["Net Rcvd"]}).rows.pounds[0] == 2


@pytest.mark.parametrize(
    "table", ["Total_Wt_Kg\n{},10", "Weight\n{},10 kg", "Weight,Unit\n{},10,kg"]
)
def test_kilograms_become_pounds(table):
    assert read(f"date,{table.format('2024-03-01')}\n").rows.pounds[0] == 22.046226


def test_a_guessed_encoding_is_named():
    assert "Windows-1252" in read(f"{TWO}2024-03-03,1,Café\n".encode("cp1252")).notices[0]


def test_a_workbook_says_which_sheets_were_read():
    reading = read(as_xlsx({"Notes": [["hello"]], "March": SHEET, "Old": SHEET}, hidden=["Old"]))
    assert reading.rows.sheet.tolist() == ["March"]
    assert reading.notices == [
        'Read sheet "March".',
        'Did not read sheet "Notes": it has no donations table.',
        'Did not read sheet "Old": it is hidden.',
    ]


@pytest.mark.parametrize(
    ("name", "period"),
    [("2020-10.csv", date(2020, 10, 1)), ("October 2020.csv", date(2020, 10, 1)), ("a.csv", None)],
)
def test_a_census_takes_its_month_from_its_name(name, period):
    assert read("agency,people\nA,1\nA,1\n", "census", name).rows.period.tolist() == [period]


def test_lock_files_and_hidden_files_are_ignored_and_others_are_named(bank):
    for name in (
        "~$a.xlsx",
        ".DS_Store",
        ".~lock.a.csv#",
        "Thumbs.db",
        "a.pdf",
        "README.md",
        "../b.csv",
        "c.CSV",
    ):
        bank.put(f"donations/{name}", TWO)
    found, notices = inbox.list_inbox(bank.home / "inbox")
    assert [file.name for file in found] == ["c.CSV"]
    assert [notice.partition(":")[0] for notice in notices] == [
        "Passed over inbox/b.csv",
        "Passed over inbox/donations/a.pdf",
    ]


def test_a_file_past_a_limit_is_refused(bank, monkeypatch):
    with bank.put("donations/huge.csv", "").open("wb") as sparse:
        sparse.truncate(500_000_001)
    assert "more than 500 MB" in bank.cli("ingest", status=1).stderr
    assert "more than 5,000,000 rows" in refusal(TWO + ",\n" * 5_001_000)
    monkeypatch.setattr(workbooks, "MOST_BYTES", 1000)
    assert "MB unpacked" in refusal(as_xlsx(SHEET))
    monkeypatch.setattr(agency_lists, "MOST_AGENCIES", 1)
    assert "agencies in one month" in refusal("agency,people\nA,1\nB,1\n", "census")


def test_a_large_file_shows_progress():
    said = []
    rows = read("date,pounds\n" + "2024-03-01,1\n" * 260_000, progress=said.append).rows
    assert (said, len(rows)) == (["250,000 rows read"], 260_000)
