"""Make the views again."""

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    """Change no table."""
