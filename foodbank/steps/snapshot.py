"""Load which months have donations, runs and rounds. Most other steps start from that."""

import sqlalchemy as sa

from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.store import inputs, runs


def load_snapshot(connection: sa.Connection) -> AllocationSnapshot:
    """Return which months have donations, runs and rounds at this moment."""
    return AllocationSnapshot(
        inputs.supplies(connection), runs.current(connection), runs.last_rounds(connection)
    )
