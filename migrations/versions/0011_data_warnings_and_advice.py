"""Make the views again."""

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    """Change no table."""
