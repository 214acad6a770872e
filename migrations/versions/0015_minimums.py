"""An agency may have a minimum: from the census, or by `keep_share` from its usual pounds."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"

_LIMITS = (
    "'demand', 'capacity', 'policy', 'supply', 'no-capacity', 'no-demand', 'storage', 'program', "
    "'left', 'minimum'"
)


def upgrade() -> None:
    """Add the census's column, the setting, and each agency's figures, and allow the new reason."""
    op.add_column("census_rows", sa.Column("minimum_lb", sa.Double))
    op.add_column(
        "runs", sa.Column("keep_share", sa.Double, nullable=False, server_default=sa.text("0"))
    )
    with op.batch_alter_table("allocations") as allocations:
        for column in ("minimum_lb", "stated_minimum_lb", "usual_lb"):
            allocations.add_column(sa.Column(column, sa.Double))
        name = op.f("ck_allocations_limited_by")
        allocations.drop_constraint(name, "check")
        allocations.create_check_constraint(name, f"limited_by in ({_LIMITS})")
