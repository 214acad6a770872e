"""Need files, the county of a shipment, and a census that may leave need to its counties."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    """Add the table and the column, and loosen two checks. No stored row changes."""
    with op.batch_alter_table("files") as files:
        files.drop_constraint(op.f("ck_files_kind"), "check")
        files.create_check_constraint(
            op.f("ck_files_kind"),
            "kind in ('donations', 'census', 'shipments', 'discards', 'counts', 'need')",
        )
    with op.batch_alter_table("census_rows") as census_rows:
        census_rows.drop_constraint(op.f("ck_census_rows_need"), "check")
        census_rows.create_check_constraint(
            op.f("ck_census_rows_need"),
            "people is not null or demand_lb is not null or county is not null",
        )
    op.add_column("shipment_rows", sa.Column("county", sa.Text))
    op.create_table(
        "need_rows",
        sa.Column("batch_id", sa.Integer, sa.ForeignKey("batches.batch_id"), primary_key=True),
        sa.Column("row_number", sa.Integer, primary_key=True),
        sa.Column("fips", sa.Text),
        sa.Column("county", sa.Text),
        sa.Column("state", sa.Text),
        sa.Column("year", sa.Integer),
        sa.Column("people", sa.Double),
        sa.Column("demand_lb", sa.Double),
        sa.CheckConstraint("fips is not null or county is not null", "county"),
        sa.CheckConstraint("people is not null or demand_lb is not null", "need"),
        sa.CheckConstraint("people >= 0", "people"),
        sa.CheckConstraint("demand_lb >= 0", "demand_lb"),
    )
