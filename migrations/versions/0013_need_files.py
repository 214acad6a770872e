"""Make the views again."""

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    """Change no table."""
