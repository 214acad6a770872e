"""The two ways to keep the stock, and the one place that chooses between them.

`by_ledger` knows a month's lots, and takes each order as shipped. `by_journal` knows every item on
every day, and pays orders out as pick lists. A month's terms say which of them keeps its stock.
"""

from datetime import date
from typing import Protocol

import sqlalchemy as sa

from foodbank.picking.calendars import Span
from foodbank.planning.rounds import Draft, RoundInputs
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.records import Draw, Lot, Run
from foodbank.settings import Settings
from foodbank.steps.outcome import Outcome
from foodbank.steps.stock import by_journal, by_ledger
from foodbank.steps.stock.month_lots import MonthLedger, OnHand
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.offer import Offer


class StockKeeper(Protocol):
    """What is asked of the stock. Each of the two modules has these functions.

    Only `record` writes.
    """

    def load_carried_in(
        self,
        connection: sa.Connection,
        snapshot: AllocationSnapshot,
        period: date,
        inventory: InventorySettings,
    ) -> list[Lot]:
        """Return the earlier months' lots that are among a month's inputs."""

    def load_moved(
        self,
        connection: sa.Connection,
        snapshot: AllocationSnapshot,
        inventory: InventorySettings,
        through: date,
    ) -> list[Draw]:
        """Return what to add to the draws of the month of `through`, for relabelled food."""

    def load_offer(
        self, connection: sa.Connection, snapshot: AllocationSnapshot, inputs: RoundInputs
    ) -> Offer:
        """Return the food that the run which closes a month may ship."""

    def draft_round(
        self,
        connection: sa.Connection,
        snapshot: AllocationSnapshot,
        inputs: RoundInputs,
        settings: Settings,
        span: Span,
    ) -> Draft:
        """Give a round its offer, and return it solved, with any lists for the span's days."""

    def record(self, connection: sa.Connection, run_id: int, draft: Draft) -> None:
        """Store what a run or a round that was just stored does to the stock."""

    def load_ledger(
        self, connection: sa.Connection, period: date, lots: list[Lot], draws: list[Draw]
    ) -> MonthLedger:
        """Return a month's ledger, from its opening stock and receipts and its stored draws."""

    def load_on_hand(
        self,
        connection: sa.Connection,
        snapshot: AllocationSnapshot,
        inventory: InventorySettings,
        next_through: date,
    ) -> OnHand:
        """Return the stock by kind, with what a round through `next_through` would find expired."""

    def describe_round(
        self, connection: sa.Connection, settings: Settings, draft: Draft, previous: Run | None
    ) -> Outcome:
        """Return the round that was just stored, with what its people must know of the stock."""

    def describe_closing(self, connection: sa.Connection, run: Run, dry_run: bool) -> str:
        """Return what a month that a round has closed has left to ship, and how it will."""


def keeper_for(inventory: InventorySettings) -> StockKeeper:
    """Return what keeps the stock of a month with these settings."""
    if inventory.deliveries:
        return by_journal
    return by_ledger
