"""Find one sheet's rows among those of others, and notice rows that two sheets give differently."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.reconcile.corrections import has_rows_struck_out
from foodbank.reconcile.line_rules import LineRules
from foodbank.reconcile.lines import (
    Lines,
    SheetRows,
    both_give,
    pair_up,
    subject_fields,
    unpaired,
    with_reference,
    within_days_of,
    without_reference,
)
from foodbank.words import amount, count


class Conflict(NamedTuple):
    """Sheets that cannot all be right."""

    sheets: list[SheetRows]
    reason: str  # it follows their names in a sentence


@dataclass
class Match:
    """How one sheet's rows were found among those that already count."""

    unmatched: Lines
    by_reference: set[int] = field(default_factory=set)
    found_in: list[SheetRows] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)


def match_sheet(sheet: SheetRows, counted: dict[SheetRows, Lines]) -> Match:
    """Return how a sheet's rows match the `counted` lines of other sheets, taken in turn."""
    match = Match(sheet.lines)
    for other, theirs in counted.items():
        by_reference, our_rest, their_rest = _match(match.unmatched, theirs, sheet.rules)
        match.by_reference.update(by_reference)
        if sheet.rules.reference_names_a_row:
            reason = _altered_receipt(our_rest, their_rest, bool(by_reference), sheet.rules)
        else:
            reason = _altered_line(our_rest, their_rest, bool(by_reference), sheet, other)
        is_whole_in_other = not our_rest and not match.found_in
        if is_whole_in_other and not sheet.rules.states_stock:
            reason = _struck_out(sheet, other, their_rest)
        if reason:
            match.conflicts.append(Conflict([other, sheet], reason))
        if len(our_rest) < len(match.unmatched):
            match.found_in.append(other)
        match.unmatched = our_rest
    return match


def _match(ours: Lines, theirs: Lines, rules: LineRules) -> tuple[list[int], Lines, Lines]:
    """Return our rows that match by reference, and the rows of each side that match in no way."""
    labels = both_give(ours, theirs, *rules.labels)
    if "item" in labels:  # The item's category may have been filled in, or changed, meanwhile.
        labels = [name for name in labels if name != "category"]
    fields = ["day", "pounds", *labels, *subject_fields(ours, theirs, rules)]
    by_reference = pair_up(with_reference(ours), theirs, *fields, "reference")
    ours, theirs = unpaired(ours, theirs, by_reference)
    # Equal rows with different references are two rows, so one side of a pair must have none.
    ours, theirs = unpaired(ours, theirs, pair_up(ours, without_reference(theirs), *fields))
    ours, theirs = unpaired(ours, theirs, pair_up(without_reference(ours), theirs, *fields))
    return list(by_reference), ours, theirs


def _altered_receipt(
    ours: Lines, theirs: Lines, share_references: bool, rules: LineRules
) -> str | None:
    """Return the reason for a conflict if each side gives one receipt_id to an unmatched row.

    Two systems may use the same numbers, so the rows must be alike in all but weight or date,
    unless the files have other receipts in common.
    """
    ours = with_reference(ours)
    labels = both_give(ours, theirs, *rules.labels)
    tries = [(["day", *labels], "weights or dates"), (["pounds", *labels], "weights or dates")]
    if share_references:
        tries.append(([], "values"))
    for fields, what in tries:
        if pairs := pair_up(ours, theirs, "reference", *fields):
            return f'give receipt "{ours[min(pairs)].reference}" different {what}'
    return None


def _altered_line(
    ours: Lines, theirs: Lines, share_references: bool, sheet: SheetRows, other: SheetRows
) -> str | None:
    """Return the reason for a conflict if two files differ on one order, or on one count of food.

    An order's other lines may well stand in another file, or leave on another day. So two
    unmatched lines conflict only if they are of the same item on the same day. If the files share
    other lines and both cover their days, the same food or the same weight is enough.
    """
    rules, ours = sheet.rules, with_reference(ours)
    subjects = subject_fields(sheet.lines, other.lines, rules)
    pairs = pair_up(ours, theirs, "reference", "day", *subjects)
    if rules.states_stock:
        return _different_counts(sheet.rows.iloc[min(pairs)]) if pairs else None
    if share_references:
        ours, theirs = within_days_of(ours, other.lines), within_days_of(theirs, sheet.lines)
        pairs = pair_up(ours, theirs, "reference", *subjects)
        pairs |= pair_up(ours, theirs, "reference", "pounds")
    elif "item" not in subjects:
        return None
    if not pairs:
        return None
    order_id = sheet.rows[rules.reference_column].iloc[min(pairs)]
    return f'give {rules.reference_noun} "{order_id}" different lines'


def _different_counts(row: pd.Series) -> str:
    food = row["item"] if isinstance(row["item"], str) else row["category"]
    return f'give different counts of "{food}" on {row["date"]:%Y-%m-%d}'


def _struck_out(sheet: SheetRows, other: SheetRows, missing: Lines) -> str | None:
    """Return the reason for a conflict if a sheet is the other with rows deleted on purpose."""
    if not has_rows_struck_out(sheet.lines, missing, sheet.file_name, other.file_name, sheet.rules):
        return None
    first = other.rows.row_number.iloc[min(missing)]
    pounds = amount(total_lb(line.pounds for line in missing.values()))
    return (
        f"are the same but for {count(len(missing), 'row')} ({pounds} lb) that only {other} has, "
        f"from row {first}"
    )
