"""A table's rows as receipts."""

import re

import numpy as np
import pandas as pd

from foodbank.errors import Problem
from foodbank.intake.conventions import Conventions
from foodbank.intake.kind_columns import KindColumns
from foodbank.intake.layout import ledgers, summaries
from foodbank.intake.layout.findings import NO_RESULT, SPLIT_ROW, Findings
from foodbank.intake.layout.locate import Table
from foodbank.intake.values.dates import read_date
from foodbank.intake.values.numbers import read_number
from foodbank.words import amount

_UNDATED = "a weight with no date. Give the row its date, or label it Total if it is one."
_DATED_TOTAL = "{} is not the sum of the rows above. Delete the row, or give the donor's full name."


def receipts(table: Table, conventions: Conventions, findings: Findings) -> pd.DataFrame:
    kept = ledgers.filter_rows(table, conventions.options, findings)
    dates, pounds = conventions.dates(table["date"]), conventions.numbers(table, "pounds")
    dated, weighed = ~np.isnat(dates), ~np.isnan(pounds)
    labelled = np.zeros(len(table), bool)
    for column in [*table.others(), *(table[n] for n in ("donor", "category") if n in table)]:
        labelled |= column.map(_is_total, bool)
    sound = kept & dated & weighed & ~labelled
    sound[table.split_rows] = False
    rest = _Rest(table, findings, summaries.RunningTotal(np.where(sound, pounds, np.nan)))
    last = int(np.flatnonzero(sound).max(initial=-1))
    for at in np.flatnonzero(kept & ~sound).tolist():
        if not table.is_blank(at):
            rest.account_for(at, bool(dated[at]), float(pounds[at]), trailing=at > last >= 0)
    if last >= 0 and rest.total.rows_summed(last, pounds[last]) >= 3 and pounds[last]:
        findings.warn(table, last, "equals the sum of the rows above. If it is a total, delete it.")
    _require_no_receipts_above(table, findings)
    ledgers.require_no_shipments(table, pounds, sound, conventions.options)
    texts = {name: table.texts(name)[sound] for name in ("donor", "category", "receipt_id")}
    by_kind = KindColumns(table, conventions, findings, sound).of_receipts()
    texts |= {name: values[sound] for name, values in by_kind.items()}
    return pd.DataFrame(
        {
            "row_number": np.flatnonzero(sound) + table.row_number(0),
            "date": dates[sound].astype("datetime64[s]"),
            "pounds": pounds[sound],
            **{name: pd.Series(values, dtype=object) for name, values in texts.items()},
        }
    )


def _is_total(cell: str | float) -> bool:
    label = str(cell).lower()
    return "total" in label and summaries.is_summary(label)


class _Rest:
    """Accounts for each row that is no plain receipt: skipped with a notice, or a fault."""

    def __init__(self, table: Table, findings: Findings, total: summaries.RunningTotal) -> None:
        self.table, self.findings, self.total = table, findings, total
        self.split_rows = set(table.split_rows)

    def account_for(self, at: int, dated: bool, pounds: float, trailing: bool) -> None:
        table = self.table
        when, weight = table["date"].at(at), table["pounds"].at(at)
        donor = table["donor"].at(at) if "donor" in table else ""
        summed = self.total.rows_summed(at, pounds)
        labels = [c.at(at) for c in table.columns.values() if c.header != table["pounds"].header]
        summary = summaries.mentions_summary(when) or (
            not when and any(summaries.is_summary(label) for label in labels)
        )
        if table.repeats_header(at):
            self._skip(at, "a repeated header")
        elif summary or (dated and summed and at not in self.split_rows):
            if summaries.mentions_total(" ".join(labels)) and not summed and not np.isnan(pounds):
                message = (
                    f"gives a total of {amount(pounds)} lb, which the rows above do not sum to."
                )
                self.findings.warn(table, at, message)
            self._skip(at, "a summary")
        elif weight in ("", "-", "–", "—"):
            if dated and table.sheet.has_errors:
                self._fault(at, "pounds", NO_RESULT)
            elif re.match(r"[\d/.-]{6,}[^,;\t|]{0,15}[,;| ].*\d", when) and not dated:
                self._fault(at, "date", "{} holds a whole row. Use the header's separator.")
            else:
                self.findings.skip(table, at, "no weight")
        elif trailing and not dated and _is_remark(when, weight):
            self.findings.skip(table, at, "a note")
        elif at in self.split_rows:
            self._fault(at, "", SPLIT_ROW)
        elif not when and summed > (donor != "" and not summaries.mentions_total(donor)):
            self._skip(at, "an unlabelled total of the rows above")
        else:
            self._faults(at, when, dated, pounds)

    def _faults(self, at: int, when: str, dated: bool, pounds: float) -> None:
        if np.isnan(pounds):
            self._fault(at, "pounds", "{} is not a number.")
        elif dated:
            self._fault(at, "donor" if "donor" in self.table else "pounds", _DATED_TOTAL)
        elif not when:
            self._fault(at, "pounds", f"{{}} is {_UNDATED}")
        if when and not dated:
            readable = any(read_date(when).values())
            fault = (
                "is not in the order of the file's other dates." if readable else "is not a date."
            )
            self._fault(at, "date", f"{{}} {fault} Write it like 2024-03-28.")

    def _skip(self, at: int, why: str) -> None:
        self.total.mark(at)
        self.findings.skip(self.table, at, why)

    def _fault(self, at: int, column: str, message: str) -> None:
        self.findings.problems.append(self.table.problem(at, column, message))


def _is_remark(when: str, weight: str) -> bool:
    """Words under the table, where a separator or a second cell put some in the weight column."""
    if _is_number(weight):
        return bool(re.match("page|printed|generated|exported", when, re.IGNORECASE))
    return not re.search(r"\d", when + weight) or summaries.is_note(when) or len(weight.split()) > 2


def _is_number(words: str) -> bool:
    return not np.isnan(read_number(words)[:2]).all()


def _require_no_receipts_above(table: Table, findings: Findings) -> None:
    date_at, pounds_at = table.positions["date"], table.positions["pounds"]
    for number, row in enumerate(table.titles, start=1):
        cells = dict(enumerate(row))
        if any(read_date(cells.get(date_at, "")).values()) and _is_number(cells.get(pounds_at, "")):
            message = "a receipt stands above the header. Move the header to the top."
            findings.problems.append(Problem(message, table.sheet.name, number))
