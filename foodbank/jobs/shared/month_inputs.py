"""A month's inputs, as the database holds them now."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.inbox import list_inbox
from foodbank.periods import add_months
from foodbank.planning.agencies import agencies_for, last_twelve_months
from foodbank.planning.kinds import InventorySettings, lots_of, plain_lot, sorted_into_lots
from foodbank.planning.rounds import Earlier, Inputs
from foodbank.planning.stock import carried
from foodbank.planning.terms import Request, Terms
from foodbank.pounds import total_lb
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.identity import spelled_as
from foodbank.records import Draw, Lot
from foodbank.store import inputs, runs, stock
from foodbank.workspace import Workspace


def month_agencies(connection: sa.Connection, period: date) -> tuple[date | None, pd.DataFrame]:
    """The period of the month's census, and its agencies."""
    used = census_for(period, inputs.census_periods(connection))
    if not used:
        raise DataError(
            f"{period:%Y-%m} has donations and no census. Put a census for that month or an "
            "earlier one in inbox/census, or withdraw the month's donations with `foodbank forget`."
        )
    census = inputs.census(connection, used)
    if census.capacity_lb.isna().any():
        census = inputs.census(connection, [*used, *last_twelve_months(period)])
    return used[0], agencies_for(period, used[0], census)


class Books:
    """The months that have runs or rounds, as one transaction sees them until it writes."""

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.supplies = inputs.supplies(connection)
        self.current = runs.current(connection)
        self.last_rounds = runs.last_rounds(connection)
        self.booked = dict(sorted((self.last_rounds | self.current).items()))

    @property
    def months(self) -> list[date]:
        """Those that have something to allocate, or to close."""
        return sorted({*self.supplies, *self.last_rounds})

    def terms(self, settings: Terms, request: Request, period: date) -> Terms:
        """Food that has shipped for good stays sorted as it was, whatever is asked."""
        run, request = self.booked.get(period), request.about(period)
        terms = settings.for_month(request, run)
        if run and request.reallocates and (period in self.last_rounds or self._reserved(period)):
            return replace(terms, inventory=Terms.of(run).inventory)
        return terms

    def stocking(self, period: date) -> InventorySettings:
        """That of the latest booked month, on or before this one."""
        before = [run for month, run in self.booked.items() if month <= period]
        return InventorySettings.from_json(before[-1].stocking if before else None)

    def opening(self, period: date, stocking: InventorySettings) -> list[Lot]:
        before = add_months(period, -1)
        if not (stocking.carry_over and self.stocking(before).carry_over):
            return []
        return carried(stock.ledger(self.connection, min(before, max(self.booked))), stocking)

    def receipts(
        self, period: date, stocking: InventorySettings, through: date | None = None
    ) -> pd.DataFrame:
        return sorted_into_lots(stock.receipts(self.connection, period, through), period, stocking)

    def received(
        self, period: date, stocking: InventorySettings, through: date | None = None
    ) -> list[Lot]:
        if stocking.kinds:
            return lots_of(self.receipts(period, stocking, through))
        if through:
            return [
                plain_lot(period, total_lb(stock.receipts(self.connection, period, through).pounds))
            ]
        return [plain_lot(period, self.supplies.get(period, 0.0))]

    def inputs(self, period: date, terms: Terms, through: date | None = None) -> Inputs:
        """For the month's run, or for a round `through` a day."""
        if not through and period not in self.months:
            raise DataError(
                f"There are no donations for {period:%Y-%m}. Put its export in inbox/donations."
            )
        census_period, agencies = month_agencies(self.connection, period)
        if earlier := self._earlier(period):  # What its rounds sent must count under a retyped id.
            agencies = spelled_as(agencies, earlier.agencies)
        batch_ids = set(agencies.batch_id) | {
            batch.batch_id
            for batch in inputs.current_batches(self.connection, "donations")
            if batch.period == period and batch.copy_count < batch.row_count
        }
        received = self.received(period, terms.inventory, through)
        supply_lb = self.supplies.get(period, 0.0)
        return Inputs(
            period,
            through,
            terms,
            total_lb(lot.received_lb for lot in received) if through else supply_lb,
            census_period,
            agencies,
            batch_ids,
            self.opening(period, terms.inventory) + received,
            earlier,
            self._reserved(period),
        )

    def inputs_for(self, settings: Terms, request: Request, period: date) -> Inputs:
        return self.inputs(period, self.terms(settings, request, period))

    def digest(self, period: date, terms: Terms, keep: bool = False) -> str:
        """Of the month's inputs. Once kept it stands until they are touched, so that a long
        history is not read again by every run.
        """
        run = self.current.get(period)
        own = run is not None and Terms.of(run).inventory == terms.inventory
        if own and (found := self._digests[period]):
            return found
        sha256 = self.inputs(period, terms).sha256
        if own and keep:
            runs.set_digest(self.connection, period, period, sha256)
        return sha256

    @cached_property
    def _digests(self) -> dict[date, str | None]:
        return runs.digests_found(self.connection)

    def _earlier(self, period: date) -> Earlier | None:
        if not (last := self.last_rounds.get(period)):
            return None
        return Earlier(
            runs.issued(self.connection, period),
            runs.allocations(self.connection, last.run_id),
            runs.orders(self.connection, last.run_id),
            stock.draws(self.connection, [last.run_id]),
        )

    def _reserved(self, period: date) -> list[Draw]:
        """The stock of this month or before that later rounds and approved months have shipped."""
        fixed = self.last_rounds | {p: run for p, run in self.current.items() if run.is_approved}
        later = []
        for month, run in self.booked.items():
            if month > period and not InventorySettings.from_json(run.stocking).carry_over:
                break
            if month > period and month in fixed:
                later.append(fixed[month].run_id)
        drawn = stock.draws(self.connection, later) if later else []
        return [draw for draw in drawn if draw.origin <= period and draw.shipped_lb]


def refused_files(workspace: Workspace, connection: sa.Connection) -> dict[str, str]:
    """The refused files that still lie in the inbox, each with its reason."""
    refused = inputs.refusals(connection)
    files = list_inbox(workspace.inbox)[0] if refused else []
    return {str(f): refused[f.kind, f.name] for f in files if (f.kind, f.name) in refused}


def load_month(
    connection: sa.Connection, settings: Terms, request: Request, period: date
) -> Inputs:
    """Return the inputs of the month's own run, under the terms that the month has."""
    return Books(connection).inputs_for(settings, request, period)
