"""Three more types of file, items on receipts, agencies' calendars, and stored layouts."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    """Add the tables and columns. No stored row changes."""
    with op.batch_alter_table("files") as files:
        files.drop_constraint(op.f("ck_files_kind"), "check")
        files.create_check_constraint(
            op.f("ck_files_kind"),
            "kind in ('donations', 'census', 'shipments', 'discards', 'counts')",
        )
    op.add_column("receipts", sa.Column("item", sa.Text))
    op.add_column("receipts", sa.Column("item_name", sa.Text))
    op.add_column("receipts", sa.Column("cases", sa.Double))
    op.add_column("receipts", sa.Column("case_lb", sa.Double))
    op.add_column("census_rows", sa.Column("delivery_days", sa.Text))
    op.add_column("census_rows", sa.Column("closed", sa.Text))
    _add_food_rows(
        "shipment_rows",
        sa.Column("agency_id", sa.Text, nullable=False),
        sa.Column("agency_name", sa.Text, nullable=False),
        sa.Column("order_id", sa.Text),
    )
    _add_food_rows("discard_rows", sa.Column("reason", sa.Text))
    _add_food_rows("count_rows", sa.Column("best_before", sa.Date))
    op.create_table(
        "layouts",
        sa.Column("layout_key", sa.Text, primary_key=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("first_file_name", sa.Text, nullable=False),
        sa.Column("headers", sa.Text, nullable=False),
        sa.Column("description", sa.Text, nullable=False),
        sa.Column("definition", sa.Text, nullable=False),
        sa.Column("stored_at", sa.DateTime, nullable=False),
    )


def _add_food_rows(name: str, *own_columns: sa.Column[Any]) -> None:
    op.create_table(
        name,
        sa.Column("batch_id", sa.Integer, sa.ForeignKey("batches.batch_id"), primary_key=True),
        sa.Column("row_number", sa.Integer, primary_key=True),
        sa.Column("part", sa.Integer, primary_key=True),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("pounds", sa.Double, nullable=False),
        sa.Column("is_copy", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("item", sa.Text),
        sa.Column("item_name", sa.Text),
        sa.Column("category", sa.Text),
        sa.Column("storage", sa.Text),
        sa.Column("program", sa.Text),
        sa.Column("cases", sa.Double),
        sa.Column("case_lb", sa.Double),
        *own_columns,
        sqlite_with_rowid=False,
    )
