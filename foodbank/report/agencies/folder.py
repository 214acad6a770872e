"""The folder reports/agencies/, in which a page is written only when what it says has changed.

The folder's stamp has a digest of each page's sources, which spares most runs from building any.
A page that is built again and says the same keeps its file, and so its date.
"""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path

import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.report.agencies.addresses import FOLDER
from foodbank.report.agencies.directory import Agency
from foodbank.report.agencies.page import agency_page, first_shown
from foodbank.report.agencies.record import load_agency_months
from foodbank.report.files import Written, replace_file
from foodbank.report.folders import STAMP, digest
from foodbank.report.in_force import InForce
from foodbank.report.site import AGENCIES, Page, Section, Site
from foodbank.store.rows import records
from foodbank.words import short_day

# The template leaves this empty. Users' text is escaped, so it can never look the same.
_NO_DATE = b"<time></time>"
_DATE = re.compile(rb"<time>[^<]*</time>")
# Every release has had these words on the page. A file without them is someone's own.
_OUR_WORDS = b"What this agency got"


def list_section(agencies: Sequence[Agency] | None, in_force: InForce) -> Section:
    """Return the page that lists the agencies. With None, it says how to get one agency's page."""
    page = Page("agencies.html", agencies=agencies, periods=in_force.periods)
    source = None if in_force.is_empty else (agencies, in_force.periods[-1])
    return Section(AGENCIES, source, lambda _: {AGENCIES.address: page})


def load_owed_lb(connection: sa.Connection, same_as: Mapping[str, str]) -> dict[str, float]:
    """Return what each agency is owed after the latest lists. An advance pays off no other kind."""
    owed_lb: dict[str, float] = defaultdict(float)
    query = "select agency_id, owed_lb from agency_balances where owed_lb > 0"
    for row in records(connection, query):
        owed_lb[same_as.get(row["agency_id"], row["agency_id"])] += row["owed_lb"]
    return {agency_id: round(pounds) for agency_id, pounds in owed_lb.items()}


def publish_pages(
    connection: sa.Connection,
    site: Site,
    in_force: InForce,
    agencies: Sequence[Agency] | None,
    force: bool,
    written: Written,
) -> None:
    """Bring each agency's page up to date, and remove all others.

    With None for `agencies` there are too many to have pages. Then those that were asked for one
    at a time stay for as long as they are true.
    """
    folder = site.reports / FOLDER
    stamp = _read_stamp(folder)
    if agencies is None:
        everything = _digest_of_everything(site, in_force)
        sources = {name: source for name, source in stamp.items() if source == everything}
    else:
        sources = _write_stale(
            connection, site, in_force, agencies, {} if force else stamp, written
        )
    kept = {*sources, *site.agency_files.values()}
    others = sorted(path for path in folder.glob("*.html") if path.name not in kept)
    written.remove(folder, [path.name for path in others if _OUR_WORDS in _content(path)])
    if sources != stamp:
        _write_stamp(folder, sources)


def write_one(site: Site, in_force: InForce, name: str, page: Page, written: Written) -> None:
    """Write a page that someone asked for. The next run puts it right or removes it if need be."""
    folder = site.reports / FOLDER
    written.write(folder, {name: _dated(site.rendered(folder, {name: page})[name])})
    _write_stamp(folder, _read_stamp(folder) | {name: _digest_of_everything(site, in_force)})


def _write_stale(
    connection: sa.Connection,
    site: Site,
    in_force: InForce,
    agencies: Sequence[Agency],
    stamp: Mapping[str, str],
    written: Written,
) -> dict[str, str]:
    """Write the pages that have changed, and return the sources of all that are now right."""
    folder = site.reports / FOLDER
    same_as = {each: agency.agency_id for agency in agencies for each in agency.spellings}
    owed_lb = load_owed_lb(connection, same_as)

    @cache
    def source_until(last: date) -> bytes:
        # The month before gives the first change, and the month after may have a late pickup.
        months = in_force.source_of(add_months(first_shown(last), -1), add_months(last, 1))
        return digest((site.frame, months))

    sources: dict[str, str] = {}
    stale = {}
    for agency in agencies:
        its_source = (agency, source_until(agency.last_period), owed_lb.get(agency.agency_id))
        # Each spelling of its id has a copy, so that an old month's links need never change.
        names = [site.agency_files[each] for each in agency.spellings]
        sources |= dict.fromkeys(names, digest(its_source).decode())
        if any(stamp.get(name) != sources[name] or not (folder / name).is_file() for name in names):
            stale[agency] = names

    ends = {agency.last_period for agency in stale}
    periods = {each for each in in_force.periods for end in ends if first_shown(end) <= each <= end}
    stale_ids = {agency.agency_id for agency in stale}
    months_of = load_agency_months(connection, in_force, periods, stale_ids, same_as)
    for agency, names in stale.items():
        first = first_shown(agency.last_period)
        months = [month for month in months_of[agency.agency_id] if month.period >= first]
        page = agency_page(agency.agency_id, months, owed_lb.get(agency.agency_id))
        for name, undated in site.rendered(folder, dict.fromkeys(names, page)).items():
            is_right = _DATE.sub(_NO_DATE, _content(folder / name)) == undated
            if not (is_right or written.write(folder, {name: _dated(undated)})):
                del sources[name]
    return sources


def _dated(page: bytes) -> bytes:
    return page.replace(_NO_DATE, f"<time>{short_day(date.today())}</time>".encode())


def _digest_of_everything(site: Site, in_force: InForce) -> str:
    return digest((site.name, in_force.source_of(date.min, date.max))).decode()


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


def _read_stamp(folder: Path) -> dict[str, str]:
    with suppress(ValueError, TypeError):  # Without it, every page is only built again.
        return dict(json.loads(_content(folder / STAMP)))
    return {}


def _write_stamp(folder: Path, sources: Mapping[str, str]) -> None:
    if sources:
        replace_file(folder / STAMP, json.dumps(sources).encode())
        return
    with suppress(OSError):  # Someone's own files stay.
        (folder / STAMP).unlink()
        folder.rmdir()
