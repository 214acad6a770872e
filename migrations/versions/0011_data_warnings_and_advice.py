"""Mark the advice on capacity that earlier releases stored, which could be far too high."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    """Add `advice.is_upper_bound`. A run never changes, so its figures stay as they were stored."""
    op.add_column(
        "advice", sa.Column("is_upper_bound", sa.Boolean, nullable=False, server_default=sa.false())
    )
    op.execute("update advice set is_upper_bound = (storage is null)")
