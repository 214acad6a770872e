"""Keep what each agency declines, and which round withdrew a pick list."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    """Add the columns, which start blank."""
    op.add_column("census_rows", sa.Column("declines", sa.Text))
