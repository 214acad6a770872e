"""Bring a database up to this release, in one transaction."""

import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import sqlalchemy as sa

from foodbank.errors import StoreError
from foodbank.resources import bundled
from foodbank.store.database import Database
from foodbank.store.names import clashing_columns, clashing_names, version_table
from foodbank.store.upgrade import postgresql, sqlite


def migrate(database: Database, scripts: Path | None = None) -> str | None:
    """Apply the migrations that the database lacks, and return a sentence on what was done.

    Returns None if it was up to date. `scripts` names another folder of migrations, for tests.
    """
    with database.read() as connection:
        if is_up_to_date(connection, scripts):
            return None
    with database.write(foreign_keys=False) as connection:
        return upgrade(database, connection, scripts)


def is_up_to_date(connection: sa.Connection, scripts: Path | None = None) -> bool:
    """Return whether the database has had every migration."""
    return _revision(connection) == _known_revisions(scripts)[-1]


def upgrade(
    database: Database, connection: sa.Connection, scripts: Path | None = None
) -> str | None:
    """Do what `migrate` does, inside the caller's transaction."""
    known, revision = _known_revisions(scripts), _revision(connection)
    if revision == known[-1]:
        return None
    if revision and revision not in known:
        raise StoreError(
            f"{database} is from a newer release (schema {revision}; this one knows up to "
            f"{known[-1]}). It was not touched. Upgrade foodbank."
        )
    if database.schema:
        postgresql.require_schema(connection, database.schema)
    ours_now = _our_tables_at(revision, scripts)
    if taken := clashing_names(connection, revision) + clashing_columns(connection, ours_now):
        can_go_apart = not (revision or database.file or database.schema)
        or_apart = " Or keep them apart with database_schema." if can_go_apart else ""
        raise StoreError(
            f"This release needs names that you have used in {database}: {', '.join(taken)}. It "
            f"was not touched. Give yours other names, or drop them, and run again.{or_apart}"
        )
    done = f"Migrated the database to schema {known[-1]}." if revision else "Made the database."
    if revision and database.file:
        done += f" The old one is kept as {_back_up(database.file, revision).name}."
    run_scripts = partial(_run_scripts, connection, scripts)
    if not database.file:
        postgresql.migrate(connection, run_scripts)
        return done
    indexes = {str(index.name) for table in ours_now.tables.values() for index in table.indexes}
    warnings = sqlite.migrate(connection, run_scripts, our_indexes=indexes)
    return " ".join([done, *warnings])


def _known_revisions(scripts: Path | None) -> list[str]:
    """Return the schemas' numbers in order, read from file names since Alembic imports slowly."""
    versions = (scripts or bundled("migrations")) / "versions"
    return sorted(path.name[:4] for path in versions.glob("[0-9]*.py"))


def _revision(connection: sa.Connection) -> str | None:
    table = version_table(connection)
    if not sa.inspect(connection).has_table(table):
        return None
    return connection.scalar(sa.text(f"select version_num from {table}"))  # type: ignore[no-any-return]


def _back_up(file: Path, revision: str) -> Path:
    """Copy a SQLite file beside itself, and return the copy's path."""
    backup = file.with_name(f"{file.name}.schema-{revision}.bak")
    unfinished = backup.with_suffix(".partial")
    unfinished.unlink(missing_ok=True)
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(unfinished)) as copy:
        source.backup(copy)
    return unfinished.replace(backup)


def _run_scripts(connection: sa.Connection, scripts: Path | None, up_to: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    folder = str(scripts or bundled("migrations"))
    config.set_main_option("script_location", folder.replace("%", "%%"))
    command.upgrade(config, up_to)


def _our_tables_at(revision: str | None, scripts: Path | None) -> sa.MetaData:
    """Return our tables as that schema had them, by building it in an empty database in memory.

    Whatever else a database of that schema holds was made by its users.
    """
    tables = sa.MetaData()
    if revision:
        with sa.create_engine("sqlite://", poolclass=sa.NullPool).begin() as empty:
            _run_scripts(empty, scripts, revision)
            tables.reflect(empty)
    return tables
