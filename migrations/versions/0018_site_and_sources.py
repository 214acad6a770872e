"""Make the views again."""

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    """Change no table."""
