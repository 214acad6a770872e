"""tests/fixtures holds a database of each schema, beside its settings and its views' rows."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from releases import FIXTURES, HEAD, later_release, restore
from roles import reporting_role
from support import ROOT, Bank, as_admin, changed_url

from foodbank.errors import StoreError
from foodbank.resources import sql_files
from foodbank.store import names
from foodbank.store.migrate import migrate
from foodbank.store.tables import metadata

REPORTS = {"schema-0001": 7, "schema-0005": 28, "schema-0009": 55, "schema-0019": 70}


def checks(connection):
    inspector = sa.inspect(connection)
    return {
        (table, check["name"], check["sqltext"])
        for table in metadata.tables
        for check in inspector.get_check_constraints(table)
    }


def test_the_migrations_and_the_tables_agree(any_bank):
    database = any_bank.workspace.database
    with database.write() as connection:
        metadata.create_all(connection)
        defined = checks(connection)
        metadata.drop_all(connection)
    migrate(database)
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, metadata) == []
        assert checks(connection) == defined != set()
        for name, table in metadata.tables.items():
            key = sa.inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()
    assert migrate(database) is None


def test_a_changed_view_comes_with_a_migration_and_a_fixture():
    """Views are made again only when a migration runs."""
    assert FIXTURES[-1].stem == f"schema-{HEAD}"
    with closing(sqlite3.connect(f"{FIXTURES[-1].as_uri()}?mode=ro", uri=True)) as fixture:
        stored = fixture.execute("select name, sql from sqlite_master where type = 'view'")
        queries = {name: sql.partition("\n")[2].strip() for name, sql in stored}
    assert queries == {name: sql.strip() for name, sql in sql_files("views").items()}


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_a_database_of_every_release_opens_whole(any_bank, fixture):
    restore(fixture, any_bank)
    if (settings := fixture.with_suffix(".toml")).exists():
        any_bank.configure(settings.read_text())
    assert any_bank.cli("status").stdout.count("approved by director") == 1
    for view, expected in json.loads(fixture.with_suffix(".json").read_text()).items():
        rows = any_bank.rows(f"select {', '.join(expected[0])} from {view}")
        rows = json.loads(json.dumps(rows, default=str))
        assert sorted(rows, key=str) == sorted(expected, key=str), view
    with any_bank.workspace.database.write() as connection:  # Today's code must find each digest.
        connection.exec_driver_sql("update current_runs set found_sha256 = null")
    assert not any_bank.run().months  # An upgrade allocates nothing again.
    written = [Path(each).relative_to(any_bank.home) for each in any_bank.json("report")["reports"]]
    of_runs = [path for path in written if path.parts[1].startswith(("20", "deliveries", "index"))]
    assert len(of_runs) == REPORTS[fixture.stem]


def test_the_names_of_each_release_are_listed():
    """An upgrade tells users' views from ours by this list."""
    listed = set()
    for release in sorted(path.stem[-4:] for path in ROOT.glob("tests/fixtures/surface-*.json")):
        listed |= set(names.RELEASED[release])
        fixture = ROOT / f"tests/fixtures/schema-{release}.db"
        with closing(sqlite3.connect(f"{fixture.as_uri()}?mode=ro", uri=True)) as database:
            found = database.execute("select name from sqlite_master where type != 'index'")
            assert {name for (name,) in found} == listed | {"alembic_version"}


@pytest.mark.parametrize("kind", ["view", "table"])
def test_a_users_own_with_the_name_of_a_new_view_stops_the_upgrade(any_bank, monkeypatch, kind):
    views = sql_files("views") | {"shelves": "select 'ours' as whose"}
    for module in ("names", "upgrade.sqlite", "upgrade.postgresql"):
        monkeypatch.setattr(f"foodbank.store.{module}.sql_files", lambda folder: views)
    restore(FIXTURES[0], any_bank)
    with any_bank.workspace.database.write() as connection:
        connection.exec_driver_sql(f"create {kind} Shelves as select 'mine' as whose")
    said = any_bank.cli("status", status=1).stderr
    assert f"{kind} shelves. It was not touched. Give yours other names" in said
    assert any_bank.column("select * from shelves") == ["mine"]
    assert any_bank.column("select * from alembic_version") == ["0001"]
    assert not list(any_bank.home.glob("*.bak"))
    with any_bank.workspace.database.write() as connection:
        connection.exec_driver_sql(f"drop {kind} shelves")
    any_bank.cli("status")
    assert any_bank.column("select * from shelves") == ["ours"]


def test_sqlite_is_backed_up_before_it_is_migrated(bank, tmp_path):
    bank.with_march().run()
    said = migrate(bank.workspace.database, later_release(tmp_path, "delete from supplies"))
    backup = bank.home / f"foodbank.db.schema-{HEAD}.bak"
    assert backup.name in said
    assert bank.supply() == {}
    backup.replace(bank.home / "foodbank.db")
    assert bank.supply() == {"2024-03": 1000}


def test_a_migration_that_fails_changes_nothing(any_bank, tmp_path):
    any_bank.with_march().run()
    before = any_bank.views()
    with pytest.raises(StoreError):
        migrate(any_bank.workspace.database, later_release(tmp_path, "delete from advice", "oops"))
    assert any_bank.views() == before
    assert migrate(any_bank.workspace.database) is None


def test_a_database_from_a_newer_release_is_refused(any_bank, tmp_path):
    migrate(any_bank.workspace.database, later_release(tmp_path, "select 1"))
    assert "from a newer release" in any_bank.with_march().cli("ingest", status=1).stderr
    assert any_bank.supply() == {}


def test_the_reporting_role_reads_every_view_and_no_more_after_a_migration(postgres_url, tmp_path):
    bank = Bank(tmp_path / "bank", postgres_url).with_march()
    bank.run()
    login = f"reader_{sa.make_url(postgres_url).database}"
    role, _ = reporting_role(postgres_url)
    as_admin(f"create role {login} login password 'reader-secret' in role {role}")
    try:
        reader = Bank(
            bank.home, changed_url(postgres_url, username=login, password="reader-secret")
        )
        migrate(bank.workspace.database, later_release(tmp_path, "drop view current_allocations"))
        assert reader.views() == bank.views()
        for statement in ("select * from receipts", "delete from monthly_supply"):
            with pytest.raises(Exception, match="permission denied"):
                as_admin(statement, url=reader.url)
    finally:
        as_admin(f"drop role {login}")
        if role != "foodbank_reader":  # Other tests may be using that one.
            as_admin(f"drop owned by {role}", f"drop role {role}", url=postgres_url)


REBUILD_RUNS = (
    "with op.batch_alter_table('runs', recreate='auto') as runs: "
    "runs.alter_column('agencies', type_=sa.BigInteger); "
    "runs.alter_column('policy', type_=sa.String(200))"
)
OWN_VIEWS = (
    "create view board as select period, policy, agencies from monthly_kpis where policy like 'n%'",
    'create view "Board, short" as select policy from board',
    "create view raw as select agencies from runs",
)


def with_own_views(bank):
    bank.with_march().run()
    with bank.workspace.database.write() as connection:
        for statement in OWN_VIEWS:
            connection.execute(sa.text(statement))
    return bank.views()


def test_a_table_under_users_own_views_can_change(any_bank, tmp_path):
    before = with_own_views(any_bank)
    assert "9999" in migrate(any_bank.workspace.database, later_release(tmp_path, REBUILD_RUNS))
    assert any_bank.views() == before
    assert any_bank.column('select * from "Board, short"') == ["no-waste"]
    assert any_bank.column("select * from raw") == [3]
    with pytest.raises(StoreError, match="constraint"), any_bank.workspace.database.write() as c:
        c.exec_driver_sql("update runs set leftover_lb = -1")


def test_a_failed_rebuild_leaves_users_own_views(any_bank, tmp_path):
    before = with_own_views(any_bank)
    orphans = "delete from files"
    with pytest.raises(StoreError, match="foreign key"):
        migrate(any_bank.workspace.database, later_release(tmp_path, REBUILD_RUNS, orphans))
    assert any_bank.views() == before
    assert any_bank.column("select agencies from board") == [3]


def test_a_trigger_on_a_rebuilt_table_survives(bank, tmp_path):
    bank.ingest()
    with bank.workspace.database.write() as connection:
        connection.exec_driver_sql("create table log (run_id)")
        connection.exec_driver_sql(
            "create trigger logged after insert on runs begin insert into log values (1); end"
        )
    migrate(bank.workspace.database, later_release(tmp_path, REBUILD_RUNS))
    assert bank.column("select name from sqlite_master where type = 'trigger'") == ["logged"]


def test_another_roles_views_and_grants_survive_an_upgrade_by_a_plain_user(postgres_url, tmp_path):
    name = sa.make_url(postgres_url).database
    app, analyst = f"app_{name}", f"analyst_{name}"
    as_admin(*(f"create role {role} login password 'role-secret'" for role in (app, analyst)))
    as_admin(f"grant all on schema public to {app}, {analyst}", url=postgres_url)
    urls = (changed_url(postgres_url, username=r, password="role-secret") for r in (app, analyst))
    bank, reader = (Bank(tmp_path / "bank", url) for url in urls)
    try:
        bank.with_march().run()
        as_admin(f"grant select (policy) on monthly_kpis to {analyst}", url=bank.url)
        as_admin(
            "create view board as select policy from monthly_kpis",
            "create materialized view kept as select policy from board",
            url=reader.url,
        )
        migrate(bank.workspace.database, later_release(tmp_path, REBUILD_RUNS))
        as_admin("refresh materialized view kept", url=reader.url)
        assert reader.column("select * from kept") == ["no-waste"]
    finally:
        as_admin(f"drop owned by {app}, {analyst} cascade", url=postgres_url)
        as_admin(f"drop role {app}, {analyst}")
