"""What users make in the database survives an upgrade, or is named as what stops it."""

import sqlite3
from contextlib import closing

import pytest
from releases import FIXTURES, HEAD, later_release, restore
from support import MARCH, Bank, as_admin

from foodbank.errors import StoreError
from foodbank.store.migrate import migrate

FIRST_RELEASE = FIXTURES[0]  # The migrations after it rebuild receipts, runs and allocations.
every_release = pytest.mark.parametrize("release", FIXTURES, ids=lambda path: path.stem)
REBUILD_FILES = (
    "with op.batch_alter_table('files') as files: files.alter_column('name', type_=sa.String(900))"
)
# PostgreSQL drops no key that another table points at, not even to make it again.
REMAKE_A_KEY = (
    "alter table current_runs drop constraint pk_current_runs",
    "alter table current_runs add constraint pk_current_runs primary key (period)",
)


@pytest.fixture
def postgres_bank(postgres_url, tmp_path):
    return Bank(tmp_path / "bank", postgres_url)


def make(bank, *statements):
    """Run SQL as a user's own tool would: on SQLite, with foreign keys off."""
    if bank.url:
        as_admin(*statements, url=bank.url)
        return
    with closing(sqlite3.connect(bank.home / "foodbank.db")) as connection:
        connection.executescript(";\n".join(statements))


def definitions(bank):
    if bank.url:
        return bank.pairs(
            "select relname, concat(pg_get_viewdef(oid), pg_get_indexdef(oid), reloptions) "
            "from pg_class where relname like 'my%' union all "
            "select conname, pg_get_constraintdef(oid) from pg_constraint where conname like 'my%'"
        )
    return bank.pairs("select name, sql from sqlite_master where sql like '%my%'")


ON_SQLITE = {
    "an orphan row between their own tables": """
        create table my_routes (route integer primary key);
        create table my_stops (route references my_routes); insert into my_stops values (7)""",
    "a row that has long pointed at no run": """
        create table my_notes (run_id references runs); insert into my_notes values (999)""",
    "a key to a column of ours that is not unique": """
        create table my_notes (donor references receipts (donor), name references files (name));
        insert into my_notes values ('Farm', 'a.csv')""",
    "a key to our key": """
        create table my_notes (file_id references files on delete cascade);
        insert into my_notes values (1)""",
    "names that are SQL's own words": """
        create view "returning" as select donor as my_donor from receipts;
        create view "my ""100%"" :view" as select * from "returning";
        create trigger "nothing" instead of delete on "returning" begin select 'my'; end""",
    "indexes that are more than a list of columns": """
        create index my_lower on receipts (lower(donor));
        create index my_partial on Files (name collate nocase desc) where kind = 'census';
        create unique index my_unique on runs (run_id, period)""",
    "a view that was broken already": "create view my_stale as select * from gone",
}


@every_release
@pytest.mark.parametrize("objects", ON_SQLITE)
def test_users_objects_on_sqlite_survive_and_stop_no_command(bank, tmp_path, release, objects):
    restore(release, bank)
    make(bank, ON_SQLITE[objects])
    tables = bank.column("select name from sqlite_master where type = 'table' and name like 'my%'")
    rows = [bank.rows(f"select * from {table}") for table in tables]
    before = definitions(bank)
    assert "Your" not in bank.cli("status").stderr
    bank.put("donations/new.csv", MARCH.replace("2024", "2019"))
    assert not bank.ingest().errors
    assert bank.supply()["2019-03"] == 1000
    migrate(bank.workspace.database, later_release(tmp_path, REBUILD_FILES))
    assert definitions(bank) == before != {}
    assert [bank.rows(f"select * from {table}") for table in tables] == rows


def test_our_own_keys_still_hold_beside_one_that_sqlite_cannot_enforce(bank):
    bank.with_march().run()
    make(bank, "create table my_notes (donor references receipts (donor))")
    with (
        pytest.raises(StoreError, match="from table batches to files"),
        bank.workspace.database.write() as connection,
    ):
        connection.exec_driver_sql("delete from files")
    assert bank.column("select count(*) from files") == [2]


def test_a_view_that_a_new_column_makes_ambiguous_is_kept_and_named(bank):
    restore(FIRST_RELEASE, bank)
    make(
        bank,
        "create table my_donors (donor, program)",
        "create view my_programs as select program from receipts join my_donors using (donor)",
    )
    before = definitions(bank)
    said = bank.cli("status").stderr
    assert "Your view my_programs was kept, but no longer runs (ambiguous column name" in said
    assert definitions(bank) == before


ON_POSTGRESQL = (
    "create view my_checked as select file_id, name from files where kind = 'census' "
    "with check option",
    "create view my_barrier with (security_barrier) as select donor from receipts "
    "where donor like 'F%' with local check option",
    'create view my_sorted as select donor collate "C" as "Donor, %" from receipts',
    'create view my_names as select sha256 collate "C" as hash from files',
    "create materialized view my_totals as select donor, sum(pounds) from receipts group by donor",
    "create index my_lower on receipts (lower(donor))",
    "create table my_notes (file_id int constraint my_file references files on delete cascade, "
    "period date constraint my_month references current_runs)",
    "insert into my_notes select 1, min(period) from current_runs",
)


@every_release
def test_users_objects_on_postgresql_survive(postgres_bank, tmp_path, release):
    bank = postgres_bank
    restore(release, bank)
    make(bank, *ON_POSTGRESQL)
    before = definitions(bank)
    bank.cli("status")
    assert definitions(bank) == before
    retype = "alter table files alter column name type text"  # No view may use the column.
    migrate(bank.workspace.database, later_release(tmp_path, retype, *REMAKE_A_KEY))
    assert definitions(bank) == before
    assert bank.column("select file_id from my_notes") == [1]
    assert bank.column("select * from my_sorted") == bank.column("select donor from receipts")


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("create materialized view my_kept as select name from files", "materialized view my_kept"),
        (
            "create table my_notes (batch_id int, row_number int, "
            "constraint my_row foreign key (batch_id, row_number) references receipts)",
            "foreign key my_row of table my_notes",
        ),
        (
            "create view my_rows as select donor from receipts group by batch_id, row_number",
            "view my_rows",
        ),
    ],
)
def test_what_postgresql_cannot_keep_is_named(postgres_bank, tmp_path, statement, named):
    restore(FIRST_RELEASE, postgres_bank)
    make(postgres_bank, statement)
    before = definitions(postgres_bank)
    scripts = later_release(tmp_path, *([REBUILD_FILES] if "my_kept" in named else ["select 1"]))
    with pytest.raises(StoreError, match=named):
        migrate(postgres_bank.workspace.database, scripts)
    assert definitions(postgres_bank) == before
    assert postgres_bank.column("select * from alembic_version") == ["0001"]


def test_an_index_that_sqlite_cannot_keep_is_named(bank, tmp_path):
    bank.with_march().run()
    make(bank, "create index my_lower on receipts (lower(donor))")
    scripts = later_release(tmp_path, "alter table receipts drop column donor")
    with pytest.raises(StoreError, match="cannot keep index my_lower"):
        migrate(bank.workspace.database, scripts)
    assert bank.column("select * from alembic_version") == [HEAD]


def test_a_users_column_in_our_table_is_kept_unless_we_need_its_name(any_bank):
    restore(FIRST_RELEASE, any_bank)
    make(any_bank, "alter table receipts add part text", "update receipts set part = 'mine'")
    assert "column receipts.part. It was not touched" in any_bank.cli("status", status=1).stderr
    make(any_bank, "alter table receipts rename part to my_part")
    any_bank.cli("status")
    assert any_bank.column("select distinct my_part from receipts") == ["mine"]
