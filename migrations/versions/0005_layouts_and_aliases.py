"""A file's layout is remembered, and an agency may have several ids."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("files", sa.Column("layout", sa.Text))
    op.create_table(
        "agency_aliases",
        sa.Column("agency_id", sa.Text, primary_key=True),
        sa.Column("same_as", sa.Text, nullable=False),
    )
