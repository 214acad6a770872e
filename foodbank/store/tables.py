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


def _required(kind: Any, names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name in names.split()]


def _optional(kind: Any, names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name in names.split()]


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
    *_required(Text, "kind name sha256 read_with"),
    *_required(DateTime, "ingested_at"),
    _one_of("kind", "donations census"),
)

# One month's rows from one sheet of a file: the unit that is replaced or withdrawn.
batches = sa.Table(
    "batches",
    metadata,
    _key("batch_id", Integer),
    sa.Column("file_id", Integer, sa.ForeignKey("files.file_id"), nullable=False),
    *_required(Text, "sheet status"),
    *_optional(Date, "period last_date"),
    *_required(Integer, "row_count copy_count"),
    *_optional(Double, "total_lb"),
    *_optional(DateTime, "ended_at"),
    _one_of("status", "current replaced withdrawn"),
)

receipts = sa.Table(
    "receipts",
    metadata,
    _key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    _key("row_number", Integer),
    *_required(Date, "date"),
    *_required(Double, "pounds"),
    *_optional(Text, "donor category receipt_id"),
    sa.Column("is_copy", Boolean, nullable=False, server_default=sa.false()),
    sqlite_with_rowid=False,
)

census_rows = sa.Table(
    "census_rows",
    metadata,
    _key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    _key("row_number", Integer),
    *_required(Text, "agency_id agency_name"),
    *_optional(Text, "county"),
    *_optional(Double, "people demand_lb capacity_lb distributed_lb"),
    sa.UniqueConstraint("batch_id", "agency_id"),
    sa.CheckConstraint("people is not null or demand_lb is not null", "need"),
    *_not_negative("people demand_lb capacity_lb distributed_lb"),
)

supplies = sa.Table(
    "supplies",
    metadata,
    _key("period", Date),
    *_required(Double, "supply_lb"),
    *_required(Integer, "receipts"),
    *_not_negative("supply_lb"),
)

rejections = sa.Table(
    "rejections",
    metadata,
    _key("file_id", Integer, sa.ForeignKey("files.file_id")),
    _key("line", Integer),
    *_required(Integer, "row_number"),
    *_required(Text, "sheet column_name value reason"),
)

# Files that the last ingest refused. They hold up allocation while they lie in the inbox.
refusals = sa.Table(
    "refusals", metadata, _key("kind", Text), _key("name", Text), *_required(Text, "message")
)

# A warning with a batch lasts as long as that batch; the others are worked out anew.
warnings = sa.Table(
    "warnings",
    metadata,
    _key("warning_id", Integer),
    sa.Column("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    *_optional(Date, "period"),
    *_required(Text, "kind message"),
    *_optional(Text, "agency_id"),
)

runs = sa.Table(
    "runs",
    metadata,
    _key("run_id", Integer),
    *_required(Date, "period"),
    *_required(Integer, "year month_number agencies agencies_unserved"),
    *_required(DateTime, "created_at"),
    *_required(Text, "version solver_status inputs_sha256 policy regime"),
    *_optional(Text, "flow_run_id"),
    *_optional(Date, "census_period"),
    *_required(Double, "lb_per_meal meals_per_day round_to_lb"),
    *_required(Double, "supply_lb demand_lb allocated_lb order_lb leftover_lb"),
    *_optional(Double, "position theta theta_lower theta_upper ceiling min_fill_rate"),
    *_optional(Double, "efficiency equity utiloquity people_equity"),
    *_optional(Double, "price_of_equity price_of_efficiency"),
    *_optional(Double, "fill_rate_gini fill_rate_cv fill_rate_variance fill_rate_mad"),
    *_optional(Double, "fill_rate_range utilization_gini utilization_cv utilization_variance"),
    *_optional(Double, "utilization_mad utilization_range"),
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
    *_required(Text, "agency_name capacity_source limited_by"),
    *_optional(Text, "county"),
    *_required(Double, "demand_lb allocated_lb order_lb"),
    *_optional(Double, "people capacity_lb fill_rate utilization"),
    *_required(Integer, "batch_id row_number"),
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
    *_required(Double, "ceiling"),
    *_optional(Double, "theta_from theta_to efficiency equity utiloquity"),
    *_required(Boolean, "is_chosen is_no_waste"),
)

advice = sa.Table(
    "advice",
    metadata,
    _key("run_id", Integer),
    _key("agency_id", Text),
    *_required(Integer, "priority"),
    *_required(Double, "target_fill_rate extra_capacity_lb equity_gain shipped_gain_lb"),
    sa.ForeignKeyConstraint(
        ["run_id", "agency_id"], ["allocations.run_id", "allocations.agency_id"]
    ),
)

approvals = sa.Table(
    "approvals",
    metadata,
    _key("approval_id", Integer),
    sa.Column("run_id", Integer, sa.ForeignKey("runs.run_id"), nullable=False),
    *_required(Text, "action person"),
    *_required(DateTime, "created_at"),
    _one_of("action", "approve reopen"),
)

# Its key is what gives a month one current run, whatever the programs above it do.
current_runs = sa.Table(
    "current_runs",
    metadata,
    _key("period", Date),
    *_required(Integer, "run_id"),
    sa.Column("approval_id", Integer, sa.ForeignKey("approvals.approval_id")),
    *_optional(Double, "demand_change_lb capacity_change_lb"),
    sa.ForeignKeyConstraint(["period", "run_id"], ["runs.period", "runs.run_id"]),
)
