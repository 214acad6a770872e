"""A fiscal year, and all that its page and its workbook show."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.replay import LimitGain, Replay
from foodbank.pounds import total_lb
from foodbank.report.deliveries.month import Loss
from foodbank.report.years import figures
from foodbank.report.years.counties import (
    by_census_county,
    load_by_county_need,
    load_county_equities,
)
from foodbank.report.years.figures import Totals
from foodbank.report.years.months import FinishedMonth, load_agencies, load_past_months
from foodbank.report.years.ways import Way, ways_of_sharing

FOLDER = "years"


@dataclass(frozen=True)
class Year:
    """A fiscal year's finished months, of which there is at least one."""

    first_period: date  # whether or not that month has any figures
    months: list[FinishedMonth]
    # The same months of the year before, as far as they are stored, so that like meets like.
    months_before: list[FinishedMonth]

    @property
    def name(self) -> str:
        """Such as "2020", or "2020-2021" for a year that does not start in January."""
        year = self.first_period.year
        return f"{year}" if self.first_period.month == 1 else f"{year}-{year + 1}"

    @property
    def title(self) -> str:
        """Its name for people."""
        return self.name.replace("-", "–")

    @property
    def page_file(self) -> str:
        """The name of its page in the folder of years."""
        return f"{self.name}.html"

    @property
    def workbook_file(self) -> str:
        """The name of its workbook in the folder of years."""
        return f"{self.name}.xlsx"

    @property
    def out_lb(self) -> float:
        """The pounds that went out."""
        return total_lb(month.out_lb for month in self.months)

    @property
    def has_whole_year_before(self) -> bool:
        """Whether each of its months has its like a year earlier, so that sums can be compared."""
        return len(self.months_before) == len(self.months)


def fiscal_years(months: Sequence[FinishedMonth], first_month: int) -> list[Year]:
    """Return the years that these months fall in, in order. `first_month` is 1 for January."""
    by_year = defaultdict(list)
    for month in months:
        by_year[add_months(month.period, -((month.period.month - first_month) % 12))].append(month)
    by_period = {month.period: month for month in months}
    return [
        Year(
            first_period,
            its_months,
            [
                by_period[then]
                for each in its_months
                if (then := add_months(each.period, -12)) in by_period
            ],
        )
        for first_period, its_months in by_year.items()
    ]


@dataclass(frozen=True, eq=False)
class YearRecord:
    """All that the reports show of a year."""

    year: Year
    totals: Totals
    totals_before: Totals | None
    agencies: pd.DataFrame
    counties: pd.DataFrame
    has_county_need: bool  # or else a county's need is that of its agencies
    losses: list[Loss]
    ways: list[Way]  # none if no month has a census
    limits: list[tuple[str, LimitGain]]  # each with its agency's name
    months_played: int  # for those two: the months that have a census
    county_equities: dict[date, float]  # by month, where the counties' need is known


def load_year(connection: sa.Connection, year: Year) -> YearRecord:
    """Return the year's record. Its months are played again for the policies and the limits."""
    months = load_agencies(connection, year.months)
    losses = figures.load_year_losses(connection, year.months)
    counties = load_by_county_need(connection, months)
    totals_before = None
    if year.months_before:
        before = load_agencies(connection, year.months_before)
        losses_before = figures.load_year_losses(connection, year.months_before)
        totals_before = figures.totals(
            before, losses_before, load_by_county_need(connection, before)
        )
    ways, limits = [], []
    if past_months := load_past_months(connection, months):
        replay = Replay(past_months)
        ways, names = ways_of_sharing(replay), replay.agencies.agency_name
        limits = [(names[gain.limit.agency_id], gain) for gain in replay.best_limits_to_lift()]
    return YearRecord(
        year,
        figures.totals(months, losses, counties),
        totals_before,
        figures.by_agency(months),
        by_census_county(months) if counties.empty else counties,
        not counties.empty,
        losses,
        ways,
        limits,
        len(past_months),
        load_county_equities(connection, months),
    )
