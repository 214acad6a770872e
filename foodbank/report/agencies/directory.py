"""Which agencies there are, and which ids are spellings of the same one."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.reconcile.recipients import match_to_census
from foodbank.report.in_force import InForce
from foodbank.store import actuals, agency_months, inputs

# With more agencies than this in a month, their pages would take longer than all else in a run.
MOST_PAGES = 1000
_WHO = ["agency_id", "agency_name"]


@dataclass(frozen=True)
class Agency:
    """An agency that has had an order or a shipment, or was on the census of a month with any."""

    agency_id: str  # the one that stands for all its spellings
    agency_name: str
    county: str | None
    last_period: date
    spellings: tuple[str, ...]  # every id that it has had, `agency_id` among them


def load_spellings(connection: sa.Connection) -> pd.DataFrame:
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


def same_as_by_id(spellings: pd.DataFrame) -> dict[str, str]:
    """Return, for each id in what `load_spellings` gave, the id that stands for its agency."""
    first = spellings.drop_duplicates("agency_id")
    return dict(zip(first.agency_id.tolist(), first.same_as.tolist(), strict=True))


def load_agencies_with_pages(connection: sa.Connection, in_force: InForce) -> list[Agency] | None:
    """Return every agency in order of name, or None if there are too many to give each a page."""
    planned = (run.agencies for run in in_force.plans.values())
    if max(agency_months.most_measured(connection), *planned, 0) > MOST_PAGES:
        return None
    same_as = same_as_by_id(load_spellings(connection))
    sightings = defaultdict(list)
    run_ids = [run.run_id for run in in_force.plans.values()]
    for seen in agency_months.last_sightings(connection, run_ids):
        sightings[same_as.get(seen.agency_id, seen.agency_id)].append(seen)
    agencies = []
    for agency_id, its_sightings in sightings.items():
        last = max(its_sightings, key=lambda seen: (seen.period, bool(seen.county), seen[:2]))
        spellings = tuple(sorted({agency_id, *(seen.agency_id for seen in its_sightings)}))
        agencies.append(Agency(agency_id, last.agency_name, last.county, last.period, spellings))
    return sorted(agencies, key=lambda agency: (agency.agency_name.casefold(), agency.agency_id))
