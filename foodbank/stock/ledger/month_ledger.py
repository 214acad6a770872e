"""A month's stock ledger. For each kind and program it holds:

    opening + received + short = shipped + expired + closing

A lot is the food of one kind, program, last day and month of arrival. A line is all the lots of
one kind and program. A draw records what a month's rounds have done with one lot.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.records import DataWarning, Draw, Lot, LotKey
from foodbank.stock.kinds import PLAIN_KIND, InventorySettings
from foodbank.words import LEAST_SHOWN_LB, amount, food, some

SHORT_WARNING = "short"
PAST_DATE_WARNING = "past-date"


def opening_lots(previous_ledger: Iterable[Lot], inventory: InventorySettings) -> list[Lot]:
    """Return the lots that a month opens with, from the ledger of the month before."""
    storage_of = {kind.name: kind.storage for kind in inventory.kinds}
    return [
        Lot(
            *lot.key,
            storage_of.get(lot.kind, lot.storage),
            opening_lb=lot.closing_lb,
            closing_lb=lot.closing_lb,
            unseen_lb=lot.unseen_lb,
        )
        for lot in previous_ledger
        if lot.closing_lb
    ]


def combined(draws: Iterable[Draw], added: Iterable[Draw]) -> list[Draw]:
    """Return the draws, one for each lot, with the seen and shipped pounds of `added` on top."""
    draw_of = {draw.key: draw for draw in draws}
    for more in added:
        own = draw_of.get(more.key) or Draw(*more.key, more.storage)
        draw_of[more.key] = replace(
            own,
            seen_lb=total_lb([own.seen_lb, more.seen_lb]),
            shipped_lb=total_lb([own.shipped_lb, more.shipped_lb]),
        )
    return list(draw_of.values())


def month_ledger(lots: Iterable[Lot], draws: Iterable[Draw], through: date = date.min) -> list[Lot]:
    """Return the ledger that results when these draws are taken from the month's untouched lots.

    The draws say what has expired so far. With `through`, food that a round has seen also expires
    if it is past its date on that day.
    """
    draw_of = {draw.key: draw for draw in draws}
    # A lot whose receipts have all been withdrawn still needs a row for what shipped from it.
    lot_of = {key: Lot(*key, draw.storage) for key, draw in draw_of.items()}
    lot_of |= {lot.key: lot for lot in lots}
    ledger: list[Lot] = []
    for _, line in groupby(sorted(lot_of), lambda key: key.line):
        keys = list(line)
        line_draws = [draw_of.get(key) or Draw(*key, storage="") for key in keys]
        ledger += _line_ledger([lot_of[key] for key in keys], line_draws, through)
    return ledger


def _line_ledger(lots: Sequence[Lot], draws: Sequence[Draw], through: date) -> list[Lot]:
    """Return the ledger of one line, from its lots by last day and the draw on each."""
    held_lb = _net_of_returns([lot.closing_lb for lot in lots])
    unshipped_lb = [pounds - draw.shipped_lb for pounds, draw in zip(held_lb, draws, strict=True)]
    expired_lb, in_date_lb = [], []
    for pounds, draw in zip(unshipped_lb, draws, strict=True):
        expired_lb.append(min(draw.expired_lb, max(pounds, 0)))
        in_date_lb.append(max(pounds, 0) - expired_lb[-1])

    # A lot is overdrawn if food shipped from it and its receipts were then withdrawn. That food
    # must have come out of the line's other lots. What they cannot cover is the line's shortage.
    overdrawn_lb = -sum(min(pounds, 0) for pounds in unshipped_lb)
    earliest_first = range(len(lots))
    uncovered_lb = _take(in_date_lb, overdrawn_lb, earliest_first)
    short_lb = _take(expired_lb, uncovered_lb, earliest_first)

    first, *others = (
        _ledger_row(*of_one_lot, through)
        for of_one_lot in zip(lots, draws, expired_lb, in_date_lb, strict=True)
    )
    return [replace(first, short_lb=total_lb([short_lb])), *others]


def _ledger_row(lot: Lot, draw: Draw, expired_lb: float, left_lb: float, through: date) -> Lot:
    """Return one lot's row. Past its date, what is left of it expires, unless no round saw it."""
    unseen_lb = min(max(lot.unseen_lb - draw.seen_lb, 0), left_lb)
    expires_now_lb = left_lb - unseen_lb if lot.last_day < through else 0
    return replace(
        lot,
        short_lb=0.0,
        shipped_lb=draw.shipped_lb,
        expired_lb=total_lb([expired_lb, expires_now_lb]),
        closing_lb=total_lb([left_lb, -expires_now_lb]),
        unseen_lb=total_lb([unseen_lb]),
    )


def _net_of_returns(lot_pounds: Sequence[float]) -> list[float]:
    """Return a line's pounds by lot, with each negative lot taken out of the others.

    A return is of the food that came last before it, and failing that of later food. What no lot
    covers stays negative.
    """
    held = list(lot_pounds)
    for place in range(len(held)):
        if held[place] < 0:
            returned_lb, held[place] = -held[place], 0
            earlier_then_later = [*reversed(range(place)), *range(place + 1, len(held))]
            held[place] = -_take(held, returned_lb, earlier_then_later)
    return held


def _take(pounds: list[float], wanted_lb: float, places: Iterable[int]) -> float:
    """Lower `pounds` by `wanted_lb` in all, place by place, and return what could not be found."""
    for place in places:
        if wanted_lb <= 0:
            break
        taken_lb = min(max(pounds[place], 0), wanted_lb)
        pounds[place] -= taken_lb
        wanted_lb -= taken_lb
    return wanted_lb


@dataclass(frozen=True)
class LineOnHand:
    """The stock of one kind and program, and the part that the next round will find expired."""

    kind: str
    program: str | None
    on_hand_lb: float
    expiring_lb: float


def on_hand(lots: Iterable[Lot], next_through: date) -> list[LineOnHand]:
    """Return each line that is in stock, given the last day of the next round."""
    lines = []
    by_key = sorted(lots, key=lambda lot: lot.key)
    for (kind, program), group in groupby(by_key, lambda lot: lot.key.line):
        line = list(group)
        on_hand_lb = total_lb(lot.closing_lb for lot in line)
        expiring_lb = total_lb(
            lot.closing_lb - lot.unseen_lb for lot in line if lot.last_day < next_through
        )
        if on_hand_lb > 0:
            lines.append(
                LineOnHand(kind, program or None, on_hand_lb, min(expiring_lb, on_hand_lb))
            )
    return lines


def shortage_warnings(ledger: Iterable[Lot], period: date) -> list[DataWarning]:
    """Return a warning for each line of which more went out than came in."""
    return [
        DataWarning(
            period, SHORT_WARNING, f"{period:%Y-%m}: {_shortage(lot)} Check the month's receipts."
        )
        for lot in ledger
        if lot.short_lb >= LEAST_SHOWN_LB
    ]


def _shortage(lot: Lot) -> str:
    """Return what a line lacks, in a sentence. Plain pounds keep no stock that could be short."""
    pounds = amount(lot.short_lb)
    if lot.kind == PLAIN_KIND:
        return f"the orders are {pounds} lb more than the donations now come to."
    return (
        f"the stock of {food(lot.kind, lot.program)} is {pounds} lb short. More was shipped, "
        "returned or withdrawn than came in."
    )


def past_date_warning(period: date, through: date, draws: Iterable[Draw]) -> DataWarning | None:
    """Return a warning if the draws of one round ship food after its stated best-before date."""
    late = [draw for draw in draws if draw.past_date_lb >= LEAST_SHOWN_LB]
    if not late:
        return None
    lots = [
        f"{amount(draw.past_date_lb)} lb of {food(draw.kind, draw.program)} dated {draw.last_day}"
        for draw in late
    ]
    message = (
        f"{period:%Y-%m}: the orders through {through} hold "
        f"{amount(total_lb(draw.past_date_lb for draw in late))} lb that are past their stated "
        f"date: {some(lots)}. Check that food before it ships."
    )
    return DataWarning(period, PAST_DATE_WARNING, message)


def expired_by_donor(ledger: Iterable[Lot], receipts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return the expired pounds by kind, program and donor, from receipts sorted into lots.

    A lot's donors share its expired pounds in proportion to what they gave.
    """
    gifts_to: dict[LotKey, list[tuple[str, float]]] = defaultdict(list)
    for month in receipts:
        for key, donor, pounds in zip(month.lot, month.donor, month.pounds, strict=True):
            if pounds > 0:
                gifts_to[key].append((donor or "", pounds))
    shares = defaultdict(list)
    for lot in ledger:
        if not lot.expired_lb:
            continue
        gifts = gifts_to[lot.key] or [("", 1.0)]  # With no receipt left, no donor is named.
        given_lb = total_lb(pounds for _, pounds in gifts) or 1
        for donor, pounds in gifts:
            shares[lot.kind, lot.program, donor].append(lot.expired_lb * pounds / given_lb)
    rows = [(*line_and_donor, total_lb(pounds)) for line_and_donor, pounds in shares.items()]
    return pd.DataFrame(rows, columns=["kind", "program", "donor", "expired_lb"])
