"""The tables. They are private: people read the views in sql/views."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import Boolean, Date, DateTime, Double, Integer, Text

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _key(name: str, kind: Any, *refers: sa.ForeignKey) -> sa.Column[Any]:
    # Ids are handed out under the writer's lock, so a rollback leaves no gap on either database.
    return sa.Column(name, kind, *refers, primary_key=True, autoincrement=False)


def _one_of(column: str, values: str) -> sa.CheckConstraint:
    listed = ", ".join(f"'{value}'" for value in values.split())
    return sa.CheckConstraint(f"{column} in ({listed})", column)


def _not_negative(columns: str) -> list[sa.CheckConstraint]:
    return [sa.CheckConstraint(f"{column} >= 0", column) for column in columns.split()]


# One version of one inbox file.
files = sa.Table(
    "files",
    metadata,
    _key("file_id", Integer),
    sa.Column("kind", Text, nullable=False),
    sa.Column("name", Text, nullable=False),
    sa.Column("sha256", Text, nullable=False),
    sa.Column("read_with", Text, nullable=False),
    sa.Column("ingested_at", DateTime, nullable=False),
    _one_of("kind", "donations census"),
)

# One month's rows from one sheet of a file: the unit that is replaced or withdrawn.
batches = sa.Table(
    "batches",
    metadata,
    _key("batch_id", Integer),
    sa.Column("file_id", Integer, sa.ForeignKey("files.file_id"), nullable=False),
    sa.Column("sheet", Text, nullable=False),
    sa.Column("status", Text, nullable=False),
    sa.Column("period", Date),
    sa.Column("last_date", Date),
    sa.Column("row_count", Integer, nullable=False),
    sa.Column("copy_count", Integer, nullable=False),
    sa.Column("total_lb", Double),
    sa.Column("ended_at", DateTime),
    _one_of("status", "current replaced withdrawn"),
)

receipts = sa.Table(
    "receipts",
    metadata,
    _key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    _key("row_number", Integer),
    sa.Column("date", Date, nullable=False),
    sa.Column("pounds", Double, nullable=False),
    sa.Column("donor", Text),
    sa.Column("category", Text),
    sa.Column("receipt_id", Text),
    sa.Column("is_copy", Boolean, nullable=False, server_default=sa.false()),
    sqlite_with_rowid=False,
)

census_rows = sa.Table(
    "census_rows",
    metadata,
    _key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    _key("row_number", Integer),
    sa.Column("agency_id", Text, nullable=False),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("county", Text),
    sa.Column("people", Double),
    sa.Column("demand_lb", Double),
    sa.Column("capacity_lb", Double),
    sa.Column("distributed_lb", Double),
    sa.UniqueConstraint("batch_id", "agency_id"),
    sa.CheckConstraint("people is not null or demand_lb is not null", "need"),
    *_not_negative("people demand_lb capacity_lb distributed_lb"),
)

supplies = sa.Table(
    "supplies",
    metadata,
    _key("period", Date),
    sa.Column("supply_lb", Double, nullable=False),
    sa.Column("receipts", Integer, nullable=False),
    *_not_negative("supply_lb"),
)

rejections = sa.Table(
    "rejections",
    metadata,
    _key("file_id", Integer, sa.ForeignKey("files.file_id")),
    _key("line", Integer),
    sa.Column("row_number", Integer, nullable=False),
    sa.Column("sheet", Text, nullable=False),
    sa.Column("column_name", Text, nullable=False),
    sa.Column("value", Text, nullable=False),
    sa.Column("reason", Text, nullable=False),
)

# Files that the last ingest refused. They hold up allocation while they lie in the inbox.
refusals = sa.Table(
    "refusals",
    metadata,
    _key("kind", Text),
    _key("name", Text),
    sa.Column("message", Text, nullable=False),
)

# A warning with a batch lasts as long as that batch; the others are worked out anew.
warnings = sa.Table(
    "warnings",
    metadata,
    _key("warning_id", Integer),
    sa.Column("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    sa.Column("period", Date),
    sa.Column("kind", Text, nullable=False),
    sa.Column("message", Text, nullable=False),
    sa.Column("agency_id", Text),
)

runs = sa.Table(
    "runs",
    metadata,
    _key("run_id", Integer),
    sa.Column("period", Date, nullable=False),
    sa.Column("year", Integer, nullable=False),
    sa.Column("month_number", Integer, nullable=False),
    sa.Column("agencies", Integer, nullable=False),
    sa.Column("agencies_unserved", Integer, nullable=False),
    sa.Column("created_at", DateTime, nullable=False),
    sa.Column("version", Text, nullable=False),
    sa.Column("solver_status", Text, nullable=False),
    sa.Column("inputs_sha256", Text, nullable=False),
    sa.Column("policy", Text, nullable=False),
    sa.Column("regime", Text, nullable=False),
    sa.Column("flow_run_id", Text),
    sa.Column("census_period", Date),
    sa.Column("lb_per_meal", Double, nullable=False),
    sa.Column("meals_per_day", Double, nullable=False),
    sa.Column("round_to_lb", Double, nullable=False),
    sa.Column("supply_lb", Double, nullable=False),
    sa.Column("demand_lb", Double, nullable=False),
    sa.Column("allocated_lb", Double, nullable=False),
    sa.Column("order_lb", Double, nullable=False),
    sa.Column("leftover_lb", Double, nullable=False),
    sa.Column("position", Double),
    sa.Column("theta", Double),
    sa.Column("theta_lower", Double),
    sa.Column("theta_upper", Double),
    sa.Column("ceiling", Double),
    sa.Column("min_fill_rate", Double),
    sa.Column("efficiency", Double),
    sa.Column("equity", Double),
    sa.Column("utiloquity", Double),
    sa.Column("people_equity", Double),
    sa.Column("price_of_equity", Double),
    sa.Column("price_of_efficiency", Double),
    sa.Column("fill_rate_gini", Double),
    sa.Column("fill_rate_cv", Double),
    sa.Column("fill_rate_variance", Double),
    sa.Column("fill_rate_mad", Double),
    sa.Column("fill_rate_range", Double),
    sa.Column("utilization_gini", Double),
    sa.Column("utilization_cv", Double),
    sa.Column("utilization_variance", Double),
    sa.Column("utilization_mad", Double),
    sa.Column("utilization_range", Double),
    sa.UniqueConstraint("period", "run_id"),
    _one_of("regime", "no-supply utopian abundant constrained"),
    sa.CheckConstraint("allocated_lb <= supply_lb", "within_supply"),
    *_not_negative("allocated_lb leftover_lb"),
)

run_batches = sa.Table(
    "run_batches",
    metadata,
    _key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    _key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
)

allocations = sa.Table(
    "allocations",
    metadata,
    _key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    _key("agency_id", Text),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("capacity_source", Text, nullable=False),
    sa.Column("limited_by", Text, nullable=False),
    sa.Column("county", Text),
    sa.Column("demand_lb", Double, nullable=False),
    sa.Column("allocated_lb", Double, nullable=False),
    sa.Column("order_lb", Double, nullable=False),
    sa.Column("people", Double),
    sa.Column("capacity_lb", Double),
    sa.Column("fill_rate", Double),
    sa.Column("utilization", Double),
    sa.Column("batch_id", Integer, nullable=False),
    sa.Column("row_number", Integer, nullable=False),
    sa.ForeignKeyConstraint(
        ["batch_id", "row_number"], ["census_rows.batch_id", "census_rows.row_number"]
    ),
    _one_of("capacity_source", "stated estimated unknown"),
    _one_of("limited_by", "demand capacity policy supply no-capacity no-demand"),
    sa.CheckConstraint("allocated_lb <= demand_lb and order_lb <= demand_lb", "within_demand"),
    sa.CheckConstraint(
        "allocated_lb <= capacity_lb and order_lb <= capacity_lb", "within_capacity"
    ),
    *_not_negative("allocated_lb order_lb"),
)

frontier = sa.Table(
    "frontier",
    metadata,
    _key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    _key("point", Integer),
    sa.Column("ceiling", Double, nullable=False),
    sa.Column("theta_from", Double),
    sa.Column("theta_to", Double),
    sa.Column("efficiency", Double),
    sa.Column("equity", Double),
    sa.Column("utiloquity", Double),
    sa.Column("is_chosen", Boolean, nullable=False),
    sa.Column("is_no_waste", Boolean, nullable=False),
)

advice = sa.Table(
    "advice",
    metadata,
    _key("run_id", Integer),
    _key("agency_id", Text),
    sa.Column("priority", Integer, nullable=False),
    sa.Column("target_fill_rate", Double, nullable=False),
    sa.Column("extra_capacity_lb", Double, nullable=False),
    sa.Column("equity_gain", Double, nullable=False),
    sa.Column("shipped_gain_lb", Double, nullable=False),
    sa.ForeignKeyConstraint(
        ["run_id", "agency_id"], ["allocations.run_id", "allocations.agency_id"]
    ),
)

approvals = sa.Table(
    "approvals",
    metadata,
    _key("approval_id", Integer),
    sa.Column("run_id", Integer, sa.ForeignKey("runs.run_id"), nullable=False),
    sa.Column("action", Text, nullable=False),
    sa.Column("person", Text, nullable=False),
    sa.Column("created_at", DateTime, nullable=False),
    _one_of("action", "approve reopen"),
)

# Its key is what gives a month one current run, whatever the programs above it do.
current_runs = sa.Table(
    "current_runs",
    metadata,
    _key("period", Date),
    sa.Column("run_id", Integer, nullable=False),
    sa.Column("approval_id", Integer, sa.ForeignKey("approvals.approval_id")),
    sa.Column("demand_change_lb", Double),
    sa.Column("capacity_change_lb", Double),
    sa.ForeignKeyConstraint(["period", "run_id"], ["runs.period", "runs.run_id"]),
)
