"""Who would gain and who would lose against their usual pounds, in words and in rows."""

from typing import Any

import pandas as pd

from foodbank.planning.gains import Gains, Way
from foodbank.report.rendering import linkable
from foodbank.words import count, percent, score, whole


def as_json(gains: Gains, for_page: bool = False) -> dict[str, Any]:
    """Return the gains as `compare --json` prints them, which the page and the terminal show too.

    A county or an agency has its `pounds` and its `change_lb` under each way, by the way's name.
    Those that would lose the most with no `keep_share` come first. `for_page` makes the agency
    that the summary names linkable.
    """
    names = [way.name for way in gains.ways]
    unprotected = next(way for way in gains.ways[::-1] if not way.keep_share)

    def with_changes(table: pd.DataFrame) -> list[dict[str, Any]]:
        change_lb = table[names].sub(table.usual_share_lb, axis=0)
        order = change_lb[unprotected.name].round(6).sort_values(kind="stable").index
        parts = (table.drop(columns=names), table[names], change_lb)
        rows: list[Any] = [part.loc[order].to_dict("records") for part in parts]
        return [
            row | {"pounds": pounds, "change_lb": changes}
            for row, pounds, changes in zip(*rows, strict=True)
        ]

    has_both_needs = len({way.need_by for way in gains.ways}) > 1
    return {
        "summary": _summary(gains, unprotected, for_page),
        "usual_county_equity": gains.usual_county_equity,
        "ways": [vars(way) | {"heading": _heading(way, has_both_needs)} for way in gains.ways],
        "counties": with_changes(gains.counties),
        "agencies": with_changes(gains.agencies),
    }


def _heading(way: Way, has_both_needs: bool) -> str:
    keeping = f"keep {way.keep_share:g}"
    heading = f"By {way.need_by}, {keeping}" if has_both_needs else keeping.capitalize()
    return f"{heading} (now)" if way.is_current else heading


def _summary(gains: Gains, unprotected: Way, for_page: bool) -> list[str]:
    """Return sentences on the fair shares with no `keep_share`, and on what that setting does."""
    opening = f"With need by {unprotected.need_by} and no keep_share"
    if not unprotected.agencies_losing:
        return [f"{opening}, no agency gets less than its usual share."]
    agencies = gains.agencies[gains.agencies.usual_share_lb > 0]
    worst = (agencies[unprotected.name] / agencies.usual_share_lb).idxmin()
    hardest_hit = agencies.agency_name[worst]
    if for_page:
        hardest_hit = linkable(agencies.agency_id[worst], hardest_hit)
    said = [
        f"{opening}, {count(unprotected.agencies_gaining, 'agency gains', 'agencies gain')} "
        f"against the usual shares, and {count(unprotected.agencies_losing, 'loses', 'lose')} "
        f"{whole(unprotected.lost_lb)} lb. The hardest hit is {hardest_hit}, which keeps "
        f"{percent(unprotected.least_kept)} of its share."
    ]
    if gains.usual_county_equity is not None:
        said.append(
            f"Equity between counties goes from {score(gains.usual_county_equity)} to "
            f"{score(unprotected.county_equity)}."
        )
    said.append(
        "keep_share holds each agency at that part of its usual share, as far as its need and its "
        "capacity allow."
    )
    if gains.why_not_by_county:
        said.append(f"Need by county could not be tried: {_first_fault(gains.why_not_by_county)}")
    return said


def _first_fault(error: str) -> str:
    """Return the first row that an error names, since its opening speaks of an allocation."""
    opening, *faults = error.splitlines()
    return faults[0] if faults else opening.partition("by county. ")[2] or opening
