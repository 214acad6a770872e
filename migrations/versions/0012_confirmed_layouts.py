"""The words in the columns that were not read, from which a layout's warning is made."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    """Add the table. It fills when the inbox's files are next read."""
    op.create_table(
        "left_words",
        sa.Column("file_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("line", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("layout", sa.Text, nullable=False),
        sa.Column("header", sa.Text, nullable=False),
        sa.Column("word", sa.Text, nullable=False),
        sa.Column("row_count", sa.Integer, nullable=False),
        sa.Column("size", sa.Double),
        sa.Column("unit", sa.Text, nullable=False),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"]),
        sa.PrimaryKeyConstraint("file_id", "line"),
    )
