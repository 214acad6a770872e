"""The food that a round may ship, lot by lot, and what is drawn from it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from foodbank.planning.stock import month_ledger
from foodbank.pounds import total_lb
from foodbank.records import Draw, Line, Lot


@dataclass(frozen=True)
class Offer:
    """What a round may ship."""

    draws: list[Draw]  # each lot's `offered_lb`, with what the month's earlier rounds shipped
    lost_lb: float  # the month's food that has expired, or that a later month has shipped
    whole_month: list[Draw]  # all of the month's food offered at once, for hindsight

    def after_shipping(self, ordered_lb: Mapping[Line, float]) -> list[Draw]:
        """Return the draws once these pounds of each line have shipped, earliest dates first."""
        wanted_lb = defaultdict(float, ordered_lb)
        draws = []
        for draw in self.draws:
            taken_lb = min(draw.offered_lb, wanted_lb[draw.key.line])
            wanted_lb[draw.key.line] -= taken_lb
            draws.append(replace(draw, shipped_lb=total_lb([draw.shipped_lb, taken_lb])))
        return draws


def make_offer(
    lots: Sequence[Lot],
    earlier: Sequence[Draw],
    reserved: Sequence[Draw],
    first_through: date,
    through: date,
) -> Offer:
    """Return what a round that ends on `through` may ship from the month's untouched lots.

    `earlier` is what the month's rounds have drawn, and `reserved` is what later months have
    shipped for good. `first_through` is the last day of the month's first round. Opening stock
    that was past its date by then is stale: it never counts as this month's food.
    """
    earlier_draw = {draw.key: draw for draw in earlier}
    unseen_lb = {lot.key: lot.unseen_lb for lot in lots}
    draws, whole_month, stale = [], [], []
    for lot in month_ledger(lots, _with_reserved(earlier, reserved), through):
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
    return Offer(draws, max(lost_lb, 0), whole_month)


def _with_reserved(earlier: Sequence[Draw], reserved: Sequence[Draw]) -> list[Draw]:
    """Return the month's own draws, with later months' pounds counted as shipped too."""
    draw_of = {draw.key: draw for draw in earlier}
    for later in reserved:
        own = draw_of.get(later.key) or Draw(*later.key, later.storage)
        draw_of[later.key] = replace(own, shipped_lb=own.shipped_lb + later.shipped_lb)
    return list(draw_of.values())
