"""The food that a round may ship, lot by lot, and what is drawn from it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from foodbank.pounds import total_lb
from foodbank.records import Draw, Line, Lot, LotKey
from foodbank.stock.ledger.month_ledger import combined, month_ledger


@dataclass(frozen=True)
class Offer:
    """What a round may ship."""

    draws: list[Draw]  # each lot's `offered_lb`, with what the month's earlier rounds shipped
    lost_lb: float  # the month's food that has expired, or that a later month has shipped
    whole_month: list[Draw]  # all of the month's food offered at once, for hindsight
    past_date_lb: Mapping[LotKey, float]  # each lot's food that is past a date its receipt states

    def for_solver(self) -> list[Draw]:
        """Return the draws as the solver must see them, which ships the earliest dates first.

        Food past its stated date is dated last of all, so that it only fills room that food in
        date leaves. An assumed shelf life is a guess, and does not put food back.
        """
        return [
            replace(draw, last_day=date.max) if draw.key in self.past_date_lb else draw
            for draw in self.draws
        ]

    def after_shipping(self, ordered_lb: Mapping[Line, float]) -> list[Draw]:
        """Return the draws once these pounds of each line have shipped, in the same order."""
        wanted_lb = defaultdict(float, ordered_lb)
        draws = []
        for draw in sorted(self.draws, key=lambda draw: draw.key in self.past_date_lb):
            taken_lb = min(draw.offered_lb, wanted_lb[draw.key.line])
            wanted_lb[draw.key.line] -= taken_lb
            shipped_lb = total_lb([draw.shipped_lb, taken_lb])
            late_lb = total_lb([min(taken_lb, self.past_date_lb.get(draw.key, 0.0))])
            draws.append(replace(draw, shipped_lb=shipped_lb, past_date_lb=late_lb))
        return draws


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
    `first_through` is the last day of the month's first round. Opening stock that was past its date
    by then is stale: it never counts as this month's food.
    """
    earlier_draw = {draw.key: draw for draw in earlier}
    unseen_lb = {lot.key: lot.unseen_lb for lot in lots}
    shipped_later = [replace(draw, seen_lb=0.0) for draw in reserved]
    draws, whole_month, stale = [], [], []
    for lot in month_ledger(lots, combined(earlier, shipped_later), through):
        before = earlier_draw.get(lot.key) or Draw(*lot.key, storage="")
        draw = Draw(
            *lot.key,
            lot.storage,
            seen_lb=max(before.seen_lb, unseen_lb.get(lot.key, 0)),
            expired_lb=lot.expired_lb,
            offered_lb=lot.closing_lb,
            shipped_lb=before.shipped_lb,
        )
        stale_lb = lot.expired_lb if lot.opening_lb and lot.last_day < first_through else 0
        month_lb = total_lb([before.shipped_lb, lot.expired_lb, lot.closing_lb, -stale_lb])
        draws.append(draw)
        whole_month.append(replace(draw, offered_lb=month_lb))
        stale.append(stale_lb)
    unshipped = [lot.expired_lb + lot.closing_lb for lot in month_ledger(lots, earlier)]
    lost_lb = total_lb([*unshipped, -sum(stale), *(-draw.offered_lb for draw in draws)])
    return Offer(draws, max(lost_lb, 0), whole_month, past_date_lb)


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
