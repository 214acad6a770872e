"""The food that a round may ship, lot by lot, whichever way the stock is kept."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from foodbank.pounds import total_lb
from foodbank.records import Draw, Line, LotKey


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


NOTHING_OFFERED = Offer(draws=[], lost_lb=0.0, whole_month=[], past_date_lb={})
