"""The rows of a need file: one for each county and year."""

from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from foodbank.columns import PEOPLE_IN_NEED
from foodbank.errors import Problem
from foodbank.intake import schemas
from foodbank.intake.findings import SPLIT_ROW, Findings
from foodbank.intake.formats.cells import Figures, Mask, is_error, text
from foodbank.intake.headings import squash
from foodbank.intake.rows import summaries, weights
from foodbank.intake.rows.row_filter import Candidates, kept_rows
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import is_close
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.months import years_named
from foodbank.intake.values.places import Level, apart_from_state, place_of, state_in
from foodbank.intake.values.storage import says_nothing
from foodbank.reconcile.need import disagreeing_counties
from foodbank.states import find_state

_SIZES = ("people", "demand_lb")
_NO_ESTIMATE = (".", "(X)", "N")  # how the Census Bureau marks a figure that it does not give
_THE_NATION = ("unitedstates", "unitedstatesofamerica", "us", "usa")
_FEWEST_PARTS = 2  # of a total. A row that equals the only other one is no sum.
# A table with more states than this is a publisher's, with far counties that never have a figure.
_MOST_STATES_SERVED = 10
_WITHOUT_ESTIMATE = "a county with no estimate"
_NO_CODE = (
    "{} is not the FIPS code of a county in the row's state. Write all five digits, as in 13011."
)
_NO_YEAR = "{} is not a year. Write it like 2023."
_NO_COUNTY = "figures with no county. Name it, or label the row Total if it is one."


@dataclass(frozen=True)
class Area:
    """What one row says of its area."""

    level: Level | None  # None if it has no code, and so is known by its name alone
    fips: str | None
    name: str
    state: str | None  # a postal code, or another country's region as it is written


def areas_of(table: Table) -> list[Area]:
    """Return the area of each row of the table."""
    # Beside the state's own code, or under County FIPS, 11 is a county and not a state.
    is_within_state = "fips" in table and (
        "state_fips" in table or "county" in squash(table["fips"].header)
    )
    areas = []
    cells = (table.texts(name) for name in ("fips", "county", "state", "state_fips"))
    for code, written, region, state_fips in zip(*cells, strict=True):
        name, state_in_name = apart_from_state(written or "")
        state = state_in(state_fips or region or "") or state_in_name
        level, fips = place_of(code, state, is_within_state) if code else (None, None)
        if fips:
            state = find_state(fips[:2])
        areas.append(Area(level, fips, name, state.code if state else region))
    return areas


def candidates(table: Table) -> Candidates:
    """Return the rows that are counties, with their people or else their demand."""
    unheard = Findings()
    sizes = _sizes(_figures(table, unheard))
    return Candidates(_county_rows(table, areas_of(table), sizes, unheard)[0], sizes)


def read_rows(table: Table, findings: Findings) -> pd.DataFrame:
    """Return the counties that count, with any value that the schema must refuse."""
    areas, figures = areas_of(table), _figures(table, findings)
    sizes = _sizes(figures)
    listed, faults = _county_rows(table, areas, sizes, findings)
    kept = kept_rows(table, Candidates(listed, sizes), findings)
    findings.problems += [problem for at, problem in faults.items() if kept[at]]
    _warn_of_counties_without_estimate(table, areas, kept, findings)
    rows = np.flatnonzero(listed & kept)
    counties = [areas[at] for at in rows]
    for name in filter(table.__contains__, _SIZES):
        is_given = ~table[name].map(lambda cell: _is_no_estimate(text(cell)), bool)
        figures[name][is_given & np.isnan(figures[name])] = schemas.UNREADABLE
    return pd.DataFrame(
        {
            "row_number": table.grid.row_numbers[rows],
            "fips": pd.Series([area.fips for area in counties], dtype=object),
            "county": pd.Series([area.name or None for area in counties], dtype=object),
            "state": pd.Series([area.state for area in counties], dtype=object),
            "year": pd.Series(_years(table, rows.tolist(), findings), dtype=object),
            **{name: figures[name][rows] for name in _SIZES},
        }
    )


def _warn_of_counties_without_estimate(
    table: Table, areas: list[Area], kept: Mask, findings: Findings
) -> None:
    skipped = findings.left_out.get((table.sheet.name, _WITHOUT_ESTIMATE), [])
    places = [at for at in (table.position(number) for number, _ in skipped) if kept[at]]
    if places and len({area.state for area in areas}) <= _MOST_STATES_SERVED:
        county = areas[places[0]].name or areas[places[0]].fips
        fault = f"gives no need for {county}, and is left out."
        findings.warn_of_rows(table, places, fault, "Enter the figure, or delete the row.")


def _figures(table: Table, findings: Findings) -> dict[str, Figures]:
    figures = {name: np.full(len(table), np.nan) for name in _SIZES}
    if table.parts:
        by_part = np.column_stack([weights.counts_in(table, at) for at in table.parts])
        figures["people"] = weights.sum_of_parts(table, by_part)
    elif "people" in table:
        figures["people"] = weights.counts_in(table, table.positions["people"]).copy()
    if "demand_lb" in table:
        figures["demand_lb"] = weights.pounds_in(table, table.positions["demand_lb"], findings)
    return figures


def _sizes(figures: dict[str, Figures]) -> Figures:
    return np.where(np.isnan(figures["people"]), figures["demand_lb"], figures["people"])


def _is_no_estimate(cell: str) -> bool:
    return says_nothing(cell) or cell in _NO_ESTIMATE


def _county_rows(
    table: Table, areas: list[Area], sizes: Figures, findings: Findings
) -> tuple[Mask, dict[int, Problem]]:
    """Return the rows that are counties, and the faults of rows that are nothing else either."""
    counties, faults = np.zeros(len(table), bool), {}
    considered = table.filled(_rows_that_count_people(table, findings))
    last_figure = int(np.flatnonzero(~np.isnan(sizes)).max(initial=-1))
    sums = _unlabelled_totals(table, areas, sizes)
    for at in np.flatnonzero(considered).tolist():
        area = areas[at]
        if why := _why_skipped(table, at, area, at in sums, is_below_all=at > last_figure):
            findings.skip(table, at, why, sizes[at])
        elif fault := _fault(table, at, area):
            faults[at] = fault
        else:
            counties[at] = True
    return counties, faults


def _rows_that_count_people(table: Table, findings: Findings) -> Mask:
    """Return all rows, or those of the one measure where a table has a row for each measure."""
    if "measure" not in table:
        return np.ones(len(table), bool)
    wanted: Mask = table["measure"].map(
        lambda cell: PEOPLE_IN_NEED.is_spelled(squash(text(cell))), bool
    )
    no_sizes = np.full(len(table), np.nan)
    findings.leave_out(table, table.filled(~wanted), "another measure than people", no_sizes)
    return wanted


def _unlabelled_totals(table: Table, areas: list[Area], sizes: Figures) -> set[int]:
    """Return the rows with no code that are named like a state or a whole, and sum the others.

    The name alone does not tell, since Utah and Washington are counties too.
    """
    rows = pd.DataFrame(
        {"size": sizes, "year": table.texts("year"), "state": [area.state for area in areas]}
    ).loc[[area.level is None and not _is_summary(area.name) for area in areas]]
    found = set()
    for keys in (["year"], ["year", "state"]):
        alike = rows.groupby(keys, dropna=False)["size"]
        others = (alike.transform("sum") - rows["size"])[alike.transform("count") > _FEWEST_PARTS]
        for at, total in others.items():
            is_hinted = find_state(areas[at].name) or summaries.names_the_whole(areas[at].name)
            if is_hinted and is_close(total, sizes[at]):
                found.add(at)
    return found


def _is_summary(name: str) -> bool:
    is_total = summaries.is_summary(name) or summaries.ends_in_total(name)
    return is_total or squash(name) in _THE_NATION


def _why_skipped(table: Table, at: int, area: Area, is_total: bool, is_below_all: bool) -> str:
    """Return what the row is, if it is plainly no county with a figure."""
    has_figure = not all(_is_no_estimate(column.at(at)) for column in table.figures().values())
    if table.repeats_header(at):
        return "a repeated header"
    if area.level == "whole":
        return "a state or the nation"
    if area.level == "other area":
        return "an area that is no county"
    if area.level == "county":
        return "" if has_figure else _WITHOUT_ESTIMATE
    labels = [table[name].at(at) for name in ("fips", "county", "state") if name in table]
    label = area.name or next(filter(None, labels), "")
    if is_total or _is_summary(label):
        return "a summary"
    is_note = not label or (is_below_all and (summaries.is_note(label) or not area.name))
    return "a note" if is_note and not has_figure else ""


def _fault(table: Table, at: int, area: Area) -> Problem | None:
    if at in table.grid.split_rows:
        return table.problem(at, "", SPLIT_ROW)
    if area.level == "unknown":
        return table.problem(at, "fips", _NO_CODE)
    if area.fips is None and (not area.name or is_error(area.name)):
        return table.problem(at, "county" if "county" in table else "fips", _NO_COUNTY)
    return None


def _years(table: Table, rows: list[int], findings: Findings) -> list[int | None]:
    """Return these rows' years. A span such as 2019-2023 counts as its last, as the ACS does."""
    name = "year" if "year" in table else "measure"
    cells, usual = table.texts(name), _year_of_the_table(table)
    years = [max(years_named(cells[at] or ""), default=None) for at in rows]
    for at, year in zip(rows, years, strict=True):
        if name == "year" and year is None and (cells[at] or any(years)):
            findings.problems.append(table.problem(at, name, _NO_YEAR))
    if rows and not any(years):
        findings.notices.append(
            f"Its figures count as those of {usual}."
            if usual
            else "No year in its columns or name: its figures hold for any year."
        )
    return [year or usual for year in years]


def _year_of_the_table(table: Table) -> int | None:
    """Return the one year in the figures' header, the title, the sheet's name or the file's."""
    titles = [cell for row in table.grid.titles for cell in row if cell and not is_date(cell)]
    places = [
        " ".join(column.header for column in table.figures().values()),
        # A year further on in a title may be that of the release or of the printing.
        " ".join(title.split()[0] for title in titles),
        table.sheet.name,
        PurePosixPath(table.options.file_name).stem,
    ]
    return next((years.pop() for years in map(years_named, places) if len(years) == 1), None)


def word_fault(table: Table, position: int, name: str, message: str) -> Problem | None:
    """Return a failure of the schema in the file's own terms."""
    name = name or ("people" if "people" in table else "demand_lb")
    return table.problem(position, name, f"{{}} {message}")


def each_county_once(rows: pd.DataFrame, findings: Findings) -> tuple[pd.DataFrame, list[Problem]]:
    """Return one row for each county and year, and the faults that no skipped row can cure."""
    faults = [
        Problem(
            f"{second.county or second.fips} is also in row {first.row_number}, for the same year, "
            "with another need. Keep one row. If they are two counties, give each its state.",
            second.sheet,
            second.row_number,
        )
        for first, second in disagreeing_counties(rows, None)
    ]
    once = rows.drop_duplicates(["fips", "county", "state", "year"])
    if repeats := len(rows) - len(once):
        findings.notices.append(f"Repeated county rows that agree count once: {repeats:,}.")
    return once, faults
