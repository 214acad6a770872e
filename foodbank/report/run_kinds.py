"""Which reports a run has, and where they go."""

from foodbank.records import Run
from foodbank.stock.journal.history import has_deliveries


def has_orders(run: Run) -> bool:
    """Return whether the run has kinds or rounds, and so more than one figure for each agency."""
    return bool(run.stocking) or run.is_round or run.round_number > 1


def has_slips(run: Run) -> bool:
    """Return whether the warehouse ships from the run's own orders, by its slips and sheets."""
    return has_orders(run) and not has_deliveries(run)


def folder_of(run: Run) -> str:
    """Return the run's folder in reports/: 2020-10, 2020-10/round-2 or deliveries/2020-10-11."""
    if not run.is_round:
        return f"{run.period:%Y-%m}"
    if has_deliveries(run):
        return f"deliveries/{run.through_date}"
    return f"{run.period:%Y-%m}/round-{run.round_number}"
