"""Load the counties' need, and what else dividing it takes. Nothing here writes."""

from collections.abc import Collection, Iterable
from datetime import date
from functools import cache, lru_cache

import pandas as pd
import sqlalchemy as sa

from foodbank import us_counties
from foodbank.errors import DataError
from foodbank.planning.agencies import last_twelve_months
from foodbank.planning.counties.area import Area
from foodbank.planning.counties.need import NeedRow, NeedTable, bundled_need, need_of_files
from foodbank.planning.counties.placing import (
    county_need_of,
    need_to_divide,
    placements,
    with_shipments_counties,
)
from foodbank.planning.terms import ServiceArea, Terms
from foodbank.planning.usual_pounds import usual_lb
from foodbank.settings import Settings
from foodbank.store import actuals, counties, inputs, need


def need_batch_ids(connection: sa.Connection) -> list[int]:
    """Return the batches of the need files that count, which change whenever their rows do."""
    return [batch.batch_id for batch in inputs.current_batches(connection, "need")]


def is_need_wanted(connection: sa.Connection, settings: Settings) -> bool:
    """Return whether any setting or file asks for figures by county."""
    is_set = settings.state or settings.counties or settings.need_by == "county"
    return bool(is_set or need_batch_ids(connection))


def load_area(connection: sa.Connection, service_area: ServiceArea) -> Area:
    """Return what `area_of` does, for the need files that are stored."""
    return area_of(need.current_rows(connection), service_area)


def area_of(rows: pd.DataFrame, service_area: ServiceArea) -> Area:
    """Return the counties of these rows of need files, or with none the bundled counties.

    Raises DataError if no need is known, or if the service area has a county whose need is not.
    """
    if len(rows):
        cells = rows[list(NeedRow._fields)].astype(object)
        as_tuples = map(NeedRow._make, cells.where(cells.notna(), None).to_numpy().tolist())
        return Area.of(_table_of_files(tuple(as_tuples), service_area.state), service_area.counties)
    if service_area.state is None:
        raise DataError(
            'No county\'s need is known. Set state in foodbank.toml, such as state = "GA", to use '
            "the bundled poverty counts, or put a table of county and people in inbox/need."
        )
    return Area.of(_bundled_table(service_area.state), service_area.counties)


# Every month of a history asks for the same table, and one of the nation takes a while to index.
@cache
def _bundled_table(state: str | None) -> NeedTable:
    return bundled_need(us_counties.poverty_counts(), us_counties.POVERTY_YEAR, state)


@lru_cache(maxsize=1)
def _table_of_files(rows: tuple[NeedRow, ...], state: str | None) -> NeedTable:
    return need_of_files(rows, _bundled_table(state).names)


def with_places(rows: pd.DataFrame, folder: str) -> pd.DataFrame:
    """Return the rows, each with its file and row number in words as its `place`."""
    sheets = rows.sheet if "sheet" in rows else [""] * len(rows)
    places = [
        f"""inbox/{folder}/{name}{f', sheet "{sheet}"' if sheet else ""}, row {row}"""
        for name, sheet, row in zip(rows.file_name, sheets, rows.row_number, strict=True)
    ]
    return rows.assign(place=pd.Series(places, rows.index, object))


def load_shipped(connection: sa.Connection, periods: Collection[date]) -> pd.DataFrame:
    """Return these months' shipped `pounds` by `period`, agency and `county`, with places."""
    return with_places(counties.shipment_lines(connection, periods), "shipments")


def load_counties_of(
    connection: sa.Connection, period: date, agencies: pd.DataFrame
) -> pd.DataFrame:
    """Return a census's agencies with their places, and each blank county from the shipments."""
    agencies = with_places(agencies, "census")
    if agencies.county.notna().all():
        return agencies
    return with_shipments_counties(agencies, load_shipped(connection, last_twelve_months(period)))


def load_county_need(
    connection: sa.Connection,
    period: date,
    terms: Terms,
    agencies: pd.DataFrame,
    departed: Iterable[str | None] = (),
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return the agencies with their counties, and the need to divide among them.

    Where need is by agency, they come back as they are, with None. `departed` are the counties of
    the agencies of the month's last round. Raises DataError if any agency's need is not known.
    """
    if terms.service_area is None:
        _require_own_need(period, agencies)
        return agencies, None
    try:
        area = load_area(connection, terms.service_area)
    except DataError as error:
        raise DataError(f"{period:%Y-%m} was not allocated by county. {error}") from None
    agencies = load_counties_of(connection, period, agencies)
    return agencies, need_to_divide(area, agencies, departed, period, terms)


def load_need_to_measure(
    connection: sa.Connection, period: date, terms: Terms, agencies: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Return what `load_county_need` does, but with no need where that would raise an error.

    What has shipped is measured whatever else is wrong, and the run says what is.
    """
    if terms.service_area is None or agencies.empty:
        return agencies, None
    try:
        area = load_area(connection, terms.service_area)
    except DataError:
        return agencies, None
    agencies = load_counties_of(connection, period, agencies)
    return agencies, county_need_of(area, placements(area, agencies.county), period, terms)


def _require_own_need(period: date, agencies: pd.DataFrame) -> None:
    """A month that was allocated by agency may since have been given a census for counties."""
    lacking = agencies[agencies.people.isna() & agencies.demand_lb.isna()]
    if len(lacking):
        first = with_places(lacking.head(1), "census").iloc[0]
        raise DataError(
            f"{period:%Y-%m} is allocated by agency, and {first.place} gives {first.agency_name} "
            'no people. Give that month a census with people. Or set need_by = "county" and run '
            f"`foodbank run --period {period:%Y-%m} --policy no-waste`."
        )


def load_handed_out(connection: sa.Connection, period: date) -> pd.DataFrame:
    """Return the `distributed_lb` that censuses give for the twelve months that end with this."""
    return inputs.handed_out(connection, last_twelve_months(period))


def with_usual_pounds(
    connection: sa.Connection, period: date, agencies: pd.DataFrame
) -> pd.DataFrame:
    """Return the agencies with their `usual_lb`, which is NaN for one that has had nothing."""
    shipped = actuals.finished_shipments(connection, last_twelve_months(period))
    return agencies.assign(
        usual_lb=usual_lb(agencies, shipped, load_handed_out(connection, period))
    )
