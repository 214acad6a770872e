"""Keep each month's real figures in step with the shipments, censuses and settings.

Each measured month is stored with a digest of those inputs. The digest names batches, which never
change, so telling which months are out of date reads no rows, however long the history is.
"""

import hashlib
from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.actuals import (
    UNLISTED_AGENCY_WARNING,
    NeedToDivide,
    ShippedInputs,
    measure_shipments,
)
from foodbank.planning.agencies import agencies_for, last_twelve_months
from foodbank.planning.due import is_over
from foodbank.planning.terms import Terms
from foodbank.reconcile.censuses import census_for
from foodbank.settings import Settings
from foodbank.steps.agencies import census_agencies
from foodbank.steps.counties.need import (
    is_need_wanted,
    load_handed_out,
    load_need_to_measure,
    need_batch_ids,
)
from foodbank.store import actuals, data_warnings, inputs, runs


@dataclass(frozen=True)
class Sources:
    """What a month's measures are made from, short of the rows themselves."""

    period: date
    is_finished: bool
    terms: Terms
    shipment_batch_ids: list[int]
    receipt_batch_ids: list[int]  # those that can make its items known
    supply_lb: float | None  # that its run shared out, if it has one
    expects_census: bool
    sha256: str


def load_outdated(connection: sa.Connection, settings: Settings) -> dict[date, Sources | None]:
    """Return the months to measure again, in order. None marks one that has no shipments left."""
    stored = actuals.digests(connection)
    wanted = {sources.period: sources for sources in _load_sources(connection, settings)}
    return {
        period: wanted.get(period)
        for period in sorted({*stored, *wanted})
        if period not in wanted or wanted[period].sha256 != stored.get(period)
    }


def update_month(connection: sa.Connection, period: date, sources: Sources | None) -> None:
    """Measure a month from its sources and store it, or remove it if it has none.

    Its capacities are estimated from the months before it, so those must be up to date.
    """
    actuals.remove_month(connection, period)
    warnings = []
    if sources:
        measured = measure_shipments(_load_inputs(connection, sources))
        actuals.add_month(
            connection, measured.month, measured.agencies, measured.totals, sources.sha256
        )
        warnings = measured.warnings if sources.expects_census else []
    data_warnings.replace(connection, [UNLISTED_AGENCY_WARNING], warnings, period)


def _load_sources(connection: sa.Connection, settings: Settings) -> list[Sources]:
    shipments = inputs.batch_ids_by_period(connection, "shipments")
    if not shipments:
        return []
    censuses = inputs.batch_ids_by_period(connection, "census")
    # Receipts name their items only with `deliveries`.
    donations = inputs.batch_ids_by_period(connection, "donations") if settings.deliveries else {}
    closing_runs = runs.current(connection)
    latest_runs = runs.last_rounds(connection) | closing_runs
    need_batches, has_county_need = need_batch_ids(connection), is_need_wanted(connection, settings)
    today, todays_terms = settings.today(), settings.terms()

    def own_inputs(period: date) -> tuple[object, ...]:
        used = [censuses[census] for census in census_for(period, censuses)]
        return shipments.get(period), used, period in shipments and is_over(period, today)

    found = []
    for period in filter(None, shipments):
        # An allocated month keeps its own rates and kinds, so that plan and fact can be compared.
        terms = Terms.of(latest_runs[period]) if period in latest_runs else todays_terms
        year = last_twelve_months(period)
        receipt_batch_ids = [each for month in year for each in donations.get(month, [])]
        rates = (terms.lb_per_meal, terms.meals_per_day, terms.capacity_headroom)
        foods = (terms.inventory.kinds, terms.inventory.programs, receipt_batch_ids)
        described = [rates, foods, *map(own_inputs, year)]
        supply_lb = closing_runs[period].available_lb if period in closing_runs else None
        if terms.service_area:
            described.append((terms.service_area, need_batches, supply_lb))
        # Counties are measured with no census, so a month that has none lacks nothing.
        expects_census = bool(census_for(period, censuses)) or not has_county_need
        if not expects_census:
            described.append("counties alone")
        found.append(
            Sources(
                period=period,
                is_finished=is_over(period, today),
                terms=terms,
                shipment_batch_ids=shipments[period],
                receipt_batch_ids=receipt_batch_ids,
                supply_lb=supply_lb,
                expects_census=expects_census,
                sha256=hashlib.sha256(ascii(described).encode()).hexdigest(),
            )
        )
    return found


def _load_inputs(connection: sa.Connection, sources: Sources) -> ShippedInputs:
    period, by_kind = sources.period, bool(sources.terms.inventory.kinds)
    census_period, agencies = _load_agencies(connection, period)
    agencies, county_need = load_need_to_measure(connection, period, sources.terms, agencies)
    by_county = None
    if county_need is not None:
        handed_out = load_handed_out(connection, period)
        by_county = NeedToDivide(county_need, handed_out, sources.supply_lb)
    return ShippedInputs(
        period=period,
        is_finished=sources.is_finished,
        terms=sources.terms,
        lines=actuals.shipment_lines(connection, sources.shipment_batch_ids, by_food=by_kind),
        receipts=actuals.item_receipts(connection, sources.receipt_batch_ids),
        census_period=census_period,
        agencies=agencies,
        earlier=actuals.finished_shipments(connection, last_twelve_months(period)[1:]),
        by_county=by_county,
    )


def _load_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return the month's census as `census_agencies` does, or else an empty one."""
    try:
        return census_agencies(connection, period)
    except DataError:  # Its pounds still count, and it gets a warning.
        return None, agencies_for(period, None, inputs.census(connection, []))
