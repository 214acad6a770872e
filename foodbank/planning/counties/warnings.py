"""The warnings on need by county."""

import pandas as pd

from foodbank.planning.counties.area import Area
from foodbank.records import DataWarning
from foodbank.words import count, some, whole

OUTSIDE_AREA_WARNING = "outside-area"
UNUSED_NEED_WARNING = "unused-need"
NO_NEED_WARNING = "no-need"
TOPICS = (OUTSIDE_AREA_WARNING, UNUSED_NEED_WARNING, NO_NEED_WARNING)
# More than this many would bury every other warning. The page of counties lists them all.
_MOST_OUTSIDE_WARNED_OF = 10


def outside_warnings(outside: pd.DataFrame) -> list[DataWarning]:
    """Return a warning for each text that sent pounds outside the area, in its latest month.

    `outside` has the rows of `CountyMeasures.outside` of all months, each with its `period`.
    """
    outside = outside.assign(pounds=outside.shipped_lb.fillna(outside.allocated_lb))
    groups = outside.sort_values(["period", "written"]).groupby("written")
    latest = groups.tail(1).set_index("written")
    latest = latest.assign(pounds=groups.pounds.sum(), months=groups.size())
    warnings = []
    for row in latest.nlargest(_MOST_OUTSIDE_WARNED_OF, "pounds").itertuples():
        if not row.Index:
            fault = (
                f'The agency "{row.agency_name}" has no county. Give every agency one, in the '
                "census or in a column of the shipments."
            )
        elif pd.isna(row.fault):
            fault = f'"{row.Index}" names a county that counties in foodbank.toml does not list.'
        else:
            fault = row.fault
        message = (
            f"{whole(row.pounds)} lb in {count(row.months, 'month')} count as outside the service "
            f"area. {row.place}: {fault}"
        )
        warnings.append(DataWarning(row.period, OUTSIDE_AREA_WARNING, message))
    return warnings


def no_need_warnings(area: Area, totals: pd.DataFrame) -> list[DataWarning]:
    """Return a warning if any of a month's counties has agencies, and a need of 0."""
    names = totals.county[(totals.demand_lb == 0) & (totals.agencies > 0)].tolist()
    if not names:
        return []
    message = (
        f"{area.table.names.source} gives a need of 0 for {some(names)}. Such a county is left out "
        "of equity, and by county its agencies get nothing. Correct the figure if that is wrong."
    )
    return [DataWarning(None, NO_NEED_WARNING, message)]


def unused_need_warnings(area: Area, used: set[str]) -> list[DataWarning]:
    """Return a warning if a need file seems to be of the area, and has counties that nobody names.

    A file with more counties left than used is a whole state's or the nation's, and gets none.
    """
    table = area.table
    if not table.file_names or not used or len(table.needs) >= 2 * len(used):
        return []
    others = sorted(set(map(table.names.label, table.needs)) - used)
    if not others:
        return []
    if area.listed:
        why, cure = "counties in foodbank.toml does not list", "add each that you serve"
    else:
        why = "no agency or shipment names"
        cure = "list all that you serve as counties in foodbank.toml"
    message = (
        f"{table.names.source} also has {some(others, 10)}, which {why}. Only the service area is "
        f"measured, so {cure}: a county with no agency then counts as 0 lb."
    )
    return [DataWarning(None, UNUSED_NEED_WARNING, message)]
