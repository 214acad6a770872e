"""The tables of orders, rounds and stock. An empty program is none, and an empty storage is
that of plain pounds.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import Date, DateTime, Double, Integer, Text

from foodbank.store.schema import key, metadata, not_negative


def _lot_columns() -> list[sa.Column[Any]]:
    """Return new columns that identify a lot, since a column can belong to one table only."""
    return [
        key("kind", Text),
        key("program", Text),
        key("last_day", Date),
        key("origin", Date),
        sa.Column("storage", Text, nullable=False),
    ]


# A run's pounds by agency, kind and program. All but `to_ship_lb` count earlier rounds too.
orders = sa.Table(
    "orders",
    metadata,
    key("run_id", Integer),
    key("agency_id", Text),
    key("kind", Text),
    key("program", Text),
    sa.Column("storage", Text, nullable=False),
    sa.Column("allocated_lb", Double, nullable=False),
    sa.Column("order_lb", Double, nullable=False),
    sa.Column("earlier_lb", Double, nullable=False),
    sa.Column("to_ship_lb", Double, nullable=False),
    sa.ForeignKeyConstraint(
        ["run_id", "agency_id"], ["allocations.run_id", "allocations.agency_id"]
    ),
    *not_negative("to_ship_lb"),
    sqlite_with_rowid=False,
)

# The runs that are issued rounds. Its index is what keeps a round from being issued twice.
rounds = sa.Table(
    "rounds",
    metadata,
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    sa.Column("period", Date, nullable=False),
    sa.Column("round_number", Integer, nullable=False),
    sa.Column("cancelled_at", DateTime),
    sa.Index(
        "ix_rounds_in_force",
        "period",
        "round_number",
        unique=True,
        sqlite_where=sa.text("cancelled_at is null"),
        postgresql_where=sa.text("cancelled_at is null"),
    ),
)

# What each run did with each lot. See `records.Draw`.
draws = sa.Table(
    "draws",
    metadata,
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    *_lot_columns(),
    sa.Column("seen_lb", Double, nullable=False),
    sa.Column("expired_lb", Double, nullable=False),
    sa.Column("offered_lb", Double, nullable=False),
    sa.Column("shipped_lb", Double, nullable=False),
    sa.Column("past_date_lb", Double, nullable=False, server_default=sa.text("0")),
    sa.Column("change_lb", Double, nullable=False, server_default=sa.text("0")),
)

# Pounds that follow corrected receipts from lot to lot. See `stock/ledger/corrections.py`. The rows
# of a corrected month are worked out anew whenever its receipts, or the runs that fix them, change.
moved_draws = sa.Table(
    "moved_draws",
    metadata,
    key("corrected_period", Date),
    key("line", Integer),
    sa.Column("period", Date, nullable=False),
    sa.Column("kind", Text, nullable=False),
    sa.Column("program", Text, nullable=False),
    sa.Column("last_day", Date, nullable=False),
    sa.Column("origin", Date, nullable=False),
    sa.Column("storage", Text, nullable=False),
    sa.Column("received_on", Date, nullable=False),
    sa.Column("seen_lb", Double, nullable=False),
    sa.Column("shipped_lb", Double, nullable=False),
)

# This and `expiries` are worked out anew in every transaction that changes receipts or draws.
lots = sa.Table(
    "lots",
    metadata,
    key("period", Date),
    *_lot_columns(),
    sa.Column("opening_lb", Double, nullable=False),
    sa.Column("received_lb", Double, nullable=False),
    sa.Column("short_lb", Double, nullable=False),
    sa.Column("shipped_lb", Double, nullable=False),
    sa.Column("expired_lb", Double, nullable=False),
    sa.Column("closing_lb", Double, nullable=False),
    sa.Column("unseen_lb", Double, nullable=False),
    sa.Column("adjusted_lb", Double, nullable=False, server_default=sa.text("0")),
    *not_negative("closing_lb"),
)

expiries = sa.Table(
    "expiries",
    metadata,
    key("period", Date),
    key("line", Integer),
    sa.Column("kind", Text, nullable=False),
    sa.Column("program", Text, nullable=False),
    sa.Column("donor", Text, nullable=False),
    sa.Column("expired_lb", Double, nullable=False),
)

# The warnings that each round gave.
round_warnings = sa.Table(
    "round_warnings",
    metadata,
    key("message_sha256", Text),
    key("run_id", Integer, sa.ForeignKey("rounds.run_id")),
)
