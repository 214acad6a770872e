"""The rows of a census: one for each agency and month."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.columns import CENSUS_FIGURES
from foodbank.errors import Problem
from foodbank.intake import schemas
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import NEVER_CALCULATED, Column, Figures, Mask, is_error, text
from foodbank.intake.rows import weights
from foodbank.intake.rows.agency_limits import read_figure, read_limit, read_programs
from foodbank.intake.rows.agency_rows import find_agency_rows, skip_unlabelled_totals
from foodbank.intake.rows.dates import census_periods, row_days, why_no_month
from foodbank.intake.rows.optional_columns import read_texts
from foodbank.intake.rows.row_filter import Candidates, kept_rows
from foodbank.intake.rows.weighed import id_and_name
from foodbank.intake.schemas import UNREADABLE
from foodbank.intake.table import Table
from foodbank.intake.values.numbers import is_number, read_number

_SIZES = ("people", "demand_lb")  # Any other figure may be unknown.


def candidates(table: Table) -> Candidates:
    """Return the rows that are agencies, with their people or else their demand."""
    unheard = Findings()
    sizes = _sizes(_figures(table, unheard))
    return Candidates(find_agency_rows(table, sizes, unheard)[0], sizes)


def read_rows(table: Table, findings: Findings) -> pd.DataFrame:
    """Return the agencies that count, with any value that the schema must refuse."""
    figures = _figures(table, findings)
    sizes = _sizes(figures)
    listed, faults = find_agency_rows(table, sizes, findings)
    kept = kept_rows(table, Candidates(listed, sizes), findings)
    findings.problems += [problem for at, problem in faults.items() if kept[at]]
    _judge_a_list_without_sizes(table, listed & kept, findings)
    periods = np.full(len(table), None)
    if table.layout.form != "months":
        periods = census_periods(table, listed & kept, findings)
    rows = listed & kept & ~skip_unlabelled_totals(table, figures, periods, listed, kept, findings)
    _require_sound_names(table, rows, findings)
    values: dict[str, NDArray[Any]] = {
        "period": periods,
        **id_and_name(table.texts("agency_id"), table.texts("agency_name")),
        "county": table.texts("county"),
        **{name: _marked(table, name, figures[name], rows, findings) for name in CENSUS_FIGURES},
    }
    for spec in table.file_type.columns:
        if spec.holds == "limit":
            values[spec.name] = read_limit(table, spec, rows, findings)
        elif spec.holds == "programs":
            values[spec.name] = read_programs(table, rows, findings)
        elif spec.is_optional and spec.is_number:
            values[spec.name] = read_figure(table, spec)
        elif spec.is_optional:
            values[spec.name] = read_texts(table, spec, np.arange(len(table)))
    columns = {name: pd.Series(each[rows], dtype=each.dtype) for name, each in values.items()}
    frame = pd.DataFrame({"row_number": table.grid.row_numbers[rows], **columns})
    return (
        _one_for_each_month(table, frame, rows, findings)
        if table.layout.form == "months"
        else frame
    )


def _judge_a_list_without_sizes(table: Table, rows: Mask, findings: Findings) -> None:
    """Refuse a census of agencies and counties alone, unless need goes by county."""
    sizes = [*table.parts, *(table.positions[name] for name in _SIZES if name in table)]
    has_sizes = table.filled(rows, [table.columns[at] for at in sizes]).any()
    if has_sizes or not rows.any() or "county" not in table:
        return
    if table.options.need_by != "county":
        raise table.refusal(
            f"no agency has people or a demand. Enter them. {schemas.BY_COUNTY_INSTEAD}"
        )
    findings.notices.append(
        "It gives no people, so each county's need is divided by its agencies' usual pounds."
    )


def _figures(table: Table, findings: Findings) -> dict[str, Figures]:
    figures = {name: np.full(len(table), np.nan) for name in CENSUS_FIGURES}
    for name in CENSUS_FIGURES:
        if name in table and table.file_type.by_name[name].holds == "weight":
            figures[name] = weights.pounds_in(table, table.positions[name], findings)
    if table.parts:
        figures["people"] = weights.sum_of_parts(table, _people_by_part(table))
    elif "people" in table:
        figures["people"] = weights.counts_in(table, table.positions["people"])
    return figures


def _people_by_part(table: Table) -> Figures:
    by_part = np.column_stack([weights.counts_in(table, at) for at in table.parts])
    return np.where(by_part < 0, np.nan, by_part)


def _sizes(figures: dict[str, Figures]) -> Figures:
    return figures["demand_lb"] if np.isnan(figures["people"]).all() else figures["people"]


def _marked(table: Table, name: str, values: Figures, rows: Mask, findings: Findings) -> Figures:
    """Return the figures with UNREADABLE where a cell holds something that is no number."""
    if name == "people" and table.parts:
        by_part = [table.columns[at].map(_is_no_count, bool) for at in table.parts]
        return np.where(np.any(by_part, axis=0), UNREADABLE, values)
    if name not in table:
        return values
    column = table[name]
    unreadable = rows & np.isnan(values) & ~column.blank()
    if name not in _SIZES and not table.sheet.separator:
        for at in np.flatnonzero(unreadable).tolist():
            if is_error(cell := column.at(at)) and cell != NEVER_CALCULATED:
                findings.warn(table, at, f'has {cell} for "{column.header}", which reads as blank.')
                unreadable[at] = False
    return np.where(unreadable, UNREADABLE, values)


def _is_no_count(cell: str | float) -> bool:
    number = read_number(text(cell))
    is_count = not number.unit and (number.point >= 0 or number.comma >= 0)
    return not (is_count or weights.is_dash(cell))


def _one_for_each_month(
    table: Table, agencies: pd.DataFrame, rows: Mask, findings: Findings
) -> pd.DataFrame:
    """Return a row for each agency and each month's column in which it has a figure."""
    months = row_days(table, findings).astype("datetime64[M]").astype("datetime64[D]")
    if len(set(months.tolist())) < len(months):
        raise table.refusal("two columns fall in one month. Give one column for each month.")
    people = _people_by_part(table)[rows]
    people[agencies.people.to_numpy() == UNREADABLE, 0] = UNREADABLE
    agency, month = np.nonzero(~np.isnan(people))
    frame = agencies.iloc[agency].reset_index(drop=True)
    periods = pd.Series(months[month].astype(object), dtype=object)
    return frame.assign(period=periods, people=people[agency, month])


def _require_sound_names(table: Table, rows: Mask, findings: Findings) -> None:
    """Refuse an id that is an error, and any name that is a formula with no result."""
    for name in filter(table.__contains__, ("agency_id", "agency_name", "county")):
        is_wrong = is_error if name == "agency_id" else NEVER_CALCULATED.__eq__
        wrong = np.array([is_wrong(text(cell)) for cell in table[name].values], bool)
        for at in np.flatnonzero(rows & wrong[table[name].codes]).tolist():
            findings.problems.append(table.problem(at, name, ""))


def word_fault(table: Table, position: int, name: str, message: str) -> Problem | None:
    """Return a failure of the schema in the file's own terms."""
    if message == schemas.NO_COUNTY:
        return table.problem(position, "county", f"{{}} {message}")
    name = name or ("people" if "people" in table else "demand_lb")
    column = _column_at_fault(table, position, name)
    cell = column.at(position) if column else ""
    if message == schemas.NOT_A_CALENDAR:
        return table.problem(position, name, schemas.calendar_fault(name, cell))
    if message == schemas.NOT_A_MONTH:
        message = why_no_month(cell) or message
    elif message == schemas.NOT_A_NUMBER and name == "people" and table.parts:
        message = "is not a number of people."
    elif message == schemas.NOT_A_LIMIT and is_number(cell):
        message += " If it is a number, set decimal_mark."
    return table.problem(position, column or name, f"{{}} {message}")


def _column_at_fault(table: Table, position: int, name: str) -> Column | None:
    places = table.parts if name == "people" else table.optional_positions.get(name, [])
    columns = [table.columns[at] for at in places]
    wrong = [column for column in columns if _is_no_count(column.at(position))]
    return next(iter(wrong + columns), table.get(name))
