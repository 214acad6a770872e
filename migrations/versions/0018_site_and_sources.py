"""Add the view actual_fill_rates, and left_lb to the view monthly_kpis."""

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    """Change no table."""
