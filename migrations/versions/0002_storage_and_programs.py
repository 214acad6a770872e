"""Receipts and agencies say what storage and programs they need and have."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("receipts", sa.Column("storage", sa.Text))
    op.add_column("receipts", sa.Column("program", sa.Text))
    op.add_column("receipts", sa.Column("best_before", sa.Date))
    op.add_column("census_rows", sa.Column("dry_capacity_lb", sa.Double))
    op.add_column("census_rows", sa.Column("chilled_capacity_lb", sa.Double))
    op.add_column("census_rows", sa.Column("frozen_capacity_lb", sa.Double))
    op.add_column("census_rows", sa.Column("programs", sa.Text))
