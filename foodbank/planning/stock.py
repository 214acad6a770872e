"""The stock ledger. For each month, kind and program:

opening + received + short = shipped + expired + closing
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, groupby

import pandas as pd

from foodbank.planning.kinds import InventorySettings
from foodbank.pounds import total_lb
from foodbank.records import DataWarning, Draw, Lot, LotKey
from foodbank.words import amount, food

Line = tuple[str, str]  # a kind and a program


def carried(closed: Iterable[Lot], stocking: InventorySettings) -> list[Lot]:
    """What a month opens with, from the ledger of the month before."""
    storage = {kind.name: kind.storage for kind in stocking.kinds}
    return [
        Lot(
            *lot.key,
            storage.get(lot.kind, lot.storage),
            opening_lb=lot.closing_lb,
            closing_lb=lot.closing_lb,
            unseen_lb=lot.unseen_lb,
        )
        for lot in closed
        if lot.closing_lb
    ]


def account(lots: Iterable[Lot], draws: Iterable[Draw], through: date = date.min) -> list[Lot]:
    """The ledger, once these draws are taken from the month's untouched lots.

    Food that a round has seen expires if it is past its date on `through`.
    """
    drawn = {draw.key: draw for draw in draws}
    held = {key: Lot(*key, draw.storage) for key, draw in drawn.items()}
    held |= {lot.key: lot for lot in lots}
    ledger: list[Lot] = []
    for _, keys in groupby(sorted(held), lambda key: key[:2]):
        line = [(held[key], drawn.get(key) or Draw(*key, "")) for key in keys]
        ledger += _account_line(line, through)
    return ledger


def _account_line(line: list[tuple[Lot, Draw]], through: date) -> Iterator[Lot]:
    had = [lot.closing_lb for lot, _ in line]
    for at in range(len(line)):
        if had[at] < 0:  # A return is of the food that came last before it.
            owed, had[at] = -had[at], 0
            had[at] = -_take(had, owed, chain(reversed(range(at)), range(at, len(line))))
    left = [lb - draw.shipped_lb for lb, (_, draw) in zip(had, line, strict=True)]
    expired = [min(d.expired_lb, max(lb, 0)) for lb, (_, d) in zip(left, line, strict=True)]
    closing = [max(lb, 0) - gone for lb, gone in zip(left, expired, strict=True)]
    # What shipped and is no longer on the books came out of the kind's other lots, if any did.
    short = -sum(min(lb, 0) for lb in left)
    for pounds in (closing, expired):
        short = _take(pounds, short, range(len(line)))
    for at, (lot, draw) in enumerate(line):
        unseen = min(max(lot.unseen_lb - draw.seen_lb, 0), closing[at])
        gone = closing[at] - unseen if lot.last_day < through else 0
        yield replace(
            lot,
            short_lb=total_lb([0 if at else short]),
            shipped_lb=draw.shipped_lb,
            expired_lb=total_lb([expired[at], gone]),
            closing_lb=total_lb([closing[at], -gone]),
            unseen_lb=total_lb([unseen]),
        )


def _take(pounds: list[float], wanted_lb: float, order: Iterable[int]) -> float:
    """Take from `pounds` in this order. Returns what could not be found."""
    for at in order:
        if wanted_lb <= 0:
            break
        taken = min(max(pounds[at], 0), wanted_lb)
        pounds[at] -= taken
        wanted_lb -= taken
    return wanted_lb


@dataclass(frozen=True)
class Offer:
    """What a round may ship."""

    draws: list[Draw]  # with what earlier rounds shipped
    lost_lb: float  # the month's food that has expired, or that a later month has shipped
    whole_month: list[Draw]  # offering all of the month's food at once, for hindsight

    def after(self, ordered_lb: Mapping[Line, float]) -> list[Draw]:
        """The draws once the round has shipped, with the earliest dates going first."""
        wanted, draws = defaultdict(float, ordered_lb), []
        for draw in self.draws:
            taken = min(draw.offered_lb, wanted[draw.key[:2]])
            wanted[draw.key[:2]] -= taken
            draws.append(replace(draw, shipped_lb=total_lb([draw.shipped_lb, taken])))
        return draws


def offer(
    lots: list[Lot], earlier: list[Draw], reserved: list[Draw], first_day: date, through: date
) -> Offer:
    """`reserved` is what later months have shipped for good, and `first_day` is the last day of
    the month's first round. Opening stock that was past its date by then is not the month's food.
    """
    before = {draw.key: draw for draw in earlier}
    taken = before.copy()
    for draw in reserved:
        own = taken.get(draw.key) or Draw(*draw.key, draw.storage)
        taken[draw.key] = replace(own, shipped_lb=own.shipped_lb + draw.shipped_lb)
    unseen = {lot.key: lot.unseen_lb for lot in lots}
    draws, whole_month, stale = [], [], []
    for lot in account(lots, taken.values(), through):
        was = before.get(lot.key) or Draw(*lot.key, "")
        seen_lb = max(was.seen_lb, unseen.get(lot.key, 0))
        draw = Draw(*lot.key, lot.storage, seen_lb, lot.expired_lb, lot.closing_lb, was.shipped_lb)
        stale.append(lot.expired_lb if lot.opening_lb and lot.last_day < first_day else 0)
        all_lb = total_lb([was.shipped_lb, lot.expired_lb, lot.closing_lb, -stale[-1]])
        draws.append(draw)
        whole_month.append(replace(draw, offered_lb=all_lb))
    unshipped = [lot.expired_lb + lot.closing_lb for lot in account(lots, earlier)]
    lost_lb = total_lb([*unshipped, -sum(stale), *(-draw.offered_lb for draw in draws)])
    return Offer(draws, max(lost_lb, 0), whole_month)


def on_hand(lots: Iterable[Lot], next_through: date) -> list[dict[str, object]]:
    """Each kind and program in stock, with the part that the next round will find expired."""
    rows: list[dict[str, object]] = []
    for (kind, program), group in groupby(sorted(lots, key=lambda x: x.key), lambda x: x.key[:2]):
        line = list(group)
        if (pounds := total_lb(lot.closing_lb for lot in line)) > 0:
            old = total_lb(x.closing_lb - x.unseen_lb for x in line if x.last_day < next_through)
            named = {"kind": kind, "program": program or None}
            rows.append({**named, "on_hand_lb": pounds, "expiring_lb": min(old, pounds)})
    return rows


def shortages(ledger: Iterable[Lot], period: date) -> list[DataWarning]:
    return [
        DataWarning(
            period,
            "short",
            f"{period:%Y-%m}: the stock of {food(lot.kind, lot.program)} is "
            f"{amount(lot.short_lb)} lb short. More was shipped, returned or withdrawn than came "
            "in. Check the month's receipts.",
        )
        for lot in ledger
        if lot.short_lb >= 0.005
    ]


def expired_by_donor(ledger: Iterable[Lot], receipts: pd.DataFrame) -> pd.DataFrame:
    """A lot's donors share its expired pounds as they gave. `receipts` are sorted into lots."""
    given: dict[LotKey, list[tuple[str, float]]] = defaultdict(list)
    for key, donor, lb in zip(receipts.lot, receipts.donor, receipts.pounds, strict=True):
        if lb > 0:
            given[key].append((donor or "", lb))
    shares = defaultdict(list)
    for lot in ledger:
        gifts = given[lot.key] or [("", 1.0)]
        whole_lb = total_lb(lb for _, lb in gifts) or 1
        for donor, lb in gifts if lot.expired_lb else ():
            shares[lot.kind, lot.program, donor].append(lot.expired_lb * lb / whole_lb)
    rows = [(*who, total_lb(pounds)) for who, pounds in shares.items()]
    return pd.DataFrame(rows, columns=["kind", "program", "donor", "expired_lb"])
