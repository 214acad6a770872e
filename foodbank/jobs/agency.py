"""Answer "what did this agency get, and why", and write its page."""

from dataclasses import asdict
from datetime import date
from difflib import get_close_matches
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError
from foodbank.reconcile.identity import normalised
from foodbank.reconcile.recipients import match_to_census
from foodbank.report import agency_page
from foodbank.report.agency_record import figures, foods_of, load_agency, why
from foodbank.report.files import Written
from foodbank.report.site import Site
from foodbank.store import actuals, inputs
from foodbank.words import some
from foodbank.workspace import Workspace

_WHO = ["agency_id", "agency_name"]


def agency(
    workspace: Workspace, wanted: str, first: date | None, last: date | None
) -> dict[str, Any]:
    """Write the page of the agency with this id or name, and return its figures for `--json`."""
    with workspace.database.read() as connection:
        spellings = _find(wanted, _load_known_agencies(connection))
        months = load_agency(
            connection, set(spellings.agency_id), first or date.min, last or date.max
        )
    agency_id = spellings.same_as.iloc[0]
    if not months:
        raise DataError(
            f"{spellings.agency_name.iloc[0]} has no orders and no shipments in those months. "
            "Widen --from and --to, or run `foodbank run` first."
            if first or last
            else f"{spellings.agency_name.iloc[0]} has no orders and no shipments yet. Put "
            "donations or shipments in the inbox, and run `foodbank run`."
        )
    written = Written()
    page = {agency_page.file_name(agency_id): agency_page.agency_page(agency_id, months)}
    site = Site.as_written(workspace.reports, workspace.settings.name)
    folder = workspace.reports / agency_page.FOLDER
    written.write(folder, site.rendered(folder, page))
    latest = months[-1].sides[0]
    return {
        "agency_id": agency_id,
        "agency_name": latest.agency_name,
        "county": latest.county,
        "total": asdict(figures(months)),
        "months": [
            {"period": month.period, **asdict(figures([month])), "why": why(month)}
            for month in months
        ],
        "kinds": [
            {"period": month.period, "kind": kind, "program": program or None}
            | asdict(figures([month], (kind, program)))
            for month in months
            for kind, program in foods_of([month])
        ],
        "reports": written.reports,
        "warnings": written.warnings,
    }


def _load_known_agencies(connection: sa.Connection) -> pd.DataFrame:
    """Return every id and name of the censuses and shipments. One agency's share a `same_as`."""
    aliases = inputs.aliases(connection)
    listed = pd.DataFrame(sorted(inputs.agency_names(connection)), columns=_WHO)
    listed["same_as"] = [aliases.get(agency_id, agency_id) for agency_id in listed.agency_id]
    # An agency that was off one month's census may well be on another's.
    unlisted = pd.DataFrame(sorted(actuals.unlisted_names(connection)), columns=_WHO)
    matches = match_to_census(unlisted, listed.assign(agency_id=listed.same_as))
    unlisted["same_as"] = [
        aliases.get(agency_id) or match or agency_id
        for agency_id, match in zip(unlisted.agency_id, matches, strict=True)
    ]
    return pd.concat([listed, unlisted], ignore_index=True)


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
