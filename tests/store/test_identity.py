"""A workspace keeps to its own database, and goes to another only on purpose."""

import json
import shutil
import subprocess

import pytest
from support import Bank, as_admin, assert_same_views, changed_url, new_postgres_database

from foodbank.errors import SettingsError
from foodbank.jobs import init
from foodbank.store import transfer
from foodbank.store.identity import MARKER


def reported(bank):
    """With a stand-in for March's sheet, since drawing a report is slow."""
    bank.with_march().run()
    folder = bank.home / "reports/2024-03"
    folder.mkdir(parents=True)
    for name in (".written-from", "allocations.csv"):
        (folder / name).write_text("as sent")
    return bank


def contents(bank):
    return {path: path.read_bytes() for path in bank.home.rglob("*") if path.is_file()}


def as_the_release_left_it(bank):
    (bank.home / MARKER).unlink()


def refused(bank, command="report"):
    before = contents(bank)
    said = bank.cli(command, status=2).stderr
    assert contents(bank) == before
    assert "use-database" in said
    return said


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_shell_without_the_address_changes_nothing(postgres_url, tmp_path, is_marked):
    bank = reported(Bank(tmp_path, postgres_url))
    if not is_marked:
        as_the_release_left_it(bank)
    for command in ("report", "ingest", "allocate", "status", "export", "serve"):
        assert "FOODBANK_DATABASE_URL" in refused(Bank(tmp_path), command)
    assert bank.json("status")["months"][0]["supply_lb"] == 1000
    shutil.rmtree(tmp_path / "reports")
    assert "FOODBANK_DATABASE_URL is not set" in refused(Bank(tmp_path))


def test_a_file_that_an_unmarked_workspace_left_behind_is_refused(postgres_url, tmp_path):
    stray = Bank(tmp_path / "stray").with_march()
    stray.ingest()
    bank = reported(Bank(tmp_path / "bank", postgres_url))
    as_the_release_left_it(bank)
    shutil.copy(stray.home / "foodbank.db", bank.home)
    assert "2024-03, which the file foodbank.db never allocated" in refused(Bank(bank.home))
    bank.cli("status")


@pytest.mark.parametrize("is_marked", [True, False])
def test_an_address_does_not_leave_the_history_behind(bank, postgres_url, is_marked):
    bank.with_march().run()
    if not is_marked:
        as_the_release_left_it(bank)
    assert "move-database" in refused(Bank(bank.home, postgres_url), "ingest")
    tables = "select count(*) from pg_tables where schemaname = 'public'"
    assert Bank(bank.home, postgres_url).column(tables) == [0]


def test_a_look_before_the_address_is_set_binds_nothing(bank, postgres_url):
    bank.cli("status")
    Bank(bank.home, postgres_url).with_march().run()


def test_a_lost_or_swapped_file_is_refused_and_a_backup_is_not(bank, tmp_path):
    file = bank.home / "foodbank.db"
    reported(bank)
    backup = file.read_bytes()
    bank.put("donations/april.csv", "date,pounds\n2024-04-02,5\n")
    bank.run()
    file.unlink()
    assert "empty or gone" in refused(bank)
    other = Bank(tmp_path / "other")
    other.put("census/other.csv", "agency,people\nEast,1\n")
    other.ingest()
    shutil.copy(other.home / "foodbank.db", file)
    assert "another history" in refused(bank)
    file.write_bytes(backup)
    bank.run()
    assert Bank(bank.home.rename(tmp_path / "renamed")).json("status")["months"]


def test_one_can_start_afresh_on_purpose(bank):
    (reported(bank).home / "foodbank.db").unlink()
    assert "It is empty" in bank.cli("use-database").stdout
    assert len(bank.run().months) == 1


def test_deleting_the_file_and_the_reports_is_a_fresh_start(bank):
    (reported(bank).home / "foodbank.db").unlink()
    shutil.rmtree(bank.home / "reports")
    assert len(bank.run().months) == 1


def test_a_dump_restored_under_another_name_is_taken_on_purpose(postgres_url, tmp_path):
    bank = reported(Bank(tmp_path, postgres_url))
    dump = subprocess.check_output(["pg_dump", "--format=custom", postgres_url])
    with new_postgres_database() as url:
        subprocess.run(["pg_restore", "--no-owner", f"--dbname={url}"], input=dump, check=True)
        restored = Bank(tmp_path, url)
        refused(restored)
        restored.cli("use-database")
        assert not restored.run().months
        refused(bank)


def test_the_marker_knows_the_server_and_holds_no_address(postgres_url, tmp_path):
    bank = reported(Bank(tmp_path, changed_url(postgres_url, query={"password": "hunter2"})))
    marker = tmp_path / MARKER
    assert "hunter2" not in marker.read_text()
    Bank(tmp_path, postgres_url).cli("status")
    marker.write_text(json.dumps(json.loads(marker.read_text()) | {"server": "1"}))
    assert "another server" in refused(bank)
    marker.write_text("[]")
    assert "damaged" in refused(bank)


def test_the_example_stays_out_of_a_workspace_on_postgresql(postgres_url, tmp_path):
    Bank(tmp_path, postgres_url).cli("status")
    with pytest.raises(SettingsError, match="new folder"):
        init.init_example(tmp_path)


def test_a_move_keeps_every_view_and_leaves_the_old_file_unused(example, postgres_url):
    example.cli("approve", "2020-10")
    early = example.workspace.database
    with early.write() as connection:
        connection.exec_driver_sql("create view board as select period from monthly_kpis")
    old, moved = (example.home / "foodbank.db").read_bytes(), Bank(example.home, postgres_url)
    assert moved.json("move-database")["not_copied"] == ["view board"]
    assert_same_views(moved.views(), example.views())
    assert not moved.run().months
    moved.cli("reopen", "2020-10")
    refused(example)
    with pytest.raises(SettingsError, match="is not set"), early.write():
        pass  # A writer that had been waiting for the lock.
    assert (example.home / "foodbank.db").read_bytes() == old
    assert "is not empty" in moved.cli("move-database", status=2).stderr


@pytest.mark.parametrize(
    ("damage", "name"),
    [
        ("update receipts set pounds = pounds + 0.001", "receipts"),
        ("delete from frontier where point = 1", "frontier"),
        ("alter view run_files rename to f; create view run_files as select 1", "run_files"),
    ],
)
def test_a_copy_that_differs_is_undone(bank, postgres_url, monkeypatch, damage, name):
    def damaged(each, source, target):
        if each == name:
            target.exec_driver_sql(damage)
        return same_rows(each, source, target)

    same_rows = transfer.same_rows
    monkeypatch.setattr(transfer, "same_rows", damaged)
    bank.with_march().run()
    assert f"{name} gives other rows" in bank.cli("move-database", postgres_url, status=1).stderr
    as_admin("drop schema public restrict", url=postgres_url)  # Only an empty one can go.
    bank.cli("status")


def test_a_move_needs_a_history_and_a_postgresql_address(bank, postgres_url):
    assert "Name an empty PostgreSQL" in bank.cli("move-database", status=2).stderr
    assert "nothing to copy" in bank.cli("move-database", postgres_url, status=2).stderr
    assert not (bank.home / "foodbank.db").exists()
