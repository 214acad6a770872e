"""Donations that have not come yet, as lots, for a plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from foodbank.pounds import total_lb
from foodbank.records import Line, Lot


def moved_to(period: date, lots: Sequence[Lot]) -> list[Lot]:
    """Return earlier months' donations as if they had come in this one, as fresh as they were."""
    return [
        replace(lot, origin=period, last_day=_later_by(lot.last_day, (period - lot.origin).days))
        for lot in lots
        if lot.received_lb > 0
    ]


def _later_by(day: date, days: int) -> date:
    if day == date.max:  # Plain pounds never expire.
        return day
    return date.fromordinal(min(day.toordinal() + days, date.max.toordinal()))


def scaled_to(pounds: float, mix: Sequence[Lot]) -> list[Lot]:
    """Return so many pounds in the proportions of these lots, in whole pounds but for the last."""
    lots = sorted(mix, key=lambda lot: lot.key)
    if not lots:
        return []
    # Rounding the running sum keeps each kind's total, and the whole, within a pound.
    running = np.cumsum([lot.received_lb for lot in lots])
    ends = np.append(np.minimum((running[:-1] / running[-1] * pounds).round(), pounds), pounds)
    return [
        Lot.received(lot.key, lot.storage, total_lb([part_lb]))
        for lot, part_lb in zip(lots, np.diff(ends, prepend=0.0).tolist(), strict=True)
        if part_lb > 0
    ]


def still_to_come(planned: Sequence[Lot], received: Sequence[Lot]) -> list[Lot]:
    """Return what must yet come for the month to have the planned pounds.

    It is of the kinds and programs that are furthest from what was planned for them.
    """
    received_lb: dict[Line, float] = defaultdict(float)
    for lot in received:
        received_lb[lot.key.line] += lot.received_lb
    lacking = []
    for lot in planned:
        covered_lb = min(lot.received_lb, max(received_lb[lot.key.line], 0.0))
        received_lb[lot.key.line] -= covered_lb
        if covered_lb < lot.received_lb:
            lacking.append(Lot.received(lot.key, lot.storage, lot.received_lb - covered_lb))
    rest_lb = total_lb([*(lot.received_lb for lot in planned), *(-x.received_lb for x in received)])
    return scaled_to(rest_lb, lacking) if received else lacking
