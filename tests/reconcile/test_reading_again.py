"""Files are read again when the settings or the release change."""

import shutil

from support import MARCH, ROOT, Bank

from foodbank.store.migrate import migrate

YEAR = f"{MARCH}2024-04-02,50,Farm\n2024-04-03,20,Shop\n2024-04-04,5,Mill\n"


def test_forgetting_a_month_leaves_the_files_other_months_open(any_bank):
    any_bank.put("donations/year.csv", YEAR)
    any_bank.ingest()
    any_bank.cli("forget", "year.csv", "--period", "2024-03")
    assert any_bank.ingest().notices == ["Nothing new in the inbox."]
    for donors, april in (('["Farm", "Shop"]', 70), ('"Farm"', 50)):
        any_bank.configure(f"[row_filter]\ndonor = {donors}")
        assert "inbox/donations/year.csv: Still forgotten: 2024-03." in any_bank.ingest().notices
        assert any_bank.supply() == {"2024-04": april}
    any_bank.put("donations/year.csv", YEAR.replace("600", "601"))
    any_bank.ingest()
    assert any_bank.supply() == {"2024-03": 601, "2024-04": 50}


def test_a_file_that_reads_the_same_changes_nothing(any_bank):
    any_bank.with_march().run()
    before = any_bank.views()
    any_bank.configure('date_order = "mdy"')
    assert "Read 2 files again, and found the same rows." in any_bank.run().notices
    assert any_bank.views() == before
    assert any_bank.ingest().notices == ["Nothing new in the inbox."]


def test_rows_once_skipped_need_no_second_flag_and_new_bad_rows_do(bank):
    bank.put("donations/a.csv", "date,pounds,net\n2024-03-01,5,4\n2024-03-02,x,x\n2024-03-03,6,y\n")
    bank.configure('[columns]\npounds = "pounds"')
    bank.ingest(skip_bad_rows=True)
    bank.configure('date_order = "mdy"\n[columns]\npounds = "pounds"')
    assert not bank.ingest().errors
    bank.configure('[columns]\npounds = "net"')
    assert "row 4" in bank.ingest().errors[0]


def test_an_upgrade_reads_the_inbox_once_more_and_makes_no_month_due(tmp_path):
    """The first release made this workspace, with a file, a month and a bad row left out."""
    bank = Bank(shutil.copytree(ROOT / "tests/fixtures/workspace-0001", tmp_path / "bank"))
    bank.configure('date_order = "mdy"')
    migrate(bank.workspace.database)
    before = bank.views()
    done = bank.run()
    assert not done.months
    assert "Read 3 files again, and found the same rows." in done.notices
    assert [file["file"] for file in done.files] == [
        "inbox/census/2024-04.csv",
        "inbox/donations/may.csv",
    ]
    assert bank.supply() == {"2024-02": 900, "2024-04": 700, "2024-05": 800}
    assert set(bank.column("select storage from current_receipts")) == {None, "dry", "frozen"}
    after = bank.views()
    for view in ("run_history", "current_allocations", "monthly_kpis", "rejected_rows"):
        assert after[view] == before[view] != []
    assert before["file_layouts"] == []
    assert {layout["kind"] for layout in after["file_layouts"]} == {"census", "donations"}
    assert not bank.run().files
    assert bank.views() == after
