"""Which tables of a need file list counties. A download may have states and districts too."""

import re

from foodbank.intake.formats.cells import UnreadableError, text
from foodbank.intake.headings import squash
from foodbank.intake.infer.drafts import Draft
from foodbank.intake.infer.header_row import Top
from foodbank.intake.rows.counties import areas_of
from foodbank.intake.table import Table
from foodbank.intake.values.numbers import is_number
from foodbank.states import find_state

_FROM_THE_CENSUS_BUREAU = (
    "At data.census.gov, open table S1701, choose your counties under Geos, download the ZIP and "
    "not the CSV or Excel view, and take the file that ends in -Data.csv."
)
DOWNLOADS = (
    f"{_FROM_THE_CENSUS_BUREAU} These will do too: the Census Bureau's SAIPE workbook of states "
    "and counties, the USDA Economic Research Service's county poverty table, and Feeding "
    "America's Map the Meal Gap with its County sheet."
)
_A_COUNTY = re.compile(r"\w.* (county|parish|borough)\b(,|!!|$)", re.IGNORECASE)
_PART_OF_A_CENSUS_HEADER = "!!"  # as in "Banks County, Georgia!!Below poverty level!!Estimate"


def refuse_counties_as_columns(tops: list[Top]) -> None:
    """Refuse a file with no table of need if one of its rows has a county in each cell."""
    for top in tops:
        for number, row in enumerate(top.rows, start=1):
            names = [cell for cell in row[1:] if _A_COUNTY.match(cell)]
            if len(set(names)) > 1 or any(_PART_OF_A_CENSUS_HEADER in name for name in names):
                raise UnreadableError(
                    "its counties are columns, and each must be a row, with the headers county "
                    f"and people. {_FROM_THE_CENSUS_BUREAU}",
                    top.sheet.name,
                    number,
                )


def only_tables_of_counties(drafts: list[Draft]) -> tuple[list[Draft], dict[str, str]]:
    """Return the drafts that list counties, and why each other is left. Refuse if none does."""
    read = [draft for draft in drafts if _lists_counties(draft.table)]
    if read:
        left = [draft.table.sheet.name for draft in drafts if draft not in read]
        return read, dict.fromkeys(left, "it lists no counties")
    longest = max((draft.table for draft in drafts), key=len)
    if _rows_with_figures(longest):
        raise longest.refusal(f"the table has no county in it. {DOWNLOADS}")
    return drafts, {}  # It is empty, or each of its rows gets its own fault.


def _rows_with_figures(table: Table) -> list[int]:
    columns = table.figures().values()
    return [at for at in range(len(table)) if any(is_number(text(c.at(at))) for c in columns)]


def _lists_counties(table: Table) -> bool:
    """Say whether the rows with figures have counties among them, and not only by chance."""
    every = areas_of(table)
    areas = [every[at] for at in _rows_with_figures(table)]
    levels = [area.level for area in areas]
    if any(levels):
        # Codes of districts are like those of counties, but most do not fit the row's state.
        is_of_districts = "county" in table and "district" in squash(table["county"].header)
        counties = levels.count("county") + levels.count(None)
        if is_of_districts:
            return counties > levels.count("unknown")
        return counties + levels.count("unknown") > 0
    is_called_so = "county" in table and "county" in squash(table["county"].header)
    states = [area for area in areas if find_state(area.name)]
    return bool(areas) and (is_called_so or 2 * len(states) <= len(areas))
