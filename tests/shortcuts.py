"""Work that thousands of tests would repeat, done once.

Upgrades always go through Alembic, and so does every database of tests/store/ and of a command in
a process of its own.
"""

import os
import shutil
import sqlite3
import tempfile
from functools import cache
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock

from foodbank.store.migrate import _our_tables_at, _run_scripts

_SHARED_FOLDER = "FOODBANK_TEST_SHARED_FOLDER"
_DECLARATIONS = "select sql from sqlite_master where sql is not null order by rowid"


def share_a_folder(config):
    """Give this run a folder for `made_once`. Its workers inherit it, and it goes at the end."""
    if _SHARED_FOLDER not in os.environ:
        folder = os.environ[_SHARED_FOLDER] = tempfile.mkdtemp(prefix="foodbank-tests-")
        config.add_cleanup(lambda: shutil.rmtree(folder))


def made_once(name, make):
    """Return a folder that `make` has filled, once for all workers. Copy it to change it."""
    folder = Path(os.environ[_SHARED_FOLDER], name)
    is_whole = folder.with_suffix(".whole")
    with FileLock(folder.with_suffix(".lock")):
        if not is_whole.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            is_whole.touch()
    return folder


def run_scripts_quickly(connection, scripts, up_to="head"):
    """Give an empty SQLite file the tables that the migrations end with, without their history."""
    is_todays_on_sqlite = connection.dialect.name == "sqlite" and not scripts and up_to == "head"
    if is_todays_on_sqlite and not sa.inspect(connection).get_table_names():
        for statement in _statements_of_todays_schema():
            connection.exec_driver_sql(statement)
    else:
        _run_scripts(connection, scripts, up_to)


@cache
def _statements_of_todays_schema():
    with sa.create_engine("sqlite://").begin() as connection:
        _run_scripts(connection, None)
        dump = connection.connection.driver_connection.iterdump()
        rows = [statement for statement in dump if statement.startswith("INSERT")]
        return [*connection.exec_driver_sql(_DECLARATIONS).scalars(), *rows]


our_tables_at = cache(_our_tables_at)


class _CompiledStatements:
    """SQLAlchemy keeps compiled statements for each engine, and each test has a new database."""

    def __init__(self):
        self._statements = sa.util.LRUCache(3000)

    def get(self, key):
        return self._statements.get(self._for_any_engine(key))

    def __setitem__(self, key, statement):
        self._statements[self._for_any_engine(key)] = statement

    def _for_any_engine(self, key):
        dialect, *rest = key
        return (type(dialect), *rest)


def speed_up_connections():
    """Let all engines share their compiled statements, and SQLite not wait for the disk."""
    compiled = _CompiledStatements()

    @sa.event.listens_for(sa.Engine, "engine_connect")
    def share_statements(connection):
        connection.execution_options(compiled_cache=compiled)

    @sa.event.listens_for(sa.Pool, "connect")
    def do_not_wait_for_the_disk(connection, _):
        if isinstance(connection, sqlite3.Connection):
            connection.execute("pragma synchronous = off")


def leave_out_what_nobody_reads(monkeypatch):
    """Write no agencies' pages, years or pictures, for tests of pounds that never look at them.

    They are a third of a small command's time. tests/report/ and the demos write the whole site.
    """
    monkeypatch.setattr("foodbank.report.agencies.folder.publish_pages", lambda *_: None)
    monkeypatch.setattr("foodbank.jobs.report.fiscal_years", lambda *_: [])
    monkeypatch.setattr("foodbank.report.drawing.figure.to_svg", lambda _: "<svg></svg>")
