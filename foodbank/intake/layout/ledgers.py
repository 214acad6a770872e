"""Which rows count. A ledger also holds shipments and voided receipts, a census closed agencies."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from foodbank.intake.formats.cells import NEVER_CALCULATED, Column, Figures, Mask, text
from foodbank.intake.layout import meanings as m
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.shipments import require_no_shipments
from foodbank.intake.layout.statuses import verdict_on
from foodbank.intake.layout.table import Table
from foodbank.intake.options import Kind, ReadOptions, toml
from foodbank.words import some, whole

FEW_VALUES = 12


@dataclass
class Sifting:
    """`rows` are those that would be receipts or agencies, and `sizes` their pounds or people."""

    table: Table
    kind: Kind
    options: ReadOptions
    findings: Findings
    rows: Mask
    sizes: Figures

    def kept(self) -> Mask:
        """The rows of the table that neither the settings nor a status leave out."""
        self._kept = np.ones(len(self.table), bool)
        settled, filtered = self._apply_filter()
        for at, column in self.table.others().items():
            if at not in settled:
                self._judge(at, column)
        if self.kind == "donations" and not filtered:
            require_no_shipments(self.table, self.rows & self._kept, self.sizes)
        return self._kept

    def _leave_out(self, rows: Mask, why: str) -> None:
        self.findings.leave_out(self.table, rows & self._kept & self.rows, why, self.sizes)
        self._kept &= ~rows

    def _apply_filter(self) -> tuple[set[int], bool]:
        """It binds only files that have its column. A list of values to keep settles a column."""
        settled, filtered = set(), False
        for header, rule in self.options.row_filter.items():
            values = rule["not"] if isinstance(rule, Mapping) else rule
            listed = {text(value).casefold() for value in values}
            for at, column in self.table.columns.items():
                if not column.header or squash(column.header) != squash(header):
                    continue
                self._require_calculated(column)
                out = column.map(lambda cell: text(cell).casefold() in listed, bool)  # noqa: B023
                if not isinstance(rule, Mapping):
                    if self.rows.any() and not (out & self._kept).any():
                        self._keeps_no_row(column, list(values))
                        continue
                    out = ~out
                    settled.add(at)
                filtered = True
                self.table.uses.setdefault(at, "used by [row_filter]")
                self._leave_out(out, f'[row_filter] on "{column.header}"')
        return settled, filtered

    def _keeps_no_row(self, column: Column, values: list[str]) -> None:
        message = (
            f'[row_filter] keeps no row: "{column.header}" is never {" or ".join(values)}. '
            "Correct the filter in foodbank.toml, or give it to the files it is meant for, under "
            '[files."PATTERN".row_filter].'
        )
        if self.kind == "donations" or self.options.is_own("row_filter"):
            raise self.table.refusal(message)
        # A filter written for a ledger must not refuse a census that has a like header.
        self.findings.warnings.append(f"{message} Until then all rows count.")

    def _require_calculated(self, column: Column) -> None:
        if NEVER_CALCULATED in column.values:
            rows = self.rows & column.equals(NEVER_CALCULATED)
            for at in np.flatnonzero(rows).tolist():
                self.findings.problems.append(self.table.problem(at, column, ""))

    def _judge(self, at: int, column: Column) -> None:
        header = column.header
        if m.ABOUT_ANOTHER_THING.within(header) and not self._names_recipients(column):
            return
        held = np.flatnonzero(np.bincount(column.codes[self.rows & self._kept]))
        if len(held) > FEW_VALUES and not m.STATUS.within(header):
            if self.kind == "census" or not column.holds("void", "deleted"):
                return
            held = held[[isinstance(column.values[code], str) for code in held]]
        values = list(dict.fromkeys(text(column.values[code]) for code in held.tolist()))
        out, doubted = verdict_on(header, values, self.kind)
        if out or doubted or m.STATUS.within(header) or m.DIRECTION.fill(header):
            self._require_calculated(column)
        if doubted := [value for value in doubted if value != NEVER_CALCULATED]:
            self._ask(column, doubted, [v for v in values if v not in (*out, *doubted)])
        if out:
            rows = column.map(lambda cell: text(cell) in out, bool)
            if self.kind == "donations" and self._is_taken_back(rows):
                raise self.table.refusal(
                    f'a row whose "{header}" is {some(out)} also has a row of the opposite weight, '
                    "which may cancel it. To count both, in foodbank.toml: under [row_filter], "
                    f"{toml(header)} = {toml(values[:FEW_VALUES])}.",
                    int((rows & self.rows).argmax()),
                )
            self.table.uses[at] = "used to leave out rows"
            self._leave_out(rows, f'"{header}" is {some([value or "blank" for value in out])}')

    def _names_recipients(self, column: Column) -> bool:
        few = column.values if self.kind == "donations" and len(column.values) <= FEW_VALUES else ()
        return any(m.ONLY_OUTGOING.fill(text(cell)) for cell in few)

    def _is_taken_back(self, voided: Mask) -> bool:
        """Whether a negative row already cancels a voided one, which would then go twice."""
        rest = self.sizes[self.rows & self._kept & ~voided]
        return bool(np.isin(-self.sizes[self.rows & voided], rest[rest != 0]).any())

    def _ask(self, column: Column, doubted: list[str], others: list[str]) -> None:
        rows = column.map(lambda cell: text(cell) in doubted, bool) & self.rows & self._kept
        what = "food that came in" if self.kind == "donations" else "agencies that get food"
        section = "row_filter" if self.kind == "donations" else 'files."census/*".row_filter'
        unit = "people" if "people" in self.table else "lb"
        size = whole(np.nansum(self.sizes[rows]))
        shown = some([f'"{value[:40]}"' if value else "blank" for value in doubted])
        raise self.table.refusal(
            f'rows whose "{column.header}" is {shown} ({size} {unit}) '
            f"may not be {what}. List the values that count in foodbank.toml: under [{section}], "
            f"{toml(column.header)} = {toml((others or doubted[:1])[:FEW_VALUES])}, say.",
            int(rows.argmax()),
        )
