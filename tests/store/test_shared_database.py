"""foodbank beside other food banks and other programs, in one database or on one server."""

import sqlite3
import uuid
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa
from releases import later_release
from roles import reporting_role
from support import Bank, as_admin, changed_url, new_postgres_database

from foodbank.resources import sql_files
from foodbank.store.migrate import migrate, upgrade


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """One database with two banks, each with a login and a schema, and a view of salaries."""
    unique = uuid.uuid4().hex[:8]
    with new_postgres_database() as url:
        banks = {}
        for name, pounds in (("north", 1000), ("south", 700)):
            login = f"{name}_{unique}"
            as_admin(f"create role {login} login", url=url)
            as_admin(f"create schema {name} authorization {login}", url=url)
            bank = Bank(tmp_path_factory.mktemp(name), changed_url(url, username=login))
            bank.with_march().put("donations/march.csv", f"date,pounds\n2024-03-04,{pounds}\n")
            bank.configure(f'database_schema = "{name}"\nlock_wait_seconds = 1')
            bank.run()
            banks[name] = bank
        as_admin("create view north.salaries as select 1 as dollars", url=url)
        yield url, banks["north"], banks["south"]
        database = sa.make_url(url).database
    roles = f"select rolname from pg_roles where rolname ~ '_{unique}$|^{database}'"
    with psycopg.connect(changed_url(url, database="postgres"), autocommit=True) as connection:
        for (role,) in connection.execute(roles).fetchall():
            connection.execute(f"drop role {role}")


def readable(url, role):
    query = """select relnamespace::regnamespace || '.' || relname from pg_class
        where relnamespace::regnamespace::text not in ('pg_catalog', 'information_schema')
        and relkind in ('r', 'v') and has_table_privilege(%s, oid, 'select')"""
    with psycopg.connect(url) as connection:
        return {name for (name,) in connection.execute(query, [role])}


def views_in(schema):
    return {f"{schema}.{view}" for view in sql_files("views")}


def test_two_banks_keep_their_months_apart_and_do_not_wait_for_each_other(shared):
    url, north, south = shared
    assert (north.supply(), south.supply()) == ({"2024-03": 1000}, {"2024-03": 700})
    with north.workspace.database.write():
        south.cli("approve", "2024-03", "--by", "Sam")
    assert north.column("select person from approval_history") == []
    assert Bank(north.home.parent / "admin", url).column(
        "select count(*) from pg_class where relnamespace = 'public'::regnamespace"
    ) == [0]
    for statement in ("select * from north.monthly_kpis", "delete from north.current_runs"):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            as_admin(statement, url=south.url)


@pytest.mark.parametrize(
    ("schema", "words"),
    [("north", "may be another food bank's"), ("east", 'create schema "east" authorization')],
)
def test_a_schema_that_the_user_cannot_work_in_is_explained(shared, tmp_path, schema, words):
    intruder = Bank(tmp_path, shared[2].url)
    intruder.configure(f'database_schema = "{schema}"')
    assert words in intruder.cli("status", status=1).stderr


def test_each_banks_role_reads_its_own_views_and_no_others_after_a_migration(shared, tmp_path):
    url, north, _ = shared
    (ours, warnings), (theirs, _) = reporting_role(url, "north"), reporting_role(url, "south")
    assert warnings == []
    assert (readable(url, ours), readable(url, theirs)) == (views_in("north"), views_in("south"))
    later = later_release(tmp_path, "drop view monthly_supply cascade")
    with north.workspace.database.write() as connection, connection.begin_nested() as savepoint:
        upgrade(north.workspace.database, connection, later)
        may_read = "select has_table_privilege(:role, 'monthly_supply', 'select')"
        assert connection.scalar(sa.text(may_read), {"role": ours})
        assert not connection.scalar(sa.text(may_read), {"role": theirs})
        savepoint.rollback()


def test_a_released_bank_keeps_its_role_and_is_told_what_else_that_reads(shared):
    url, _, _ = shared
    as_released = """
        do $$ begin create role foodbank_reader; exception when duplicate_object then end $$;
        grant select on north.monthly_kpis, north.salaries to foodbank_reader"""
    as_admin(as_released, url=url)
    try:
        role, warnings = reporting_role(url, "north")
        assert role == "foodbank_reader"
        assert "can also read salaries" in warnings[-1]
        assert reporting_role(url, "south")[0] != role
        assert readable(url, role) == views_in("north") | {"north.salaries"}
    finally:
        as_admin("revoke all on all tables in schema north from foodbank_reader", url=url)


def test_history_moves_into_a_schema_beside_another_programs_migrations(postgres_url, tmp_path):
    theirs = "create table alembic_version as select 'ae1027a6acf'::varchar(32) as version_num"
    as_admin(theirs, url=postgres_url)
    bank = Bank(tmp_path, postgres_url).with_march()
    bank.run()
    assert bank.column("select * from alembic_version") == ["ae1027a6acf"]
    bank.configure('database_schema = "north"')
    assert "foodbank move-database" in bank.cli("status", status=2).stderr
    bank.cli("move-database")
    as_admin("drop table public.current_runs cascade", url=postgres_url)
    assert bank.orders() == {"N": 100, "S": 300, "W": 600}
    bank.configure("")
    assert "Set database_schema as it was" in bank.cli("status", status=2).stderr


@pytest.mark.parametrize("their_version", ["ae1027a6acf", "0003"])
def test_another_programs_version_table_is_left_alone(bank, their_version):
    with closing(sqlite3.connect(bank.home / "foodbank.db")) as database:
        database.execute(f"create table alembic_version as select '{their_version}' as version_num")
    assert migrate(bank.workspace.database) == "Made the database."
    assert migrate(bank.workspace.database) is None
    assert bank.column("select * from alembic_version") == [their_version]


@pytest.mark.parametrize(
    ("schema", "words"), [("north", "needs PostgreSQL"), ("North; drop", "small letters")]
)
def test_a_schema_that_cannot_be_used_is_refused(bank, schema, words):
    bank.configure(f'database_schema = "{schema}"')
    assert words in bank.cli("status", status=2).stderr
    assert not (bank.home / "foodbank.db").exists()
