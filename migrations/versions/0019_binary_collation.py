"""Give PostgreSQL the collation that SQLite calls "binary", which compares text byte by byte.

Views and reports name it wherever they sort text, so that one query gives one result on SQLite and
on PostgreSQL in any language.
"""

from alembic import op

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute('create collation if not exists "binary" from "C"')
