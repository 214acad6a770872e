"""An agency may leave during a month, a month may sum below zero, and shipped pounds may move."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_LIMITS = (
    "'demand', 'capacity', 'policy', 'supply', 'no-capacity', 'no-demand', 'storage', 'program', "
    "'left'"
)


def upgrade() -> None:
    """Widen two checks, and add the pounds shipped past their date and the moved draws."""
    with op.batch_alter_table("allocations") as allocations:
        name = op.f("ck_allocations_limited_by")
        allocations.drop_constraint(name, "check")
        allocations.create_check_constraint(name, f"limited_by in ({_LIMITS})")
    with op.batch_alter_table("supplies") as supplies:
        supplies.drop_constraint(op.f("ck_supplies_supply_lb"), "check")
    op.add_column(
        "draws", sa.Column("past_date_lb", sa.Double, nullable=False, server_default=sa.text("0"))
    )
    op.create_table(
        "moved_draws",
        sa.Column("corrected_period", sa.Date, primary_key=True),
        sa.Column("line", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("period", sa.Date, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("program", sa.Text, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("origin", sa.Date, nullable=False),
        sa.Column("storage", sa.Text, nullable=False),
        sa.Column("received_on", sa.Date, nullable=False),
        sa.Column("seen_lb", sa.Double, nullable=False),
        sa.Column("shipped_lb", sa.Double, nullable=False),
    )
