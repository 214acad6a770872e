"""Make the views again."""

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    """Change no table."""
