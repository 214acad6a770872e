"""Make shipped pounds follow a receipt that was corrected after it shipped.

A round records the lots that it drew from, not the receipts. A correction to a receipt's category,
storage, program, date or best-before date puts it in another lot. The old lot then looks
overdrawn, and the new one untouched, so the food would be ordered again. Stored draws never
change. Instead, the overdrawn pounds are moved to the new lot whenever the draws are read.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.records import DataWarning, Draw, Line, LotKey, MovedDraw, Run
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger.same_receipt import Receipt
from foodbank.stock.programs import takes_programs
from foodbank.words import LEAST_SHOWN_LB, amount, food, some

CORRECTED_WARNING = "corrected-after-shipping"
_MOST_AGENCIES_NAMED = 100


@dataclass(frozen=True)
class Move:
    """Pounds that a run drew from one lot, and that belong to a receipt now in another."""

    run: Run
    old_lot: LotKey
    old_storage: str
    receipt: Receipt  # as corrected
    seen_lb: float
    shipped_lb: float

    @property
    def new_period(self) -> date:
        """Return the month whose ledger now holds the pounds: the run's, if the lot reaches it."""
        came_in = self.receipt.lot.origin
        inventory = InventorySettings.from_json(self.run.stocking)
        is_carried = came_in < self.run.period and inventory.carry_over
        return self.run.period if is_carried else came_in

    def entries(self) -> list[MovedDraw]:
        """Return the two entries that take the pounds off the old lot and put them on the new."""
        seen_lb, shipped_lb, receipt = self.seen_lb, self.shipped_lb, self.receipt
        return [
            MovedDraw(
                *self.old_lot, self.old_storage, self.run.period, date.min, -seen_lb, -shipped_lb
            ),
            MovedDraw(
                *receipt.lot,
                receipt.lot_storage,
                self.new_period,
                receipt.date,
                seen_lb,
                shipped_lb,
            ),
        ]


@dataclass(frozen=True)
class Overdraft:
    """How far the fixed runs, up to and with this one, have drawn more than a lot now holds."""

    run: Run
    draw: Draw
    seen_lb: float
    shipped_lb: float


def overdrafts(
    drawn: Sequence[tuple[Run, list[Draw]]], current: Mapping[int, list[Receipt]]
) -> list[Overdraft]:
    """Return each run's draws that today's receipts, dated through its last day, do not cover.

    `drawn` holds the issued rounds and approved runs in order of time. A draw counts its own
    month's earlier rounds, so only each month's latest is added up.
    """
    receipts_in = defaultdict(list)
    for receipts in current.values():
        for receipt in receipts:
            receipts_in[receipt.lot].append(receipt)
    latest_by_month: dict[LotKey, dict[date, Draw]] = defaultdict(dict)
    found = []
    for run, draws in drawn:
        for draw in draws:
            latest_by_month[draw.key][run.period] = draw
            so_far = latest_by_month[draw.key].values()
            had = [row.pounds for row in receipts_in[draw.key] if row.date <= run.through_date]
            held_lb = max(total_lb(had), 0)
            seen_lb = total_lb([*(each.seen_lb for each in so_far), -held_lb])
            shipped_lb = total_lb([*(each.shipped_lb for each in so_far), -held_lb])
            if seen_lb > 0 or shipped_lb > 0:
                found.append(Overdraft(run, draw, seen_lb, shipped_lb))
    return found


def moves(overdrawn: Iterable[Overdraft], corrected: Mapping[LotKey, list[Receipt]]) -> list[Move]:
    """Return the moves that cover each overdraft, as far as the lot's corrected receipts go.

    Nobody knows which receipts went from a lot that shipped only in part. Those that are still in
    it are taken to have gone first.
    """
    seen, shipped = _Tally(corrected), _Tally(corrected)
    found = []
    for overdraft in overdrawn:
        run, lot = overdraft.run, overdraft.draw
        for receipt in dict.fromkeys(corrected.get(lot.key, [])):
            seen_lb = seen.move(lot.key, receipt, overdraft.seen_lb)
            shipped_lb = shipped.move(lot.key, receipt, overdraft.shipped_lb)
            if seen_lb or shipped_lb:
                found.append(Move(run, lot.key, lot.storage, receipt, seen_lb, shipped_lb))
    return found


class _Tally:
    """The pounds moved so far, so that no lot loses or receipt gains more than it should."""

    def __init__(self, corrected: Mapping[LotKey, list[Receipt]]) -> None:
        self.moved_lb: dict[LotKey, float] = defaultdict(float)
        self.room_lb: dict[Receipt, float] = defaultdict(float)
        for receipts in corrected.values():  # One that was corrected twice is under two lots.
            for receipt, times in Counter(receipts).items():
                self.room_lb[receipt] = max(self.room_lb[receipt], receipt.pounds * times)

    def move(self, lot: LotKey, receipt: Receipt, overdrawn_lb: float) -> float:
        """Count what the receipt can take of the lot's uncovered overdraft, and return it."""
        pounds = total_lb([max(min(overdrawn_lb - self.moved_lb[lot], self.room_lb[receipt]), 0)])
        self.moved_lb[lot] += pounds
        self.room_lb[receipt] -= pounds
        return pounds


def as_draws(entries: Iterable[MovedDraw], through: date = date.max) -> list[Draw]:
    """Return the entries as draws to add, but for those of receipts dated after `through`."""
    return [
        Draw(*entry.key, entry.storage, seen_lb=entry.seen_lb, shipped_lb=entry.shipped_lb)
        for entry in entries
        if entry.received_on <= through
    ]


def undone(moved: Iterable[Draw]) -> list[Draw]:
    """Return the draws that cancel these moves."""
    return [replace(draw, seen_lb=-draw.seen_lb, shipped_lb=-draw.shipped_lb) for draw in moved]


def correction_warnings(
    origin: date, made: Iterable[Move], recipients: Mapping[int, pd.DataFrame]
) -> list[DataWarning]:
    """Return a warning for each change of kind, program or month that shipped pounds followed.

    `recipients` holds, by run id, that run's own orders joined to its agencies.
    """
    alike: dict[tuple[Line, Line, date, date], list[Move]] = defaultdict(list)
    for move in made:
        old, new = move.old_lot.line, move.receipt.lot.line
        if move.shipped_lb >= LEAST_SHOWN_LB and (old != new or move.receipt.lot.origin != origin):
            alike[old, new, move.run.period, move.receipt.lot.origin].append(move)
    warnings = []
    for (old, new, shipped_in, came_in), group in alike.items():
        changes = [] if old == new else [f"to {food(*new)}"]
        if came_in != origin:
            changes.append(f"to a date in {came_in:%Y-%m}")
        message = (
            f"{origin:%Y-%m}: {amount(total_lb(move.shipped_lb for move in group))} lb that "
            f"shipped as {food(*old)} in {shipped_in:%Y-%m} have since been corrected "
            f"{some(changes)}. They count as shipped, and are not ordered again."
        )
        for reason, names in _wrong_recipients(group, recipients).items():
            listed = some(sorted(names), _MOST_AGENCIES_NAMED)
            message += f" That food was ordered for agencies that {reason}: {listed}."
        warnings.append(DataWarning(origin, CORRECTED_WARNING, message))
    return warnings


def _wrong_recipients(
    group: Iterable[Move], recipients: Mapping[int, pd.DataFrame]
) -> dict[str, set[str]]:
    """Return the agencies that got the old line and may not take the new one, by the reason."""
    names = defaultdict(set)
    for move in group:
        orders, old = recipients[move.run.run_id], move.old_lot
        program, storage = move.receipt.lot.program, move.receipt.lot_storage
        got = orders[(orders.kind == old.kind) & (orders.program == old.program)]
        barred = {f"do not take {program}": ~takes_programs(got, [program])[:, 0]}
        if storage:
            barred[f"take no {storage} food"] = (got[f"{storage}_capacity_lb"] == 0).to_numpy()
        for reason, is_barred in barred.items():
            if is_barred.any():
                names[reason].update(got.agency_name[is_barred])
    return names
