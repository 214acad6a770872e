"""What the month's ledger offers to a round: its lots, less what has shipped or expired."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from foodbank.pounds import total_lb
from foodbank.records import Draw, Line, Lot, LotKey
from foodbank.stock.ledger.lots import plain_lot
from foodbank.stock.ledger.month_ledger import combined, month_ledger
from foodbank.stock.offer import Offer


def make_offer(
    lots: Sequence[Lot],
    earlier: Sequence[Draw],
    reserved: Sequence[Draw],
    past_date_lb: Mapping[LotKey, float],
    first_through: date,
    through: date,
) -> Offer:
    """Return what a round that ends on `through` may ship from the month's untouched lots.

    `earlier` is what the month's rounds have drawn, and `reserved` is what later months have
    shipped for good. `past_date_lb` is each lot's food whose stated date is before `through`.
    `first_through` is the last day of the month's first round.
    """
    shipped_later = [replace(draw, seen_lb=0.0) for draw in reserved]
    left = month_ledger(lots, combined(earlier, shipped_later), through)
    draws = _draws_on(left, lots, earlier)
    stale_lb = [_stale_lb(lot, first_through) for lot in left]
    whole_month = list(map(_as_if_offered_at_once, draws, stale_lb))

    # Whatever the month's rounds have not shipped is on offer, or stale, or else lost.
    unshipped_lb = [lot.expired_lb + lot.closing_lb for lot in month_ledger(lots, earlier)]
    lost_lb = total_lb([*unshipped_lb, -sum(stale_lb), *(-draw.offered_lb for draw in draws)])
    return Offer(draws, max(lost_lb, 0), whole_month, past_date_lb)


def plain_offer(period: date, pounds: float) -> Offer:
    """Return the offer of a month of plain pounds that has had no round."""
    return make_offer([plain_lot(period, pounds)], [], [], {}, period, period)


def _draws_on(left: Sequence[Lot], untouched: Sequence[Lot], earlier: Sequence[Draw]) -> list[Draw]:
    """Return a draw that offers what is `left` of each lot. The round sees all that has come."""
    earlier_draw = {draw.key: draw for draw in earlier}
    arrived_lb = {lot.key: lot.unseen_lb for lot in untouched}
    draws = []
    for lot in left:
        before = earlier_draw.get(lot.key) or Draw(*lot.key, lot.storage)
        draws.append(
            Draw(
                *lot.key,
                lot.storage,
                seen_lb=max(before.seen_lb, arrived_lb.get(lot.key, 0)),
                expired_lb=lot.expired_lb,
                offered_lb=lot.closing_lb,
                shipped_lb=before.shipped_lb,
            )
        )
    return draws


def _stale_lb(lot: Lot, first_through: date) -> float:
    """Return a lot's opening stock that was past its date by the month's first round.

    The month had no chance to ship it, so it never counts as this month's food.
    """
    return lot.expired_lb if lot.opening_lb and lot.last_day < first_through else 0


def _as_if_offered_at_once(draw: Draw, stale_lb: float) -> Draw:
    """Return the draw with all of its lot's food of this month on offer, for hindsight."""
    month_lb = total_lb([draw.shipped_lb, draw.expired_lb, draw.offered_lb, -stale_lb])
    return replace(draw, offered_lb=month_lb)


def reserved_by_later_months(
    period: date, later_draws: Sequence[Draw], received_since_lb: Mapping[Line, float]
) -> list[Draw]:
    """Return what later months have shipped for good of this month's stock, or of older stock.

    That is their draws on those lots. It is also whatever they shipped of their own food beyond
    what they still have receipts for, since the ledger takes that from the line's other lots.
    """
    reserved = [draw for draw in later_draws if draw.origin <= period and draw.shipped_lb]
    own_draws = defaultdict(list)
    for draw in later_draws:
        if draw.origin > period:
            own_draws[draw.key.line].append(draw)
    for line, draws in own_draws.items():
        shipped_lb = total_lb(draw.shipped_lb for draw in draws)
        if (uncovered_lb := total_lb([shipped_lb, -max(received_since_lb.get(line, 0), 0)])) > 0:
            reserved.append(
                Draw(*line, date.min, period, draws[0].storage, shipped_lb=uncovered_lb)
            )
    return reserved
