"""Databases of earlier releases, and migrations of an imagined later one."""

import shutil

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from support import ROOT

FIXTURES = sorted(ROOT.glob("tests/fixtures/schema-*.db"))
HEAD = max(path.name[:4] for path in ROOT.glob("migrations/versions/*.py"))


def later_release(tmp_path, *statements):
    scripts = shutil.copytree(ROOT / "migrations", tmp_path / "migrations")
    body = "".join(
        f"    {statement}\n"
        if statement.startswith("with ")
        else f"    op.execute({statement!r})\n"
        for statement in statements
    )
    (scripts / "versions/9999_later.py").write_text(
        f"import sqlalchemy as sa\nfrom alembic import op\n"
        f"revision, down_revision = '9999', '{HEAD}'\n"
        f"def upgrade():\n{body}"
    )
    return scripts


def restore(fixture, bank):
    if not bank.url:
        return shutil.copy(fixture, bank.home / "foodbank.db")
    old, source = sa.MetaData(), sa.create_engine(f"sqlite:///{fixture}", poolclass=sa.NullPool)
    with source.connect() as sqlite, bank.workspace.database.write() as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(ROOT / "migrations"))
        command.upgrade(config, fixture.stem.removeprefix("schema-"))
        old.reflect(sqlite, only=lambda name, _: name != "alembic_version")
        for table in old.sorted_tables:
            if rows := sqlite.execute(table.select()).mappings().all():
                connection.execute(table.insert(), rows)
        for (view,) in sqlite.exec_driver_sql("select sql from sqlite_master where type = 'view'"):
            connection.execute(sa.text(view))
    return None
