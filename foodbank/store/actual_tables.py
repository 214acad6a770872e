"""These tables hold what really shipped. They are worked out from shipments and censuses."""

import sqlalchemy as sa
from sqlalchemy import Boolean, Date, Double, Integer, Text

from foodbank.store.schema import key, metadata

# One row for each month with shipments. records.ActualMonth describes the columns.
actual_months = sa.Table(
    "actual_months",
    metadata,
    key("period", Date),
    sa.Column("year", Integer, nullable=False),
    sa.Column("month_number", Integer, nullable=False),
    sa.Column("is_finished", Boolean, nullable=False),
    sa.Column("lb_per_meal", Double, nullable=False),
    sa.Column("shipped_lb", Double, nullable=False),
    sa.Column("unlisted_lb", Double, nullable=False),
    sa.Column("demand_lb", Double, nullable=False),
    sa.Column("agencies", Integer, nullable=False),
    sa.Column("agencies_unserved", Integer, nullable=False),
    sa.Column("equity", Double),
    sa.Column("utiloquity", Double),
    sa.Column("people_equity", Double),
    sa.Column("min_fill_rate", Double),
    sa.Column("best_equity", Double),
    sa.Column("to_move_lb", Double),
    sa.Column("furthest_behind", Text),
    sa.Column("furthest_behind_fill_rate", Double),
    sa.Column("inputs_sha256", Text, nullable=False),
)

# Each agency of the month's census, and each other one that the month's shipments name.
actual_agencies = sa.Table(
    "actual_agencies",
    metadata,
    key("period", Date, sa.ForeignKey("actual_months.period")),
    key("agency_id", Text),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("county", Text),
    sa.Column("is_listed", Boolean, nullable=False),
    sa.Column("shipped_lb", Double, nullable=False),
    sa.Column("distributed_lb", Double),  # what a census of this very month says it handed out
    sa.Column("demand_lb", Double),
    sa.Column("capacity_lb", Double),
    sa.Column("best_lb", Double),  # its share of the month's pounds under the no-waste policy
)

shipped_totals = sa.Table(
    "shipped_totals",
    metadata,
    key("period", Date),
    key("agency_id", Text),
    key("kind", Text),
    key("program", Text),  # empty for none
    sa.Column("shipped_lb", Double, nullable=False),
    sa.ForeignKeyConstraint(
        ["period", "agency_id"], ["actual_agencies.period", "actual_agencies.agency_id"]
    ),
)
