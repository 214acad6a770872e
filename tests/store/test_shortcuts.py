"""The other tests' quick way to a new SQLite database gives what the migrations give."""

import json

import sqlalchemy as sa
from shortcuts import run_scripts_quickly
from support import Bank

from foodbank.store.migrate import migrate


def declarations(inspector, table):
    """Alembic declares a rebuilt table's constraints in no fixed order, so they are sorted."""
    constraints = [
        inspector.get_pk_constraint(table),
        *inspector.get_foreign_keys(table),
        *inspector.get_check_constraints(table),
        *inspector.get_unique_constraints(table),
        *inspector.get_indexes(table),
    ]
    as_text = sorted(json.dumps(each, default=str) for each in constraints)
    return repr(inspector.get_columns(table)), as_text


def contents_of_a_new_database(bank):
    migrate(bank.workspace.database)
    with bank.workspace.database.read() as connection:
        inspector = sa.inspect(connection)
        tables = {table: declarations(inspector, table) for table in inspector.get_table_names()}
        views = {view: inspector.get_view_definition(view) for view in inspector.get_view_names()}
    return tables, views, {table: bank.rows(f"select * from {table}") for table in tables}


def test_the_quick_way_makes_the_same_database(tmp_path, monkeypatch):
    by_alembic = contents_of_a_new_database(Bank(tmp_path / "by-alembic"))
    monkeypatch.setattr("foodbank.store.migrate._run_scripts", run_scripts_quickly)
    assert contents_of_a_new_database(Bank(tmp_path / "quick")) == by_alembic
