"""The food that a round may ship, lot by lot, whichever way the stock is kept."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from foodbank.pounds import total_lb
from foodbank.records import Draw, Line, Lot, LotKey


@dataclass(frozen=True)
class Offer:
    """What a round may ship."""

    draws: list[Draw]  # each lot's `offered_lb`, with what the month's earlier rounds shipped
    lost_lb: float  # the month's food that has expired, or that a later month has shipped
    whole_month: list[Draw]  # all of the month's food offered at once, for hindsight
    past_date_lb: Mapping[LotKey, float]  # each lot's food that is past a date its receipt states
    # Where a draw stands for all of a line's lots: the pounds on hand of each, by its last day.
    dated_lb: Mapping[LotKey, Sequence[tuple[date, float]]] = field(default_factory=dict)
    # What agencies are owed beyond the stock, after a loss. The next food of the line covers it.
    uncovered_lb: Mapping[Line, float] = field(default_factory=dict)

    def lasting_lb(self, draw: Draw, day: date) -> float:
        """Return how much of what a draw offers will still be in date on a later day."""
        lots = self.dated_lb.get(draw.key, [(draw.last_day, draw.offered_lb)])
        return min(total_lb(pounds for last, pounds in lots if last >= day), draw.offered_lb)

    def without(self, held_lb: Mapping[LotKey, float], reserve_lb: float) -> "Offer":
        """Return the offer less these pounds. Those beyond the reserve count as not shipped."""

        def lessened(draws: list[Draw]) -> list[Draw]:
            return [
                replace(draw, offered_lb=total_lb([draw.offered_lb, -held_lb.get(draw.key, 0.0)]))
                for draw in draws
            ]

        return replace(
            self,
            draws=lessened(self.draws),
            lost_lb=max(total_lb([self.lost_lb, *held_lb.values(), -reserve_lb]), 0.0),
            whole_month=lessened(self.whole_month),
        )

    def with_more(self, lots: Sequence[Lot]) -> "Offer":
        """Return the offer as it would be if these lots came too."""
        uncovered_lb = defaultdict(float, self.uncovered_lb)
        free_lb: dict[LotKey, float] = defaultdict(float)
        for lot in sorted(lots, key=lambda lot: lot.key):
            covering_lb = min(uncovered_lb[lot.key.line], lot.received_lb)
            uncovered_lb[lot.key.line] -= covering_lb
            free_lb[lot.key] += lot.received_lb - covering_lb
        storage_of = {lot.key: lot.storage for lot in lots}

        def increased(draws: list[Draw]) -> list[Draw]:
            draw_of = {draw.key: draw for draw in draws}
            for key, pounds in free_lb.items():
                own = draw_of.get(key) or Draw(*key, storage_of[key])
                draw_of[key] = replace(own, offered_lb=total_lb([own.offered_lb, pounds]))
            return sorted(draw_of.values(), key=lambda draw: draw.key)

        return replace(
            self,
            draws=increased(self.draws),
            whole_month=increased(self.whole_month),
            dated_lb={
                key: [*dated, (key.last_day, free_lb.get(key, 0.0))]
                for key, dated in self.dated_lb.items()
            },
            uncovered_lb=dict(uncovered_lb),
        )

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


NOTHING_OFFERED = Offer(draws=[], lost_lb=0.0, whole_month=[], past_date_lb={})
