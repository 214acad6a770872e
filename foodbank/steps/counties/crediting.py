"""Load how a month's pounds count for its counties. Nothing here writes."""

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.agencies import last_twelve_months
from foodbank.planning.counties.crediting import Crediting
from foodbank.planning.counties.division import in_counties
from foodbank.planning.counties.placing import need_table, placements, shares_table
from foodbank.planning.rounds import RoundInputs
from foodbank.records import Run
from foodbank.settings import Settings
from foodbank.steps.counties.need import load_area, load_counties_of
from foodbank.store import counties


def load_crediting(connection: sa.Connection, settings: Settings, month: RoundInputs) -> Crediting:
    """Return how the pounds of the agencies in `month.needs` count for the counties."""
    try:
        area = load_area(connection, settings.service_area)
    except DataError:
        need = pd.DataFrame(columns=["county", "fips", "people", "demand_lb"])
        return Crediting(need, pd.DataFrame(columns=["row", "county", "share"]))
    written = load_counties_of(connection, month.period, month.needs).county
    placed = placements(area, written)
    named_before = counties.with_agencies(connection, last_twelve_months(month.period))
    need = need_table(area, area.counties_named(placed, named_before), month.period, month.terms)
    rows = pd.DataFrame({"written": written.to_numpy(object)}, dtype=object).reset_index(
        names="row"
    )
    return Crediting(need, rows.merge(shares_table(area, placed)))


def load_crediting_of_run(
    connection: sa.Connection, run: Run, agencies: pd.DataFrame
) -> Crediting | None:
    """Return how a stored run's agencies count for the counties, if its need was by county."""
    if not run.service_area:
        return None
    need = counties.totals(connection, [run.period])[["county", "people", "demand_lb"]]
    return Crediting(need, in_counties(agencies, counties.divided_need(connection, run.run_id)))
