"""One agency's printable page. It names no other agency, so it can be sent to this one."""

from collections.abc import Sequence
from datetime import date

from foodbank.periods import add_months
from foodbank.report.agencies.record import AgencyMonth, figures, foods_of, why
from foodbank.report.site import Page
from foodbank.stock.kinds import PLAIN_KIND

# A year's rows fit on one sheet of paper. Earlier months are summed in one row.
MOST_MONTHS = 12
# The latest month has all its causes at the top of the page. A row has room for this many.
_CAUSES_IN_A_ROW = 2


def first_shown(last_period: date) -> date:
    """Return the first month of an agency's page, unless someone asks for others."""
    return add_months(last_period, 1 - MOST_MONTHS)


def agency_page(agency_id: str, months: Sequence[AgencyMonth], owed_lb: float | None) -> Page:
    """Return the page for these months, of which there must be at least one.

    `owed_lb` is what it is still owed after the latest pick lists, if anything.
    """
    earlier, shown = months[:-MOST_MONTHS], months[-MOST_MONTHS:]
    foods = foods_of(months)
    if foods == [(PLAIN_KIND, "")]:  # Its one row would only repeat the total.
        foods = []
    # A month that is still running has no change yet, so the one before it is explained too.
    latest = months[-2:] if months[-1].is_partial else months[-1:]
    return Page(
        "agency.html",
        agency_id=agency_id,
        agency=months[-1].sides[0],
        months=months,
        latest=[(month, figures([month])) for month in reversed(latest)],
        month_before={month.period: add_months(month.period, -1) for month in latest},
        owed_lb=owed_lb,
        total=figures(months),
        months_with_need=sum(month.sides[-1].total.demand_lb is not None for month in months),
        earlier=earlier,
        earlier_total=figures(earlier),
        rows=[(month, figures([month]), why(month, _CAUSES_IN_A_ROW)) for month in shown],
        foods=[(food, figures(months, food)) for food in foods],
    )
