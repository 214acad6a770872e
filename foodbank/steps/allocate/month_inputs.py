"""Load what a round or a month's run is made from. Nothing here writes."""

from dataclasses import replace
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.periods import add_months, last_day
from foodbank.planning.agencies import agencies_for, last_twelve_months
from foodbank.planning.departures import lacks_its_need, with_need_from
from foodbank.planning.rounds import EarlierRounds, RoundInputs
from foodbank.planning.shipped_capacity import with_shipped_capacities
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request, Terms
from foodbank.pounds import total_lb
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.identity import spelled_as
from foodbank.records import Draw, Lot, LotKey
from foodbank.steps.stock.warehouse_offer import with_closing_offer
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger.corrections import as_draws
from foodbank.stock.ledger.lots import lots_of, plain_lot, sorted_into_lots
from foodbank.stock.ledger.month_ledger import combined, opening_lots
from foodbank.stock.ledger.offer import reserved_by_later_months
from foodbank.store import actuals, inputs, runs, stock


def load_snapshot(connection: sa.Connection) -> AllocationSnapshot:
    """Return which months have donations, runs and rounds at this moment."""
    return AllocationSnapshot(
        inputs.supplies(connection), runs.current(connection), runs.last_rounds(connection)
    )


def load_month(
    connection: sa.Connection, settings: Terms, request: Request, period: date
) -> RoundInputs:
    """Return the inputs of the run that closes a month, under the terms that the month has."""
    snapshot = load_snapshot(connection)
    terms = load_terms(connection, snapshot, settings, request, period)
    month = load_inputs(connection, snapshot, period, terms)
    return with_closing_offer(connection, month) if terms.inventory.deliveries else month


def load_round(connection: sa.Connection, settings: Terms, through: date) -> RoundInputs:
    """Return the inputs of a new round that ends on this day."""
    snapshot, period = load_snapshot(connection), through.replace(day=1)
    terms = load_terms(connection, snapshot, settings, Request(), period)
    return load_inputs(connection, snapshot, period, terms.with_deliveries_of(settings), through)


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
    """
    run, request = snapshot.latest_runs.get(period), request.about(period)
    terms = settings.for_month(request, run)
    if run is None:
        return terms.without_deliveries() if snapshot.precedes_deliveries(period) else terms
    if not request.reallocates:
        return terms
    own = Terms.of(run).inventory
    if (
        own.deliveries
        or period in snapshot.last_rounds
        or _load_reserved(connection, snapshot, period)
    ):
        return replace(terms, inventory=own)
    return terms.without_deliveries()


def load_inputs(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    terms: Terms,
    through: date | None = None,
) -> RoundInputs:
    """Return the inputs of the month's run, or of a round `through` a day of it."""
    closes_month = through is None
    if closes_month and period not in snapshot.months:
        raise DataError(
            f"There are no donations for {period:%Y-%m}. Put its export in inbox/donations."
        )
    census_period, agencies = month_agencies(connection, period)
    earlier = _load_earlier_rounds(connection, period)
    if earlier:  # What those rounds sent must count even if an agency's id has been retyped.
        agencies = spelled_as(agencies, earlier.agencies)
    received = load_received(connection, snapshot, period, terms.inventory, through)
    received_lb = total_lb(lot.received_lb for lot in received)
    lots = load_opening(connection, snapshot, period, terms.inventory) + received
    ends_on = through or last_day(period)
    moved = [] if terms.inventory.deliveries else stock.moved_draws(connection, [period])
    return RoundInputs(
        period=period,
        through=ends_on,
        closes_month=closes_month,
        terms=terms,
        supply_lb=snapshot.supplies.get(period, 0.0) if closes_month else received_lb,
        census_period=census_period,
        agencies=agencies,
        batch_ids=set(agencies.batch_id) | _donation_batch_ids(connection, period),
        lots=lots,
        earlier=earlier,
        reserved=_load_reserved(connection, snapshot, period),
        moved=as_draws(moved, ends_on),
        past_date_lb=_load_past_date(connection, snapshot, terms.inventory, lots, ends_on),
    )


def month_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return the month's census as `census_agencies` does, with capacities from shipments too."""
    census_period, agencies = census_agencies(connection, period)
    if (agencies.capacity_source != "stated").any():
        shipped = actuals.finished_shipments(connection, last_twelve_months(period))
        agencies = with_shipped_capacities(agencies, shipped)
    return census_period, agencies


def census_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """Return the period of the census that the month uses, and that census's agencies."""
    used = census_for(period, inputs.census_periods(connection))
    if not used:
        raise DataError(
            f"{period:%Y-%m} has donations and no census. Put a census for that month or an "
            "earlier one in inbox/census, or withdraw the month's donations with `foodbank forget`."
        )
    census = inputs.census(connection, used)
    if census.capacity_lb.isna().any():  # Estimates need what was handed out in the last year.
        census = inputs.census(connection, [*used, *last_twelve_months(period)])
    return used[0], agencies_for(period, used[0], census)


def load_opening(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
) -> list[Lot]:
    """Return the lots that the month opens with, which are none without `carry_over`."""
    source = snapshot.month_that_opens(period, inventory)
    return opening_lots(stock.ledger(connection, source), inventory) if source else []


def load_received(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    period: date,
    inventory: InventorySettings,
    through: date | None = None,
) -> list[Lot]:
    """Return the lots that the month received, in all or `through` a day of it."""
    if not inventory.kinds and through is None:  # The stored total saves reading every receipt.
        return [plain_lot(period, snapshot.supplies.get(period, 0.0))]
    receipts = stock.receipts(connection, period, through)
    if not inventory.kinds:
        return [plain_lot(period, total_lb(receipts.pounds))]
    return lots_of(sorted_into_lots(receipts, period, inventory))


def load_returnable(connection: sa.Connection, period: date) -> float:
    """Return how many pounds of earlier months' food a month's returns can plausibly be of.

    That is the stock carried into it, or else last month's donations: food can be sent back after
    it was ordered. Any more is likely a file of shipments, read as returns.
    """
    snapshot = load_snapshot(connection)
    last_allocated = max(
        (month for month in snapshot.latest_runs if month < period), default=date.min
    )
    left = [lot.closing_lb for lot in stock.ledger(connection, last_allocated)]
    since = [
        pounds for month, pounds in snapshot.supplies.items() if last_allocated < month < period
    ]
    return max(total_lb(left + since), snapshot.supplies.get(add_months(period, -1), 0.0), 0.0)


def load_draws(connection: sa.Connection, snapshot: AllocationSnapshot, period: date) -> list[Draw]:
    """Return what the month has drawn so far, on the lots that its receipts are in today."""
    run = snapshot.latest_runs.get(period)
    stored = stock.draws(connection, [run.run_id]) if run else []
    if snapshot.inventory_in(period).deliveries:  # There the journal follows corrections.
        return stored
    return combined(stored, as_draws(stock.moved_draws(connection, [period])))


def _load_past_date(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    inventory: InventorySettings,
    lots: list[Lot],
    through: date,
) -> dict[LotKey, float]:
    """Return the pounds of each of these lots whose receipts state a date before `through`."""
    past_date_lb = {}
    # Only food that no round has seen can be offered after its last day.
    for origin in {lot.origin for lot in lots if lot.unseen_lb > 0 and lot.last_day < through}:
        its_inventory = (
            inventory if origin == through.replace(day=1) else snapshot.inventory_in(origin)
        )
        receipts = stock.receipts_past_date(connection, origin, through)
        for lot in lots_of(sorted_into_lots(receipts, origin, its_inventory)):
            past_date_lb[lot.key] = max(lot.received_lb, 0.0)
    return past_date_lb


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


def _load_reserved(
    connection: sa.Connection, snapshot: AllocationSnapshot, period: date
) -> list[Draw]:
    """Return the stock of this month or before that later rounds and approved months shipped."""
    fixed = snapshot.fixed_runs_after(period)
    if not fixed:
        return []
    stored = stock.draws(connection, [run.run_id for run in fixed])
    moved = as_draws(stock.moved_draws(connection, [run.period for run in fixed]))
    received_since_lb = stock.received_lb(connection, after=period, through=fixed[-1].period)
    return reserved_by_later_months(period, combined([], stored + moved), received_since_lb)
