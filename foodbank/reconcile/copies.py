"""Rows that stand in more than one place. The outcome depends on the rows, never on their age."""

import math
from dataclasses import dataclass, field

from foodbank.reconcile.corrections import Likeness, likeness
from foodbank.reconcile.line_rules import LineRules
from foodbank.reconcile.lines import (
    Line,
    Lines,
    SheetRows,
    pair_up,
    subject_fields,
    within_days_of,
)
from foodbank.reconcile.matching import Conflict, Match, match_sheet
from foodbank.words import amount, count

# Of two copies, the one that fills more of these columns is the one that counts.
_DETAIL_COLUMNS = ("storage", "program", "best_before", "item", "cases", "case_lb")
# A summary may be rounded, so its total may be off by this share.
_SUMMARY_TOLERANCE = 1e-4
# Among many days' files of like size, totals that are merely near each other are chance.
_EXACT_TOLERANCE = 1e-9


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
        match = match_sheet(sheet, {other: counted[other] for other in related})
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


def _judge_shared_rows(sheet: SheetRows, match: Match) -> tuple[list[Conflict], list[str]]:
    """Refuse a sheet that shares most of its rows with no reference, and warn of fewer."""
    rows = len(sheet.lines)
    shared = rows - len(match.unmatched)
    unreferenced = shared - len(match.by_reference)
    if not unreferenced:
        return [], []
    id_column = sheet.rules.reference_column or "id"
    if shared > rows / 2:
        reason = f"share {shared:,} of {rows:,} rows, with no {id_column} to tell them apart"
        return [Conflict([*match.found_in, sheet], reason)], []
    warning = (
        f"{sheet} has {count(unreferenced, 'row')} that {match.found_in[0]} also has. With no "
        f"{id_column}, both are counted."
    )
    return [], [warning]


def _same_food_in_another_form(
    sheet: SheetRows, ours: Lines, other: SheetRows, theirs: Lines, are_related: bool
) -> Likeness | None:
    """Return what suggests that one sheet is the other, corrected or summed by day."""
    if sheet.rules.states_stock:
        return None
    in_one_file = (sheet.file_name, sheet.version) == (other.file_name, other.version)
    may_be_summary = in_one_file or len(ours) <= len(theirs) / 2
    tolerance = _SUMMARY_TOLERANCE if may_be_summary else _EXACT_TOLERANCE
    same_total = (
        len(theirs) > 1
        and sheet.total_lb != 0
        and math.isclose(sheet.total_lb, other.total_lb, rel_tol=tolerance)
        and _could_be_summary(ours, theirs, sheet.rules)
    )
    if same_total and in_one_file and len(ours) == len(sheet.lines):
        return Likeness(True, f"both sum to {amount(sheet.total_lb)} lb, as a summary would")
    names = sheet.file_name, other.file_name
    if are_related and (found := likeness(ours, theirs, *names, sheet.rules)):
        return found
    return Likeness(False, f"both sum to {amount(sheet.total_lb)} lb") if same_total else None


def _could_be_summary(ours: Lines, theirs: Lines, rules: LineRules) -> bool:
    """Return False where equal totals come from a standing order: other agencies, food or weeks."""
    subjects = subject_fields(ours, theirs, rules)
    if not subjects:
        return True
    is_shorter_or_of_same_days = len(ours) <= len(theirs) / 2 or bool(within_days_of(ours, theirs))
    return is_shorter_or_of_same_days and bool(pair_up(ours, theirs, *subjects))
