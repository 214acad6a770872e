"""The other tests' quick way to a new database gives what the migrations give."""

import pytest
import sqlalchemy as sa
from recorded_migrations import run_or_repeat_scripts
from support import Bank, new_postgres_database

from foodbank.store.migrate import migrate


def made(bank):
    """Make the database, and return all that it declares and holds."""
    migrate(bank.workspace.database)
    with bank.workspace.database.read() as connection:
        found = sa.inspect(connection)
        tables = sorted(found.get_table_names())
        parts = ("columns", "pk_constraint", "foreign_keys", "check_constraints", "indexes")
        declared = [getattr(found, f"get_{part}")(table) for table in tables for part in parts]
        for indexes in declared[len(parts) - 1 :: len(parts)]:
            for index in indexes:
                options = index.get("dialect_options", {})
                index["dialect_options"] = {name: str(value) for name, value in options.items()}
        views = {view: found.get_view_definition(view) for view in found.get_view_names()}
    return repr(declared), views, {table: bank.rows(f"select * from {table}") for table in tables}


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
