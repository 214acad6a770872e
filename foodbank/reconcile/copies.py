"""Rows that stand in more than one place. The outcome depends on the rows, never on their age."""

import math
from dataclasses import dataclass, field

from foodbank.reconcile.corrections import likeness
from foodbank.reconcile.receipts import (
    Part,
    Receipt,
    Receipts,
    both_give,
    numbered,
    paired,
    unpaired,
)
from foodbank.words import amount, count

__all__ = ["Overlap", "Part", "reconcile"]
_BY_KIND = ("storage", "program", "best_before")


@dataclass
class Overlap:
    copies: dict[Part, list[int]] = field(default_factory=dict)  # positions that count elsewhere
    doubts: list[str] = field(default_factory=list)
    conflicts: list[tuple[list[Part], str]] = field(default_factory=list)


def reconcile(parts: list[Part]) -> Overlap:
    """Count each receipt of a month once. Smaller parts are matched to larger ones."""
    overlap = Overlap()
    counted: dict[Part, Receipts] = {}
    for part in sorted(parts, key=_fullest_first):
        rows = rest = part.receipts
        same_id: set[int] = set()
        near = [other for other in counted if not part.marks.isdisjoint(other.marks)]
        sharing = []
        for other in near:
            by_id, rest_now, their_rest = _match(rest, counted[other])
            same_id.update(by_id)
            if why := _same_receipt_altered(rest_now, their_rest, bool(by_id)):
                overlap.conflicts.append(([other, part], why))
            if len(rest_now) < len(rest):
                sharing.append(other)
            rest = rest_now
        if not rest:
            overlap.copies[part] = list(rows)
            continue
        overlap.copies[part] = sorted(same_id)
        own = {at: receipt for at, receipt in rows.items() if at not in same_id}
        shared, doubts = len(rows) - len(rest), []
        if shared > len(same_id) and 2 * shared > len(rows):
            why = f"share {shared:,} of {len(rows):,} rows, with no receipt_id to tell them apart"
            overlap.conflicts.append(([*sharing, part], why))
        elif shared > len(same_id):
            doubts.append(
                f"{part} has {count(shared - len(same_id), 'row')} that {sharing[0]} also "
                "has. With no receipt_id, both are counted."
            )
        for other, theirs in counted.items():
            if found := _in_disguise(part, own, other, theirs, other in near):
                is_sure, why = found
                if is_sure:
                    overlap.conflicts.append(([other, part], why))
                doubts.append(
                    f"{part} and {other} {why}. Both are counted. If they are the same food, "
                    "withdraw one with `foodbank forget`."
                )
        overlap.doubts += doubts[:1]
        counted[part] = own
    return overlap


def _fullest_first(part: Part) -> tuple[int, int, int, str, Receipt]:
    rows = part.receipts.values()
    filled = sum(bool(r.donor) + bool(r.category) + bool(r.receipt_id) for r in rows)
    by_kind = sum(int(part.rows[name].count()) for name in _BY_KIND if name in part.rows)
    return -len(rows), -filled, -by_kind, str(part), min(rows)


def _match(ours: Receipts, theirs: Receipts) -> tuple[list[int], Receipts, Receipts]:
    """Our rows matched by id, and the rows of each side that match in no way."""
    on = ["day", "pounds", *both_give(ours, theirs, "donor", "category")]
    by_id = paired(numbered(ours), theirs, *on, "receipt_id")
    ours, theirs = unpaired(ours, theirs, by_id)
    # Equal rows with two different ids are two receipts, so one side of a pair must have none.
    ours, theirs = unpaired(ours, theirs, paired(ours, numbered(theirs, False), *on))
    ours, theirs = unpaired(ours, theirs, paired(numbered(ours, False), theirs, *on))
    return list(by_id), ours, theirs


def _same_receipt_altered(ours: Receipts, theirs: Receipts, share_ids: bool) -> str | None:
    """An id that each side gives to an unmatched row.

    Two systems may use the same numbers, so the rows must be alike in all but weight or date,
    unless the files have other receipts in common.
    """
    ours, labels = numbered(ours), both_give(ours, theirs, "donor", "category")
    tries = [([same, *labels], "weights or dates") for same in ("day", "pounds")]
    for on, what in tries + [([], "values")] * share_ids:
        for at in paired(ours, theirs, "receipt_id", *on):
            return f'give receipt "{ours[at].receipt_id}" different {what}'
    return None


def _in_disguise(
    part: Part, ours: Receipts, other: Part, theirs: Receipts, is_near: bool
) -> tuple[bool, str] | None:
    """Whether one is surely the other, corrected or summed by day, and what suggests it."""
    one_file = (part.file_name, part.version) == (other.file_name, other.version)
    # A summary may be rounded. Among many days' files, totals that near each other are chance.
    rounded = 1e-4 if one_file or 2 * len(ours) <= len(theirs) else 1e-9
    same_total = len(theirs) > 1 and math.isclose(part.total_lb, other.total_lb, rel_tol=rounded)
    summed = f"both sum to {amount(part.total_lb)} lb" if same_total and part.total_lb else ""
    if summed and one_file and len(ours) == len(part.receipts):
        return True, f"{summed}, as a summary would"
    if is_near and (found := likeness(ours, theirs, part.file_name, other.file_name)):
        return found
    return (False, summed) if summed else None
