"""Bring the measures of what really shipped up to date."""

from foodbank.steps.ingest.after_ingest import remeasure_shipments
from foodbank.steps.outcome import Outcome
from foodbank.store import actuals
from foodbank.workspace import Workspace


def has_shipments(workspace: Workspace) -> bool:
    """Return whether any month's shipments are stored."""
    with workspace.database.read() as connection:
        return bool(actuals.digests(connection))


def measure(workspace: Workspace) -> Outcome:
    """Measure again each month that is out of date, and return those months.

    An ingest does this too. It is needed after an allocation, because a month that is allocated
    again may take other rates or kinds.
    """
    with workspace.database.write() as connection:
        return Outcome(shipments=remeasure_shipments(connection, workspace.settings))
