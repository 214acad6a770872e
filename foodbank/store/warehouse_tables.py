"""The warehouse's tables: what rounds issued, which never changes, and the stock journal.

The journal's tables follow from the files and from what was issued. They are written again from
the first day that a change bears on. An empty program is none.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import Boolean, Date, Double, Integer, Text

from foodbank.store.schema import key, metadata, not_negative, one_of

# The movements by which an item first becomes known. Queries repeat this text to use its index.
COMES_IN = "pounds > 0 and movement in ('received', 'counted')"
EXPIRES = "movement = 'expired'"
LAPSES = "lapsed_lb > 0"


def _lot() -> list[sa.Column[Any]]:
    """Return the columns of a `StockLot`."""
    return [
        sa.Column("last_day", Date, nullable=False),
        sa.Column("item", Text, nullable=False),
        sa.Column("kind", Text, nullable=False),
        sa.Column("program", Text, nullable=False),
        sa.Column("case_lb", Double, nullable=False),
        sa.Column("is_date_stated", Boolean, nullable=False),
        sa.Column("origin", Date, nullable=False),
        sa.Column("storage", Text, nullable=False),
        sa.Column("item_name", Text, nullable=False),
        sa.Column("is_category", Boolean, nullable=False),
    ]


def _account() -> list[sa.Column[Any]]:
    """Return the columns of an `Account`, as part of the key."""
    return [key("agency_id", Text), key("kind", Text), key("program", Text)]


def _index_where(name: str, condition: str, *columns: str) -> sa.Index:
    where = sa.text(condition)
    return sa.Index(name, *columns, sqlite_where=where, postgresql_where=where)


# The rounds that were issued with `deliveries` on.
issued_deliveries = sa.Table(
    "issued_deliveries",
    metadata,
    key("run_id", Integer, sa.ForeignKey("rounds.run_id")),
    sa.Column("last_delivery_date", Date, nullable=False),
    # Of its lists that no later round has replaced.
    sa.Column("first_list_date", Date),
    sa.Column("last_list_date", Date),
    # Shipments replace its lists up to this day. This alone follows the files.
    sa.Column("confirmed_through_date", Date),
)

issued_lists = sa.Table(
    "issued_lists",
    metadata,
    key("list_id", Integer),
    sa.Column("run_id", Integer, sa.ForeignKey("issued_deliveries.run_id"), nullable=False),
    sa.Column("delivery_date", Date, nullable=False),
    sa.Column("period", Date, nullable=False),  # the month of that day
    sa.Column("agency_id", Text, nullable=False),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("order_id", Text, nullable=False),
    sa.Column("pounds", Double, nullable=False),
    sa.Column("most_lb", Double),
    sa.Column("full_limits", Text),  # joined by "; "
    sa.Column("replaced_after_date", Date),  # the last day of the round that withdrew it
    sa.UniqueConstraint("run_id", "delivery_date", "agency_id"),
    sa.Index("ix_issued_lists_delivery_date", "delivery_date"),
)

issued_lines = sa.Table(
    "issued_lines",
    metadata,
    key("list_id", Integer, sa.ForeignKey("issued_lists.list_id")),
    key("line", Integer),
    *_lot(),
    sa.Column("cases", Integer),
    sa.Column("pounds", Double, nullable=False),
    *not_negative("pounds"),
    sqlite_with_rowid=False,
)

# How each round moved each balance.
issued_balances = sa.Table(
    "issued_balances",
    metadata,
    key("run_id", Integer, sa.ForeignKey("issued_deliveries.run_id")),
    *_account(),
    sa.Column("ordered_lb", Double, nullable=False),
    sa.Column("lapsed_lb", Double, nullable=False),
    sa.Column("picked_lb", Double, nullable=False),
    sa.Column("owed_lb", Double, nullable=False),
    _index_where("ix_issued_balances_lapses", LAPSES, "run_id"),
    sqlite_with_rowid=False,
)

issued_expiries = sa.Table(
    "issued_expiries",
    metadata,
    key("run_id", Integer, sa.ForeignKey("issued_deliveries.run_id")),
    key("line", Integer),
    *_lot(),
    sa.Column("pounds", Double, nullable=False),
    sa.Column("is_past", Boolean, nullable=False),
)

# The round that first saw each lot whose date is assumed. A cancelled round's rows are deleted.
seen_lots = sa.Table(
    "seen_lots",
    metadata,
    key("last_day", Date),
    key("item_key", Text),
    sa.Column("run_id", Integer, sa.ForeignKey("issued_deliveries.run_id"), nullable=False),
    sqlite_with_rowid=False,
)

# Files of shipments whose rows after a day were stored too early to confirm a pick list.
shipments_ahead = sa.Table(
    "shipments_ahead",
    metadata,
    key("file_name", Text),
    key("after_date", Date),
    sa.Column("row_count", Integer, nullable=False),
)

# The stored rows that took their weight, or what food they are, from other rows of their item.
filled_rows = sa.Table(
    "filled_rows",
    metadata,
    key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    key("row_number", Integer),
    key("part", Integer),
    sa.Column("lacks_weight", Boolean, nullable=False),
    sa.Column("lacks_description", Boolean, nullable=False),
    # No receipt or count after this day can change what the row takes.
    sa.Column("rests_on_date", Date, nullable=False),
    sa.Index("ix_filled_rows_rests_on_date", "rests_on_date"),
)

# One row, with the last day that the journal holds.
journal_extent = sa.Table("journal_extent", metadata, key("through_date", Date))

journal_sources = sa.Table(
    "journal_sources",
    metadata,
    key("name", Text),
    sa.Column("version", Text, nullable=False),
    sa.Column("first_day", Date, nullable=False),
)

# The days on which each batch has rows, so that no round has to read years of shipments.
journal_batch_days = sa.Table(
    "journal_batch_days",
    metadata,
    key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    key("date", Date),
    sa.Column("is_returns_only", Boolean, nullable=False),
)

# The ids rise with the dates.
journal_entries = sa.Table(
    "journal_entries",
    metadata,
    key("entry_id", Integer),
    sa.Column("date", Date, nullable=False),
    sa.Column("period", Date, nullable=False),
    sa.Column("movement", Text, nullable=False),
    *_lot(),
    sa.Column("pounds", Double, nullable=False),
    sa.Column("agency_id", Text),
    sa.Column("paid_kind", Text),
    sa.Column("paid_program", Text),
    sa.Column("reason", Text),
    sa.Column("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    sa.Column("row_number", Integer),
    one_of("movement", ["received", "shipped", "discarded", "expired", "counted"]),
    sa.Index("ix_journal_entries_date", "date"),
    _index_where("ix_journal_entries_items", COMES_IN, "item", "date", "entry_id"),
    _index_where("ix_journal_entries_expiries", EXPIRES, "date"),
)

# The sum of the entries by lot, and what pick lists whose day is still to come will take of it.
journal_lots = sa.Table(
    "journal_lots",
    metadata,
    key("line", Integer),
    *_lot(),
    sa.Column("on_hand_lb", Double, nullable=False),
    sa.Column("reserved_lb", Double, nullable=False),
    *not_negative("on_hand_lb", "reserved_lb"),
)

# The sum of the entries by the balance that they paid.
journal_sent = sa.Table(
    "journal_sent",
    metadata,
    *_account(),
    sa.Column("sent_lb", Double, nullable=False),
)

# The sums of a figure over many runs, and which runs those are. See `tallies.py`.
tallies = sa.Table(
    "tallies",
    metadata,
    key("figure", Text),
    *_account(),
    sa.Column("pounds", Double, nullable=False),
)

tallied_runs = sa.Table(
    "tallied_runs",
    metadata,
    key("figure", Text),
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
)

journal_balances = sa.Table(
    "journal_balances",
    metadata,
    *_account(),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("owed_lb", Double, nullable=False),
)

journal_warnings = sa.Table(
    "journal_warnings",
    metadata,
    key("warning_id", Integer),
    sa.Column("date", Date, nullable=False),
    sa.Column("period", Date, nullable=False),
    sa.Column("topic", Text, nullable=False),
    sa.Column("message", Text, nullable=False),
)
