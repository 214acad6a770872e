"""Each county's need in a year, from the need files or else from the bundled poverty counts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import pandas as pd

from foodbank.errors import DataError
from foodbank.periods import days_in
from foodbank.planning.counties.names import County, CountyNames, folded, state_code
from foodbank.planning.terms import Terms
from foodbank.states import find_state


class Need(NamedTuple):
    """One county's need in one year. It has people, or pounds a month, or both."""

    year: int | None  # None for any year
    people: float | None
    demand_lb: float | None

    def monthly_lb(self, period: date, terms: Terms) -> float:
        """Return the month's demand, which is worked out from people as an agency's is."""
        if self.demand_lb is not None:
            return self.demand_lb
        lb_per_person = terms.lb_per_meal * terms.meals_per_day * days_in(period)
        return round((self.people or 0.0) * lb_per_person, 6)


class NeedRow(NamedTuple):
    """A row of a need file. It has a name or a FIPS code, or both."""

    county: str | None
    state: str | None
    fips: str | None
    year: int | None
    people: float | None
    demand_lb: float | None
    file_name: str
    sheet: str
    row_number: int

    @property
    def place(self) -> str:
        """The row and its file, in words."""
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        return f"inbox/need/{self.file_name}{sheet}, row {self.row_number}"


@dataclass(frozen=True, eq=False)
class NeedTable:
    """Every county whose need is known, with each year's figure."""

    names: CountyNames
    needs: dict[County, list[Need]]
    file_names: list[str]  # empty for the bundled poverty counts

    def need_in(self, county: County, year: int) -> Need:
        """Return the need of the latest year up to this one, else of any year, else the first."""
        by_year = {need.year or 0: need for need in self.needs[county]}
        return by_year[max((each for each in by_year if each <= year), default=min(by_year))]


def bundled_need(poverty: pd.DataFrame, year: int, home_state: str | None) -> NeedTable:
    """Return the table of the bundled poverty counts."""
    counties = map(County, poverty.county, poverty.state, poverty.fips)
    needs = {
        county: [Need(year, people, None)]
        for county, people in zip(counties, poverty.people.tolist(), strict=True)
    }
    cure = "Correct the name, or put a table of all your areas in inbox/need."
    return NeedTable(CountyNames(needs, home_state, "the bundled poverty counts", cure), needs, [])


def need_of_files(rows: Sequence[NeedRow], official: CountyNames) -> NeedTable:
    """Return the table of the need files' rows, or raise a DataError that names a row at fault.

    `official` has the counties of the United States. It gives a row the FIPS code or the name
    that it lacks, and so an outline.
    """
    counties: dict[object, County] = {}
    first_rows: dict[tuple[County, int | None], NeedRow] = {}
    needs: dict[County, list[Need]] = defaultdict(list)
    for row in rows:
        county = _county_of(row, official)
        county = counties.setdefault(county.fips or (county.state, folded(county.name)), county)
        need = Need(row.year, row.people, row.demand_lb)
        first = first_rows.setdefault((county, need.year), row)
        if first is row:
            needs[county].append(need)
        elif need not in needs[county]:
            raise DataError(
                f"{row.place}: {county.name} has another need in {first.place}. Correct one, "
                "or withdraw its file with `foodbank forget`."
            )
    file_names = sorted({row.file_name for row in rows})
    source = f"inbox/need/{file_names[0]}" if len(file_names) == 1 else "inbox/need"
    return NeedTable(CountyNames(needs, official.home_state, source), dict(needs), file_names)


def _county_of(row: NeedRow, official: CountyNames) -> County:
    state = state_code(row.state) if row.state else official.home_state
    if row.fips:
        known, its_state = official.candidates(row.fips), find_state(row.fips[:2])
        name = row.county or (known[0].name if known else row.fips)
        if known and official.candidates(f"{name}, {known[0].state}") != known:
            # The code says which it is, where the name alone could be a city or a county.
            name = known[0].name if folded(name) in folded(known[0].name) else name
        return County(name, its_state.code if its_state else state, row.fips)
    name = row.county or ""
    found = official.candidates(f"{name}, {state}") if state else []
    if len(found) > 1 and official.home_state in (None, state):
        raise DataError(f"{row.place}: {official.ambiguity(name, found)}")
    return found[0] if len(found) == 1 else County(name, state, None)
