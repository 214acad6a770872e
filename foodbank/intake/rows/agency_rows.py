"""Which rows of a census are agencies. Each other row is skipped with a notice, or is a fault."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake.findings import SPLIT_ROW, Findings
from foodbank.intake.formats.cells import Figures, Mask, is_error, text
from foodbank.intake.headings import squash
from foodbank.intake.rows import summaries, totals
from foodbank.intake.rows.weights import is_dash
from foodbank.intake.table import Table
from foodbank.intake.values.units import unit_alone

_NO_AGENCY = "figures with no agency. Name it, or label the row Total if it is one."
_EQUALS_A_SUM = "equals the sum of other rows. If it is a total, delete it or label it Total."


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
    hinted = _hints_at_the_whole(table, counted)
    months = pd.Series(np.flatnonzero(counted)).groupby(periods[counted], dropna=False, sort=False)
    for _, month in months:
        rows = month.to_numpy()
        sums = totals.hinted_totals(figures[name][rows], hinted[rows])
        if not sums and len(months) == 1:  # A total may count the agencies that were left out.
            rows = np.flatnonzero(listed)
            sums = totals.hinted_totals(figures[name][rows], hinted[rows])
        if max(sums.values(), default=0) > 1:
            found[rows[list(sums)]] = True
        else:
            places, is_telling = _unhinted_totals(figures, name, rows)
            for at in places[counted[places]].tolist():
                _doubt_total(table, at, name, is_telling, findings)
    for at in np.flatnonzero(found & counted).tolist():
        findings.skip(table, at, "a total of the rows beside it", figures[name][at])
    return found


def _hints_at_the_whole(table: Table, rows: Mask) -> Mask:
    label = table["agency_name" if "agency_name" in table else "agency_id"]
    hinted = label.map(lambda cell: summaries.names_the_whole(text(cell)), bool)
    if "agency_id" in table:
        has_no_id = table["agency_id"].blank()
        if has_no_id[rows].sum() < rows.sum() / 2:
            hinted |= has_no_id
    return hinted


def _unhinted_totals(
    figures: dict[str, Figures], name: str, rows: NDArray[np.intp]
) -> tuple[NDArray[np.intp], bool]:
    """Return the rows that sum the others, and whether chance is an unlikely cause."""
    if places := totals.subtotals(figures[name][rows]):
        return rows[places], True
    grand = totals.grand_total(figures[name][rows])
    filled = [values[rows] for values in figures.values() if not np.isnan(values[rows]).any()]
    if grand and all(summaries.is_close(v.sum() - v[grand.at], v[grand.at]) for v in filled):
        return rows[[grand.at]], grand.is_telling and grand.at in (0, len(rows) - 1)
    return rows[:0], False


def _doubt_total(table: Table, at: int, name: str, is_telling: bool, findings: Findings) -> None:
    label = table["agency_name" if "agency_name" in table else "agency_id"]
    if is_telling and not (table.is_mapped(name) or table.parts):
        cure = f"under [columns], {name} = {table.as_setting(table.positions[name])}"
        message = f"{{}} {_EQUALS_A_SUM} If not, say so in foodbank.toml: {cure}."
        findings.problems.append(table.problem(at, label, message))
    else:
        findings.warn(table, at, f'("{label.at(at)}") {_EQUALS_A_SUM}')
