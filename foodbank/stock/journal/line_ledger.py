"""The offer and the ledger of a month with `deliveries`.

There the warehouse's journal knows the lots, so the ledger needs only one row for each kind and
program. Its closing stock is the food that is not yet owed to anyone:

    opening + received + adjusted + short = shipped + expired + closing

`shipped` is still the orders. `adjusted` is whatever else has changed the food that can be
ordered, such as a count, a discard, or a lapsed balance.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from foodbank.pounds import total_lb
from foodbank.records import Draw, Line, Lot
from foodbank.stock.offer import Offer


@dataclass(frozen=True)
class FreeStock:
    """The pounds of one kind and program that are on hand and not yet owed."""

    kind: str
    program: str
    storage: str
    last_day: date
    free_lb: float
    expired_lb: float  # in the month so far
    dated_lb: Sequence[tuple[date, float]] = ()  # the line's lots on no list, by last day


def offer_of_free_stock(
    period: date, free: Sequence[FreeStock], lots: Sequence[Lot], earlier: Sequence[Draw]
) -> Offer:
    """Return the offer of the warehouse's free stock, with one draw for each line.

    `lots` are the month's opening stock and receipts so far, and `earlier` is what its rounds have
    drawn. Each draw records how far the free stock is from what those two would leave.
    """
    unordered_lb = _by_line([*((x, x.closing_lb) for x in lots), *_less_orders(earlier)])
    shipped_lb = _by_line((draw, draw.shipped_lb) for draw in earlier)
    draws = {
        each.key.line: Draw(each.kind, each.program, each.last_day, period, each.storage)
        for each in [*earlier, *lots]
    }
    for stock in free:
        draws[stock.kind, stock.program] = Draw(
            stock.kind,
            stock.program,
            stock.last_day,
            period,
            stock.storage,
            expired_lb=stock.expired_lb,
            offered_lb=stock.free_lb,
        )
    offer = _offer(
        replace(
            draw,
            shipped_lb=shipped_lb[line],
            change_lb=total_lb([draw.offered_lb, -unordered_lb[line]]),
        )
        for line, draw in sorted(draws.items())
    )
    dated_lb = {draws[stock.kind, stock.program].key: stock.dated_lb for stock in free}
    return replace(offer, dated_lb=dated_lb)


def offer_again(period: date, closing: Sequence[Draw], earlier: Sequence[Draw]) -> Offer:
    """Return the offer for closing a month once more, after later rounds have been issued.

    Those have had all the food that the month left, or that was found since. So it can only share
    out anew what its `closing` run ordered, which is nothing if it had no such run.
    """
    earlier_lb = _by_line((draw, draw.shipped_lb) for draw in earlier)
    ordered_lb = _by_line((draw, draw.shipped_lb) for draw in closing or earlier)
    draws = {draw.key.line: draw for draw in closing or earlier}
    offer = _offer(
        replace(
            draw,
            origin=period,
            offered_lb=max(total_lb([ordered_lb[line], -earlier_lb[line]]), 0.0),
            shipped_lb=earlier_lb[line],
        )
        for line, draw in sorted(draws.items())
    )
    # Any reserve was taken off before those orders, so none of this food may be held again.
    return replace(offer, dated_lb={draw.key: () for draw in offer.draws})


def _offer(line_draws: Iterable[Draw]) -> Offer:
    """Return the offer of these draws, with the figures that efficiency and hindsight need.

    Food that expired is lost, and so counts against the month's efficiency, even if it was owed by
    then. Hindsight is offered the whole month at once: what was ordered, is free, or has expired.
    """
    draws = list(line_draws)
    whole_month = [
        replace(draw, offered_lb=total_lb([draw.shipped_lb, draw.offered_lb, draw.expired_lb]))
        for draw in draws
    ]
    return Offer(draws, total_lb(draw.expired_lb for draw in draws), whole_month, past_date_lb={})


def ledger_by_line(
    period: date, lots: Sequence[Lot], draws: Sequence[Draw], expired: Sequence[Lot]
) -> list[Lot]:
    """Return the month's ledger, from its opening stock and receipts and its latest run's draws.

    `expired` is what the journal has booked as expired in the month. A receipt that came or went
    after that run changes the closing stock, and so reaches the next month.
    """
    opening_lb = _by_line((lot, lot.opening_lb) for lot in lots)
    received_lb = _by_line((lot, lot.received_lb) for lot in lots)
    shipped_lb = _by_line((draw, draw.shipped_lb) for draw in draws)
    change_lb = _by_line((draw, draw.change_lb) for draw in draws)
    expired_lb = _by_line((lot, lot.expired_lb) for lot in expired)
    latest: dict[Line, Lot | Draw] = {
        each.key.line: each for each in sorted([*expired, *lots], key=lambda lot: lot.key)
    }
    latest |= {draw.key.line: draw for draw in draws}
    ledger = []
    for line, food in sorted(latest.items()):
        left_lb = total_lb(
            [opening_lb[line], received_lb[line], change_lb[line], -shipped_lb[line]]
        )
        spoiled_lb = expired_lb[line]
        row = Lot(
            *line,
            food.last_day,
            period,
            food.storage,
            opening_lb=opening_lb[line],
            received_lb=received_lb[line],
            adjusted_lb=total_lb([change_lb[line], spoiled_lb]),
            short_lb=-left_lb if left_lb < 0 else 0.0,
            shipped_lb=shipped_lb[line],
            expired_lb=spoiled_lb,
            closing_lb=max(left_lb, 0.0),
        )
        empty_row = Lot(*row.key, row.storage)
        if row != empty_row:
            ledger.append(row)
    return ledger


def _less_orders(draws: Iterable[Draw]) -> list[tuple[Draw, float]]:
    return [(draw, -draw.shipped_lb) for draw in draws]


def _by_line(pounds: Iterable[tuple[Lot | Draw, float]]) -> Mapping[Line, float]:
    parts = defaultdict(list)
    for food, lb in pounds:
        parts[food.key.line].append(lb)
    return defaultdict(float, {line: total_lb(lbs) for line, lbs in parts.items()})
