"""The tables of runs and of what was decided."""

import sqlalchemy as sa
from sqlalchemy import Boolean, Date, DateTime, Double, Integer, Text

from foodbank.store.schema import key, metadata, not_negative, one_of

# Earlier rounds' pounds are never taken back, even if a limit has since fallen below them.
_NOTHING_NEW = "allocated_lb <= earlier_lb and order_lb <= earlier_lb"

# A month's runs and its issued rounds. Figures count the month's earlier rounds too.
runs = sa.Table(
    "runs",
    metadata,
    key("run_id", Integer),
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
    sa.Column("available_lb", Double, nullable=False),
    sa.Column("capacity_headroom", Double, nullable=False),
    sa.Column("stocking", Text),  # the InventorySettings, as JSON
    sa.Column("round_number", Integer, nullable=False),
    sa.Column("through_date", Date, nullable=False),
    sa.Column("hindsight_equity", Double),
    sa.Column("hindsight_lb", Double),
    sa.Column("service_area", Text),  # as JSON; null where need is by agency
    sa.Column("keep_share", Double, nullable=False, server_default=sa.text("0")),
    sa.Column("reserve_lb", Double, nullable=False, server_default=sa.text("0")),
    sa.Column("spread_months", Integer, nullable=False, server_default=sa.text("1")),
    sa.Column("usual_supply_lb", Double),  # that the reserve went by
    sa.Column("stated_supply_lb", Double),  # that figure, if the setting gave it
    sa.UniqueConstraint("period", "run_id"),
    one_of("regime", ["no-supply", "utopian", "abundant", "constrained"]),
    sa.CheckConstraint("allocated_lb <= available_lb", "within_supply"),
    *not_negative("allocated_lb", "leftover_lb"),
)

# The parts of files that a run was made from.
run_batches = sa.Table(
    "run_batches",
    metadata,
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
)

# A run's agencies, each with the figures that were used and the pounds that it gets.
allocations = sa.Table(
    "allocations",
    metadata,
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    key("agency_id", Text),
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
    sa.Column("earlier_lb", Double, nullable=False),
    sa.Column("dry_capacity_lb", Double),
    sa.Column("chilled_capacity_lb", Double),
    sa.Column("frozen_capacity_lb", Double),
    sa.Column("programs", Text),
    sa.Column("storage_limits", Text),
    sa.Column("program_limits", Text),
    sa.Column("minimum_lb", Double),  # that applied: within the agency's demand and its limits
    sa.Column("stated_minimum_lb", Double),  # the census's, as far as it had fallen due
    sa.Column("usual_lb", Double),  # null unless the run's terms use it
    sa.ForeignKeyConstraint(
        ["batch_id", "row_number"], ["census_rows.batch_id", "census_rows.row_number"]
    ),
    one_of("capacity_source", ["stated", "estimated", "unknown"]),
    one_of(
        "limited_by",
        [
            "demand",
            "capacity",
            "policy",
            "supply",
            "no-capacity",
            "no-demand",
            "storage",
            "program",
            "left",
            "minimum",
        ],
    ),
    sa.CheckConstraint(
        f"allocated_lb <= demand_lb and order_lb <= demand_lb or {_NOTHING_NEW}", "within_demand"
    ),
    sa.CheckConstraint(
        f"allocated_lb <= capacity_lb and order_lb <= capacity_lb or {_NOTHING_NEW}",
        "within_capacity",
    ),
    *not_negative("allocated_lb", "order_lb"),
)

# The trade-off between efficiency and equity that a month's run chose from.
frontier = sa.Table(
    "frontier",
    metadata,
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    key("point", Integer),
    sa.Column("ceiling", Double, nullable=False),
    sa.Column("theta_from", Double),
    sa.Column("theta_to", Double),
    sa.Column("efficiency", Double),
    sa.Column("equity", Double),
    sa.Column("utiloquity", Double),
    sa.Column("is_chosen", Boolean, nullable=False),
    sa.Column("is_no_waste", Boolean, nullable=False),
)

# Whose capacity to raise first, and what that would gain.
advice = sa.Table(
    "advice",
    metadata,
    key("run_id", Integer),
    key("agency_id", Text),
    sa.Column("priority", Integer, nullable=False),
    sa.Column("target_fill_rate", Double, nullable=False),
    sa.Column("extra_capacity_lb", Double, nullable=False),
    sa.Column("equity_gain", Double, nullable=False),
    sa.Column("shipped_gain_lb", Double, nullable=False),
    sa.Column("storage", Text),
    # Earlier releases aimed at the ceiling, though the agency's new pounds would have lowered it.
    sa.Column("is_upper_bound", Boolean, nullable=False, server_default=sa.false()),
    sa.ForeignKeyConstraint(
        ["run_id", "agency_id"], ["allocations.run_id", "allocations.agency_id"]
    ),
)

# Every approval and reopening.
approvals = sa.Table(
    "approvals",
    metadata,
    key("approval_id", Integer),
    sa.Column("run_id", Integer, sa.ForeignKey("runs.run_id"), nullable=False),
    sa.Column("action", Text, nullable=False),
    sa.Column("person", Text, nullable=False),
    sa.Column("created_at", DateTime, nullable=False),
    one_of("action", ["approve", "reopen"]),
)

# Its key is what gives a month one current run, whatever the programs above it do.
current_runs = sa.Table(
    "current_runs",
    metadata,
    key("period", Date),
    sa.Column("run_id", Integer, nullable=False),
    sa.Column("approval_id", Integer, sa.ForeignKey("approvals.approval_id")),
    sa.Column("demand_change_lb", Double),
    sa.Column("capacity_change_lb", Double),
    sa.Column("found_sha256", Text),  # of the month's inputs now; null once they may have changed
    sa.ForeignKeyConstraint(["period", "run_id"], ["runs.period", "runs.run_id"]),
)
