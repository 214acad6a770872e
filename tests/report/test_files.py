import csv
import errno
import os
from pathlib import Path

import openpyxl
import pytest
from savers import as_text
from support import HOSTILE_NAMES

from foodbank.report.files import replace_file

COLUMNS = (
    "period agency_id agency_name county order_lb allocated_lb people demand_lb capacity_lb "
    "capacity_source fill_rate utilization limited_by reason run_id"
)


def csv_rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def test_each_agency_has_its_pounds_and_its_reason_in_every_file(bank):
    bank.with_march().cli("ingest")
    bank.cli("allocate")
    folder = bank.home / "reports/2024-03"
    rows = csv_rows(folder / "allocations.csv")
    assert " ".join(rows[0]) == COLUMNS
    assert [(row["order_lb"], row["reason"]) for row in rows[:2]] == [
        ("100", "100 lb, 10.0% of need. Held at its capacity; the others get 30.0%."),
        ("300", "300 lb, 30.0% of need. At the policy's ceiling: no agency gets a larger share."),
    ]
    book = openpyxl.load_workbook(folder / "allocations.xlsx")
    header, *cells = book["Allocations"].values
    assert (" ".join(header), [row[4] for row in cells]) == (COLUMNS, [100, 300, 600])
    kpis = dict(book["KPIs and settings"].values)
    assert (kpis["policy"], kpis["supply_lb"], kpis["lb_per_meal"]) == ("no-waste", 1000, 1.2)
    page = (folder / "report.html").read_text("utf-8")
    assert "Of 1,000 lb donated, 1,000 lb ship to 3 agencies, and nothing is left." in page
    assert 'Capacity holds back 1 agency: <a href="../agencies/N.html">North</a> (10.0%).' in page


def test_export_takes_a_range_of_months(example, tmp_path):
    example.cli("export", "--from", "2020-10", "--to", "2020-11", "--out", tmp_path / "out")
    rows = csv_rows(tmp_path / "out/allocations.csv")
    assert [row["period"] for row in rows] == ["2020-10-01"] * 34 + ["2020-11-01"] * 34
    assert sum(int(row["order_lb"]) for row in rows[:34]) == 2_838_584
    assert openpyxl.load_workbook(tmp_path / "out/allocations.xlsx")["Allocations"].max_row == 69


def test_users_text_stays_text_in_the_sheets_and_the_terminal(bank):
    names = sorted([*HOSTILE_NAMES, "@SUM(A1)", "https://example.org"])
    census = as_text([["agency", "people"], *([name, 10] for name in names), ["z\x1b[2Jz", 1]])
    path = bank.with_march().put("census/agencies.csv", census)
    bank.run()
    bank.cli("report")
    safe = [f"'{name}" if name[0] in "=@" else name for name in names]
    written = csv_rows(bank.home / "reports/2024-03/allocations.csv")
    queried = csv.DictReader(bank.cli("query", "agency_year_to_date", "--csv").stdout.splitlines())
    for rows in (written, queried):
        assert {row["agency_name"] for row in rows} == {*safe, "z [2Jz"}
    sheet = openpyxl.load_workbook(bank.home / "reports/2024-03/allocations.xlsx")["Allocations"]
    cells = [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["C"][1:-1]]
    assert cells == [(name, "s", None) for name in names]
    for command in (["plan", path, "--supply", "9"], ["compare"]):
        shown = bank.cli(*command, "--period", "2024-03").stdout
        assert all(name in shown for name in names)
        assert "\x1b" not in shown


def test_a_write_that_fails_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "report.html"
    replace_file(path, b"old")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in replace_file(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_a_sheet_open_in_excel_is_a_warning_and_the_next_run_writes_it(bank):
    replace = Path.replace

    def as_on_windows(source, target):
        if target.suffix == ".xlsx":
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(source, target)

    bank.with_march().ingest()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert "If it is open in Excel, close it" in bank.cli("allocate").stdout
    assert sum(bank.orders().values()) == 1000
    assert "allocations.xlsx" in bank.cli("allocate").stdout
    assert bank.json("allocate")["reports"] == []
    (bank.home / "reports/2024-03/~$allocations.xlsx").touch()
    assert "replaced while open in Excel" in bank.cli("report").stdout


def test_a_month_that_loses_its_run_loses_its_sheets(bank):
    bank.with_march().run()
    bank.cli("report")
    bank.cli("forget", "march.csv")
    bank.cli("allocate")
    assert [path.name for path in (bank.home / "reports").rglob("*.*") if path.name[0] != "."] == []


def test_an_old_workbook_that_cannot_be_replaced_is_marked_until_it_is(bank):
    replace, note = Path.replace, bank.home / "reports/2024-03/allocations.xlsx is OUT OF DATE.txt"

    def as_on_windows(source, target):
        if target.suffix == ".xlsx":
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(source, target)

    bank.with_march().run()
    bank.cli("report")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        bank.cli("allocate", "--period", "2024-03", "--policy", "equitable")
        assert "Do not ship from allocations.xlsx" in note.read_text()
        assert "was not written" in bank.cli("round", "--through", "2024-04-07", status=1).stderr
    bank.cli("report")
    assert not note.exists()
    assert (bank.home / "reports/2024-04/round-1/orders.xlsx").exists()
