"""Which rows are receipts. Each other row is skipped with a notice, or is a fault."""

import re

import numpy as np

from foodbank.intake.formats.cells import NEVER_CALCULATED, Column, Figures, Mask, is_error, text
from foodbank.intake.layout import forms, meanings, summaries, totals
from foodbank.intake.layout.findings import SPLIT_ROW, Findings
from foodbank.intake.layout.ledgers import Sifting
from foodbank.intake.layout.rivals import is_mapped
from foodbank.intake.layout.table import Table
from foodbank.intake.options import ReadOptions, toml
from foodbank.intake.row_dates import NO_YEAR_CURE
from foodbank.intake.values.dates import read_date, read_day
from foodbank.intake.values.months import read_month
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import unit_alone
from foodbank.intake.weights import is_dash
from foodbank.words import amount

_UNDATED = "a weight with no date. Give the row its date, or label it Total if it is one."
_DATED_TOTAL = "{} is not the sum of the rows above. Delete the row, or give the donor's full name."
_MOST_LABELS = 20_000  # distinct values of a column that are each tried as the label of a total


def receipt_rows(
    table: Table, options: ReadOptions, findings: Findings, dated: Mask, pounds: Figures
) -> Mask:
    whole = dated & ~np.isnan(pounds)
    whole[table.split_rows] = False
    labelled, hinted = _labelled(table, whole)
    whole &= ~labelled
    summing = _summing(table, hinted, np.where(whole, pounds, np.nan), findings)
    whole &= ~summing
    kept = Sifting(table, "donations", options, findings, whole, pounds).kept()
    sound = whole & kept
    series = [
        np.where(rows, pounds, np.nan) for rows in ([whole] if kept.all() else [whole, sound])
    ]
    rest = _Rest(table, findings, summaries.RunningTotal(*series), labelled)
    last = int(np.flatnonzero(sound).max(initial=-1))
    for at in np.flatnonzero(table.filled(~whole)).tolist():
        if summing[at]:
            rest.skip(at, "a total of the rows beside it", pounds[at])
        elif kept[at]:
            rest.account_for(at, bool(dated[at]), float(pounds[at]), at > last >= 0)
        else:
            findings.skip(table, at, "it does not count, and is no whole receipt", pounds[at])
    _doubt_unmarked_totals(table, options, findings, series[-1])
    for column in [table[name] for name in ("donor", "category", "receipt_id") if name in table]:
        if not table.sheet.separator and NEVER_CALCULATED in column.values:
            rows = sound & column.equals(NEVER_CALCULATED)
            findings.problems += [
                table.problem(at, column, "") for at in np.flatnonzero(rows).tolist()
            ]
    return sound


def _labelled(table: Table, rows: Mask) -> tuple[Mask, Mask]:
    """The rows whose words make them totals, and those whose words only hint at it."""
    labelled, hinted = np.zeros(len(table), bool), np.zeros(len(table), bool)
    for column in table.labels().values():
        if column.holds("total", "sum"):
            plain = column.map(
                lambda c: "total" in str(c).lower() and summaries.is_summary(text(c)), bool
            )
            if column is table.get("donor") or not plain[rows].all():
                labelled |= plain
            for at in np.flatnonzero(
                rows & ~plain & column.map(lambda c: summaries.mentions_total(str(c)), bool)
            ).tolist():
                beside = [near for near in (at - 1, at + 1) if 0 <= near < len(table)]
                of = summaries.total_of(column.at(at))
                if of and any(of == summaries.plain(column.at(near)) for near in beside):
                    labelled[at] = True
                hinted[at] |= summaries.ends_in_total(column.at(at)) or any(
                    of == summaries.plain(other.at(near))
                    for other in table.labels().values()
                    for near in beside
                )
        if len(column.values) <= _MOST_LABELS and not forms.is_monthly(column.header):
            whole = column.map(lambda c: isinstance(c, str) and summaries.names_the_whole(c), bool)
            if (whole & rows).sum() <= rows.sum() / 2:
                hinted |= whole
    return labelled, hinted & ~labelled


def _summing(table: Table, hinted: Mask, pounds: Figures, findings: Findings) -> Mask:
    """Dated rows that sum others, and have a label to match or lack the words that others have."""
    summing, rows = np.zeros(len(table), bool), ~np.isnan(pounds)
    found = totals.hinted_totals(pounds, hinted)
    if len(found) > 1 or max(found.values(), default=0) > 1:
        summing[list(found)] = True
    usual = [
        c
        for c in table.labels().values()
        if "" in c.values[:_MOST_LABELS] or c is table.get("donor")
    ]
    for column in usual:
        bare = rows & ~summing & column.blank()
        if 0 < bare.sum() <= rows.sum() / 2 + 1:
            found = totals.hinted_totals(np.where(summing, np.nan, pounds), bare)
            runs = sorted(found.values())
            if runs and runs[-1] > (1 if len(runs) > 1 else 2):
                summing[list(found)] = True
            elif runs == [2] and column is table.get("donor"):
                message = (
                    "has no donor, and equals the sum of two rows. If it is a total, delete it."
                )
                findings.warn(table, next(iter(found)), message)
    return summing


def _doubt_unmarked_totals(
    table: Table, options: ReadOptions, findings: Findings, pounds: Figures
) -> None:
    places, telling = totals.subtotals(pounds), True
    if not places and (grand := totals.grand_total(pounds)):
        at, rows, telling = grand
        if np.isnan(pounds[:at]).all() or np.isnan(pounds[at + 1 :]).all():
            places, telling = [at], telling and rows >= 5
    message = "equals the sum of the rows beside it. If it is a total, delete it"
    for at in places:
        if telling and not (is_mapped(table, "pounds", options) or table.parts):
            cure = f"under [columns], pounds = {toml(table['pounds'].header)}"
            message_ = f"{{}} {message} or label it Total. If not, say so in foodbank.toml: {cure}."
            findings.problems.append(table.problem(at, "pounds", message_))
        else:
            findings.warn(table, at, f"{message}.")


class _Rest:
    """Accounts for each row that is no plain receipt."""

    def __init__(
        self, table: Table, findings: Findings, total: summaries.RunningTotal, labelled: Mask
    ) -> None:
        self.table, self.findings, self.total, self.labelled = table, findings, total, labelled
        self.split_rows = set(table.split_rows)
        self.figures, self.labels = list(table.figures().values()), list(table.labels().values())

    def account_for(self, at: int, dated: bool, pounds: float, trailing: bool) -> None:
        table = self.table
        when = table["date"].at(at) if "date" in table else ""
        column = self._weight_column(at)
        weight = column.at(at)
        labels = [when, *(each.at(at) for each in self.labels)]
        summary = summaries.mentions_summary(when) or (
            not when and (self.labelled[at] or any(map(summaries.is_summary, labels)))
        )
        summed = self.total.rows_summed(at, pounds, summary or self.labelled[at])
        if table.repeats_header(at):
            self.skip(at, "a repeated header")
        elif summary or (dated and summed and at not in self.split_rows):
            if summaries.mentions_total(" ".join(labels)) and not summed and not np.isnan(pounds):
                message = (
                    f"gives a total of {amount(pounds)} lb, which the rows above do not sum to."
                )
                self.findings.warn(table, at, message)
            self.skip(at, "a summary", pounds)
        elif all(is_dash(each.at(at)) for each in self.figures):
            self._weightless(at, when, dated, [label for label in labels if label], trailing)
        elif not when and unit_alone(weight):
            self.skip(at, "a unit")
        elif trailing and not (dated and when) and _is_remark(when, weight):
            self.findings.skip(table, at, "a note")
        elif at in self.split_rows:
            self._fault(at, "", SPLIT_ROW)
        elif not when and summed and self._is_bare_total(at, summed, trailing):
            self.skip(at, "an unlabelled total of the rows above", pounds)
        elif not when and "multiply_by" in table and not any(labels) and np.isnan(pounds):
            self.findings.skip(table, at, "no weight")
        else:
            self._faults(at, column, when, dated, pounds)

    def _weight_column(self, at: int) -> Column:
        """The one to speak of: the first that holds something other than a number."""
        given = [column for column in self.figures if not is_dash(column.at(at))]
        unreadable = [column for column in given if not is_number(column.at(at))]
        if "multiply_by" in self.table and len(given) == 1:
            unreadable += [column for column in self.figures if column not in given]
        return (unreadable or given or self.figures)[0]

    def _weightless(
        self, at: int, when: str, dated: bool, words: list[str], trailing: bool
    ) -> None:
        table = self.table
        if re.match(r"[\d/.-]{6,}[^,;\t|]{0,15}[,;| ].*\d", when) and not dated:
            return self._fault(at, "date", "{} holds a whole row. Use the header's separator.")
        if is_error(when):
            return self._fault(at, "date", "")
        heading = words[0] if len(words) == 1 and not trailing else ""
        if meanings.OUTGOING.within(heading) and len(heading.split()) < 4 and "date" in table:
            raise table.refusal(
                f'"{heading}" heads rows that may not be food that came in. Move them to another '
                "file, or delete this heading.",
                at,
            )
        for column in table.others().values() if dated else ():
            if (
                forms.is_weight(column.header)
                and is_number(cell := column.at(at))
                and cell.strip("0.")
            ):
                message = f'has no weight and is skipped, but its "{column.header}" is {cell}.'
                self.findings.warn(table, at, message)
                break
        return self.findings.skip(table, at, "no weight")

    def _is_bare_total(self, at: int, summed: int, trailing: bool) -> bool:
        """Pears, with no date and the weight of the row above, is no total."""
        own = [c for c in self.labels if re.search(r"[^\W\d]", c.at(at))]
        marked = any(
            summaries.mentions_total(c.at(at)) or summaries.names_the_whole(c.at(at)) for c in own
        )
        repeated = all(c.at(at) == c.at(at - 1) for c in own)
        return not own or marked or (summed > 1 and repeated) or (summed > 2 and trailing)

    def _faults(self, at: int, column: Column, when: str, dated: bool, pounds: float) -> None:
        if np.isnan(pounds):
            self._fault(at, column, "{} is not a number.")
        elif dated:
            named = (c for c in self.labels if summaries.mentions_total(c.at(at)))
            self._fault(at, next(named, column), _DATED_TOTAL)
        elif not when:
            self._fault(at, column, f"{{}} is {_UNDATED}")
        if when and not dated:
            fault = "is not a date. Write it like 2024-03-28."
            if any(read_date(when).values()):
                fault = "is not in the order of the file's other dates. Write it like 2024-03-28."
            elif any(read_day(when).values()) or (self.table.form.by_month and read_month(when)):
                fault = NO_YEAR_CURE.format("" if self.table.form.by_month else "-28")
            self._fault(at, "date", f"{{}} {fault}")

    def skip(self, at: int, why: str, pounds: float = np.nan) -> None:
        self.total.mark(at)
        self.findings.skip(self.table, at, why, pounds)

    def _fault(self, at: int, column: str | Column, message: str) -> None:
        self.findings.problems.append(self.table.problem(at, column, message))


def _is_remark(when: str, weight: str) -> bool:
    """Words under the table, where a separator or a second cell put some in the weight column."""
    if is_number(weight):
        return bool(re.match("page|printed|generated|exported", when, re.IGNORECASE))
    if is_error(when) or is_error(weight):
        return False
    return not re.search(r"\d", when + weight) or summaries.is_note(when) or len(weight.split()) > 2
