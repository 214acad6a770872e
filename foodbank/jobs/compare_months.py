"""Set policies side by side over several finished months. Nothing is stored."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

import pandas as pd

from foodbank.errors import DataError
from foodbank.model.policy import Policy
from foodbank.planning.replay import Replay
from foodbank.report.in_force import load_in_force
from foodbank.report.years.months import (
    MonthOfAgencies,
    finished_months,
    load_agencies,
    load_past_months,
    rows_gone_out,
)
from foodbank.report.years.ways import SPREADSHEET, Way, way_of, ways_of_sharing
from foodbank.words import count
from foodbank.workspace import Workspace


def compare_months(
    workspace: Workspace, first: date | None, last: date | None, policies: Sequence[Policy]
) -> dict[str, Any]:
    """Return each policy's pounds and KPIs over the months, as --json prints them.

    Either end of the range may be left open.
    """
    with workspace.database.read() as connection:
        wanted = [
            month
            for month in finished_months(load_in_force(connection))
            if (first or date.min) <= month.period <= (last or date.max)
        ]
        months = load_agencies(connection, wanted)
        past_months = load_past_months(connection, months)
    if not past_months:
        raise DataError(
            "No month in that range has been allocated, or is over and has both shipments and a "
            "census. See `foodbank status`."
        )
    periods = [month.period for month in past_months]
    months = [each for each in months if each.month.period in periods]
    replay = Replay(past_months)
    ways = [*ways_of_sharing(replay, policies), _actual(replay, months)]
    agencies = replay.agencies[["agency_name"]].assign(**{way.name: way.pounds for way in ways})
    return {
        "periods": periods,
        "supply_lb": replay.food_lb,
        "policies": list(map(_kpis_of, ways)),
        "agencies": agencies.reset_index(names="agency_id").to_dict("records"),
        "notices": _notices(months),
    }


def _actual(replay: Replay, months: Sequence[MonthOfAgencies]) -> Way:
    """Return what went out. It may include older stock, and is then measured against itself."""
    by_agency: pd.Series = rows_gone_out(months).groupby("agency_id").listed_lb.sum()
    pounds = by_agency.reindex(replay.agencies.index, fill_value=0.0).clip(lower=0).to_numpy()
    return way_of(replay, "actual", pounds, max(replay.food_lb, pounds.sum()))


def _kpis_of(way: Way) -> dict[str, Any]:
    figures = {name: value for name, value in asdict(way).items() if name not in ("name", "pounds")}
    return {"policy": way.name, **figures}


def _notices(months: Sequence[MonthOfAgencies]) -> list[str]:
    first, last = months[0].month.period, months[-1].month.period
    notices = [
        f"{count(len(months), 'month')} from {first:%Y-%m} to {last:%Y-%m}. Each is shared out "
        "again, with all of its food at once and no reserve. Where stock is carried over, each "
        "row carries what it leaves. Equity is that of the fill rates over all the months.",
        f"{SPREADSHEET}: shares by demand, cut at each agency's limits.",
        "actual: what the shipments show, or the orders of a month that has none.",
    ]
    if unallocated := sum(each.month.run is None for each in months):
        notices.append(
            f"In {count(unallocated, 'month')} with no allocation, every row shares out the pounds "
            "that really shipped."
        )
    return notices
