"""Which rows count. A ledger also holds voided receipts, and a census closed agencies.

A value that a layout has once counted or left out is treated the same in every later file.
"""

from functools import cached_property

import numpy as np

from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import NEVER_CALCULATED, Column, Mask, text
from foodbank.intake.infer.statuses import Verdict, verdict_on
from foodbank.intake.infer.whole_ledger import require_no_shipments
from foodbank.intake.layout import RowRule
from foodbank.intake.options import toml
from foodbank.intake.rows.row_filter import apply_row_filter, holding
from foodbank.intake.rows.validated import candidates
from foodbank.intake.rows.weights import numbers_of
from foodbank.intake.table import LayoutError, Table
from foodbank.words import some, whole

# A column with more distinct values than this holds names or notes, and no status.
FEW_VALUES = 12
_MOST_VALUES_REMEMBERED = 50
_WORDS_OF_STATUS = meanings.any_of(meanings.UNDONE, meanings.DONE, meanings.CLOSED, meanings.OPEN)


def with_row_rules(table: Table, findings: Findings) -> Table:
    """Return the table with a rule for each column whose values say whether a row counts."""
    if table.file_type.lists_counties:  # A county has no status.
        return table
    has_negatives = any((numbers_of(table, c) < 0).any() for c in table.figures().values())
    if not (table.others() or has_negatives):
        return table
    judge = _Judge(table, findings)
    rules = dict(table.layout.row_rules)
    for at in table.others():
        if at not in judge.filtered.settled and (rule := judge.rule_for(at)):
            rules[table.grid.ids[at]] = rule
    if table.file_type.is_supply and not judge.filtered.columns:
        require_no_shipments(table, judge.counted, judge.sizes)
    return table.with_layout(row_rules=rules)


class _Judge:
    """Judges one column after another, each on the rows that the earlier ones leave in."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self.table, self.findings = table, findings
        found = candidates(table)
        self.filtered = apply_row_filter(table, found, Findings())
        self.counted, self.sizes = found.rows & self.filtered.kept, found.sizes
        self.incomplete = ~found.rows & self.filtered.kept

    def rule_for(self, at: int) -> RowRule | None:
        """Return the column's rule, grown by this file's values. Refuse a value in doubt."""
        column = self.table.columns[at]
        before = self.table.layout.row_rules.get(self.table.grid.ids[at])
        values = self._values(column, is_status=bool(before and before.left_out))
        if not values and not before:
            return None
        verdict = self._verdict(at, values, before or RowRule())
        if verdict.doubted:
            others = [v for v in values if v not in (*verdict.left_out, *verdict.doubted)]
            raise self._ask(at, verdict.doubted, others)
        if verdict.left_out:
            rows = holding(column, verdict.left_out)
            self._require_not_taken_back(at, rows, verdict.left_out, values)
            self.counted = self.counted & ~rows
        return _grown(before, column.header, values, verdict.left_out)

    def _values(self, column: Column, is_status: bool) -> list[str]:
        """Return the column's values on the rows that count, if it may hold a status."""
        header, table = column.header, self.table
        if meanings.ABOUT_ANOTHER_THING.within(header) and not self._names_recipients(column):
            return []
        held = np.flatnonzero(np.bincount(column.codes[self.counted])).tolist()
        cells = [column.values[code] for code in held]
        if len(cells) > FEW_VALUES and not (is_status or meanings.STATUS.within(header)):
            if not (table.file_type.is_dated and column.holds("void", "deleted")):
                return []
            cells = [cell for cell in cells if isinstance(cell, str)]
        return list(dict.fromkeys(map(text, cells)))

    def _names_recipients(self, column: Column) -> bool:
        is_few = self.table.file_type.is_supply and len(column.values) <= FEW_VALUES
        return is_few and any(meanings.ONLY_OUTGOING.fill(text(cell)) for cell in column.values)

    def _verdict(self, at: int, values: list[str], before: RowRule) -> Verdict:
        """Judge a new value beside all that earlier files had, and a known one as it was judged."""
        table, column = self.table, self.table.columns[at]
        # A cancelled row often has no date or weight, and must be left out all the same.
        on_incomplete = map(text, column.take(self.incomplete).values)
        here = list(
            dict.fromkeys([*values, *filter(table.file_type.words.ended.start, on_incomplete)])
        )
        known = [*before.left_out, *before.counted]
        new = [value for value in here if value not in known]
        alone, beside = (
            verdict_on(column.header, each, table.file_type, "donor" in table)
            for each in (here, known + new)
        )
        left_out = {*before.left_out} | {*beside.left_out}.intersection(new)
        doubted = {*beside.doubted}.intersection(new) - {NEVER_CALCULATED}
        doubted |= {*alone.left_out, *alone.doubted}.intersection(before.counted)
        in_doubt = [value for value in values if value in doubted]
        if at in table.optional_positions.get("closed", ()):
            self._warn_of_closures(column, in_doubt)
            in_doubt = []
        return Verdict([value for value in here if value in left_out], in_doubt)

    def _warn_of_closures(self, column: Column, values: list[str]) -> None:
        """Warn, without deliveries, of a Closed that is neither Yes nor a range of days."""
        unclear = [value for value in values if " to " not in value]
        if unclear and not self.table.options.deliveries:
            at = int((holding(column, unclear) & self.counted).argmax())
            message = (
                f'has "{column.at(at)[:40]}" under "{column.header}", and counts. If the agency '
                "has closed for good, write Yes there."
            )
            self.findings.warn(self.table, at, message)

    def _require_not_taken_back(
        self, at: int, voided: Mask, left_out: list[str], values: list[str]
    ) -> None:
        """Refuse if a negative row already cancels a voided one, which would then go twice."""
        table, rest = self.table, self.sizes[self.counted & ~voided]
        if (
            table.file_type.flow
            and np.isin(-self.sizes[self.counted & voided], rest[rest != 0]).any()
        ):
            raise table.doubt(
                f'a row whose "{table.headers[at]}" is {some(left_out)} also has a row of the '
                "opposite weight, which may cancel it. To count both, in foodbank.toml: under "
                f"[{self._section}], {table.as_setting(at)} = {toml(values[:FEW_VALUES])}.",
                int((voided & self.counted).argmax()),
            )

    @cached_property
    def _section(self) -> str:
        file_type = self.table.file_type
        return "row_filter" if file_type.is_supply else f'files."{file_type.name}/*".row_filter'

    def _ask(self, at: int, doubted: list[str], others: list[str]) -> LayoutError:
        table = self.table
        rows = holding(table.columns[at], doubted) & self.counted
        size = f"{whole(np.nansum(self.sizes[rows]))} {table.size_unit}"
        shown = some([f'"{value[:40]}"' if value else "blank" for value in doubted])
        return table.doubt(
            f'rows whose "{table.headers[at]}" is {shown} ({size}) may not be '
            f"{table.file_type.holds}. List the values that count in foodbank.toml: under "
            f"[{self._section}], {table.as_setting(at)} = "
            f"{toml((others or doubted[:1])[:FEW_VALUES])}, say.",
            int(rows.argmax()),
        )


def _grown(
    before: RowRule | None, header: str, values: list[str], left_out: list[str]
) -> RowRule | None:
    """Return the rule with this file's values, or None for a column that says nothing of rows."""
    counted = [value for value in values if value not in left_out]
    if not (meanings.STATUS.within(header) or meanings.DIRECTION.fill(header)):
        counted = list(filter(_WORDS_OF_STATUS.start, counted))
        if not (before or left_out or counted):
            return None
    before = before or RowRule()
    return RowRule(
        left_out=tuple(dict.fromkeys([*before.left_out, *left_out])),
        counted=tuple(dict.fromkeys([*before.counted, *counted]))[:_MOST_VALUES_REMEMBERED],
    )
