"""Each month is measured by county, and a run by county keeps the need that it divided."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    """Add the tables, which start empty. Every stored run was by agency, so none has an area."""
    op.add_column("runs", sa.Column("service_area", sa.Text))
    op.create_table(
        "run_counties",
        sa.Column(
            "run_id",
            sa.Integer,
            sa.ForeignKey("runs.run_id"),
            primary_key=True,
            autoincrement=False,
        ),
        sa.Column("written", sa.Text, primary_key=True),
        sa.Column("county", sa.Text, primary_key=True),
        sa.Column("share", sa.Double, nullable=False),
        sa.Column("people", sa.Double),
        sa.Column("demand_lb", sa.Double, nullable=False),
    )
    op.create_table(
        "county_measures",
        sa.Column("period", sa.Date, primary_key=True),
        sa.Column("month_count", sa.Integer, nullable=False),
        sa.Column("is_finished", sa.Boolean, nullable=False),
        sa.Column("lb_per_meal", sa.Double, nullable=False),
        sa.Column("need_files", sa.Text),
        sa.Column("allocated_equity", sa.Double),
        sa.Column("shipped_equity", sa.Double),
        sa.Column("best_shipped_equity", sa.Double),
        sa.Column("inputs_sha256", sa.Text, nullable=False),
    )
    op.create_table(
        "county_totals",
        sa.Column("period", sa.Date, sa.ForeignKey("county_measures.period"), primary_key=True),
        sa.Column("county", sa.Text, primary_key=True),
        sa.Column("fips", sa.Text),
        sa.Column("people", sa.Double),
        sa.Column("demand_lb", sa.Double, nullable=False),
        sa.Column("agencies", sa.Integer, nullable=False),
        sa.Column("allocated_lb", sa.Double),
        sa.Column("shipped_lb", sa.Double),
        sa.Column("capacity_lb", sa.Double),
        sa.Column("best_lb", sa.Double, nullable=False),
    )
    op.create_table(
        "county_agency_totals",
        sa.Column("period", sa.Date, sa.ForeignKey("county_measures.period"), primary_key=True),
        sa.Column("county", sa.Text, primary_key=True),
        sa.Column("agency_id", sa.Text, primary_key=True),
        sa.Column("agency_name", sa.Text, nullable=False),
        sa.Column("allocated_lb", sa.Double),
        sa.Column("shipped_lb", sa.Double),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "outside_totals",
        sa.Column("period", sa.Date, sa.ForeignKey("county_measures.period"), primary_key=True),
        sa.Column("written", sa.Text, primary_key=True),
        sa.Column("allocated_lb", sa.Double),
        sa.Column("shipped_lb", sa.Double),
        sa.Column("agency_name", sa.Text, nullable=False),
        sa.Column("place", sa.Text, nullable=False),
        sa.Column("fault", sa.Text),
    )
