"""A table's rows as agencies."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.census_periods import census_periods
from foodbank.intake.conventions import Conventions
from foodbank.intake.formats.cells import Mask
from foodbank.intake.kind_columns import KindColumns
from foodbank.intake.layout import summaries
from foodbank.intake.layout.findings import SPLIT_ROW, Findings
from foodbank.intake.layout.locate import Table

FIGURES = ("people", "demand_lb", "capacity_lb", "distributed_lb")


def agencies(table: Table, conventions: Conventions, findings: Findings) -> pd.DataFrame:
    ids, names = table.texts("agency_id"), table.texts("agency_name")
    figures = {name: conventions.numbers(table, name) for name in FIGURES}
    size = figures["people"] if not np.isnan(figures["people"]).all() else figures["demand_lb"]
    sound = _agency_rows(table, size, findings)
    for name in filter(table.__contains__, FIGURES):
        blank = table[name].blank()
        for at in np.flatnonzero(sound & np.isnan(figures[name]) & ~blank).tolist():
            findings.problems.append(table.problem(at, name, "{} is not a number."))
        if table.sheet.has_errors and (sound & blank).any():
            findings.warn(
                table,
                int((sound & blank).argmax()),
                f'has no "{table[name].header}". The workbook holds formulas with no result, '
                "such as #N/A, and they read as blank.",
            )
    texts = {
        "period": census_periods(table, conventions, sound, findings),
        "agency_id": np.where(pd.isna(ids), names, ids),
        "agency_name": np.where(pd.isna(names), ids, names),
        "county": table.texts("county"),
    }
    figures |= KindColumns(table, conventions, findings, sound).of_agencies()
    return pd.DataFrame(
        {
            "row_number": np.flatnonzero(sound) + table.row_number(0),
            **{name: pd.Series(values[sound], dtype=object) for name, values in texts.items()},
            **{name: pd.Series(v[sound], dtype=v.dtype) for name, v in figures.items()},
        }
    )


def _agency_rows(table: Table, size: NDArray[np.float64], findings: Findings) -> Mask:
    ids, names = table.texts("agency_id"), table.texts("agency_name")
    labels = [id_ or name or "" for id_, name in zip(ids, names, strict=True)]
    suspect = np.array([not x or summaries.mentions_summary(x) for x in labels], bool)
    suspect |= np.array([summaries.is_summary(x) for x in labels], bool)
    for name in filter(table.__contains__, ("period", "year")):
        suspect |= table[name].map(lambda cell: summaries.mentions_summary(str(cell)), bool)
    suspect[table.split_rows] = True
    sound: Mask = ~suspect & ~np.isnan(size)
    total = summaries.RunningTotal(np.where(sound, size, np.nan))
    last = int(np.flatnonzero(sound).max(initial=-1))
    split_rows, apart = set(table.split_rows), False
    for at in np.flatnonzero(~sound).tolist():
        label = labels[at]
        given = [table[name].at(at) for name in FIGURES if name in table and table[name].at(at)]
        numeric = any(character.isdigit() for character in "".join(given))
        if table.is_blank(at):
            apart = apart or at > last
        elif table.repeats_header(at):
            findings.skip(table, at, "a repeated header")
        elif _is_summary_row(table, at, label, total.rows_summed(at, size[at])):
            total.mark(at)
            findings.skip(table, at, "a summary")
        elif (not label and not given) or (
            at > last >= 0
            and (summaries.is_note(label) or (apart and not numeric))
            and np.isnan(size[at])
        ):
            findings.skip(table, at, "a note")
        elif at in split_rows:
            findings.problems.append(table.problem(at, "", SPLIT_ROW))
        elif not label:
            column = "agency_id" if "agency_id" in table else "agency_name"
            message = "figures with no agency. Name it, or label the row Total if it is one."
            findings.problems.append(table.problem(at, column, message))
        else:
            sound[at] = True
            total.add(at, size[at])
    return sound


def _is_summary_row(table: Table, at: int, label: str, summed: int) -> bool:
    if summaries.is_summary(label) or summaries.ends_in_total(label):
        return True
    if any(summaries.mentions_summary(table[n].at(at)) for n in ("period", "year") if n in table):
        return True
    if label:
        return summed > 1 and summaries.mentions_total(label)
    return summed > 0 or any(summaries.is_summary(c.at(at)) for c in table.columns.values())
