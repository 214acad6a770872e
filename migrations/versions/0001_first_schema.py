"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "files",
        sa.Column("file_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("read_with", sa.Text(), nullable=False),
        sa.Column("ingested_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("kind in ('donations', 'census')", name=op.f("ck_files_kind")),
        sa.PrimaryKeyConstraint("file_id", name=op.f("pk_files")),
    )
    op.create_table(
        "refusals",
        sa.Column("kind", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "name", name=op.f("pk_refusals")),
    )
    op.create_table(
        "runs",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("period", sa.Date(), nullable=False),
        sa.Column("year", sa.Integer(), nullable=False),
        sa.Column("month_number", sa.Integer(), nullable=False),
        sa.Column("agencies", sa.Integer(), nullable=False),
        sa.Column("agencies_unserved", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("version", sa.Text(), nullable=False),
        sa.Column("solver_status", sa.Text(), nullable=False),
        sa.Column("inputs_sha256", sa.Text(), nullable=False),
        sa.Column("policy", sa.Text(), nullable=False),
        sa.Column("regime", sa.Text(), nullable=False),
        sa.Column("flow_run_id", sa.Text(), nullable=True),
        sa.Column("census_period", sa.Date(), nullable=True),
        sa.Column("lb_per_meal", sa.Double(), nullable=False),
        sa.Column("meals_per_day", sa.Double(), nullable=False),
        sa.Column("round_to_lb", sa.Double(), nullable=False),
        sa.Column("supply_lb", sa.Double(), nullable=False),
        sa.Column("demand_lb", sa.Double(), nullable=False),
        sa.Column("allocated_lb", sa.Double(), nullable=False),
        sa.Column("order_lb", sa.Double(), nullable=False),
        sa.Column("leftover_lb", sa.Double(), nullable=False),
        sa.Column("position", sa.Double(), nullable=True),
        sa.Column("theta", sa.Double(), nullable=True),
        sa.Column("theta_lower", sa.Double(), nullable=True),
        sa.Column("theta_upper", sa.Double(), nullable=True),
        sa.Column("ceiling", sa.Double(), nullable=True),
        sa.Column("min_fill_rate", sa.Double(), nullable=True),
        sa.Column("efficiency", sa.Double(), nullable=True),
        sa.Column("equity", sa.Double(), nullable=True),
        sa.Column("utiloquity", sa.Double(), nullable=True),
        sa.Column("people_equity", sa.Double(), nullable=True),
        sa.Column("price_of_equity", sa.Double(), nullable=True),
        sa.Column("price_of_efficiency", sa.Double(), nullable=True),
        sa.Column("fill_rate_gini", sa.Double(), nullable=True),
        sa.Column("fill_rate_cv", sa.Double(), nullable=True),
        sa.Column("fill_rate_variance", sa.Double(), nullable=True),
        sa.Column("fill_rate_mad", sa.Double(), nullable=True),
        sa.Column("fill_rate_range", sa.Double(), nullable=True),
        sa.Column("utilization_gini", sa.Double(), nullable=True),
        sa.Column("utilization_cv", sa.Double(), nullable=True),
        sa.Column("utilization_variance", sa.Double(), nullable=True),
        sa.Column("utilization_mad", sa.Double(), nullable=True),
        sa.Column("utilization_range", sa.Double(), nullable=True),
        sa.CheckConstraint(
            "regime in ('no-supply', 'utopian', 'abundant', 'constrained')",
            name=op.f("ck_runs_regime"),
        ),
        sa.CheckConstraint("allocated_lb <= supply_lb", name=op.f("ck_runs_within_supply")),
        sa.CheckConstraint("allocated_lb >= 0", name=op.f("ck_runs_allocated_lb")),
        sa.CheckConstraint("leftover_lb >= 0", name=op.f("ck_runs_leftover_lb")),
        sa.PrimaryKeyConstraint("run_id", name=op.f("pk_runs")),
        sa.UniqueConstraint("period", "run_id", name=op.f("uq_runs_period")),
    )
    op.create_table(
        "supplies",
        sa.Column("period", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("supply_lb", sa.Double(), nullable=False),
        sa.Column("receipts", sa.Integer(), nullable=False),
        sa.CheckConstraint("supply_lb >= 0", name=op.f("ck_supplies_supply_lb")),
        sa.PrimaryKeyConstraint("period", name=op.f("pk_supplies")),
    )
    op.create_table(
        "approvals",
        sa.Column("approval_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("person", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("action in ('approve', 'reopen')", name=op.f("ck_approvals_action")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"], name=op.f("fk_approvals_run_id")),
        sa.PrimaryKeyConstraint("approval_id", name=op.f("pk_approvals")),
    )
    op.create_table(
        "batches",
        sa.Column("batch_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("file_id", sa.Integer(), nullable=False),
        sa.Column("sheet", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("period", sa.Date(), nullable=True),
        sa.Column("last_date", sa.Date(), nullable=True),
        sa.Column("row_count", sa.Integer(), nullable=False),
        sa.Column("copy_count", sa.Integer(), nullable=False),
        sa.Column("total_lb", sa.Double(), nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.CheckConstraint(
            "status in ('current', 'replaced', 'withdrawn')", name=op.f("ck_batches_status")
        ),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"], name=op.f("fk_batches_file_id")),
        sa.PrimaryKeyConstraint("batch_id", name=op.f("pk_batches")),
    )
    op.create_table(
        "frontier",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("point", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("ceiling", sa.Double(), nullable=False),
        sa.Column("theta_from", sa.Double(), nullable=True),
        sa.Column("theta_to", sa.Double(), nullable=True),
        sa.Column("efficiency", sa.Double(), nullable=True),
        sa.Column("equity", sa.Double(), nullable=True),
        sa.Column("utiloquity", sa.Double(), nullable=True),
        sa.Column("is_chosen", sa.Boolean(), nullable=False),
        sa.Column("is_no_waste", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"], name=op.f("fk_frontier_run_id")),
        sa.PrimaryKeyConstraint("run_id", "point", name=op.f("pk_frontier")),
    )
    op.create_table(
        "rejections",
        sa.Column("file_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("line", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("row_number", sa.Integer(), nullable=False),
        sa.Column("sheet", sa.Text(), nullable=False),
        sa.Column("column_name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["file_id"], ["files.file_id"], name=op.f("fk_rejections_file_id")),
        sa.PrimaryKeyConstraint("file_id", "line", name=op.f("pk_rejections")),
    )
    op.create_table(
        "census_rows",
        sa.Column("batch_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("row_number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("agency_id", sa.Text(), nullable=False),
        sa.Column("agency_name", sa.Text(), nullable=False),
        sa.Column("county", sa.Text(), nullable=True),
        sa.Column("people", sa.Double(), nullable=True),
        sa.Column("demand_lb", sa.Double(), nullable=True),
        sa.Column("capacity_lb", sa.Double(), nullable=True),
        sa.Column("distributed_lb", sa.Double(), nullable=True),
        sa.CheckConstraint("capacity_lb >= 0", name=op.f("ck_census_rows_capacity_lb")),
        sa.CheckConstraint("demand_lb >= 0", name=op.f("ck_census_rows_demand_lb")),
        sa.CheckConstraint("distributed_lb >= 0", name=op.f("ck_census_rows_distributed_lb")),
        sa.CheckConstraint("people >= 0", name=op.f("ck_census_rows_people")),
        sa.CheckConstraint(
            "people is not null or demand_lb is not null", name=op.f("ck_census_rows_need")
        ),
        sa.ForeignKeyConstraint(
            ["batch_id"], ["batches.batch_id"], name=op.f("fk_census_rows_batch_id")
        ),
        sa.PrimaryKeyConstraint("batch_id", "row_number", name=op.f("pk_census_rows")),
        sa.UniqueConstraint("batch_id", "agency_id", name=op.f("uq_census_rows_batch_id")),
    )
    op.create_table(
        "current_runs",
        sa.Column("period", sa.Date(), autoincrement=False, nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("approval_id", sa.Integer(), nullable=True),
        sa.Column("demand_change_lb", sa.Double(), nullable=True),
        sa.Column("capacity_change_lb", sa.Double(), nullable=True),
        sa.ForeignKeyConstraint(
            ["approval_id"], ["approvals.approval_id"], name=op.f("fk_current_runs_approval_id")
        ),
        sa.ForeignKeyConstraint(
            ["period", "run_id"],
            ["runs.period", "runs.run_id"],
            name=op.f("fk_current_runs_period"),
        ),
        sa.PrimaryKeyConstraint("period", name=op.f("pk_current_runs")),
    )
    op.create_table(
        "receipts",
        sa.Column("batch_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("row_number", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("pounds", sa.Double(), nullable=False),
        sa.Column("donor", sa.Text(), nullable=True),
        sa.Column("category", sa.Text(), nullable=True),
        sa.Column("receipt_id", sa.Text(), nullable=True),
        sa.Column("is_copy", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.ForeignKeyConstraint(
            ["batch_id"], ["batches.batch_id"], name=op.f("fk_receipts_batch_id")
        ),
        sa.PrimaryKeyConstraint("batch_id", "row_number", name=op.f("pk_receipts")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "run_batches",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("batch_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(
            ["batch_id"], ["batches.batch_id"], name=op.f("fk_run_batches_batch_id")
        ),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"], name=op.f("fk_run_batches_run_id")),
        sa.PrimaryKeyConstraint("run_id", "batch_id", name=op.f("pk_run_batches")),
    )
    op.create_table(
        "warnings",
        sa.Column("warning_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("batch_id", sa.Integer(), nullable=True),
        sa.Column("period", sa.Date(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("agency_id", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["batch_id"], ["batches.batch_id"], name=op.f("fk_warnings_batch_id")
        ),
        sa.PrimaryKeyConstraint("warning_id", name=op.f("pk_warnings")),
    )
    op.create_table(
        "allocations",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("agency_id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("agency_name", sa.Text(), nullable=False),
        sa.Column("capacity_source", sa.Text(), nullable=False),
        sa.Column("limited_by", sa.Text(), nullable=False),
        sa.Column("county", sa.Text(), nullable=True),
        sa.Column("demand_lb", sa.Double(), nullable=False),
        sa.Column("allocated_lb", sa.Double(), nullable=False),
        sa.Column("order_lb", sa.Double(), nullable=False),
        sa.Column("people", sa.Double(), nullable=True),
        sa.Column("capacity_lb", sa.Double(), nullable=True),
        sa.Column("fill_rate", sa.Double(), nullable=True),
        sa.Column("utilization", sa.Double(), nullable=True),
        sa.Column("batch_id", sa.Integer(), nullable=False),
        sa.Column("row_number", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "capacity_source in ('stated', 'estimated', 'unknown')",
            name=op.f("ck_allocations_capacity_source"),
        ),
        sa.CheckConstraint(
            "limited_by in ('demand', 'capacity', 'policy', 'supply', 'no-capacity', 'no-demand')",
            name=op.f("ck_allocations_limited_by"),
        ),
        sa.CheckConstraint(
            "allocated_lb <= capacity_lb and order_lb <= capacity_lb",
            name=op.f("ck_allocations_within_capacity"),
        ),
        sa.CheckConstraint(
            "allocated_lb <= demand_lb and order_lb <= demand_lb",
            name=op.f("ck_allocations_within_demand"),
        ),
        sa.CheckConstraint("allocated_lb >= 0", name=op.f("ck_allocations_allocated_lb")),
        sa.CheckConstraint("order_lb >= 0", name=op.f("ck_allocations_order_lb")),
        sa.ForeignKeyConstraint(
            ["batch_id", "row_number"],
            ["census_rows.batch_id", "census_rows.row_number"],
            name=op.f("fk_allocations_batch_id"),
        ),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"], name=op.f("fk_allocations_run_id")),
        sa.PrimaryKeyConstraint("run_id", "agency_id", name=op.f("pk_allocations")),
    )
    op.create_table(
        "advice",
        sa.Column("run_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("agency_id", sa.Text(), autoincrement=False, nullable=False),
        sa.Column("priority", sa.Integer(), nullable=False),
        sa.Column("target_fill_rate", sa.Double(), nullable=False),
        sa.Column("extra_capacity_lb", sa.Double(), nullable=False),
        sa.Column("equity_gain", sa.Double(), nullable=False),
        sa.Column("shipped_gain_lb", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["run_id", "agency_id"],
            ["allocations.run_id", "allocations.agency_id"],
            name=op.f("fk_advice_run_id"),
        ),
        sa.PrimaryKeyConstraint("run_id", "agency_id", name=op.f("pk_advice")),
    )
