"""Keep each month's figures by county in step with the runs, shipments, censuses and need.

As for the shipments' own figures, each month is stored with a digest that names its inputs, so
telling which months are out of date reads no rows.
"""

import hashlib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from functools import cache

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.agencies import agencies_for, last_twelve_months, with_demand
from foodbank.planning.counties import warnings
from foodbank.planning.counties.area import Area
from foodbank.planning.counties.measuring import CountyInputs, measure_counties
from foodbank.planning.due import is_over
from foodbank.planning.networks import without_limits
from foodbank.planning.terms import Terms
from foodbank.reconcile.censuses import census_for
from foodbank.records import CountyMonth, Run
from foodbank.settings import Settings
from foodbank.steps.agencies import month_agencies
from foodbank.steps.counties.need import (
    is_need_wanted,
    load_area,
    load_shipped,
    need_batch_ids,
    with_places,
)
from foodbank.steps.outcome import Outcome
from foodbank.store import counties, data_warnings, inputs, runs


@dataclass(frozen=True)
class _Sources:
    """What a month's figures by county are made from, short of the rows themselves."""

    terms: Terms
    run: Run | None
    finished: list[date]  # those of its twelve months that are over
    sha256: str


def load_need_faults(connection: sa.Connection, settings: Settings) -> list[str]:
    """Return why the counties cannot be measured, if that is asked for and they cannot."""
    if is_need_wanted(connection, settings):
        try:
            load_area(connection, settings.service_area)
        except DataError as error:
            return [str(error)]
    return []


def remeasure_counties(connection: sa.Connection, settings: Settings) -> None:
    """Measure each month whose inputs changed, and remove the figures that no longer hold.

    With a need that cannot be used, there are no figures, and `load_need_faults` says why.
    """
    stored = {month.period: month.inputs_sha256 for month in counties.months(connection)}
    area = None
    if is_need_wanted(connection, settings) and not load_need_faults(connection, settings):
        area = load_area(connection, settings.service_area)
    wanted = _load_sources(connection, settings) if area else {}
    if stored == {period: sources.sha256 for period, sources in wanted.items()}:
        return

    @cache
    def shipped_in(period: date) -> pd.DataFrame:
        return load_shipped(connection, [period])

    for period in sorted({*stored, *wanted}):  # A month's area rests on the months before it.
        if period in wanted and wanted[period].sha256 == stored.get(period):
            continue
        counties.remove_month(connection, period)
        if area and period in wanted:
            _measure_month(connection, period, wanted[period], area, shipped_in)
    _renew_warnings(connection, area, wanted)


def with_county_figures(connection: sa.Connection, settings: Settings, done: Outcome) -> Outcome:
    """Measure the months that were just allocated, and return `done` with what that adds."""
    before = set(data_warnings.messages(connection))
    remeasure_counties(connection, settings)
    done.months = [month | runs.month_kpis(connection, month["period"]) for month in done.months]
    new = [message for message in data_warnings.messages(connection) if message not in before]
    return done.add(Outcome(warnings=new))


def _load_sources(connection: sa.Connection, settings: Settings) -> dict[date, _Sources]:
    shipments = inputs.batch_ids_by_period(connection, "shipments")
    censuses = inputs.batch_ids_by_period(connection, "census")
    current, today = runs.current(connection), settings.today()
    shared = (settings.service_area, need_batch_ids(connection))

    def own_inputs(period: date) -> tuple[object, ...]:
        used = [censuses[census] for census in census_for(period, censuses)]
        run_id = current[period].run_id if period in current else None
        return shipments.get(period), used, run_id, is_over(period, today)

    found = {}
    for period in filter(None, {*shipments, *current}):
        run, year = current.get(period), last_twelve_months(period)
        terms = Terms.of(run) if run else settings.terms()
        rates = (terms.lb_per_meal, terms.meals_per_day, terms.capacity_headroom)
        described = ascii([shared, rates, bool(terms.inventory.kinds), *map(own_inputs, year)])
        finished = [month for month in year if is_over(month, today)]
        sha256 = hashlib.sha256(described.encode()).hexdigest()
        found[period] = _Sources(terms, run, finished, sha256)
    return found


def _measure_month(
    connection: sa.Connection,
    period: date,
    sources: _Sources,
    area: Area,
    shipped_in: Callable[[date], pd.DataFrame],
) -> None:
    year, run = last_twelve_months(period), sources.run
    measured = measure_counties(
        CountyInputs(
            period=period,
            terms=sources.terms,
            area=area,
            census=_load_census(connection, period, sources.terms),
            allocated=with_places(counties.allocated(connection, run.run_id), "census")
            if run
            else None,
            shipped=pd.concat(map(shipped_in, reversed(year)), ignore_index=True),
            finished=sources.finished,
            named_before=counties.with_agencies(connection, year[1:]),
        )
    )
    month = CountyMonth(
        period=period,
        is_finished=period in sources.finished,
        lb_per_meal=sources.terms.lb_per_meal,
        need_files=", ".join(area.table.file_names) or None,
        allocated_equity=measured.allocated_equity,
        shipped_equity=measured.shipped_equity,
        best_shipped_equity=measured.best_shipped_equity,
        inputs_sha256=sources.sha256,
    )
    counties.add_month(connection, month, measured.counties, measured.agencies, measured.outside)


def _load_census(connection: sa.Connection, period: date, terms: Terms) -> pd.DataFrame:
    """Return the month's agencies with the limits that its terms give them, or else none."""
    try:
        _, agencies = month_agencies(connection, period)
    except DataError:
        agencies = agencies_for(period, None, inputs.census(connection, []))
    if not terms.inventory.kinds:
        agencies = without_limits(agencies)
    return with_places(with_demand(agencies, period, terms), "census")


def _renew_warnings(
    connection: sa.Connection, area: Area | None, periods: Collection[date]
) -> None:
    found = warnings.outside_warnings(counties.outside(connection))
    if area and periods:
        latest = counties.totals(connection, [max(periods)])
        found += warnings.unused_need_warnings(area, set(latest.county))
        found += warnings.no_need_warnings(area, latest)
    data_warnings.replace(connection, warnings.TOPICS, found)
