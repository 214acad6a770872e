"""Make the views again."""

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    """Change no table."""
