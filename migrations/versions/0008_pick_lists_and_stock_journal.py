"""Pick lists, balances and the stock journal. The ledger gains its adjustments."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

_COMES_IN = sa.text("pounds > 0 and movement in ('received', 'counted')")
_EXPIRES = sa.text("movement = 'expired'")
_LAPSES = sa.text("lapsed_lb > 0")


def upgrade() -> None:
    """Add the warehouse's tables, which start empty, and two columns that start at 0."""
    for table, name in (("draws", "change_lb"), ("lots", "adjusted_lb")):
        op.add_column(
            table, sa.Column(name, sa.Double, nullable=False, server_default=sa.text("0"))
        )
    _add_what_rounds_issue()
    _add_the_journal()


def _lot() -> list[sa.Column[Any]]:
    return [
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("item", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("program", sa.Text, nullable=False),
        sa.Column("case_lb", sa.Double, nullable=False),
        sa.Column("is_date_stated", sa.Boolean, nullable=False),
        sa.Column("origin", sa.Date, nullable=False),
        sa.Column("storage", sa.Text, nullable=False),
        sa.Column("item_name", sa.Text, nullable=False),
        sa.Column("is_category", sa.Boolean, nullable=False),
    ]


def _add_what_rounds_issue() -> None:
    op.create_table(
        "issued_deliveries",
        sa.Column("run_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("last_delivery_date", sa.Date, nullable=False),
        sa.Column("first_list_date", sa.Date),
        sa.Column("last_list_date", sa.Date),
        sa.Column("confirmed_through_date", sa.Date),
        sa.ForeignKeyConstraint(["run_id"], ["rounds.run_id"]),
        sa.PrimaryKeyConstraint("run_id"),
    )
    op.create_table(
        "issued_lists",
        sa.Column("list_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.Column("delivery_date", sa.Date, nullable=False),
        sa.Column("period", sa.Date, nullable=False),
        sa.Column("agency_id", sa.Text, nullable=False),
        sa.Column("agency_name", sa.Text, nullable=False),
        sa.Column("order_id", sa.Text, nullable=False),
        sa.Column("pounds", sa.Double, nullable=False),
        sa.Column("most_lb", sa.Double),
        sa.Column("full_limits", sa.Text),
        sa.ForeignKeyConstraint(["run_id"], ["issued_deliveries.run_id"]),
        sa.PrimaryKeyConstraint("list_id"),
        sa.UniqueConstraint("run_id", "delivery_date", "agency_id"),
    )
    op.create_index("ix_issued_lists_delivery_date", "issued_lists", ["delivery_date"])
    op.create_table(
        "issued_lines",
        sa.Column("list_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("line", sa.Integer, autoincrement=False, nullable=False),
        *_lot(),
        sa.Column("cases", sa.Integer),
        sa.Column("pounds", sa.Double, nullable=False),
        sa.CheckConstraint("pounds >= 0", name=op.f("ck_issued_lines_pounds")),
        sa.ForeignKeyConstraint(["list_id"], ["issued_lists.list_id"]),
        sa.PrimaryKeyConstraint("list_id", "line"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "issued_balances",
        sa.Column("run_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("agency_id", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("program", sa.Text, nullable=False),
        sa.Column("ordered_lb", sa.Double, nullable=False),
        sa.Column("lapsed_lb", sa.Double, nullable=False),
        sa.Column("picked_lb", sa.Double, nullable=False),
        sa.Column("owed_lb", sa.Double, nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["issued_deliveries.run_id"]),
        sa.PrimaryKeyConstraint("run_id", "agency_id", "kind", "program"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_issued_balances_lapses",
        "issued_balances",
        ["run_id"],
        sqlite_where=_LAPSES,
        postgresql_where=_LAPSES,
    )
    op.create_table(
        "issued_expiries",
        sa.Column("run_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("line", sa.Integer, autoincrement=False, nullable=False),
        *_lot(),
        sa.Column("pounds", sa.Double, nullable=False),
        sa.Column("is_past", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["issued_deliveries.run_id"]),
        sa.PrimaryKeyConstraint("run_id", "line"),
    )
    op.create_table(
        "seen_lots",
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("item_key", sa.Text, nullable=False),
        sa.Column("run_id", sa.Integer, nullable=False),
        sa.ForeignKeyConstraint(["run_id"], ["issued_deliveries.run_id"]),
        sa.PrimaryKeyConstraint("last_day", "item_key"),
        sqlite_with_rowid=False,
    )


def _add_the_journal() -> None:
    op.create_table(
        "journal_extent",
        sa.Column("through_date", sa.Date, nullable=False),
        sa.PrimaryKeyConstraint("through_date"),
    )
    op.create_table(
        "journal_sources",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("version", sa.Text, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "journal_batch_days",
        sa.Column("batch_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("is_returns_only", sa.Boolean, nullable=False),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.batch_id"]),
        sa.PrimaryKeyConstraint("batch_id", "date"),
    )
    op.create_table(
        "journal_entries",
        sa.Column("entry_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("period", sa.Date, nullable=False),
        sa.Column("movement", sa.Text, nullable=False),
        *_lot(),
        sa.Column("pounds", sa.Double, nullable=False),
        sa.Column("agency_id", sa.Text),
        sa.Column("paid_kind", sa.Text),
        sa.Column("paid_program", sa.Text),
        sa.Column("reason", sa.Text),
        sa.Column("batch_id", sa.Integer),
        sa.Column("row_number", sa.Integer),
        sa.CheckConstraint(
            "movement in ('received', 'shipped', 'discarded', 'expired', 'counted')",
            name=op.f("ck_journal_entries_movement"),
        ),
        sa.ForeignKeyConstraint(["batch_id"], ["batches.batch_id"]),
        sa.PrimaryKeyConstraint("entry_id"),
    )
    op.create_index("ix_journal_entries_date", "journal_entries", ["date"])
    op.create_index(
        "ix_journal_entries_expiries",
        "journal_entries",
        ["date"],
        sqlite_where=_EXPIRES,
        postgresql_where=_EXPIRES,
    )
    op.create_index(
        "ix_journal_entries_items",
        "journal_entries",
        ["item", "date", "entry_id"],
        sqlite_where=_COMES_IN,
        postgresql_where=_COMES_IN,
    )
    op.create_table(
        "journal_lots",
        sa.Column("line", sa.Integer, autoincrement=False, nullable=False),
        *_lot(),
        sa.Column("on_hand_lb", sa.Double, nullable=False),
        sa.Column("reserved_lb", sa.Double, nullable=False),
        sa.CheckConstraint("on_hand_lb >= 0", name=op.f("ck_journal_lots_on_hand_lb")),
        sa.CheckConstraint("reserved_lb >= 0", name=op.f("ck_journal_lots_reserved_lb")),
        sa.PrimaryKeyConstraint("line"),
    )
    op.create_table(
        "journal_sent",
        sa.Column("agency_id", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("program", sa.Text, nullable=False),
        sa.Column("sent_lb", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("agency_id", "kind", "program"),
    )
    op.create_table(
        "journal_balances",
        sa.Column("agency_id", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("program", sa.Text, nullable=False),
        sa.Column("agency_name", sa.Text, nullable=False),
        sa.Column("owed_lb", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("agency_id", "kind", "program"),
    )
    op.create_table(
        "journal_warnings",
        sa.Column("warning_id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("period", sa.Date, nullable=False),
        sa.Column("topic", sa.Text, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("warning_id"),
    )
