"""Remember shipments dated ahead, what rows took from their items, and what rounds warned of."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    """Add three tables, which start empty."""
    op.create_table(
        "shipments_ahead",
        sa.Column("file_name", sa.Text, primary_key=True),
        sa.Column("after_date", sa.Date, primary_key=True),
        sa.Column("row_count", sa.Integer, nullable=False),
    )
    op.create_table(
        "filled_rows",
        sa.Column(
            "batch_id",
            sa.Integer,
            sa.ForeignKey("batches.batch_id"),
            primary_key=True,
            autoincrement=False,
        ),
        sa.Column("row_number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("part", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("lacks_weight", sa.Boolean, nullable=False),
        sa.Column("lacks_description", sa.Boolean, nullable=False),
        sa.Column("rests_on_date", sa.Date, nullable=False),
    )
    op.create_index("ix_filled_rows_rests_on_date", "filled_rows", ["rests_on_date"])
    op.create_table(
        "round_warnings",
        sa.Column("message_sha256", sa.Text, primary_key=True),
        sa.Column(
            "run_id",
            sa.Integer,
            sa.ForeignKey("rounds.run_id"),
            primary_key=True,
            autoincrement=False,
        ),
    )
