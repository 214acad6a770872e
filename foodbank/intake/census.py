"""A table's rows as agencies."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.errors import Problem
from foodbank.intake.conventions import Conventions
from foodbank.intake.formats.cells import NEVER_CALCULATED, Figures, Mask, is_error, text
from foodbank.intake.kind_columns import KindColumns
from foodbank.intake.layout import summaries, totals
from foodbank.intake.layout.findings import SPLIT_ROW, Findings
from foodbank.intake.layout.ledgers import Sifting
from foodbank.intake.layout.rivals import is_mapped
from foodbank.intake.layout.table import Table
from foodbank.intake.options import toml
from foodbank.intake.row_dates import census_periods
from foodbank.intake.values.numbers import read_number
from foodbank.intake.values.units import unit_alone
from foodbank.intake.weights import Weights, is_dash

FIGURES = ("people", "demand_lb", "capacity_lb", "distributed_lb")


def agencies(table: Table, conventions: Conventions, findings: Findings) -> pd.DataFrame:
    ids, names = table.texts("agency_id"), table.texts("agency_name")
    figures = _figures(table, conventions)
    size = figures["people"] if not np.isnan(figures["people"]).all() else figures["demand_lb"]
    sound, faults = _agency_rows(table, size, findings)
    kept = Sifting(table, "census", conventions.options, findings, sound, size).kept()
    findings.problems += [problem for at, problem in faults.items() if kept[at]]
    listed, sound = sound, sound & kept
    periods = census_periods(table, conventions, sound, findings)
    sound = sound & ~_totals(table, conventions, figures, periods, (sound, listed), findings)
    _require_readable(table, figures, sound, findings)
    texts = {
        "period": periods,
        "agency_id": np.where(pd.isna(ids), names, ids),
        "agency_name": np.where(pd.isna(names), ids, names),
        "county": table.texts("county"),
    }
    figures |= KindColumns(table, conventions, findings, sound).of_agencies()
    return pd.DataFrame(
        {
            "row_number": table.row_numbers[sound],
            **{name: pd.Series(values[sound], dtype=object) for name, values in texts.items()},
            **{name: pd.Series(v[sound], dtype=v.dtype) for name, v in figures.items()},
        }
    )


def _figures(table: Table, conventions: Conventions) -> dict[str, Figures]:
    weights = Weights(table, conventions)
    figures = {name: np.full(len(table), np.nan) for name in FIGURES}
    for name in filter(table.__contains__, FIGURES):
        read = weights.count if name == "people" else weights.pounds
        figures[name] = read(table.positions[name])
    if table.parts:
        by_part = np.column_stack([weights.count(at) for at in table.parts])
        by_part[by_part < 0] = np.nan
        figures["people"] = weights.sum_of(table.parts, by_part)
    return figures


def _require_readable(
    table: Table, figures: dict[str, Figures], sound: Mask, findings: Findings
) -> None:
    for name in filter(table.__contains__, FIGURES):
        summed = name == "people" and table.parts
        for column in [table.columns[at] for at in table.parts] if summed else [table[name]]:
            unread = sound & np.isnan(figures[name]) & ~column.blank()
            if summed:
                unread &= column.map(lambda c: not (is_dash(c) or _is_count(text(c))), bool)
            for at in np.flatnonzero(unread).tolist():
                cell, optional = column.at(at), name in ("capacity_lb", "distributed_lb")
                if (
                    optional
                    and is_error(cell)
                    and cell != NEVER_CALCULATED
                    and not table.sheet.separator
                ):
                    findings.warn(
                        table, at, f'has {cell} for "{column.header}", which reads as blank.'
                    )
                else:
                    fault = "is not a number of people." if summed else "is not a number."
                    findings.problems.append(table.problem(at, column, f"{{}} {fault}"))
    for name in filter(table.__contains__, ("agency_id", "agency_name", "county")):
        wrong = is_error if name == "agency_id" else NEVER_CALCULATED.__eq__
        for at in np.flatnonzero(sound & table[name].map(lambda c: wrong(text(c)), bool)).tolist():  # noqa: B023
            findings.problems.append(table.problem(at, name, ""))


def _is_count(words: str) -> bool:
    number = read_number(words)
    return not number.unit and (number.point >= 0 or number.comma >= 0)


def _totals(
    table: Table,
    conventions: Conventions,
    figures: dict[str, Figures],
    periods: NDArray[np.object_],
    lists: tuple[Mask, Mask],
    findings: Findings,
) -> Mask:
    """Rows that sum a month's other rows, under a name that does not say Total."""
    found = np.zeros(len(table), bool)
    sound, listed = lists
    name = "people" if not np.isnan(figures["people"][sound]).all() else "demand_lb"
    label = table["agency_name" if "agency_name" in table else "agency_id"]
    hinted = label.map(lambda cell: summaries.names_the_whole(text(cell)), bool)
    if "agency_id" in table and (bare := table["agency_id"].blank())[sound].sum() < sound.sum() / 2:
        hinted |= bare
    months = pd.Series(np.arange(len(table))[sound]).groupby(periods[sound], dropna=False)
    for _, month in months:
        rows = month.to_numpy()
        size = figures[name][rows]
        sums = totals.hinted_totals(size, hinted[rows])
        if not sums and len(months) == 1:  # It may count the agencies that were left out.
            rows, size = np.flatnonzero(listed), figures[name][listed]
            sums = totals.hinted_totals(size, hinted[rows])
        if max(sums.values(), default=0) > 1:
            found[rows[list(sums)]] = True
            continue
        places, telling = totals.subtotals(size), True
        if not places and (grand := totals.grand_total(size)):
            others = [v[rows] for v in figures.values() if not np.isnan(v[rows]).any()]
            if all(summaries.is_close(v.sum() - v[grand[0]], v[grand[0]]) for v in others):
                places, telling = [grand[0]], grand[2] and grand[0] in (0, len(rows) - 1)
        for at in (at for at in rows[places].tolist() if sound[at]):
            said = "equals the sum of other rows. If it is a total, delete it or label it Total."
            if telling and not (is_mapped(table, name, conventions.options) or table.parts):
                cure = f"under [columns], {name} = {toml(table[name].header)}"
                said = f"{{}} {said} If not, say so in foodbank.toml: {cure}."
                findings.problems.append(table.problem(at, label, said))
            else:
                findings.warn(table, at, f'("{label.at(at)}") {said}')
    for at in np.flatnonzero(found & sound).tolist():
        findings.skip(table, at, "a total of the rows beside it", figures[name][at])
    return found


def _agency_rows(
    table: Table, size: Figures, findings: Findings
) -> tuple[Mask, dict[int, Problem]]:
    ids, names = table.texts("agency_id"), table.texts("agency_name")
    labels = [_label(id_ or "", name or "") for id_, name in zip(ids, names, strict=True)]
    suspect = np.array([not x or summaries.mentions_summary(x) for x in labels], bool)
    suspect |= np.array([summaries.is_summary(x) for x in labels], bool)
    for name in filter(table.__contains__, ("period", "year")):
        suspect |= table[name].map(lambda cell: summaries.mentions_summary(str(cell)), bool)
    suspect[table.split_rows] = True
    sound: Mask = ~suspect & ~np.isnan(size)
    total = summaries.RunningTotal(np.where(sound, size, np.nan))
    last = int(np.flatnonzero(sound).max(initial=-1))
    split_rows, apart, filled = set(table.split_rows), False, table.filled(~sound)
    faults, columns = {}, table.figures().values()
    for at in np.flatnonzero(~sound).tolist():
        label = labels[at]
        given = [cell for column in columns if (cell := column.at(at))]
        numeric = any(character.isdigit() for character in "".join(given))
        broken = [table[n] for n in table.positions if is_error(table[n].at(at))]
        if not filled[at]:
            apart = apart or at > last
        elif table.repeats_header(at):
            findings.skip(table, at, "a repeated header")
        elif _is_summary_row(table, at, label, total.rows_summed(at, size[at])) and not (
            at < last and _is_no_statistic(label, size[at], size[: at + 1][sound[: at + 1]])
        ):
            total.mark(at)
            findings.skip(table, at, "a summary", size[at])
        elif broken and not label:
            faults[at] = table.problem(at, broken[0], "")
        elif (not label and all(map(unit_alone, given))) or (
            at > last >= 0
            and (summaries.is_note(label) or (apart and not numeric and not broken))
            and np.isnan(size[at])
        ):
            findings.skip(table, at, "a note")
        elif at in split_rows:
            faults[at] = table.problem(at, "", SPLIT_ROW)
        elif not label:
            column = "agency_id" if "agency_id" in table else "agency_name"
            message = "figures with no agency. Name it, or label the row Total if it is one."
            faults[at] = table.problem(at, column, message)
        else:
            sound[at] = True
            total.add(at, size[at])
    return sound, faults


def _label(id_: str, name: str) -> str:
    """SUM with the name Summit Pantry is an agency. Total with the name 12 agencies is none."""
    coded = summaries.is_summary(id_) and "total" not in id_.casefold() and name[:1].isalpha()
    return name if coded or not id_ else id_


def _is_no_statistic(label: str, value: float, above: Figures) -> bool:
    """Among the agencies, MAX is one of them unless it is what it says of some rows above."""
    if label.casefold() not in ("min", "max", "sum", "count") or np.isnan(value):
        return False
    upward = above[::-1]
    ways = {"min": np.minimum, "max": np.maximum, "sum": np.add}
    way = ways.get(label.casefold())
    possible = way.accumulate(upward) if way else np.arange(1, len(above) + 1)
    return not np.isclose(possible, value).any()


def _is_summary_row(table: Table, at: int, label: str, summed: int) -> bool:
    if summaries.is_summary(label) or summaries.ends_in_total(label):
        return True
    if any(summaries.mentions_summary(table[n].at(at)) for n in ("period", "year") if n in table):
        return True
    if label:
        return summed > 1 and summaries.mentions_total(label)
    return summed > 0 or any(summaries.is_summary(c.at(at)) for c in table.columns.values())
