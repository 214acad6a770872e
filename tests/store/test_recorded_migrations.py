"""The other tests' quick way to a new database gives what the migrations give."""

import json

import pytest
import sqlalchemy as sa
from recorded_migrations import run_or_repeat_scripts
from support import Bank, new_postgres_database

from foodbank.store.migrate import migrate


def declarations(found, table):
    """Alembic declares a rebuilt table's constraints in no fixed order, so they are sorted."""
    constraints = [
        found.get_pk_constraint(table),
        *found.get_foreign_keys(table),
        *found.get_check_constraints(table),
        *found.get_unique_constraints(table),
        *found.get_indexes(table),
    ]
    as_text = sorted(json.dumps(each, default=str) for each in constraints)
    return repr(found.get_columns(table)), as_text


def made(bank):
    """Make the database, and return all that it declares and holds."""
    migrate(bank.workspace.database)
    with bank.workspace.database.read() as connection:
        found = sa.inspect(connection)
        tables = sorted(found.get_table_names())
        declared = {table: declarations(found, table) for table in tables}
        views = {view: found.get_view_definition(view) for view in found.get_view_names()}
    return declared, views, {table: bank.rows(f"select * from {table}") for table in tables}


@pytest.mark.parametrize("on_postgresql", [False, True])
def test_a_repeated_migration_makes_the_same_database(tmp_path, monkeypatch, on_postgresql):
    def new(name):
        if not on_postgresql:
            return made(Bank(tmp_path / name))
        with new_postgres_database() as url:
            return made(Bank(tmp_path / name, url))

    by_alembic = new("real")
    monkeypatch.setattr("foodbank.store.migrate._run_scripts", run_or_repeat_scripts)
    new("recorded")
    assert new("repeated") == by_alembic
