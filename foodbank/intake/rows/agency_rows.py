"""Which rows of a census are agencies. Each other row is skipped with a notice, or is a fault."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake.findings import SPLIT_ROW, Findings
from foodbank.intake.formats.cells import Figures, Mask, is_error, text
from foodbank.intake.headings import as_setting, squash
from foodbank.intake.options import toml
from foodbank.intake.rows import summaries, totals
from foodbank.intake.rows.weights import is_dash
from foodbank.intake.table import Table
from foodbank.intake.values.units import unit_alone

_NO_AGENCY = "figures with no agency. Name it, or label the row Total if it is one."
# A row that sums the people of the others is no total unless its other figures sum theirs too.
_OTHER_FIGURES_WITHIN = 0.02
_ESTIMATED_APART = 0.005  # A state's people may be this share off the sum of its counties'.


def find_agency_rows(
    table: Table, sizes: Figures, findings: Findings
) -> tuple[Mask, dict[int, Problem]]:
    """Return the rows that are agencies, and the faults of rows that are nothing else either."""
    ids, names = table.texts("agency_id"), table.texts("agency_name")
    labels = [_label(id_ or "", name or "") for id_, name in zip(ids, names, strict=True)]
    sorter = _Sorter(table, labels, sizes, _plain_agencies(table, labels, sizes))
    filled = table.filled(~sorter.agencies)
    faults = {}
    for at in np.flatnonzero(~sorter.agencies).tolist():
        if not filled[at]:
            sorter.is_past_a_gap |= at > sorter.last
        elif why := sorter.why_skipped(at):
            findings.skip(table, at, why, sizes[at] if why == "a summary" else np.nan)
        elif fault := sorter.fault(at):
            faults[at] = fault
        else:
            sorter.agencies[at] = True
            sorter.running.add(at, sizes[at])
    return sorter.agencies, faults


def _label(id_: str, name: str) -> str:
    """Return what a row is called. SUM with the name Summit Pantry is an agency, not a sum."""
    is_a_code = summaries.is_summary(id_) and "total" not in id_.casefold() and name[:1].isalpha()
    return name if is_a_code or not id_ else id_


def _plain_agencies(table: Table, labels: list[str], sizes: Figures) -> Mask:
    """Return the rows that need no second look: each has a need, and a label of no summary."""
    suspect = np.array(
        [not x or summaries.mentions_summary(x) or summaries.is_summary(x) for x in labels], bool
    )
    for name in filter(table.__contains__, ("period", "year")):
        suspect |= table[name].map(lambda cell: summaries.mentions_summary(str(cell)), bool)
    suspect[table.grid.split_rows] = True
    has_need = ~np.isnan(sizes)
    if table.options.need_by == "county" and "county" in table:
        county = table["county"]
        has_need |= county.map(
            lambda cell: squash(text(cell)) not in ("", squash(county.header)), bool
        )
    plain: Mask = ~suspect & has_need
    return plain


class _Sorter:
    """Says what each doubtful row is, from the top down, since a total depends on those above."""

    def __init__(self, table: Table, labels: list[str], sizes: Figures, agencies: Mask) -> None:
        self.table, self.labels, self.sizes, self.agencies = table, labels, sizes, agencies
        self.running = summaries.RunningTotal(np.where(agencies, sizes, np.nan))
        self.last = int(np.flatnonzero(agencies).max(initial=-1))
        self.split_rows = set(table.grid.split_rows)
        self.is_past_a_gap = False  # whether a blank row has come below the last agency

    def why_skipped(self, at: int) -> str:
        """Return what the row is, if it is a header, a summary or a note."""
        if self.table.repeats_header(at):
            return "a repeated header"
        if self._is_summary(at) and not (at < self.last and self._is_no_statistic(at)):
            self.running.mark(at)
            return "a summary"
        return "a note" if self._is_note(at) else ""

    def fault(self, at: int) -> Problem | None:
        """Return what keeps the row from being an agency, if anything does."""
        table, broken = self.table, self._broken(at)
        if broken and not self.labels[at]:
            return table.problem(at, broken, "")
        if at in self.split_rows:
            return table.problem(at, "", SPLIT_ROW)
        if not self.labels[at]:
            return table.problem(
                at, "agency_id" if "agency_id" in table else "agency_name", _NO_AGENCY
            )
        return None

    def _broken(self, at: int) -> str:
        return next(
            (name for name in self.table.positions if is_error(self.table[name].at(at))), ""
        )

    def _is_note(self, at: int) -> bool:
        label, broken = self.labels[at], self._broken(at)
        cells = (column.at(at) for column in self.table.figures().values())
        given = [cell for cell in cells if not is_dash(cell)]
        if not label and (broken or all(map(unit_alone, given))):
            return not broken
        is_only_words = not broken and not any(map(str.isdigit, "".join(given)))
        reads_as_note = summaries.is_note(label) or (self.is_past_a_gap and is_only_words)
        return at > self.last >= 0 and reads_as_note and bool(np.isnan(self.sizes[at]))

    def _is_summary(self, at: int) -> bool:
        table, label = self.table, self.labels[at]
        months = [table[name].at(at) for name in ("period", "year") if name in table]
        if summaries.is_summary(label) or summaries.ends_in_total(label):
            return True
        if any(map(summaries.mentions_summary, months)):
            return True
        summed = self.running.rows_summed(at, self.sizes[at])
        if label:
            return summed > 1 and summaries.mentions_total(label)
        return summed > 0 or any(summaries.is_summary(c.at(at)) for c in table.columns.values())

    def _is_no_statistic(self, at: int) -> bool:
        """Say whether a row such as MAX is an agency: it is not what it says of the rows above."""
        word, value = self.labels[at].casefold(), self.sizes[at]
        if word not in ("min", "max", "sum", "count") or np.isnan(value):
            return False
        upward = self.sizes[: at + 1][self.agencies[: at + 1]][::-1]
        way = {"min": np.minimum, "max": np.maximum, "sum": np.add}.get(word)
        possible = way.accumulate(upward) if way else np.arange(1, len(upward) + 1)
        return not np.isclose(possible, value).any()


def skip_unlabelled_totals(
    table: Table,
    figures: dict[str, Figures],
    periods: NDArray[np.object_],
    listed: Mask,
    kept: Mask,
    findings: Findings,
) -> Mask:
    """Skip and return the rows that sum a month's others under a name such as Statewide.

    A sum with no such hint in its name is refused, or gets a warning if it may be chance.
    """
    counted, found = listed & kept, np.zeros(len(table), bool)
    name = "demand_lb" if np.isnan(figures["people"][counted]).all() else "people"
    sizes, hinted = figures[name], _hints_at_the_whole(table, counted)
    months = pd.Series(np.flatnonzero(counted)).groupby(periods[counted], dropna=False, sort=False)
    doubts: list[_Doubt] = []
    for _, month in months:
        ways = [month.to_numpy()]
        if len(months) == 1 and not kept.all():  # A total may count agencies that were left out.
            ways.append(np.flatnonzero(listed))
        for rows in ways:
            sums = totals.hinted_totals(sizes[rows], hinted[rows], totals.rounding_of(sizes[rows]))
            if max(sums.values(), default=0) > 1:
                found[rows[list(sums)]] = True
            else:
                doubts += _unhinted_totals(figures, name, rows)
    doubts = [doubt for doubt in doubts if counted[doubt.at] and not found[doubt.at]]
    if table.options.has_totals:
        _doubt_totals(table, _unless_chance(table, doubts, len(months)), name, findings)
    for at in np.flatnonzero(found & counted).tolist():
        findings.skip(table, at, "a total of the rows beside it", sizes[at])
    return found


def _label_position(table: Table) -> int:
    return table.positions["agency_name" if "agency_name" in table else "agency_id"]


def _hints_at_the_whole(table: Table, rows: Mask) -> Mask:
    label = table.columns[_label_position(table)]
    hinted = label.map(lambda cell: summaries.names_the_whole(text(cell)), bool)
    if "agency_id" in table:
        has_no_id = table["agency_id"].blank()
        if has_no_id[rows].sum() < rows.sum() / 2:
            hinted |= has_no_id
    return hinted


class _Doubt(NamedTuple):
    """A row that may be a total, by its figures alone."""

    at: int
    is_telling: bool  # whether chance is an unlikely cause
    is_exact: bool = True


def _unhinted_totals(
    figures: dict[str, Figures], name: str, rows: NDArray[np.intp]
) -> list[_Doubt]:
    """Return the rows that sum the others, such as a state's, and a nation's above it."""
    sizes = figures[name][rows]
    if places := totals.subtotals(sizes):
        return [_Doubt(at, is_telling=True) for at in rows[places].tolist()]
    if grand := totals.grand_total(sizes, _ESTIMATED_APART):
        filled = (values[rows] for values in figures.values() if not np.isnan(values[rows]).any())
        sums = ((values.sum() - values[grand.at], values[grand.at]) for values in filled)
        if not all(np.isclose(rest, its, _OTHER_FIGURES_WITHIN) for rest, its in sums):
            return []
        is_at_an_end = grand.at in (0, len(rows) - 1)
        is_telling = grand.is_sure or (grand.is_telling and is_at_an_end)
        return [_Doubt(int(rows[grand.at]), is_telling, grand.is_exact)]
    for outer, inner in ((0, rows[1:]), (-1, rows[:-1])):
        # A row at either end that is as large as all the others may stand above a total of those.
        if len(rows) > 2 and sizes[outer] == np.fmax.reduce(sizes):
            grand = totals.grand_total(figures[name][inner], _ESTIMATED_APART)
            if grand and grand.is_telling and grand.rows > 2 and inner[grand.at] == inner[outer]:
                return [_Doubt(int(at), True, grand.is_exact) for at in (rows[outer], inner[outer])]
    return []


def _unless_chance(table: Table, doubts: list[_Doubt], months: int) -> list[_Doubt]:
    """Drop a large agency that comes near the sum of the others in a few of many months."""
    label = table.columns[_label_position(table)]
    times = Counter(label.at(doubt.at) for doubt in doubts)
    return [doubt for doubt in doubts if doubt.is_exact or 2 * times[label.at(doubt.at)] >= months]


def _doubt_totals(table: Table, doubts: list[_Doubt], name: str, findings: Findings) -> None:
    position = _label_position(table)
    label, header = table.columns[position], as_setting(table.headers, position)
    earlier = table.options.row_filter.get(header, {})
    names = [*(earlier.get("not", []) if isinstance(earlier, Mapping) else [])]
    names += dict.fromkeys(label.at(doubt.at) for doubt in doubts)
    leave_out = table.options.cure(toml(header), {"not": names}, "row_filter")
    message = (
        "equals the sum of other rows, or nearly. If it is a total, label it Total, or in "
        f"foodbank.toml: {leave_out}. If it is not: {table.options.cure('has_totals', False)}."
    )
    for at, is_telling, _ in doubts:
        if is_telling and not table.insists_on(name):
            findings.problems.append(table.problem(at, label, f"{{}} {message}"))
        else:
            findings.warn(table, at, f'("{label.at(at)}") {message}')
