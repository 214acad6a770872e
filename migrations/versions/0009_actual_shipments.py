"""What really shipped is kept by month, agency and kind, with each month's KPIs."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    """Add the three tables. They start empty, and the next ingest or allocation fills them."""
    op.create_table(
        "actual_months",
        sa.Column("period", sa.Date, primary_key=True),
        sa.Column("year", sa.Integer, nullable=False),
        sa.Column("month_number", sa.Integer, nullable=False),
        sa.Column("is_finished", sa.Boolean, nullable=False),
        sa.Column("lb_per_meal", sa.Double, nullable=False),
        sa.Column("shipped_lb", sa.Double, nullable=False),
        sa.Column("unlisted_lb", sa.Double, nullable=False),
        sa.Column("demand_lb", sa.Double, nullable=False),
        sa.Column("agencies", sa.Integer, nullable=False),
        sa.Column("agencies_unserved", sa.Integer, nullable=False),
        sa.Column("equity", sa.Double),
        sa.Column("utiloquity", sa.Double),
        sa.Column("people_equity", sa.Double),
        sa.Column("min_fill_rate", sa.Double),
        sa.Column("best_equity", sa.Double),
        sa.Column("to_move_lb", sa.Double),
        sa.Column("furthest_behind", sa.Text),
        sa.Column("furthest_behind_fill_rate", sa.Double),
        sa.Column("inputs_sha256", sa.Text, nullable=False),
    )
    op.create_table(
        "actual_agencies",
        sa.Column("period", sa.Date, sa.ForeignKey("actual_months.period"), primary_key=True),
        sa.Column("agency_id", sa.Text, primary_key=True),
        sa.Column("agency_name", sa.Text, nullable=False),
        sa.Column("county", sa.Text),
        sa.Column("is_listed", sa.Boolean, nullable=False),
        sa.Column("shipped_lb", sa.Double, nullable=False),
        sa.Column("distributed_lb", sa.Double),
        sa.Column("demand_lb", sa.Double),
        sa.Column("capacity_lb", sa.Double),
        sa.Column("best_lb", sa.Double),
    )
    op.create_table(
        "shipped_totals",
        sa.Column("period", sa.Date, primary_key=True),
        sa.Column("agency_id", sa.Text, primary_key=True),
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("program", sa.Text, primary_key=True),
        sa.Column("shipped_lb", sa.Double, nullable=False),
        sa.ForeignKeyConstraint(
            ["period", "agency_id"], ["actual_agencies.period", "actual_agencies.agency_id"]
        ),
    )
