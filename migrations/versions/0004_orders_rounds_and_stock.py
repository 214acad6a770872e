"""Orders by kind, rounds and the stock ledger. A run stored before is one round of plain food."""

from datetime import date
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_NOTHING_NEW = "allocated_lb <= earlier_lb and order_lb <= earlier_lb"
_LIMITS = (
    "'demand', 'capacity', 'policy', 'supply', 'no-capacity', 'no-demand', 'storage', 'program'"
)


def upgrade() -> None:
    _widen_runs()
    _widen_allocations()
    op.add_column("advice", sa.Column("storage", sa.Text))
    op.add_column("current_runs", sa.Column("found_sha256", sa.Text))
    _add_tables()
    _book_stored_runs()


def _widen_runs() -> None:
    required: dict[str, Any] = {
        "available_lb": sa.Double(),
        "capacity_headroom": sa.Double(),
        "round_number": sa.Integer(),
        "through_date": sa.Date(),
    }
    others = {"stocking": sa.Text(), "hindsight_equity": sa.Double(), "hindsight_lb": sa.Double()}
    for name, kind in (required | others).items():
        op.add_column("runs", sa.Column(name, kind))
    on_sqlite = op.get_bind().dialect.name == "sqlite"
    month_end = (
        "date(period, '+1 month', '-1 day')" if on_sqlite else "period + interval '1 month -1 day'"
    )
    op.execute(
        "update runs set available_lb = supply_lb, capacity_headroom = 0, round_number = 1, "
        f"through_date = {month_end}"
    )
    with op.batch_alter_table("runs") as runs:
        for name in required:
            runs.alter_column(name, nullable=False)
        runs.drop_constraint(op.f("ck_runs_within_supply"), "check")
        runs.create_check_constraint(op.f("ck_runs_within_supply"), "allocated_lb <= available_lb")


def _widen_allocations() -> None:
    for name in ("earlier_lb", "dry_capacity_lb", "chilled_capacity_lb", "frozen_capacity_lb"):
        op.add_column("allocations", sa.Column(name, sa.Double))
    for name in ("programs", "storage_limits", "program_limits"):
        op.add_column("allocations", sa.Column(name, sa.Text))
    op.execute("update allocations set earlier_lb = 0")
    checks = {"limited_by": f"limited_by in ({_LIMITS})"} | {
        f"within_{of}": f"allocated_lb <= {of}_lb and order_lb <= {of}_lb or {_NOTHING_NEW}"
        for of in ("demand", "capacity")
    }
    with op.batch_alter_table("allocations") as allocations:
        allocations.alter_column("earlier_lb", nullable=False)
        for name, condition in checks.items():
            allocations.drop_constraint(op.f(f"ck_allocations_{name}"), "check")
            allocations.create_check_constraint(op.f(f"ck_allocations_{name}"), condition)


def _required(kind: Any, *names: str) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False, autoincrement=False) for name in names]


def _add_tables() -> None:
    def lot() -> list[sa.Column[Any]]:
        return _required(sa.Text, "kind", "program", "storage") + _required(
            sa.Date, "last_day", "origin"
        )

    lot_key = ("kind", "program", "last_day", "origin")
    op.create_table(
        "orders",
        *_required(sa.Integer, "run_id"),
        *_required(sa.Text, "agency_id", "kind", "program", "storage"),
        *_required(sa.Double, "allocated_lb", "order_lb", "earlier_lb", "to_ship_lb"),
        sa.PrimaryKeyConstraint("run_id", "agency_id", "kind", "program", name=op.f("pk_orders")),
        sa.ForeignKeyConstraint(
            ["run_id", "agency_id"],
            ["allocations.run_id", "allocations.agency_id"],
            name=op.f("fk_orders_run_id"),
        ),
        sa.CheckConstraint("to_ship_lb >= 0", name=op.f("ck_orders_to_ship_lb")),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "rounds",
        *_required(sa.Integer, "run_id", "round_number"),
        *_required(sa.Date, "period"),
        sa.Column("cancelled_at", sa.DateTime),
        sa.PrimaryKeyConstraint("run_id", name=op.f("pk_rounds")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"], name=op.f("fk_rounds_run_id")),
    )
    in_force = sa.text("cancelled_at is null")
    op.create_index(
        "ix_rounds_in_force",
        "rounds",
        ["period", "round_number"],
        unique=True,
        sqlite_where=in_force,
        postgresql_where=in_force,
    )
    op.create_table(
        "draws",
        *_required(sa.Integer, "run_id"),
        *lot(),
        *_required(sa.Double, "seen_lb", "expired_lb", "offered_lb", "shipped_lb"),
        sa.PrimaryKeyConstraint("run_id", *lot_key, name=op.f("pk_draws")),
        sa.ForeignKeyConstraint(["run_id"], ["runs.run_id"], name=op.f("fk_draws_run_id")),
    )
    op.create_table(
        "lots",
        *_required(sa.Date, "period"),
        *lot(),
        *_required(sa.Double, "opening_lb", "received_lb", "short_lb", "shipped_lb"),
        *_required(sa.Double, "expired_lb", "closing_lb", "unseen_lb"),
        sa.PrimaryKeyConstraint("period", *lot_key, name=op.f("pk_lots")),
        sa.CheckConstraint("closing_lb >= 0", name=op.f("ck_lots_closing_lb")),
    )
    op.create_table(
        "expiries",
        *_required(sa.Date, "period"),
        *_required(sa.Integer, "line"),
        *_required(sa.Text, "kind", "program", "donor"),
        *_required(sa.Double, "expired_lb"),
        sa.PrimaryKeyConstraint("period", "line", name=op.f("pk_expiries")),
    )


def _book_stored_runs() -> None:
    op.execute(
        """insert into orders (run_id, agency_id, kind, program, storage, allocated_lb, order_lb,
            earlier_lb, to_ship_lb)
        select run_id, agency_id, 'food', '', '', allocated_lb, order_lb, 0, order_lb
        from allocations where allocated_lb > 0 or order_lb > 0"""
    )
    op.execute(
        f"""insert into draws (run_id, kind, program, storage, last_day, origin, seen_lb,
            expired_lb, offered_lb, shipped_lb)
        select run_id, 'food', '', '', '{date.max}', period, supply_lb, 0, supply_lb, order_lb
        from runs"""
    )
    op.execute(
        f"""insert into lots (period, kind, program, storage, last_day, origin, opening_lb,
            received_lb, short_lb, shipped_lb, expired_lb, closing_lb, unseen_lb)
        select period, 'food', '', '', '{date.max}', period, 0, received_lb,
            case when received_lb < order_lb then order_lb - received_lb else 0 end, order_lb, 0,
            case when received_lb > order_lb then received_lb - order_lb else 0 end,
            case when received_lb > seen_lb then received_lb - seen_lb else 0 end
        from (
            select r.period, coalesce(s.supply_lb, 0) as received_lb, r.supply_lb as seen_lb,
                r.order_lb
            from current_runs c
            join runs r on r.run_id = c.run_id
            left join supplies s on s.period = c.period
        ) months"""
    )
