"""Totals that have a date and a weight like any other row, and would double the food."""

from typing import NamedTuple

import numpy as np

from foodbank.intake import headings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, Figures, Mask, text
from foodbank.intake.rows import summaries, totals
from foodbank.intake.table import Table

# A column with more distinct values than this holds ids, and no word such as "All stores".
_MOST_LABELS = 20_000
# A last row that equals the sum of fewer rows than this does so by chance too often to refuse.
_FEWEST_ROWS_IN_A_TELLING_SUM = 5


class TotalRows(NamedTuple):
    """The totals among a table's dated rows."""

    labelled: Mask  # by their words alone
    summing: Mask  # by their arithmetic, together with a hint in their words


def find_total_rows(table: Table, rows: Mask, pounds: Figures, findings: Findings) -> TotalRows:
    """Return the totals among the rows."""
    labelled, hinted = np.zeros(len(table), bool), np.zeros(len(table), bool)
    for column in _labels(table):
        if column.holds("total", "sum"):
            by_words, by_hint = _named_as_totals(table, column, rows)
            labelled, hinted = labelled | by_words, hinted | by_hint
        hinted |= _named_as_the_whole(column, rows)
    counted = np.where(rows & ~labelled, pounds, np.nan)
    summing = np.zeros(len(table), bool)
    found = totals.hinted_totals(counted, hinted & ~labelled)
    if len(found) > 1 or max(found.values(), default=0) > 1:
        summing[list(found)] = True
    _add_totals_with_a_blank_label(table, counted, summing, findings)
    return TotalRows(labelled, summing)


def _labels(table: Table) -> list[Column]:
    """Return the columns whose words may mark a total. An item may well be called Total."""
    if names := table.file_type.named_by:
        return [column for column in map(table.get, names) if column]
    return list(table.labels().values())


def _named_as_totals(table: Table, column: Column, rows: Mask) -> tuple[Mask, Mask]:
    """Return the rows whose cell makes them a total, and those where it only hints at one."""
    plain = column.map(lambda c: "total" in str(c).lower() and summaries.is_summary(text(c)), bool)
    says_total_everywhere = plain[rows].all() and column is not table.get("donor")
    labelled = np.zeros(len(table), bool) if says_total_everywhere else plain.copy()
    hinted = np.zeros(len(table), bool)
    mentions = column.map(lambda cell: summaries.mentions_total(str(cell)), bool)
    labels = _labels(table)
    for at in np.flatnonzero(rows & ~plain & mentions).tolist():
        beside = [near for near in (at - 1, at + 1) if 0 <= near < len(table)]
        subject = summaries.subject_of_total(column.at(at))
        if subject and any(subject == summaries.key_words(column.at(near)) for near in beside):
            labelled[at] = True
        hinted[at] = summaries.ends_in_total(column.at(at)) or any(
            subject == summaries.key_words(other.at(near)) for other in labels for near in beside
        )
    return labelled, hinted


def _named_as_the_whole(column: Column, rows: Mask) -> Mask:
    """Return the rows with a label such as "All stores", unless most rows have one."""
    if len(column.values) <= _MOST_LABELS and not headings.is_monthly(column.header):
        whole = column.map(lambda c: isinstance(c, str) and summaries.names_the_whole(c), bool)
        if (whole & rows).sum() <= rows.sum() / 2:
            return whole
    return np.zeros(len(rows), bool)


def _add_totals_with_a_blank_label(
    table: Table, pounds: Figures, summing: Mask, findings: Findings
) -> None:
    """Mark as summing the rows that lack a label which most rows have, and sum the others."""
    rows, donor = ~np.isnan(pounds), table.get("donor")
    blanks: list[tuple[Column | None, Mask]]
    if table.file_type.named_by:
        blanks = [(None, ~table.filled(rows, _labels(table)))] if _labels(table) else []
    else:
        usual = (c for c in _labels(table) if "" in c.values[:_MOST_LABELS] or c is donor)
        blanks = [(column, column.blank()) for column in usual]
    for column, blank in blanks:
        bare = rows & ~summing & blank
        if not 0 < bare.sum() <= rows.sum() / 2 + 1:
            continue
        found = totals.hinted_totals(np.where(summing, np.nan, pounds), bare)
        # One row that equals the sum of two others may be chance, but two such rows are not.
        shortest_telling_run = 2 if len(found) > 1 else 3
        if max(found.values(), default=0) >= shortest_telling_run:
            summing[list(found)] = True
        elif list(found.values()) == [2] and donor and column is donor:
            message = "has no donor, and equals the sum of two rows. If it is a total, delete it."
            findings.warn(table, next(iter(found)), message)


def doubt_unmarked_totals(
    table: Table, pounds: Figures, whole: Mask, kept: Mask, findings: Findings
) -> None:
    """Refuse or warn of rows that sum the others, though no word marks them as totals."""
    if not table.options.has_totals or table.is_our_own_sheet:
        return
    message = (
        "equals the sum of the rows beside it, or nearly. If it is a total, delete it or label it "
        f"Total. If it is not, in foodbank.toml: {table.options.cure('has_totals', False)}."
    )
    may_be_total = kept.copy()
    if "agency_id" in table.file_type.named_by and (items := table.get("item")):
        may_be_total &= items.blank()  # One item for one agency is no total.
    # A total may or may not count the rows that we leave out.
    for rows in [whole] if kept.all() else [whole & kept, whole]:
        for at, is_telling in _unmarked_totals(table, np.where(rows, pounds, np.nan)).items():
            if may_be_total[at] and is_telling and not table.insists_on("pounds"):
                findings.problems.append(table.problem(at, "pounds", f"{{}} {message}"))
            elif may_be_total[at]:
                findings.warn(table, at, message)


def _unmarked_totals(table: Table, pounds: Figures) -> dict[int, bool]:
    """Return the rows that sum others, each with whether chance is an unlikely cause."""
    if places := totals.subtotals(pounds):
        return dict.fromkeys(places, True)
    grand = totals.grand_total(pounds)
    if not grand or not any(
        np.isnan(each).all() for each in (pounds[: grand.at], pounds[grand.at + 1 :])
    ):
        return {}
    if table.file_type.named_by and not grand.is_telling:  # Each row names its agency or item.
        return {}
    is_long = grand.rows >= _FEWEST_ROWS_IN_A_TELLING_SUM
    return {grand.at: grand.is_sure or (grand.is_telling and is_long)}
