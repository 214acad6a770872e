"""What becomes of each row that lacks a date or a weight. It is skipped, or it is a fault."""

import re
from dataclasses import dataclass

import numpy as np

from foodbank.intake import headings, meanings
from foodbank.intake.findings import SPLIT_ROW, Findings
from foodbank.intake.formats.cells import Column, Mask, is_error
from foodbank.intake.rows import summaries
from foodbank.intake.rows.measures import Measures
from foodbank.intake.rows.total_rows import TotalRows
from foodbank.intake.rows.weights import is_dash
from foodbank.intake.table import Table
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import unit_alone
from foodbank.words import amount

_DATED_TOTAL = "{} is not the sum of the rows above. Delete the row, or give the full name."
_A_WHOLE_ROW_IN_ONE_CELL = re.compile(r"[\d/.-]{6,}[^,;\t|]{0,15}[,;| ].*\d")
_MOST_WORDS_IN_A_HEADING = 3


@dataclass(frozen=True)
class _OddRow:
    """A row that is no plain dated weight."""

    at: int
    is_dated: bool
    has_figure: bool  # pounds, or cases that stand for them
    pounds: float
    is_labelled_total: bool
    is_below_the_table: bool
    date_cell: str
    labels: list[str]  # with the date cell first


def account_for_other_rows(
    table: Table,
    whole: Mask,
    kept: Mask,
    dated: Mask,
    measures: Measures,
    totals: TotalRows,
    findings: Findings,
) -> Mask:
    """Skip or refuse each row that is not whole. Return those that the schema must refuse.

    `whole` are the dated weights, and `kept` the rows that no filter or status leaves out.
    """
    pounds, faulty = measures.pounds, np.zeros(len(table), bool)
    # A total may or may not count the rows that we leave out.
    ways = [whole] if kept.all() else [whole, whole & kept]
    running = summaries.RunningTotal(*(np.where(rows, pounds, np.nan) for rows in ways))
    sorter = _Sorter(table, findings, running)
    last = int(np.flatnonzero(whole & kept).max(initial=-1))
    labels = list(table.labels().values())
    for at in np.flatnonzero(table.filled(~whole)).tolist():
        if totals.summing[at]:
            sorter.skip(at, "a total of the rows beside it", pounds[at])
        elif not kept[at]:
            why = f"it does not count, and is no whole {table.file_type.row_noun}"
            findings.skip(table, at, why, pounds[at])
        else:
            date_cell = table["date"].at(at) if "date" in table else ""
            row = _OddRow(
                at=at,
                is_dated=bool(dated[at]),
                has_figure=bool(measures.only_cases[at] or not np.isnan(pounds[at])),
                pounds=float(pounds[at]),
                is_labelled_total=bool(totals.labelled[at]),
                is_below_the_table=at > last >= 0,
                date_cell=date_cell,
                labels=[date_cell, *(column.at(at) for column in labels)],
            )
            faulty[at] = not sorter.explains(row)
    sorter.warn_of_blank_weights()
    return faulty


def weight_cell_at_fault(table: Table, position: int) -> Column:
    """Return the weight column to speak of: the first that holds something other than a number."""
    figures = list(table.figures().values())
    given = [column for column in figures if not is_dash(column.at(position))]
    unreadable = [column for column in given if not is_number(column.at(position))]
    if "multiply_by" in table and len(given) == 1:
        unreadable += [column for column in figures if column not in given]
    cases = table.get("cases")
    if not given and cases and cases.at(position):
        return cases
    return (unreadable or given or figures)[0]


class _Sorter:
    """Says what each odd row is, from the top down, since a total depends on those above it."""

    def __init__(self, table: Table, findings: Findings, running: summaries.RunningTotal) -> None:
        self.table, self.findings, self.running = table, findings, running
        self.split_rows = set(table.grid.split_rows)
        self.figures, self.labels = list(table.figures().values()), list(table.labels().values())
        self.unweighed: list[int] = []  # the rows that may be food, and are skipped all the same

    def explains(self, row: _OddRow) -> bool:
        """Record what the row is, or return False if it is data with a bad date or weight."""
        is_summary = self._says_it_is_a_summary(row)
        summed = self.running.rows_summed(row.at, row.pounds, is_summary or row.is_labelled_total)
        if self.table.repeats_header(row.at):
            self.skip(row.at, "a repeated header")
        elif is_summary or (row.is_dated and summed and row.at not in self.split_rows):
            self._skip_summary(row, summed)
        elif not row.has_figure and all(is_dash(each.at(row.at)) for each in self.figures):
            self._account_for_weightless(row)
        else:
            return self._explains_as_a_remark(row) or self._explains_by_its_shape(row, summed)
        return True

    def skip(self, at: int, why: str, pounds: float = np.nan) -> None:
        """Skip a row after which a subtotal may start again."""
        self.running.mark(at)
        self.findings.skip(self.table, at, why, pounds)

    @staticmethod
    def _says_it_is_a_summary(row: _OddRow) -> bool:
        if row.date_cell:
            return summaries.mentions_summary(row.date_cell)
        return row.is_labelled_total or any(map(summaries.is_summary, row.labels))

    def _skip_summary(self, row: _OddRow, summed: int) -> None:
        says_total = summaries.mentions_total(" ".join(row.labels))
        is_stated = "pounds" in self.table and "multiply_by" not in self.table  # and no product
        if says_total and is_stated and not summed and not np.isnan(row.pounds):
            total = amount(row.pounds)
            message = f"gives a total of {total} lb, which the rows above do not sum to."
            self.findings.warn(self.table, row.at, message)
        self.skip(row.at, "a summary", row.pounds)

    def _explains_as_a_remark(self, row: _OddRow) -> bool:
        weight = weight_cell_at_fault(self.table, row.at).at(row.at)
        has_own_date = row.is_dated and row.date_cell
        if not row.date_cell and unit_alone(weight):
            self.skip(row.at, "a unit")
        elif row.is_below_the_table and not has_own_date and _is_note(row.date_cell, weight):
            self.findings.skip(self.table, row.at, "a note")
        else:
            return False
        return True

    def _explains_by_its_shape(self, row: _OddRow, summed: int) -> bool:
        table, at = self.table, row.at
        if at in self.split_rows:
            self._fault(at, "", SPLIT_ROW)
        elif not row.date_cell and summed and self._is_bare_total(row, summed):
            self.skip(at, "an unlabelled total of the rows above", row.pounds)
        elif "multiply_by" in table and not any(row.labels) and not row.has_figure:
            self.findings.skip(table, at, "no weight")
        elif row.is_dated and row.has_figure:
            named = (c for c in self.labels if summaries.mentions_total(c.at(at)))
            self._fault(at, next(named, weight_cell_at_fault(table, at)), _DATED_TOTAL)
        else:
            return False
        return True

    def _account_for_weightless(self, row: _OddRow) -> None:
        if _A_WHOLE_ROW_IN_ONE_CELL.match(row.date_cell) and not row.is_dated:
            self._fault(row.at, "date", "{} holds a whole row. Use the header's separator.")
        elif is_error(row.date_cell):
            self._fault(row.at, "date", "")
        else:
            self._require_no_heading_for_outgoing_food(row)
            if not (row.is_dated and self._warn_of_a_weight_elsewhere(row.at)):
                self.unweighed += [row.at] if self._may_be_food(row) else []
            self.findings.skip(self.table, row.at, "no weight")

    def _may_be_food(self, row: _OddRow) -> bool:
        """Say whether a row with no weight is filled in as the others are, and is no heading.

        On a count sheet a blank means "not counted", and a dash means 0 in any file.
        """
        is_blank = not any(column.at(row.at) for column in self.figures)
        if not (is_blank and self.table.file_type.flow) or self.table.layout.form == "months":
            return False
        labels = sum(map(bool, row.labels[1:]))
        if row.is_dated and row.date_cell:
            return labels > 0 or not self.labels
        return (row.is_dated or labels > 1) and not row.is_below_the_table

    def warn_of_blank_weights(self) -> None:
        """Give one warning for all the rows that were skipped, and may be food."""
        if self.unweighed:
            fault, cure = "has no weight, and is left out.", "Enter the pounds, or 0 for no food."
            self.findings.warn_of_rows(self.table, self.unweighed, fault, cure)

    def _require_no_heading_for_outgoing_food(self, row: _OddRow) -> None:
        words = [label for label in row.labels if label]
        if len(words) != 1 or row.is_below_the_table or not self.table.file_type.is_supply:
            return
        is_short = len(words[0].split()) <= _MOST_WORDS_IN_A_HEADING
        if is_short and meanings.OUTGOING.within(words[0]) and "date" in self.table:
            raise self.table.refusal(
                f'"{words[0]}" heads rows that may not be food that came in. Move them to another '
                "file, or delete this heading.",
                row.at,
            )

    def _warn_of_a_weight_elsewhere(self, at: int) -> bool:
        """Warn if another column gives the row a weight, and say whether one does."""
        table = self.table  # A count sheet gives a case weight also for what was not counted.
        case_weight = table.get("case_lb") if table.file_type.always_reads_cases else None
        for column in table.others().values():
            cell = column.at(at)
            is_a_weight = headings.is_weight(column.header) and column is not case_weight
            if is_a_weight and is_number(cell) and cell.strip("0."):
                message = f'has no weight and is skipped, but its "{column.header}" is {cell}.'
                self.findings.warn(self.table, at, f"{message} Enter the pounds.")
                return True
        return False

    def _is_bare_total(self, row: _OddRow, summed: int) -> bool:
        """Say whether an undated sum is a total. Pears as heavy as the row above are not."""
        at = row.at
        own = [column for column in self.labels if re.search(r"[^\W\d]", column.at(at))]
        is_marked = any(
            summaries.mentions_total(c.at(at)) or summaries.names_the_whole(c.at(at)) for c in own
        )
        repeats_labels = summed > 1 and all(c.at(at) == c.at(at - 1) for c in own)
        return not own or is_marked or repeats_labels or (summed > 2 and row.is_below_the_table)

    def _fault(self, at: int, column: str | Column, message: str) -> None:
        self.findings.problems.append(self.table.problem(at, column, message))


def _is_note(date_cell: str, weight: str) -> bool:
    """Say whether a row under the table is only words, some of them in the weight column."""
    if is_number(weight):
        return bool(re.match("page|printed|generated|exported", date_cell, re.IGNORECASE))
    if is_error(date_cell) or is_error(weight):
        return False
    has_digits = re.search(r"\d", date_cell + weight)
    return not has_digits or summaries.is_note(date_cell) or len(weight.split()) > 2
