"""Load a month beside its agencies' usual pounds, to show who would gain. Nothing here writes."""

from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.gains import Gains, at_once, gains_against_usual
from foodbank.planning.rounds import RoundInputs
from foodbank.planning.terms import Request
from foodbank.records import Run
from foodbank.settings import Settings
from foodbank.steps.allocate.month_inputs import load_month, with_need
from foodbank.steps.counties.crediting import load_crediting
from foodbank.steps.counties.need import is_need_wanted, with_usual_pounds
from foodbank.store.rows import records


def load_gains(connection: sa.Connection, settings: Settings, month: RoundInputs) -> Gains | None:
    """Return who would gain and lose, by county where need is known, or None with no history."""
    agencies = with_usual_pounds(connection, month.period, month.agencies)
    if not (agencies.usual_lb > 0).any():
        return None
    month, obstacle = at_once(month), None
    terms = replace(month.terms, keep_share=settings.keep_share)
    tried = replace(month, agencies=agencies, terms=terms)
    if month.county_need is None and is_need_wanted(connection, settings):
        try:
            tried = with_need(connection, month, replace(terms, service_area=settings.service_area))
        except DataError as error:
            obstacle = str(error)
    gains = gains_against_usual(month, tried, load_crediting(connection, settings, month))
    return replace(gains, why_not_by_county=obstacle)


def load_gains_of_run(connection: sa.Connection, settings: Settings, run: Run) -> Gains | None:
    """Return the gains of an allocated month, or None with no history or no inputs left."""
    if not _has_history(connection, run.period):  # This spares most months the loading.
        return None
    try:
        month = load_month(connection, settings.terms(), Request(), run.period)
    except DataError:
        return None
    return load_gains(connection, settings, month)


def _has_history(connection: sa.Connection, period: date) -> bool:
    """Return whether any file tells of pounds that agencies got in or before this month."""
    query = """
        select 1 as found from actual_kpis where period <= :period
        union all
        select 1 from census_history where distributed_lb > 0
        limit 1"""
    return bool(records(connection, query, period=period))
