"""The tables of files and their rows."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy import Boolean, Date, DateTime, Double, Integer, Text

from foodbank.columns import AGENCY_COLUMNS, AGENCY_ID, AGENCY_NAME, CENSUS_FIGURES, ColumnSpec
from foodbank.store.schema import key, metadata, not_negative, one_of

# One version of one inbox file.
files = sa.Table(
    "files",
    metadata,
    key("file_id", Integer),
    sa.Column("kind", Text, nullable=False),  # the file's type
    sa.Column("name", Text, nullable=False),
    sa.Column("sha256", Text, nullable=False),
    sa.Column("read_with", Text, nullable=False),
    sa.Column("ingested_at", DateTime, nullable=False),
    sa.Column("layout", Text),  # the keys of the layouts that it was read by
)

# One month's rows from one sheet of a file: the unit that is replaced or withdrawn.
batches = sa.Table(
    "batches",
    metadata,
    key("batch_id", Integer),
    sa.Column("file_id", Integer, sa.ForeignKey("files.file_id"), nullable=False),
    sa.Column("sheet", Text, nullable=False),
    sa.Column("status", Text, nullable=False),
    sa.Column("period", Date),
    sa.Column("last_date", Date),
    sa.Column("row_count", Integer, nullable=False),
    sa.Column("copy_count", Integer, nullable=False),
    sa.Column("total_lb", Double),
    sa.Column("ended_at", DateTime),
    one_of("status", ["current", "replaced", "withdrawn"]),
)

# The rows of donations files. A copy counts in another batch instead.
receipts = sa.Table(
    "receipts",
    metadata,
    key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    key("row_number", Integer),
    sa.Column("date", Date, nullable=False),
    sa.Column("pounds", Double, nullable=False),
    sa.Column("donor", Text),
    sa.Column("category", Text),
    sa.Column("receipt_id", Text),
    sa.Column("is_copy", Boolean, nullable=False, server_default=sa.false()),
    sa.Column("storage", Text),
    sa.Column("program", Text),
    sa.Column("best_before", Date),
    # Numbers the receipts of one row of a wide sheet.
    sa.Column("part", Integer, primary_key=True, autoincrement=False, server_default=sa.text("0")),
    sa.Column("item", Text),
    sa.Column("item_name", Text),
    sa.Column("cases", Double),
    sa.Column("case_lb", Double),
    sqlite_with_rowid=False,
)


def _food_rows(name: str, *own_columns: sa.Column[Any]) -> sa.Table:
    """Return a table of dated rows of food, which are keyed and counted as receipts are."""
    return sa.Table(
        name,
        metadata,
        key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
        key("row_number", Integer),
        key("part", Integer),
        sa.Column("date", Date, nullable=False),
        sa.Column("pounds", Double, nullable=False),
        sa.Column("is_copy", Boolean, nullable=False, server_default=sa.false()),
        sa.Column("item", Text),
        sa.Column("item_name", Text),
        sa.Column("category", Text),
        sa.Column("storage", Text),
        sa.Column("program", Text),
        sa.Column("cases", Double),
        sa.Column("case_lb", Double),
        *own_columns,
        sqlite_with_rowid=False,
    )


# What left for an agency. Negative pounds came back.
shipment_rows = _food_rows(
    "shipment_rows",
    sa.Column("agency_id", Text, nullable=False),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("order_id", Text),  # shared by all lines of an order
    sa.Column("county", Text),  # of the agency, as it is written
)

# What was thrown away.
discard_rows = _food_rows("discard_rows", sa.Column("reason", Text))

# What was found on the floor at the end of a day.
count_rows = _food_rows("count_rows", sa.Column("best_before", Date))


def _census_column(spec: ColumnSpec) -> sa.Column[Any]:
    may_be_blank = spec not in (AGENCY_ID, AGENCY_NAME)
    return sa.Column(spec.name, Double if spec.is_number else Text, nullable=may_be_blank)


# One agency in one census. Its programs are joined by "; ".
census_rows = sa.Table(
    "census_rows",
    metadata,
    key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    key("row_number", Integer),
    *map(_census_column, AGENCY_COLUMNS),
    sa.UniqueConstraint("batch_id", "agency_id"),
    sa.CheckConstraint("people is not null or demand_lb is not null or county is not null", "need"),
    *not_negative(*CENSUS_FIGURES),
)

# One county's need in one year. A batch holds a year, and has that year's January as its period.
need_rows = sa.Table(
    "need_rows",
    metadata,
    key("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    key("row_number", Integer),
    sa.Column("fips", Text),
    sa.Column("county", Text),
    sa.Column("state", Text),  # a postal code, or another country's region as it is written
    sa.Column("year", Integer),  # null for any year
    sa.Column("people", Double),
    sa.Column("demand_lb", Double),
    sa.CheckConstraint("fips is not null or county is not null", "county"),
    sa.CheckConstraint("people is not null or demand_lb is not null", "need"),
    *not_negative("people", "demand_lb"),
)

# The table that holds the rows of each type of file.
ROW_TABLES = {
    "donations": receipts,
    "census": census_rows,
    "shipments": shipment_rows,
    "discards": discard_rows,
    "counts": count_rows,
    "need": need_rows,
}
files.append_constraint(one_of("kind", ROW_TABLES))

# How every file with one set of headers is read. The first such file gave it.
layouts = sa.Table(
    "layouts",
    metadata,
    key("layout_key", Text),
    sa.Column("kind", Text, nullable=False),  # the type of file
    sa.Column("first_file_name", Text, nullable=False),
    sa.Column("headers", Text, nullable=False),  # joined by "; "
    sa.Column("description", Text, nullable=False),  # in sentences
    sa.Column("definition", Text, nullable=False),  # the intake's own record, as JSON
    sa.Column("stored_at", DateTime, nullable=False),
)

# The rows and pounds under each word of a file's columns that were not read, if those have few.
left_words = sa.Table(
    "left_words",
    metadata,
    key("file_id", Integer, sa.ForeignKey("files.file_id")),
    key("line", Integer),
    sa.Column("layout", Text, nullable=False),
    sa.Column("header", Text, nullable=False),
    sa.Column("word", Text, nullable=False),
    sa.Column("row_count", Integer, nullable=False),
    sa.Column("size", Double),
    sa.Column("unit", Text, nullable=False),
)

# The ids of each agency that has several, such as 0042 and 42.
agency_aliases = sa.Table(
    "agency_aliases",
    metadata,
    key("agency_id", Text),
    sa.Column("same_as", Text, nullable=False),
)

# The sum of each month's receipts that count, kept up to date by every ingest.
# It is below zero where more of the carried stock was returned than has come in since.
supplies = sa.Table(
    "supplies",
    metadata,
    key("period", Date),
    sa.Column("supply_lb", Double, nullable=False),
    sa.Column("receipts", Integer, nullable=False),
)

# The faults of the rows that --skip-bad-rows left out.
rejections = sa.Table(
    "rejections",
    metadata,
    key("file_id", Integer, sa.ForeignKey("files.file_id")),
    key("line", Integer),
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
    key("kind", Text),
    key("name", Text),
    sa.Column("message", Text, nullable=False),
)

# A warning with a batch lasts as long as that batch; the others are worked out anew.
warnings = sa.Table(
    "warnings",
    metadata,
    key("warning_id", Integer),
    sa.Column("batch_id", Integer, sa.ForeignKey("batches.batch_id")),
    sa.Column("period", Date),
    sa.Column("kind", Text, nullable=False),  # the warning's topic
    sa.Column("message", Text, nullable=False),
    sa.Column("agency_id", Text),
)
