"""Which rows count. A ledger also holds shipments and voided receipts, a census closed agencies."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from foodbank.intake.formats.cells import NEVER_CALCULATED, Column, Figures, Mask, text
from foodbank.intake.layout import meanings as m
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.headers import squash
from foodbank.intake.layout.table import Table
from foodbank.intake.options import Kind, ReadOptions, toml
from foodbank.intake.values.storage import says_nothing, yes_or_no
from foodbank.intake.values.units import spaced
from foodbank.words import some, whole

FEW_VALUES = 12
_ASKED = m.Words(r"(?:is|was|has been|currently|still|agency|site|y n|yes no|flag|ind)")
_CAME_IN = m.Words(
    "received|posted|completed?|picked up|collected|delivered|accepted|valid|include"
)
_IS_OPEN = m.Words("active|open|operating|enabled|include")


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
            self._require_no_shipments()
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
        out, doubted = _flags(header, values, self.kind) or (
            _of_ledger(header, values) if self.kind == "donations" else _of_census(header, values)
        )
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

    def _require_no_shipments(self) -> None:
        table, rows = self.table, self.rows & self._kept
        for column in table.others().values():
            if m.RECEIVER.fill(column.header) and "donor" in table:
                given, taken = table.filled(rows, [table["donor"]]), table.filled(rows, [column])
                if (taken & ~given).any() and (given & ~taken).any():
                    raise table.refusal(
                        f'the row has "{column.header}" and no donor, like a shipment in a whole '
                        "ledger. Keep only the receipts in foodbank.toml: under [row_filter], "
                        f'{toml(table["donor"].header)} = {{ not = [""] }}.',
                        int((taken & ~given).argmax()),
                    )
        out, into = self.sizes[rows & (self.sizes < 0)], self.sizes[rows & (self.sizes > 0)]
        share = -out.sum() / into.sum() if len(into) else 0
        if (len(out) >= 2 and share >= 0.5) or (len(out) >= max(3, len(into) / 2) and share >= 0.1):
            types = (c.header for c in table.others().values() if m.ENTRY_TYPE.within(c.header))
            raise table.refusal(
                f"{len(out):,} negative rows take back {whole(-out.sum())} of {whole(into.sum())} "
                "lb, which looks like a whole ledger with shipments in it. Keep only the receipts "
                f"in foodbank.toml: under [row_filter], {toml(next(types, 'Entry Type'))} = "
                '"Purchase", say. If they are all returns, put them in a file of their own.',
                int((rows & (self.sizes < 0)).argmax()),
            )


Verdict = tuple[list[str], list[str]]  # the values whose rows are left out, and those in doubt


def _flags(header: str, values: list[str], kind: Kind) -> Verdict | None:
    """For a column whose header asks a question: Voided?, Active (Y/N), Date closed."""
    question = " ".join(
        w for w in spaced(header).split() if not _ASKED.fill(w) and w not in ("y", "n")
    )
    answers = {v: {"1": True, "-1": True, "0": False}.get(v, yes_or_no(v)) for v in values}
    given = [value for value in values if not says_nothing(value)]
    ended, going = (m.UNDONE, _CAME_IN) if kind == "donations" else (m.CLOSED, _IS_OPEN)
    if ended.fill(question) or m.Words("exclude[d]?|ignore").fill(question):
        marked = [v for v in given if answers[v] or ended.fill(v)]
        return marked, [v for v in given if answers[v] is None and v not in marked]
    if m.Words(rf"(?:{ended.pattern}) (?:date|on|at)|date (?:{ended.pattern})").fill(question):
        return [], [value for value in given if not value.startswith(("1753", "0000", "1900"))]
    if going.fill(question) and given and all(answers[value] is not None for value in given):
        noes = [value for value in given if not answers[value]]
        # In a column of ticks, a blank may mean No.
        blanks = [] if noes else [value for value in values if says_nothing(value)]
        return (noes, blanks) if kind == "census" else ([], noes + blanks)
    return None


def _of_ledger(header: str, values: list[str]) -> Verdict:
    given = [value for value in values if not says_nothing(value)]
    status = m.STATUS.within(header) or spaced(header) == "state"
    direction = m.DIRECTION.within(header)
    typed = direction or m.ENTRY_TYPE.within(header)
    undone = m.UNDONE if status or typed or any(map(m.DONE.fill, given)) else m.VOID
    out = [v for v in given if undone.fill(v) or (status and undone.start(v))]
    rest = [value for value in given if value not in out]
    doubted = [
        value
        for value in rest
        if (m.OUTGOING_TYPE if typed else m.OUTGOING).fill(value)
        or ((status or typed) and m.NOT_YET.fill(value))
        or m.VOID.start(value)
        or m.Words("cancell?ed").fill(value)
    ]
    splits = len({value.casefold() for value in rest}) > 1
    by_header = m.STATUS.within(header) or direction
    if splits and (by_header or any(map(m.INCOMING.fill, set(rest) - {"IN"}))):
        unknown = [v for v in rest if not (m.DONE.start(v) or m.SUPPLY.start(v))]
        doubted = list(dict.fromkeys(doubted + unknown))
    return out, doubted


def _of_census(header: str, values: list[str]) -> Verdict:
    given = [value for value in values if not says_nothing(value)]
    beside_active = any(m.Words("active|current|operating").fill(value) for value in given)
    if m.STATUS.within(header) or beside_active:
        out = [v for v in given if m.CLOSED.start(v) and not m.Words("pantry|site").within(v)]
        rest = [value for value in given if value not in out]
        splits = len({value.casefold() for value in rest}) > 1
        return out, [value for value in rest if splits and not m.OPEN.start(value)]
    # A closed pantry is also a type: one that serves only its own clients.
    a_type = m.ENTRY_TYPE.within(header) or m.Words("open closed|pantry").within(header)
    return [], [v for v in given if m.CLOSED.fill(v) and not (a_type and spaced(v) == "closed")]
