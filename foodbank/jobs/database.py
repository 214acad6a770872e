"""Give a workspace another database, with its history or without."""

from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from foodbank.errors import SettingsError, StoreError
from foodbank.progress import tracked
from foodbank.resources import sql_files
from foodbank.store import identity, names, transfer
from foodbank.store.database import Database
from foodbank.store.migrate import migrate, upgrade
from foodbank.store.tables import metadata
from foodbank.workspace import Progress, Workspace, quiet


@dataclass(frozen=True)
class Moved:
    """What `move` copied, and the names of the users' own tables and views that it left."""

    source: str
    target: str
    rows: int
    views_checked: int
    not_copied: list[str]


def use(workspace: Workspace) -> identity.Identity:
    """Make the database that the settings name the workspace's own, whatever it holds."""
    database = _unguarded(workspace, workspace.database_address)
    with database.read() as connection:
        found = identity.identify(workspace.home, database, connection)
    identity.remember(workspace.home, found)
    return found


def move(workspace: Workspace, url: str | None, progress: Progress = quiet) -> Moved:
    """Copy the history to an empty PostgreSQL database, and make that the workspace's own.

    The copy goes to `url`. With no `url`, it goes to the database and schema that the settings
    name. It is undone unless every table and view gives the same rows.
    """
    target = _unguarded(workspace, url or workspace.database_address)
    if target.file:
        raise SettingsError(
            "Name an empty PostgreSQL database, in FOODBANK_DATABASE_URL or as the argument: "
            "postgresql://user:password@host/database."
        )
    with target.read() as connection:
        _require_empty(target, connection)
    source = _source(workspace, goes_to_another_address=bool(url))
    _require_history(source)
    if done := migrate(source):
        progress(done)
    # The source stays locked until the workspace has left it, so that no write is left behind.
    with source.write() as old:
        with target.write() as new:
            _require_empty(target, new)
            upgrade(target, new)
            rows = _copy(old, new, progress)
            moved_to = identity.identify(workspace.home, target, new)
        identity.remember(workspace.home, moved_to)
        return Moved(str(source), str(target), rows, len(sql_files("views")), names.users_own(old))


def _unguarded(workspace: Workspace, address: str | Path) -> Database:
    settings = workspace.settings
    return Database(address, settings.lock_wait_seconds, schema=settings.database_schema)


def _source(workspace: Workspace, goes_to_another_address: bool) -> Database:
    """Return the database that holds the history, which the settings may no longer name."""
    without_schema = workspace.guarded_database(workspace.database_address)
    if workspace.settings.database_schema and identity.is_noted(workspace.home, without_schema):
        return without_schema
    if goes_to_another_address:
        return without_schema if without_schema.file else workspace.database
    return workspace.guarded_database(workspace.home / identity.DEFAULT_FILE)


def _require_empty(target: Database, connection: sa.Connection) -> None:
    if identity.first_file(connection):
        raise SettingsError(
            f"{target} is not empty, so nothing was copied. Name an empty database. If this one "
            "already has the history, `foodbank use-database` goes on with it."
        )


def _require_history(source: Database) -> None:
    if not source.file or source.file.exists():
        with source.read() as connection:
            if identity.first_file(connection):
                return
    raise SettingsError(
        f"{source} holds nothing to copy. To start on PostgreSQL, set FOODBANK_DATABASE_URL and "
        "run `foodbank use-database`."
    )


def _copy(old: sa.Connection, new: sa.Connection, progress: Progress) -> int:
    """Copy every table, check every table and view, and return the number of rows copied."""
    tables = tracked(metadata.sorted_tables, progress, lambda table: f"Copying {table.name}")
    rows = sum(transfer.copy_table(table, old, new) for table in tables)
    for name in tracked(names.ours(), progress, lambda name: f"Checking {name}"):
        if not transfer.same_rows(name, old, new):
            raise StoreError(
                f"{name} gives other rows in the copy, so the copy was undone and the workspace "
                f"keeps its database. If you changed {name}, change it back. If not, this is a "
                "bug: report it."
            )
    return rows
