"""One agency's printable page. It names no other agency, so it can be sent to this one."""

import hashlib
import re
from collections.abc import Sequence

from foodbank.report.agency_record import AgencyMonth, figures, foods_of, why
from foodbank.report.site import Page
from foodbank.stock.kinds import PLAIN_KIND

FOLDER = "agencies"
# A year's rows fit on one sheet of paper. Earlier months are summed in one row.
MOST_MONTHS = 12
_LONGEST_NAME = 60


def file_name(agency_id: str) -> str:
    """Return a name that is safe on any file system, and that no other id has."""
    safe = re.sub(r"[^A-Za-z0-9]+", "-", agency_id).strip("-")[:_LONGEST_NAME]
    if safe != agency_id:
        safe = f"{safe or 'agency'}-{hashlib.sha256(agency_id.encode()).hexdigest()[:8]}"
    return f"{safe}.html"


def agency_page(agency_id: str, months: Sequence[AgencyMonth]) -> Page:
    """Return the page for these months, of which there must be at least one."""
    earlier, shown = months[:-MOST_MONTHS], months[-MOST_MONTHS:]
    foods = foods_of(months)
    if foods == [(PLAIN_KIND, "")]:  # Its one row would only repeat the total.
        foods = []
    return Page(
        "agency.html",
        agency_id=agency_id,
        agency=months[-1].sides[0],
        months=months,
        total=figures(months),
        earlier=earlier,
        earlier_total=figures(earlier),
        rows=[(month, figures([month]), why(month)) for month in shown],
        foods=[(food, figures(months, food)) for food in foods],
    )
