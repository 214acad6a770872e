"""How a month's deliveries went: picked against shipped, losses, and who keeps taking less."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from foodbank.periods import add_months, last_day
from foodbank.picking.short_takers import (
    MONTHS_LOOKED_AT,
    Pickup,
    ShortTaker,
    pickups,
    short_takers,
)
from foodbank.pounds import total_lb
from foodbank.stock.journal.new_programs import NEW_PROGRAM
from foodbank.store.pickups import lists_and_shipments
from foodbank.store.rows import records
from foodbank.words import LEAST_SHOWN_LB, food


class PickedAndShipped(NamedTuple):
    """The pounds of one kind and program that were on the month's lists, and that left."""

    food: str
    picked_lb: float
    shipped_lb: float
    assumed_lb: float  # the part of shipped_lb that no shipments file has confirmed


class Loss(NamedTuple):
    """Pounds that left the stock and reached no agency."""

    reason: str
    pounds: float


@dataclass(frozen=True)
class WarehouseMonth:
    """The warehouse's part of a month's report."""

    picked_and_shipped: list[PickedAndShipped]
    losses: list[Loss]  # the largest first
    short_takers: list[ShortTaker]


def load_warehouse_month(connection: sa.Connection, period: date) -> WarehouseMonth:
    """Return how the deliveries of this calendar month went, by the journal as it stands."""
    days = {"first": period, "last": last_day(period)}
    since = add_months(period, 1 - MONTHS_LOOKED_AT)
    return WarehouseMonth(
        picked_and_shipped=_picked_and_shipped(connection, days),
        losses=load_losses(connection, period, last_day(period)),
        short_takers=short_takers(*lists_and_shipments(connection, since, last_day(period))),
    )


def load_pickups(connection: sa.Connection, period: date) -> dict[str, list[Pickup]]:
    """Return the month's lists that shipments have confirmed, by agency, with what was taken."""
    # The month's last list may have been collected in the next month.
    lists, shipments = lists_and_shipments(connection, period, last_day(add_months(period, 1)))
    return {
        agency_id: [pickup for pickup in its_pickups if pickup.day <= last_day(period)]
        for agency_id, its_pickups in pickups(lists, shipments).items()
    }


_PICKED = """
    select kind, program, sum(pounds) as pounds from delivery_lines
    where delivery_date between :first and :last group by kind, program"""
_SHIPPED = """
    select kind, program, -sum(pounds) as pounds,
        -sum(case when file_name is null then pounds else 0 end) as assumed_lb
    from stock_movements
    where movement = 'shipped' and date between :first and :last group by kind, program"""
# A count that found more than the books had is no loss, and makes up for none.
_LOST = """
    select movement, reason, -sum(pounds) as pounds from stock_movements
    where date between :first and :last
        and (movement in ('discarded', 'expired') or (movement = 'counted' and pounds < 0))
    group by movement, reason"""


def _picked_and_shipped(connection: sa.Connection, days: dict[str, date]) -> list[PickedAndShipped]:
    picked_lb, shipped_lb, assumed_lb = {}, {}, {}
    for row in records(connection, _PICKED, **days):
        picked_lb[food(row["kind"], row["program"])] = row["pounds"]
    for row in records(connection, _SHIPPED, **days):
        name = food(row["kind"], row["program"])
        shipped_lb[name], assumed_lb[name] = row["pounds"], row["assumed_lb"]
    return [
        PickedAndShipped(
            name, picked_lb.get(name, 0.0), shipped_lb.get(name, 0.0), assumed_lb.get(name, 0.0)
        )
        for name in sorted(picked_lb | shipped_lb)
    ]


def load_losses(connection: sa.Connection, first: date, last: date) -> list[Loss]:
    """Return the losses from one day to another, the largest first."""
    pounds_by_reason = defaultdict(list)
    for row in records(connection, _LOST, first=first, last=last):
        if row["reason"] != NEW_PROGRAM:
            pounds_by_reason[_reason(row["movement"], row["reason"])].append(row["pounds"])
    losses = [Loss(reason, total_lb(pounds)) for reason, pounds in pounds_by_reason.items()]
    shown = [loss for loss in losses if abs(loss.pounds) >= LEAST_SHOWN_LB]
    return sorted(shown, key=lambda loss: (-loss.pounds, loss.reason))


def _reason(movement: str, stated: str | None) -> str:
    if movement == "discarded":  # "Mold" and "mold" are one reason.
        return f"Discarded: {stated.strip().lower() if stated else 'no reason given'}"
    return "Passed its date" if movement == "expired" else "Missing at a count"
