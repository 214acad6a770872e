"""Keep what each agency declines, which pick lists were replaced, and the sums of all orders."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    """Add two columns that start blank, and two tables that the next round fills."""
    op.add_column("census_rows", sa.Column("declines", sa.Text))
    op.add_column("issued_lists", sa.Column("replaced_after_date", sa.Date))
    op.create_table(
        "tallies",
        sa.Column("figure", sa.Text, nullable=False),
        sa.Column("agency_id", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("program", sa.Text, nullable=False),
        sa.Column("pounds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("figure", "agency_id", "kind", "program"),
    )
    op.create_table(
        "tallied_runs",
        sa.Column("figure", sa.Text, nullable=False),
        sa.Column("run_id", sa.Integer, autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"]),
        sa.PrimaryKeyConstraint("figure", "run_id"),
    )
