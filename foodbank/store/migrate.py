"""Bring a database up to this release, in one transaction."""

import sqlite3
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from foodbank.errors import StoreError
from foodbank.resources import bundled
from foodbank.store.database import Database

READER_ROLE = "foodbank_reader"


def migrate(database: Database, scripts: Path | None = None) -> str | None:
    """Returns what was done, or None if the database was up to date."""
    scripts = scripts or bundled("migrations")
    # From the files' names, since importing Alembic would slow every command.
    known = sorted(path.name[:4] for path in (scripts / "versions").glob("[0-9]*.py"))
    with database.read() as connection:
        if _revision(connection) == known[-1]:
            return None
    with database.write() as connection:
        revision = _revision(connection)
        if revision == known[-1]:
            return None
        if revision and revision not in known:
            raise StoreError(
                f"{database} is from a newer release (schema {revision}; this one knows up to "
                f"{known[-1]}). It was not touched. Upgrade foodbank."
            )
        done = f"Migrated the database to schema {known[-1]}." if revision else "Made the database."
        if revision and database.file:
            done += f" The old one is kept as {_back_up(database.file, revision).name}."
        _upgrade(connection, scripts)
    return done


def view_sources() -> dict[str, str]:
    return {p.stem: p.read_text("utf-8") for p in sorted((bundled("sql") / "views").glob("*.sql"))}


def _revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(sa.text("select version_num from alembic_version"))  # type: ignore[no-any-return]


def _back_up(file: Path, revision: str) -> Path:
    backup = file.with_name(f"{file.name}.schema-{revision}.bak")
    partial = backup.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    with closing(sqlite3.connect(file)) as source, closing(sqlite3.connect(partial)) as copy:
        source.backup(copy)
    return partial.replace(backup)


def _upgrade(connection: sa.Connection, scripts: Path) -> None:
    from alembic import command
    from alembic.config import Config

    on_sqlite = connection.dialect.name == "sqlite"
    views = view_sources()
    for name in views if on_sqlite else ():
        connection.exec_driver_sql(f"drop view if exists {name}")
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    command.upgrade(config, "head")
    # On PostgreSQL a view is replaced in place, which keeps its grants and views built on it.
    create = "create view" if on_sqlite else "create or replace view"
    for name, query in views.items():
        connection.execute(sa.text(f"{create} {name} as\n{query}"))
    if not on_sqlite and _reader_has_access(connection):
        connection.exec_driver_sql(f"grant select on {', '.join(views)} to {READER_ROLE}")


def _reader_has_access(connection: sa.Connection) -> bool:
    query = (
        "select has_table_privilege(oid, 'monthly_kpis', 'select') from pg_roles where rolname = :r"
    )
    return bool(connection.scalar(sa.text(query), {"r": READER_ROLE}))
