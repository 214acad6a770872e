"""Make the views again."""

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    """Change no table."""
