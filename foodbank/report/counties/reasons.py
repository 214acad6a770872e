"""What an agency's reason says of its county, where need is by county."""

import pandas as pd
import sqlalchemy as sa

from foodbank.planning.counties.division import in_counties
from foodbank.records import Run
from foodbank.store import counties, runs
from foodbank.words import amount, percent


def load_allocations(connection: sa.Connection, run: Run) -> pd.DataFrame:
    """Return a run's allocations, with what `with_county_words` adds if it is by county."""
    table = runs.allocations(connection, run.run_id)
    if not run.service_area:
        return table
    return with_county_words(table, counties.divided_need(connection, run.run_id))


def with_county_words(table: pd.DataFrame, county_need: pd.DataFrame | None) -> pd.DataFrame:
    """Return a run's allocations with `main_county`, and a sentence for each in `about_county`.

    `county_need` is the need that the run divided. A run by agency has none, and gains no column.
    """
    if county_need is None:
        return table
    members = in_counties(table, county_need)
    members["pounds"] = members.share * table.allocated_lb.to_numpy()[members.row]
    county_lb = members.groupby("county").pounds.transform("sum")
    figures = (members.county, members.people, members.demand_lb, county_lb, members.pounds)
    sentences: list[list[str]] = [[] for _ in range(len(table))]
    for row, sentence in zip(members.row, map(_sentence, *figures), strict=True):
        sentences[row].append(sentence)
    main = members.sort_values("share", kind="stable").groupby("row").county.last()
    return table.assign(
        about_county=[" ".join(filter(None, each)) for each in sentences],
        main_county=main.reindex(range(len(table))).to_numpy(),
    )


def _sentence(county: str, people: float, need_lb: float, county_lb: float, pounds: float) -> str:
    if not need_lb:
        return f"The need of {county} is given as 0."
    if not county_lb:
        return ""
    if people > 0:
        gets = f"{amount(county_lb / people)} lb per person in need"
    else:
        gets = f"{percent(county_lb / need_lb)} of its need"
    part = "all" if pounds == county_lb else percent(pounds / county_lb) if pounds else "none"
    return f"{county} gets {gets}, and this agency gets {part} of that."
