"""What a reading says of itself, and the settings that some files have of their own."""

import os
import subprocess
import sys

import pytest
from savers import as_xlsx, read, refusal, table, with_settings

from foodbank.settings.reading import ReadingSettings

LOG = table(
    "Date,Item,Kg,Status,Dock | 2024-03-04,Rice,10,Posted,N | 2024-03-05,Tea,100,Void,N | "
    "2024-03-06,Oats,20,Posted,S | 2024-03-07,Figs,20,Posted,S | Total,,50,,"
)
PLAIN = "Date,Weight\n2024-03-04,10\n"


def test_check_lists_each_column_and_the_pounds_left_out(bank):
    said = bank.cli("check", bank.put("donations/a.csv", LOG), "--kind", "donations").stdout
    _layout, account, *_ = said.split("\n\n")
    assert account.splitlines() == [
        'Column "Date": used as date.',
        'Column "Item": left.',
        'Column "Kg": used as pounds, from kg.',
        'Column "Status": used to leave out rows.',
        'Column "Dock": left. Its rows all count: N (22.05 lb) and S (88.18 lb).',
        'Left out 1 row, with 220.46 lb: "Status" is Void.',
        "Left out 1 row, with 110.23 lb: a summary.",
    ]


def test_next_months_export_has_the_same_layout_and_a_new_column_changes_it():
    def layout(sheet, *more):
        book = as_xlsx({sheet: [["Date", "Lbs", *more], ["2024-03-04", len(sheet)]]})
        return read(book).layouts[0].key

    assert layout("March 2024") == layout("April 2024") != layout("April 2024", "Status")


def test_non_food_counts_with_a_warning_whose_cure_works():
    text = table("Date,Lbs,Category | 2024-03-04,10,Produce | 2024-03-04,7,Pet Food")
    reading = read(text)
    (warning,) = reading.warnings
    assert '"Pet Food" (7 lb) may not be food' in warning
    assert reading.rows.pounds.sum() == 17
    cure = warning.partition("[row_filter], ")[2].rstrip(".")
    assert with_settings(f"[row_filter]\n{cure}", text).rows.pounds.sum() == 10


def test_a_date_far_from_the_others_is_a_warning_and_a_year_of_dates_is_none():
    (warning,) = read(f"{PLAIN}2023-03-05,7\n2024-03-06,1\n").warnings
    assert warning.startswith("Row 3 is dated 2023-03-05, far from")
    assert not read(PLAIN + "".join(f"2024-{m:02}-01,9\n" for m in range(1, 13))).warnings


def test_a_pattern_gives_settings_to_its_files_in_check_and_ingest_alike(bank):
    bank.configure(
        '[columns]\ndate = "When"\n[files."EAST/*"]\nunit = "oz"\ncolumns.pounds = "Mass"\n'
        '[files."*-b.csv"]\nunit = "short ton"\n'
    )
    (bank.home / "inbox/donations/east").mkdir()
    east = bank.put("donations/east/a.csv", "When,Mass\n2024-01-04,32\n")
    bank.put("donations/east/a-b.csv", "When,Mass\n2024-02-04,1\n")
    bank.put("donations/west.csv", PLAIN)
    assert bank.json("check", east, "--kind", "donations")["months"][0]["supply_lb"] == 2
    bank.cli("ingest")
    assert bank.supply() == {"2024-01": 2, "2024-02": 2000, "2024-03": 10}


def test_a_patterns_settings_make_only_its_files_new():
    before, after = ReadingSettings(), ReadingSettings(files={"east*": {"unit": "kg"}})
    same = [
        before.read_with("donations", n) == after.read_with("donations", n)
        for n in ("east.csv", "west.csv")
    ]
    assert same == [False, True]
    assert before.read_with("donations", "west.csv") != "{}"  # as the first release stored it


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('unit = "tons"', "one of lb, oz, kg, g, tonne, short ton"),
        ('encoding = "base64"', "must name an encoding"),
        ('[files."a*"]\npolicy = "efficient"', 'policy under [files."a*"] is not one of'),
        ('[files.a.csv]\nunit = "kg"', "Put the pattern in quotes"),
        ('[files."a*"]\ndate_order = "us"', 'date_order under [files."a*"]'),
        ('[row_filter]\nStatus = { except = "Void" }', '{ not = ["Voided"] }'),
        ('[sum_columns]\ndate = ["A", "B"]', "'pounds' or 'people'"),
    ],
)
def test_a_wrong_reading_setting_is_named(bank, text, words):
    bank.configure(text)
    assert words in bank.cli("status", status=2).stderr


def test_the_encoding_setting_replaces_the_guess_and_spares_utf_8():
    text = "Date,Lbs,Donor\n2024-03-04,1,Łódź\n"
    for data in (text.encode("cp1250"), text.encode()):
        reading = with_settings('encoding = "windows-1250"', data)
        assert (reading.rows.donor[0], reading.notices) == ("Łódź", [])
    assert "not in ascii" in refusal(text.encode("cp1250"), encoding="ascii")


def test_a_stray_byte_does_not_garble_a_utf_8_file():
    data = "\ufeffDate,Lbs,Donor\n2024-03-04,1,Nguyễn\n".encode() + b"2024-03-04,1,Jos\xe9\n"
    assert (
        read(data).rows.donor.tolist() == read(data[3:]).rows.donor.tolist() == ["Nguyễn", "José"]
    )


def test_panderas_own_variables_do_not_turn_our_checks_off(bank):
    census = bank.put("census/a.csv", "agency,people\nA,-5\n")
    off = {"PANDERA_VALIDATION_ENABLED": "False", "PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY"}
    command = [sys.executable, "-m", "foodbank", "check", census, "--kind", "census"]
    done = subprocess.run(
        command, env=os.environ | bank.variables | off, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert '"-5" is negative' in done.stderr
