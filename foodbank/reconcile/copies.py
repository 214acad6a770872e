"""Rows that stand in more than one place. The outcome depends on the rows, never on their age."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from foodbank.reconcile.corrections import Likeness, likeness
from foodbank.reconcile.lines import (
    Line,
    Lines,
    SheetRows,
    both_give,
    pair_up,
    unpaired,
    with_reference,
    without_reference,
)
from foodbank.words import amount, count

# Of two copies, the one that fills more of these columns is the one that counts.
_DETAIL_COLUMNS = ("storage", "program", "best_before")
# A summary may be rounded, so its total may be off by this share.
_SUMMARY_TOLERANCE = 1e-4
# Among many days' files of like size, totals that are merely near each other are chance.
_EXACT_TOLERANCE = 1e-9


class Conflict(NamedTuple):
    """Sheets that cannot all be right."""

    sheets: list[SheetRows]
    reason: str  # it follows their names in a sentence


@dataclass
class Overlap:
    """What the sheets of one month have in common."""

    copies: dict[SheetRows, list[int]] = field(default_factory=dict)  # positions of their copies
    warnings: list[str] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)


def find_overlap(sheets: list[SheetRows]) -> Overlap:
    """Return which rows of a month are copies, and which sheets conflict or look alike.

    The fullest sheet counts whole. Each further sheet is matched against the rows that count so
    far. It is a copy if all its rows are found there. Otherwise only its rows that are found with
    the same reference are copies, since equal rows with no reference may be two real receipts.
    """
    overlap = Overlap()
    counted: dict[SheetRows, Lines] = {}
    for sheet in sorted(sheets, key=_fullest_first):
        related = [each for each in counted if not sheet.fingerprints.isdisjoint(each.fingerprints)]
        match = _match_all(sheet, {other: counted[other] for other in related})
        overlap.conflicts += match.conflicts
        if not match.unmatched:
            overlap.copies[sheet] = list(sheet.lines)
            continue
        overlap.copies[sheet] = sorted(match.by_reference)
        own = {at: line for at, line in sheet.lines.items() if at not in match.by_reference}
        conflicts, warnings = _judge_shared_rows(sheet, match)
        for other, theirs in counted.items():
            if found := _same_food_in_another_form(sheet, own, other, theirs, other in related):
                if found.is_sure:
                    conflicts.append(Conflict([other, sheet], found.reason))
                warnings.append(
                    f"{sheet} and {other} {found.reason}. Both are counted. If they are the same "
                    "food, withdraw one with `foodbank forget`."
                )
        overlap.conflicts += conflicts
        overlap.warnings += warnings[:1]  # One is enough to send someone to look at the sheet.
        counted[sheet] = own
    return overlap


def _fullest_first(sheet: SheetRows) -> tuple[int, int, int, str, Line]:
    lines = sheet.lines.values()
    labels = sum(
        1 for line in lines for text in (line.donor, line.category, line.reference) if text
    )
    details = sum(int(sheet.rows[name].count()) for name in _DETAIL_COLUMNS if name in sheet.rows)
    return -len(lines), -labels, -details, str(sheet), min(lines)


@dataclass
class _Match:
    """How one sheet's rows were found among those that already count."""

    unmatched: Lines
    by_reference: set[int] = field(default_factory=set)
    found_in: list[SheetRows] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)


def _match_all(sheet: SheetRows, counted: dict[SheetRows, Lines]) -> _Match:
    match = _Match(sheet.lines)
    for other, theirs in counted.items():
        by_reference, our_rest, their_rest = _match(match.unmatched, theirs)
        match.by_reference.update(by_reference)
        if reason := _altered_receipt(our_rest, their_rest, bool(by_reference)):
            match.conflicts.append(Conflict([other, sheet], reason))
        if len(our_rest) < len(match.unmatched):
            match.found_in.append(other)
        match.unmatched = our_rest
    return match


def _match(ours: Lines, theirs: Lines) -> tuple[list[int], Lines, Lines]:
    """Return our rows that match by reference, and the rows of each side that match in no way."""
    fields = ["day", "pounds", *both_give(ours, theirs, "donor", "category")]
    by_reference = pair_up(with_reference(ours), theirs, *fields, "reference")
    ours, theirs = unpaired(ours, theirs, by_reference)
    # Equal rows with different references are two rows, so one side of a pair must have none.
    ours, theirs = unpaired(ours, theirs, pair_up(ours, without_reference(theirs), *fields))
    ours, theirs = unpaired(ours, theirs, pair_up(without_reference(ours), theirs, *fields))
    return list(by_reference), ours, theirs


def _altered_receipt(ours: Lines, theirs: Lines, share_references: bool) -> str | None:
    """Return the reason for a conflict if each side gives one receipt_id to an unmatched row.

    Two systems may use the same numbers, so the rows must be alike in all but weight or date,
    unless the files have other receipts in common.
    """
    ours = with_reference(ours)
    labels = both_give(ours, theirs, "donor", "category")
    tries = [(["day", *labels], "weights or dates"), (["pounds", *labels], "weights or dates")]
    if share_references:
        tries.append(([], "values"))
    for fields, what in tries:
        if pairs := pair_up(ours, theirs, "reference", *fields):
            return f'give receipt "{ours[min(pairs)].reference}" different {what}'
    return None


def _judge_shared_rows(sheet: SheetRows, match: _Match) -> tuple[list[Conflict], list[str]]:
    """Refuse a sheet that shares most of its rows with no reference, and warn of fewer."""
    rows = len(sheet.lines)
    shared = rows - len(match.unmatched)
    unreferenced = shared - len(match.by_reference)
    if not unreferenced:
        return [], []
    if shared > rows / 2:
        reason = f"share {shared:,} of {rows:,} rows, with no receipt_id to tell them apart"
        return [Conflict([*match.found_in, sheet], reason)], []
    warning = (
        f"{sheet} has {count(unreferenced, 'row')} that {match.found_in[0]} also has. With no "
        "receipt_id, both are counted."
    )
    return [], [warning]


def _same_food_in_another_form(
    sheet: SheetRows, ours: Lines, other: SheetRows, theirs: Lines, are_related: bool
) -> Likeness | None:
    """Return what suggests that one sheet is the other, corrected or summed by day."""
    in_one_file = (sheet.file_name, sheet.version) == (other.file_name, other.version)
    may_be_summary = in_one_file or len(ours) <= len(theirs) / 2
    tolerance = _SUMMARY_TOLERANCE if may_be_summary else _EXACT_TOLERANCE
    same_total = (
        len(theirs) > 1
        and sheet.total_lb != 0
        and math.isclose(sheet.total_lb, other.total_lb, rel_tol=tolerance)
    )
    if same_total and in_one_file and len(ours) == len(sheet.lines):
        return Likeness(True, f"both sum to {amount(sheet.total_lb)} lb, as a summary would")
    if are_related and (found := likeness(ours, theirs, sheet.file_name, other.file_name)):
        return found
    return Likeness(False, f"both sum to {amount(sheet.total_lb)} lb") if same_total else None
