"""Keep each month's real figures in step with the shipments, censuses and settings.

Each measured month is stored with a digest of those inputs. The digest names batches, which never
change, so telling which months are out of date reads no rows, however long the history is.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.file_types import FILE_TYPES
from foodbank.planning.actuals import (
    UNLISTED_AGENCY_WARNING,
    NeedToDivide,
    ShippedInputs,
    measure_shipments,
)
from foodbank.planning.agencies import agencies_for, last_twelve_months
from foodbank.planning.due import is_over
from foodbank.planning.shipped_programs import WRONG_PROGRAM_WARNING
from foodbank.planning.terms import Terms
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.recipients import match_to_census
from foodbank.records import Batch
from foodbank.settings import Settings
from foodbank.steps.agencies import are_newcomers, census_agencies
from foodbank.steps.counties.need import (
    is_need_wanted,
    load_handed_out,
    load_need_to_measure,
    need_batch_ids,
)
from foodbank.steps.shipments.booked_food import load_booked
from foodbank.store import actuals, data_warnings, deliveries, inputs, runs
from foodbank.warehouse_records import ServedDays


@dataclass(frozen=True)
class Sources:
    """What a month's measures are made from, short of the rows themselves."""

    period: date
    is_finished: bool
    terms: Terms
    shipment_batches: dict[int, Batch]  # by id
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


def update_months(
    connection: sa.Connection, outdated: dict[date, Sources | None], today: date
) -> None:
    """Measure these months from their sources and store them, and remove those that have none.

    A month's capacities are estimated from the months before it, so they are given in order.
    """
    batches = {
        batch_id: batch
        for sources in outdated.values()
        if sources and sources.terms.inventory.deliveries
        for batch_id, batch in sources.shipment_batches.items()
    }
    booked = load_booked(connection, batches.keys(), min(_last_day(batches.values()), today))
    for period, sources in outdated.items():
        _update_month(connection, period, sources, booked)


def _last_day(batches: Iterable[Batch]) -> date:
    return max((batch.last_date or date.min for batch in batches), default=date.min)


def _update_month(
    connection: sa.Connection, period: date, sources: Sources | None, booked: pd.DataFrame
) -> None:
    actuals.remove_month(connection, period)
    warnings = []
    if sources:
        measured = measure_shipments(_load_inputs(connection, sources, booked))
        actuals.add_month(
            connection, measured.month, measured.agencies, measured.totals, sources.sha256
        )
        warnings = measured.warnings if sources.expects_census else []
    data_warnings.replace(
        connection, [UNLISTED_AGENCY_WARNING, WRONG_PROGRAM_WARNING], warnings, period
    )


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
    batches = {batch.batch_id: batch for batch in inputs.current_batches(connection)}
    rounds = deliveries.served_days(connection)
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
        described: list[object] = [rates, foods, *map(own_inputs, year)]
        supply_lb = closing_runs[period].available_lb if period in closing_runs else None
        if terms.service_area:
            described.append((terms.service_area, need_batches, supply_lb))
        of_month = {batch_id: batches[batch_id] for batch_id in shipments[period]}
        if terms.inventory.deliveries:  # The journal says what food each shipment was.
            last_day = _last_day(of_month.values())
            described.append(_journal_inputs(batches.values(), rounds, year[-1], last_day))
        # Counties are measured with no census, so a month that has none lacks nothing.
        expects_census = bool(census_for(period, censuses)) or not has_county_need
        if not expects_census:
            described.append("counties alone")
        found.append(
            Sources(
                period=period,
                is_finished=is_over(period, today),
                terms=terms,
                shipment_batches=of_month,
                receipt_batch_ids=receipt_batch_ids,
                supply_lb=supply_lb,
                expects_census=expects_census,
                sha256=hashlib.sha256(ascii(described).encode()).hexdigest(),
            )
        )
    return found


def _journal_inputs(
    batches: Iterable[Batch], rounds: Sequence[ServedDays], first_day: date, last_day: date
) -> tuple[object, ...]:
    """Return the counts, discards and pick lists of these days, and whether any round has lists."""
    of_the_floor = [
        batch.batch_id
        for batch in batches
        if FILE_TYPES[batch.file_type].needs_deliveries
        and first_day <= (batch.period or date.min) <= last_day
    ]
    listing = [each.run_id for each in rounds if first_day <= each.first_list_day <= last_day]
    return of_the_floor, listing, bool(rounds)


def _load_inputs(
    connection: sa.Connection, sources: Sources, booked: pd.DataFrame
) -> ShippedInputs:
    period, by_kind = sources.period, bool(sources.terms.inventory.kinds)
    batch_ids = list(sources.shipment_batches)
    booked = booked[booked.batch_id.isin(batch_ids)]
    lines = actuals.shipment_lines(connection, batch_ids, by_kind, set(booked["date"]))
    census_period, agencies = _load_agencies(connection, period)
    if sources.is_finished:  # An agency that has joined since was not left unserved.
        is_served = agencies.agency_id.isin(match_to_census(lines, agencies))
        agencies = agencies[is_served | ~are_newcomers(connection, period, census_period, agencies)]
        agencies = agencies.reset_index(drop=True)
    agencies, county_need = load_need_to_measure(connection, period, sources.terms, agencies)
    by_county = None
    if county_need is not None:
        handed_out = load_handed_out(connection, period)
        by_county = NeedToDivide(county_need, handed_out, sources.supply_lb)
    return ShippedInputs(
        period=period,
        is_finished=sources.is_finished,
        terms=sources.terms,
        batches=sources.shipment_batches,
        lines=lines,
        booked=booked,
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
