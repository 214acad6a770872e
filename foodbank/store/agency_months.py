"""In which months each agency appears, in allocations and in measured shipments alike."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from foodbank.store.actual_tables import actual_agencies, actual_months
from foodbank.store.run_tables import allocations, runs

_WHO = ("agency_id", "agency_name", "county")


class Sighting(NamedTuple):
    """An agency's id, name and county, with the last month that gives them so."""

    agency_id: str
    agency_name: str
    county: str | None
    period: date


def last_sightings(connection: sa.Connection, run_ids: Collection[int]) -> list[Sighting]:
    """Return each way in which these runs, or the measured shipments, name an agency."""
    allocated = (
        sa.select(*allocations.c[_WHO], sa.func.max(runs.c.period))
        .join(runs, runs.c.run_id == allocations.c.run_id)
        .where(runs.c.run_id.in_(run_ids))
        .group_by(*allocations.c[_WHO])
    )
    measured = sa.select(*actual_agencies.c[_WHO], sa.func.max(actual_agencies.c.period))
    measured = measured.group_by(*actual_agencies.c[_WHO])
    rows = [*connection.execute(allocated), *connection.execute(measured)]
    return [Sighting._make(row) for row in rows]


def furthest_behind_ids(connection: sa.Connection) -> dict[date, str]:
    """Return the id of the agency that each measured month names as the furthest behind."""
    agency = actual_agencies.c
    query = (
        sa.select(agency.period, agency.agency_id)
        .join(actual_months)
        .where(agency.agency_name == actual_months.c.furthest_behind, agency.demand_lb > 0)
        # Of two with that name, it is the one with the lower fill rate, which comes last.
        .order_by((agency.shipped_lb / agency.demand_lb).desc())
    )
    return {row.period: row.agency_id for row in connection.execute(query)}


def most_measured(connection: sa.Connection) -> int:
    """Return how many agencies the largest month of shipments has, on its census or not."""
    query = sa.select(sa.func.count()).group_by(actual_agencies.c.period)
    return max(connection.scalars(query.select_from(actual_agencies)), default=0)
