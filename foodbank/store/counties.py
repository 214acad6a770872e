"""Read shipments by county, and store what was measured by county."""

from collections.abc import Collection
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.records import CountyMonth
from foodbank.store.county_tables import (
    county_agency_totals,
    county_measures,
    county_totals,
    outside_totals,
    run_counties,
)
from foodbank.store.input_tables import agency_aliases, batches, files, shipment_rows
from foodbank.store.rows import frame, insert_frame, typed
from foodbank.store.run_tables import allocations


def shipment_lines(connection: sa.Connection, periods: Collection[date]) -> pd.DataFrame:
    """Return these months' shipped `pounds` by batch, agency and `county`, in the files' order.

    Each line has its `period`, and the `file_name`, `sheet` and `row_number` where it begins. A
    copy has no pounds, but may name a county that the row which counts in its place does not.
    """
    rows = shipment_rows.c
    keys = [rows.batch_id, rows.agency_id, rows.agency_name, rows.county]
    counted_lb = sa.case((rows.is_copy, 0.0), else_=rows.pounds)
    wanted = sa.select(batches.c.batch_id).where(
        batches.c.period.in_(periods), batches.c.status == "current"
    )
    lines = (
        sa.select(
            *keys,
            sa.func.sum(counted_lb, type_=sa.Double).label("pounds"),
            sa.func.min(rows.row_number).label("row_number"),
        )
        .where(rows.batch_id.in_(wanted))
        .group_by(*keys)
        .subquery()
    )
    query = sa.select(lines, batches.c.period, batches.c.sheet, files.c.name.label("file_name"))
    query = query.join(batches, batches.c.batch_id == lines.c.batch_id).join(files)
    return frame(connection, query).sort_values(["file_name", "sheet", "row_number"])


def allocated(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    """Return a run's agencies, each with its county, its pounds and its row of the census."""
    names = ("agency_id", "agency_name", "county", "allocated_lb", "row_number")
    query = sa.select(*allocations.c[names], files.c.name.label("file_name"))
    query = query.join(batches, batches.c.batch_id == allocations.c.batch_id).join(files)
    return frame(connection, query.where(allocations.c.run_id == run_id)).sort_values("agency_id")


def divided_need(connection: sa.Connection, run_id: int) -> pd.DataFrame:
    """Return the need that a run by county divided. A run by agency has no rows."""
    query = sa.select(run_counties).where(run_counties.c.run_id == run_id)
    return frame(connection, query).sort_values(["written", "county"], ignore_index=True)


def months(connection: sa.Connection) -> list[CountyMonth]:
    """Return every month that is measured by county, in order."""
    query = sa.select(county_measures).order_by(county_measures.c.period)
    return typed(connection, query, CountyMonth)


def totals(connection: sa.Connection, periods: Collection[date]) -> pd.DataFrame:
    """Return each county's figures in each of these months."""
    query = sa.select(county_totals).where(county_totals.c.period.in_(periods))
    return frame(connection, query).sort_values(["period", "county"], ignore_index=True)


def agency_totals(
    connection: sa.Connection, periods: Collection[date], names: Collection[str]
) -> pd.DataFrame:
    """Return the agencies' pounds in these months and counties, in the order of the months.

    `same_as` is one id for all the spellings that an agency's id has had.
    """
    rows = county_agency_totals.c
    same_as = sa.func.coalesce(agency_aliases.c.same_as, rows.agency_id).label("same_as")
    query = sa.select(county_agency_totals, same_as).outerjoin(
        agency_aliases, agency_aliases.c.agency_id == rows.agency_id
    )
    query = query.where(rows.period.in_(periods), rows.county.in_(names))
    return frame(connection, query).sort_values(["period", "agency_id"], ignore_index=True)


def with_agencies(connection: sa.Connection, periods: Collection[date]) -> list[str]:
    """Return the FIPS code, or else the name, of each county with an agency in these months."""
    rows = county_totals.c
    query = sa.select(sa.func.coalesce(rows.fips, rows.county)).distinct()
    return list(connection.scalars(query.where(rows.period.in_(periods), rows.agencies > 0)))


def outside(connection: sa.Connection) -> pd.DataFrame:
    """Return every month's pounds for no county of the area, by what stood as their county."""
    return frame(connection, sa.select(outside_totals))


def remove_month(connection: sa.Connection, period: date) -> None:
    """Delete all that was measured by county for a month."""
    for table in (outside_totals, county_agency_totals, county_totals, county_measures):
        connection.execute(table.delete().where(table.c.period == period))


def add_month(
    connection: sa.Connection,
    month: CountyMonth,
    its_counties: pd.DataFrame,
    its_agencies: pd.DataFrame,
    its_outside: pd.DataFrame,
) -> None:
    """Store a month's figures, with its counties, their agencies, and the pounds outside them."""
    period = month.period
    month_count = period.year * 12 + period.month
    connection.execute(county_measures.insert(), vars(month) | {"month_count": month_count})
    for table, rows in (
        (county_totals, its_counties),
        (county_agency_totals, its_agencies),
        (outside_totals, its_outside),
    ):
        insert_frame(connection, table, rows.assign(period=period.isoformat()))
