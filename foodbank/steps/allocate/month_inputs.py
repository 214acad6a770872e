"""Load what a round or a month's run is made from. Nothing here writes."""

from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.periods import last_day
from foodbank.picking.calendars import Span
from foodbank.planning.departures import lacks_its_need, with_need_from
from foodbank.planning.rounds import Draft, EarlierRounds, RoundInputs
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request, Terms
from foodbank.planning.usual_supply import outlook_for
from foodbank.pounds import total_lb
from foodbank.reconcile.identity import spelled_as
from foodbank.settings import Settings
from foodbank.steps.agencies import closing_agencies, month_agencies
from foodbank.steps.counties.need import load_county_need, with_usual_pounds
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.by_ledger import load_reserved
from foodbank.steps.stock.keeper import keeper_for
from foodbank.steps.stock.month_lots import load_received
from foodbank.stock.offer import NOTHING_OFFERED
from foodbank.store import inputs, runs, stock


def load_month(
    connection: sa.Connection, settings: Terms, request: Request, period: date
) -> RoundInputs:
    """Return the inputs of the run that closes a month, under the terms that the month has."""
    return load_month_as_in(connection, load_snapshot(connection), settings, request, period)


def load_month_as_in(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    settings: Terms,
    request: Request,
    period: date,
) -> RoundInputs:
    """Return those inputs by a given snapshot, which for a plan has a month that is yet to come."""
    terms = load_terms(connection, snapshot, settings, request, period)
    month = _load_inputs(connection, snapshot, period, terms)
    return replace(month, offer=keeper_for(terms.inventory).load_offer(connection, snapshot, month))


def draft_round(connection: sa.Connection, settings: Settings, span: Span) -> Draft:
    """Return a new round that serves these days, solved and not yet stored."""
    through = span.through
    snapshot, period = load_snapshot(connection), through.replace(day=1)
    todays_terms = settings.terms()
    terms = load_terms(connection, snapshot, todays_terms, Request(), period)
    terms = terms.with_deliveries_of(todays_terms)
    round_inputs = _load_inputs(connection, snapshot, period, terms, through)
    return keeper_for(terms.inventory).draft_round(
        connection, snapshot, round_inputs, settings, span
    )


def load_digest(
    connection: sa.Connection, snapshot: AllocationSnapshot, period: date, terms: Terms
) -> str:
    """Return the digest of the inputs that the month's run would have today."""
    return _load_inputs(connection, snapshot, period, terms).sha256


def load_terms(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    settings: Terms,
    request: Request,
    period: date,
) -> Terms:
    """Return the month's terms.

    Its kinds are frozen once a round or an approved month has shipped its stock. A month
    never gains or loses `deliveries` by being allocated again, or its food would go out twice.
    One that is not yet closed takes up each program that has been listed since it began.
    """
    run, request = snapshot.latest_runs.get(period), request.about(period)
    terms = settings.for_month(request, run)
    if run is None:
        return terms.without_deliveries() if snapshot.precedes_deliveries(period) else terms
    own = Terms.of(run).inventory
    if run.is_round:
        own = own.with_programs_of(settings.inventory)
    if not request.reallocates:
        return replace(terms, inventory=own)
    if (
        own.deliveries
        or period in snapshot.last_rounds
        or load_reserved(connection, snapshot, period)
    ):
        return replace(terms, inventory=own)
    return terms.without_deliveries()


def _load_inputs(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    terms: Terms,
    through: date | None = None,
) -> RoundInputs:
    """Return the inputs of the month's run, or of a round `through` a day, but for the offer."""
    closes_month = through is None
    if closes_month and period not in snapshot.months:
        raise DataError(
            f"There are no donations for {period:%Y-%m}. Put its export in inbox/donations."
        )
    load_agencies = closing_agencies if closes_month else month_agencies
    census_period, agencies = load_agencies(connection, period)
    earlier = _load_earlier_rounds(connection, period)
    if earlier:  # What those rounds sent must count even if an agency's id has been retyped.
        agencies = spelled_as(agencies, earlier.agencies)
    received = load_received(connection, snapshot, period, terms.inventory, through)
    received_lb = total_lb(lot.received_lb for lot in received)
    ends_on = through or last_day(period)
    keeper = keeper_for(terms.inventory)
    round_inputs = RoundInputs(
        period=period,
        through=ends_on,
        closes_month=closes_month,
        terms=terms,
        supply_lb=snapshot.supplies.get(period, 0.0) if closes_month else received_lb,
        census_period=census_period,
        agencies=agencies,
        batch_ids=set(agencies.batch_id) | _donation_batch_ids(connection, period),
        lots=keeper.load_carried_in(connection, snapshot, period, terms.inventory) + received,
        earlier=earlier,
        moved=keeper.load_moved(connection, snapshot, terms.inventory, ends_on),
        offer=NOTHING_OFFERED,
        usual_supply_lb=_usual_supply_lb(snapshot, period, terms),
    )
    return with_need(connection, round_inputs, terms)


def _usual_supply_lb(snapshot: AllocationSnapshot, period: date, terms: Terms) -> float | None:
    if terms.spread_months == 1:
        return None
    outlook = outlook_for(period, snapshot.supplies, terms.stated_supply_lb)
    return outlook.usual_lb if outlook else None


def with_need(connection: sa.Connection, round_inputs: RoundInputs, terms: Terms) -> RoundInputs:
    """Return the inputs under these terms, with the counties and usual pounds that those use."""
    period, agencies, earlier = round_inputs.period, round_inputs.agencies, round_inputs.earlier
    departed = earlier.agencies.county if earlier else ()
    agencies, county_need = load_county_need(connection, period, terms, agencies, departed)
    if terms.uses_usual_pounds:
        agencies = with_usual_pounds(connection, period, agencies)
    return replace(round_inputs, terms=terms, agencies=agencies, county_need=county_need)


def _donation_batch_ids(connection: sa.Connection, period: date) -> set[int]:
    """Return the month's batches of donations, but for those whose rows are all copies."""
    return {
        batch.batch_id
        for batch in inputs.current_batches(connection, "donations")
        if batch.period == period and batch.copy_count < batch.row_count
    }


def _load_earlier_rounds(connection: sa.Connection, period: date) -> EarlierRounds | None:
    rounds = runs.issued(connection, period)
    if not rounds:
        return None
    last_id = rounds[-1].run_id
    agencies = runs.allocations(connection, last_id)
    for before in reversed(rounds[:-1]):
        if lacks_its_need(agencies).any():
            agencies = with_need_from(agencies, runs.allocations(connection, before.run_id))
    return EarlierRounds(
        rounds,
        agencies,
        runs.orders(connection, last_id),
        stock.draws(connection, [last_id]),
    )
