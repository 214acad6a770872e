"""Tell which of today's receipts is the corrected form of a row that an earlier file held."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from datetime import date
from typing import NamedTuple

import pandas as pd

from foodbank.records import LotKey


class Receipt(NamedTuple):
    """One row of a donations file, with the lot that it falls in."""

    date: date
    pounds: float
    donor: str | None
    category: str | None
    program: str | None
    receipt_id: str | None
    lot: LotKey
    lot_storage: str


# What two rows must share to be one receipt before and after a correction, surest first. The last
# two allow either the labels or the date to change, never both. None means that it does not apply.
_SAME_RECEIPT: tuple[Callable[[Receipt], Hashable], ...] = (
    lambda row: row.receipt_id and (row.receipt_id, row.pounds),
    lambda row: row.receipt_id and (row.receipt_id, row.lot.origin),
    lambda row: (row.pounds, row.donor, row.date),
    lambda row: (row.pounds, row.donor, row.category, row.program),
)


def receipts_by_file(sorted_receipts: Iterable[pd.DataFrame]) -> dict[int, list[Receipt]]:
    """Return receipts that are sorted into lots, by the id of the file version that holds them."""
    by_file = defaultdict(list)
    for month in sorted_receipts:
        columns = (month[name].tolist() for name in Receipt._fields)
        for file_id, receipt in zip(month.file_id, map(Receipt, *columns), strict=True):
            by_file[file_id].append(receipt)
    return dict(sorted(by_file.items()))


def corrected_receipts(
    lots: set[LotKey], former: Mapping[int, list[Receipt]], current: Mapping[int, list[Receipt]]
) -> dict[LotKey, list[Receipt]]:
    """Return, for each of these lots, today's receipts that an earlier file had in it.

    `former` holds the rows of file versions that were replaced or withdrawn. A row of one that is
    gone is paired with a row that came in a later file and was not in that version.
    """
    todays = Counter(receipt for receipts in current.values() for receipt in receipts)
    corrected: dict[LotKey, Counter[Receipt]] = defaultdict(Counter)
    for file_id, receipts in former.items():
        version = Counter(receipts)
        gone = [row for row in (version - todays).elements() if row.lot in lots and row.pounds > 0]
        if not gone:
            continue
        later = Counter(row for each, rows in current.items() if each > file_id for row in rows)
        new = [row for row in (later - version).elements() if row.pounds > 0]
        for (old, receipt), times in Counter(_pairs(gone, new)).items():
            if old.lot != receipt.lot:  # Several versions may hold the same old row.
                corrected[old.lot][receipt] = max(corrected[old.lot][receipt], times)
    return {lot: list(receipts.elements()) for lot, receipts in corrected.items()}


def restricted_receipts(before: pd.DataFrame, now: pd.DataFrame) -> list[tuple[LotKey, Receipt]]:
    """Return each receipt that a new program has put in another lot, after the lot that it was in.

    The frames hold the same rows, sorted without that program and with it.
    """
    receipts = map(Receipt, *(now[name].tolist() for name in Receipt._fields))
    return [
        (lot, receipt)
        for lot, receipt in zip(before.lot, receipts, strict=True)
        if lot != receipt.lot and receipt.pounds > 0
    ]


def _pairs(gone: list[Receipt], new: list[Receipt]) -> Iterator[tuple[Receipt, Receipt]]:
    """Yield rows that are gone, each with the new row of nearest date that is the same receipt."""
    for identify in _SAME_RECEIPT:
        candidates = defaultdict(list)
        for row in new:
            candidates[identify(row)].append(row)
        unpaired = []
        for old in gone:
            alike = candidates[identify(old)] if identify(old) else []
            possible = [row for row in alike if not _ids_differ(old, row)]
            if possible:
                nearest = min(possible, key=lambda row: abs(row.date - old.date))
                alike.remove(nearest)
                yield old, nearest
            else:
                unpaired.append(old)
        gone, new = unpaired, [row for rows in candidates.values() for row in rows]


def _ids_differ(one: Receipt, other: Receipt) -> bool:
    return bool(one.receipt_id and other.receipt_id and one.receipt_id != other.receipt_id)
