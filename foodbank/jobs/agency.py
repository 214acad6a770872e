"""Answer "what did this agency get, and why", and write its page."""

from dataclasses import asdict
from datetime import date
from difflib import get_close_matches
from typing import Any

import pandas as pd

from foodbank.errors import DataError, SettingsError
from foodbank.reconcile.identity import normalised
from foodbank.report.agencies.addresses import file_names
from foodbank.report.agencies.directory import load_spellings, same_as_by_id
from foodbank.report.agencies.folder import load_owed_lb, write_one
from foodbank.report.agencies.page import agency_page, first_shown
from foodbank.report.agencies.record import AgencyMonth, figures, foods_of, load_agency_months, why
from foodbank.report.files import Written
from foodbank.report.in_force import load_in_force
from foodbank.report.site import Site
from foodbank.words import some
from foodbank.workspace import Workspace


def agency(
    workspace: Workspace, wanted: str, first: date | None, last: date | None
) -> dict[str, Any]:
    """Write the page of the agency with this id or name, and return its figures for `--json`."""
    with workspace.database.read() as connection:
        known, in_force = load_spellings(connection), load_in_force(connection)
        spellings, same_as = _find(wanted, known), same_as_by_id(known)
        agency_id = spellings.same_as.iloc[0]
        periods = {each for each in in_force.periods if (first or each) <= each <= (last or each)}
        months = load_agency_months(connection, in_force, periods, [agency_id], same_as)[agency_id]
        owed_lb = None if last else load_owed_lb(connection, same_as).get(agency_id)
    if not months:
        raise DataError(
            f"{spellings.agency_name.iloc[0]} has no orders and no shipments in those months. "
            "Widen --from and --to, or run `foodbank run` first."
            if first or last
            else f"{spellings.agency_name.iloc[0]} has no orders and no shipments yet. Put "
            "donations or shipments in the inbox, and run `foodbank run`."
        )
    written = Written()
    start = first or (date.min if last else first_shown(months[-1].period))
    page = agency_page(agency_id, [month for month in months if month.period >= start], owed_lb)
    name = file_names({*known.agency_id, agency_id})[agency_id]
    site = Site.as_written(workspace.reports, workspace.settings.name)
    write_one(site, in_force, name, page, written)
    latest = months[-1].sides[0]
    return {
        "agency_id": agency_id,
        "agency_name": latest.agency_name,
        "county": latest.county,
        "total": asdict(figures(months)),
        "months": list(map(_month, months)),
        "kinds": [
            {"period": month.period, "kind": kind, "program": program or None}
            | asdict(figures([month], (kind, program)))
            for month in months
            for kind, program in foods_of([month])
        ],
        "reports": written.reports,
        "warnings": written.warnings,
    }


def _month(month: AgencyMonth) -> dict[str, Any]:
    change = month.change
    return {
        "period": month.period,
        **asdict(figures([month])),
        "why": why(month),
        "change_lb": change.pounds if change else None,
        "causes": [cause._asdict() for cause in change.causes] if change else [],
    }


def _find(wanted: str, known: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the one agency that has this id, or else an id or a name like it."""
    for is_meant in (
        known.agency_id == wanted,
        known.agency_id.map(normalised) == normalised(wanted),
        known.agency_name.map(normalised) == normalised(wanted),
    ):
        found = known[is_meant].drop_duplicates("same_as")
        if len(found) == 1:
            return known[known.same_as == found.same_as.iloc[0]]
        if len(found) > 1:
            raise SettingsError(f'"{wanted}" could be {some(_labels(found))}. Give its id.')
    if known.empty:
        raise DataError(
            "No agencies are stored. Put a census in inbox/census, and run `foodbank run`."
        )
    alike = get_close_matches(wanted, [*known.agency_id, *known.agency_name])
    is_close = known.agency_id.isin(alike) | known.agency_name.isin(alike)
    is_close |= known.agency_name.str.contains(wanted, case=False, regex=False)
    suggested = known[is_close] if is_close.any() else known
    raise DataError(
        f'No agency has the id or name "{wanted}". '
        f"Try {some(_labels(suggested.drop_duplicates('same_as')))}."
    )


def _labels(agencies: pd.DataFrame) -> list[str]:
    return [
        name if name == agency_id else f"{agency_id} ({name})"
        for agency_id, name in zip(agencies.agency_id, agencies.agency_name, strict=True)
    ]
