"""The tables of need by county.

`run_counties` is part of a run, and never changes. The others are worked out from the runs, the
shipments and the need, and are written again whenever those change.
"""

import sqlalchemy as sa
from sqlalchemy import Boolean, Date, Double, Integer, Text

from foodbank.store.schema import key, metadata

# How a run by county read each text in its agencies' `county`, with the need that it divided.
run_counties = sa.Table(
    "run_counties",
    metadata,
    key("run_id", Integer, sa.ForeignKey("runs.run_id")),
    key("written", Text),
    key("county", Text),
    sa.Column("share", Double, nullable=False),
    sa.Column("people", Double),
    sa.Column("demand_lb", Double, nullable=False),  # for the days that the run covers
)

# One row for each month that has a run or shipments, while the counties' need is known.
county_measures = sa.Table(
    "county_measures",
    metadata,
    key("period", Date),
    sa.Column("month_count", Integer, nullable=False),  # year × 12 + month, for spans of months
    sa.Column("is_finished", Boolean, nullable=False),
    sa.Column("lb_per_meal", Double, nullable=False),
    sa.Column("need_files", Text),  # their names; null for the bundled poverty counts
    sa.Column("allocated_equity", Double),
    sa.Column("shipped_equity", Double),
    sa.Column("best_shipped_equity", Double),
    sa.Column("inputs_sha256", Text, nullable=False),
)

# Each county of the month's service area. Pounds are null if the month has no run or no shipments.
county_totals = sa.Table(
    "county_totals",
    metadata,
    key("period", Date, sa.ForeignKey("county_measures.period")),
    key("county", Text),
    sa.Column("fips", Text),
    sa.Column("people", Double),
    sa.Column("demand_lb", Double, nullable=False),
    sa.Column("agencies", Integer, nullable=False),
    sa.Column("allocated_lb", Double),
    sa.Column("shipped_lb", Double),
    sa.Column("capacity_lb", Double),  # null if that of any of its agencies is unknown
    sa.Column("best_lb", Double, nullable=False),  # of the month's pounds, by the no-waste rule
)

# The pounds that each agency brought to each of its counties.
county_agency_totals = sa.Table(
    "county_agency_totals",
    metadata,
    key("period", Date, sa.ForeignKey("county_measures.period")),
    key("county", Text),
    key("agency_id", Text),
    sa.Column("agency_name", Text, nullable=False),
    sa.Column("allocated_lb", Double),
    sa.Column("shipped_lb", Double),
    sqlite_with_rowid=False,
)

# The pounds for no county of the area, by what stood as their county. That is empty for a blank.
outside_totals = sa.Table(
    "outside_totals",
    metadata,
    key("period", Date, sa.ForeignKey("county_measures.period")),
    key("written", Text),
    sa.Column("allocated_lb", Double),
    sa.Column("shipped_lb", Double),
    sa.Column("agency_name", Text, nullable=False),  # of the first row that has the text
    sa.Column("place", Text, nullable=False),  # that row, with its file
    sa.Column("fault", Text),  # null for a blank, and for a known county that is not listed
)
