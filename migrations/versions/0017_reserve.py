"""A run may hold food in reserve, and stores the usual supply that it went by."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    """Add the columns. Every stored run held nothing back."""
    op.add_column(
        "runs", sa.Column("reserve_lb", sa.Double, nullable=False, server_default=sa.text("0"))
    )
    op.add_column(
        "runs", sa.Column("spread_months", sa.Integer, nullable=False, server_default=sa.text("1"))
    )
    op.add_column("runs", sa.Column("usual_supply_lb", sa.Double))
    op.add_column("runs", sa.Column("stated_supply_lb", sa.Double))
