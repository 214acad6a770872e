"""`foodbank map` is the way out of any refusal about columns."""

import os
import sys
import tomllib

import pytest
from savers import as_xlsx

NAME = "donations/dock log 2024-03.csv"
LOG = """Dock log,,,,,,
Tkt,Stamp,Who,Load,Load,Move,Paid
100231,2024-03-04,Alder Farm,12,400.5,In,2024-03-09
100232,2024-03-05,Birch Market,3,95,In,2024-03-09
100233,2024-03-06,Hill Pantry,5,120,Xfer,2024-03-10
100234,2024-04-02,Alder Farm,9,310,In,2024-04-10
100235,2024-04-03,Cedar Mill,2,75,Dump,2024-04-10
"""
COLUMNS = ["--column", "date=Stamp", "--column", "pounds=E"]
INCOMING = {"2024-03": 495.5, "2024-04": 310}


def settings(bank):
    return bank.home / "foodbank.toml"


def mapped(bank, *flags, name=NAME, status=0):
    path = bank.home / "inbox" / name
    return bank.cli("map", path, "--kind", name.partition("/")[0], *flags, status=status)


def supply(bank):
    assert not bank.ingest().errors
    return bank.supply()


def converse(bank, path, *exchanges):
    """Run `map` on a terminal, give each answer after its question, and return how it ended."""
    pexpect = pytest.importorskip("pexpect")
    arguments = ["-m", "foodbank", "map", str(path), "--kind", path.parent.name]
    terminal = pexpect.spawn(
        sys.executable, arguments, env=os.environ | bank.variables, encoding="utf-8", timeout=60
    )
    for question, answer in exchanges:
        terminal.expect_exact(question)
        if answer is not None:
            terminal.sendline(answer)
    terminal.expect(pexpect.EOF)
    terminal.close()
    return terminal.exitstatus


def test_on_a_terminal_it_asks_shows_the_pounds_and_writes_the_settings(bank):
    bank.configure("# Ours, since 2019.\nround_to_lb = 5  # whole cases\n")
    path = bank.put(NAME, LOG)
    assert "foodbank map" in bank.ingest().errors[0]
    status = converse(
        bank,
        path,
        ("400.5 | 95 | 120", None),
        ("date:", "b"),
        ("pounds:", "Load"),
        ('Write "column D" or "column E"', "B"),
        ("taken already", "E"),
        ("donor:", "Who"),
        ("category:", ""),
        ("receipt_id:", "A"),
        ("unit", ""),
        ("choose one", "F"),
        ("[x] Xfer, 1 row", "2 3"),
        ("[ ] Dump, 1 row", ""),
        ("choose one", ""),
        ("495.5", None),
        ("Is that right?", ""),
        ("[donations/dock log *.csv]", ""),
        ("Write this", ""),
    )
    assert status == 0
    assert settings(bank).read_text().startswith("# Ours, since 2019.\nround_to_lb = 5  # whole")
    bank.put("donations/dock log 2024-05.csv", LOG.replace("2024-0", "2023-0").replace("100", "9"))
    assert supply(bank) == INCOMING | {"2023-03": 495.5, "2023-04": 310}


def test_it_asks_what_the_file_leaves_open_and_writes_nothing_unless_told_to(bank):
    path = bank.put("donations/x.csv", "Alpha,Beta\n03/04/2024,10\n")
    answers = [("date:", "A"), ("pounds:", "B"), ("unit", "kg"), ("day first (dmy)?", "dmy")]
    ending = [("2024-04", None), ("22.05", "n"), ("Change your answers?", "n")]
    assert converse(bank, path, *answers, *ending) == 1
    assert not settings(bank).exists()


@pytest.mark.parametrize(
    "rows", [["--leave-out", "Move=Xfer", "--leave-out", "F=Dump"], ["--keep", "Move=In"]]
)
def test_flags_do_the_same_with_no_terminal(bank, rows):
    bank.put(NAME, LOG)
    assert "495.5" in mapped(bank, *COLUMNS, *rows, "--dry-run").stdout
    assert [each.name for each in bank.home.iterdir()] == ["inbox"]
    mapped(bank, *COLUMNS, *rows)
    assert supply(bank) == INCOMING


def test_mapping_again_changes_the_answer_and_the_stored_rows(bank):
    bank.put(NAME, LOG)
    mapped(bank, *COLUMNS, "--column", "pounds=D", "--keep", "Move=In")
    assert supply(bank) == {"2024-03": 510.5, "2024-04": 319}
    mapped(bank, "--column", "pounds=E")
    assert supply(bank) == INCOMING


def test_a_mapping_beats_the_stored_layout(bank):
    bank.put("donations/a.csv", "date,pounds,Kept,donor\n2024-03-04,100,80,Farm\n")
    assert supply(bank) == {"2024-03": 100}
    mapped(bank, "--column", "pounds=Kept", "--column", "donor=", name="donations/a.csv")
    assert supply(bank) == {"2024-03": 80}
    assert bank.column("select donor from current_receipts") == [None]


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        ([], 2, "--column date=A"),
        (["--column", "pounds"], 2, "equals sign"),
        (["--column", "weight=E"], 2, "not one of date, pounds"),
        (["--column", "pounds=Lbs"], 2, 'no column "Lbs"'),
        (["--column", "pounds=Load"], 2, '"column D" or "column E"'),
        ([*COLUMNS, "--column", "date=G"], 2, "one column for date"),
        ([*COLUMNS, "--column", "donor=B"], 2, "two columns"),
        ([*COLUMNS, "--unit", "bushels"], 2, "wrong setting"),
        ([*COLUMNS, "--files", "other*"], 2, "does not match"),
        (["--column", "date=B", "--column", "pounds=Who"], 1, "Alder Farm"),
    ],
)
def test_a_wrong_choice_is_explained_and_writes_nothing(bank, flags, status, said):
    bank.put(NAME, LOG)
    assert said in mapped(bank, *flags, status=status).stderr
    assert not settings(bank).exists()


def test_ticket_numbers_as_pounds_and_a_value_that_no_row_has_get_warnings(bank):
    bank.put(NAME, LOG)
    said = mapped(
        bank, "--column", "date=B", "--column", "pounds=A", "--keep", "F=In", "--keep", "F=Inn"
    ).stdout
    assert '"Tkt", does not look like pounds' in said
    assert 'No row has "Inn"' in said


def test_the_pattern_spares_another_export(bank):
    bank.put("donations/gifts 1.csv", "Alpha,Beta\n2024-03-04,10\n")
    bank.put("donations/gifts 2.csv", "date,weight\n2024-04-04,10\n")
    flags = ["--column", "date=A", "--column", "pounds=B", "--unit", "kg"]
    mapped(bank, *flags, name="donations/gifts 1.csv")
    assert supply(bank) == pytest.approx({"2024-03": 22.046, "2024-04": 10}, abs=0.001)


def test_a_file_named_only_by_its_month_stands_for_the_next_month_too(bank):
    bank.put("donations/march.csv", "Alpha,Beta\n2024-03-04,10\n")
    mapped(bank, "--column", "date=A", "--column", "pounds=B", name="donations/march.csv")
    bank.put("donations/april.csv", "Beta,Alpha\n20,2024-04-04\n")
    bank.put("donations/other.csv", "date,pounds\n2024-05-04,30\n")
    assert supply(bank) == {"2024-03": 10, "2024-04": 20, "2024-05": 30}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("# Café\r\nround_to_lb = 5\r\n", "utf-8-sig"),
        ("# Café\nround_to_lb = 5", "utf-16"),
        ('# Café\nfiles = { "x*" = { unit = "kg" } }\n', "utf-8"),
        (
            '# Café\n[files."x*"]\nunit = "kg"\n[columns]\ndonor = "By"\n[files."y*"]\n',
            "utf-8",
        ),
        ('# Café\n[files."donations/dock log *.csv"]\ncolumns.donor = "Who"\n', "utf-8"),
    ],
    ids=["from Notepad", "UTF-16", "inline", "scattered", "dotted keys"],
)
def test_other_settings_and_comments_stay(bank, text, encoding):
    settings(bank).write_bytes(text.encode(encoding))
    bank.put(NAME, LOG)
    mapped(bank, *COLUMNS, "--leave-out", "Move=Xfer", "--leave-out", "Move=Dump")
    written = settings(bank).read_bytes().decode(encoding)
    assert written.startswith(text.splitlines(keepends=True)[0])

    def holds(new, old):
        return all(holds(new[key], old[key]) for key in old) if type(old) is dict else new == old

    assert holds(tomllib.loads(written), tomllib.loads(text))
    assert supply(bank) == INCOMING


def test_a_census_and_shipments_in_a_workbook_can_be_mapped(bank):
    bank.put("census/list.csv", "Wer,Wieviele,Wo\nHill,40,Ash\nDale,60,Elm\n")
    mapped(bank, "--column", "agency_name=A", "--column", "people=B", name="census/list.csv")
    rows = [["Wann", "Wohin", "Wieviel"], ["2024-03-04", "Hill", -30], ["2024-03-05", "Dale", 10]]
    bank.put("shipments/out.xlsx", as_xlsx({"Notes": [["a", "b"], [1, 2]], "Out": rows}))
    flags = ["--column", "date=A", "--column", "agency_name=B", "--column", "pounds=C"]
    mapped(bank, *flags, "--sheet", "Out", "--sign", "negative", name="shipments/out.xlsx")
    assert not bank.ingest().errors
    assert bank.pairs("select agency_id, people from census_history") == {"Hill": 40, "Dale": 60}
    assert bank.pairs("select agency_id, pounds from shipment_history") == {"Hill": 30, "Dale": -10}
