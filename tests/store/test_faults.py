"""What the database itself enforces, and what a user is told when it fails."""

import os
import socket
import subprocess

import pytest
from processes import FOODBANK
from support import Bank, as_admin, changed_url, new_postgres_database

from foodbank.errors import StoreError, TransientStoreError
from foodbank.store import inputs


@pytest.mark.parametrize(
    "statement",
    [
        "insert into current_runs (period, run_id) select period, run_id from runs",
        "update current_runs set run_id = 99",
        "update current_runs set period = '2024-04-01'",
        "update allocations set order_lb = capacity_lb + 1",
        "update runs set allocated_lb = supply_lb + 1",
        "delete from files",
    ],
)
def test_the_database_refuses_what_would_be_wrong(any_bank, statement):
    any_bank.with_march().run()
    with (
        pytest.raises(StoreError, match="constraint"),
        any_bank.workspace.database.write() as connection,
    ):
        connection.exec_driver_sql(statement)


def test_a_locked_database_is_a_passing_fault(any_bank):
    any_bank.configure("lock_wait_seconds = 0.1")
    any_bank.ingest()
    with any_bank.workspace.database.write(), pytest.raises(TransientStoreError, match="locked"):
        any_bank.with_march().ingest()
    any_bank.run()
    assert any_bank.supply() == {"2024-03": 1000}


def before_storing_a_file(monkeypatch, act):
    add_file = inputs.add_file

    def interrupted(connection, about, *rest):
        if about.file_type == "donations":
            act(connection)
        return add_file(connection, about, *rest)

    monkeypatch.setattr(inputs, "add_file", interrupted)


def test_a_full_disk_is_a_clear_error_and_stores_nothing(bank, monkeypatch):
    bank.with_march().put("donations/big.csv", "date,pounds\n" + "2024-02-01,1\n" * 5000)
    before_storing_a_file(monkeypatch, lambda c: c.exec_driver_sql("pragma max_page_count = 1"))
    assert "is full" in bank.cli("ingest", status=1).stderr
    assert not any(bank.views().values())


def test_a_dropped_connection_is_a_clear_error_and_stores_nothing(
    postgres_url, tmp_path, monkeypatch
):
    def drop(connection):
        pid = connection.exec_driver_sql("select pg_backend_pid()").scalar()
        as_admin(f"select pg_terminate_backend({pid}, 5000)")

    bank = Bank(tmp_path, postgres_url).with_march()
    before_storing_a_file(monkeypatch, drop)
    with pytest.raises(TransientStoreError, match="No connection to PostgreSQL"):
        bank.ingest()
    assert not any(bank.views().values())


def test_a_file_that_is_no_database_is_a_clear_error(bank):
    (bank.home / "foodbank.db").write_text("date,pounds\n" * 99)
    assert "foodbank.db cannot be used" in bank.cli("status", status=1).stderr


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("postgresql://user:hunter2@127.0.0.1:{}/food", 1),
        ("postgres://127.0.0.1:{}/food?password=hunter2", 1),
        ("postgresql://user:x@hunter2@127.0.0.1:{}/food", 2),
        ("postgresql://user:hunter2/food", 2),
        ("user:hunter2@127.0.0.1:{}/food", 2),
    ],
)
def test_no_error_shows_the_password(tmp_path, address, status):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = Bank(tmp_path, address.format(closed.getsockname()[1])).cli("status", status=status)
    assert done.stderr
    assert "hunter2" not in done.stdout + done.stderr


def test_a_missing_database_is_not_worth_a_retry(postgres_url, tmp_path):
    with pytest.raises(StoreError, match="does not exist") as fault:
        Bank(tmp_path, changed_url(postgres_url, database="foodbank_test_absent")).ingest()
    assert not isinstance(fault.value, TransientStoreError)


def test_a_statement_timeout_is_called_by_its_name(postgres_url, tmp_path, monkeypatch):
    slow = "set local statement_timeout = 20; select pg_sleep(5)"
    before_storing_a_file(monkeypatch, lambda connection: connection.exec_driver_sql(slow))
    said = Bank(tmp_path, postgres_url).with_march().cli("ingest", status=1).stderr
    assert "statement_timeout" in said
    assert "No connection" not in said


def donor_named(bank, name):
    bank.with_march().put("donations/april.csv", f"date,pounds,donor\n2024-04-02,5,{name}\n")
    return bank


@pytest.mark.parametrize(("encoding", "name"), [("SQL_ASCII", "Nguyễn"), ("LATIN1", "Peña")])
def test_a_database_in_another_encoding_keeps_the_names_that_it_can(tmp_path, encoding, name):
    with new_postgres_database(f"encoding '{encoding}' locale 'C' template template0") as url:
        bank = donor_named(Bank(tmp_path, url), name)
        bank.run()
        assert name in bank.column("select donor from current_receipts")


def test_a_name_that_the_encoding_lacks_is_refused_with_a_cure_that_works(tmp_path, postgres_url):
    with new_postgres_database("encoding 'LATIN1' locale 'C' template template0") as url:
        bank = Bank(tmp_path, url).with_march()
        bank.run()
        assert "move-database" in donor_named(bank, "Nguyễn").cli("ingest", status=1).stderr
        bank.cli("move-database", postgres_url)
    moved = Bank(tmp_path, postgres_url)
    moved.run()
    assert "Nguyễn" in moved.column("select donor from current_receipts")


@pytest.mark.parametrize(("flags", "written"), [(["--csv"], "Nguyễn"), ([], r"Nguy\u1ec5n")])
def test_a_narrow_stream_loses_no_letter(bank, flags, written):
    donor_named(bank, "Nguyễn").ingest()
    variables = {**os.environ, **bank.variables, "PYTHONIOENCODING": "cp1252"}
    sent = subprocess.check_output([*FOODBANK, "query", "top_donors", *flags], env=variables)
    assert written.encode() in sent


@pytest.mark.parametrize("use", ["read", "write"])
def test_postgresql_does_not_compile_our_queries(postgres_url, tmp_path, use):
    database = Bank(tmp_path, postgres_url).workspace.database
    with getattr(database, use)() as connection:
        assert connection.exec_driver_sql("show jit").scalar() == "off"
