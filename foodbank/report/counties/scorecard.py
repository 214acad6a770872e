"""Where each county stands over the latest twelve months, and what would close its gap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean
from typing import Literal, NamedTuple

import pandas as pd
import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.agencies import last_twelve_months
from foodbank.records import CountyMonth
from foodbank.store import counties
from foodbank.store.rows import records

# Half of the Census Bureau's county estimates are uncertain by more than a fifth, so a county
# within that much of the mean may well be level with it.
UNCERTAINTY = 0.2
# Where need is given in pounds, counties are compared by what they got of each 100 lb of it.
NEED_UNIT_LB = 100
# A gap of less than this is rounding.
_LEAST_GAP_LB = 1.0

Cure = Literal["none", "move", "move-untried", "move-and-capacity", "capacity", "agency"]


class Standing(NamedTuple):
    """A band of pounds per person, as a multiple of the area's mean."""

    key: str
    title: str
    below: float


STANDINGS = (
    Standing("far-behind", "Far behind", 0.5),
    Standing("behind", "Behind", 1 - UNCERTAINTY),
    Standing("level", "Near the mean", 1 + UNCERTAINTY),
    Standing("ahead", "Ahead", 1.5),
    Standing("far-ahead", "Far ahead", math.inf),
)


@dataclass(frozen=True)
class CountyScore:
    """One county's figures over the scorecard's months."""

    name: str
    fips: str | None
    size: float  # its people, or else its need in hundreds of pounds
    pounds: float
    against_mean: float
    short_lb: float  # of the area's mean
    months: int
    agencies: int  # in the last month
    capacity_lb: float | None  # a month, as of the last one; None if any agency's is unknown
    rate_before: float | None  # in as many months a year earlier

    @property
    def rate(self) -> float:
        """Its pounds per person."""
        return self.pounds / self.size

    @property
    def standing(self) -> Standing:
        """The band that it is in."""
        return next(each for each in STANDINGS if round(self.against_mean, 9) < each.below)

    @property
    def is_behind(self) -> bool:
        """Whether it is further below the mean than its need is uncertain."""
        return self.standing.below <= 1 - UNCERTAINTY

    @property
    def fair_month_lb(self) -> float:
        """The pounds a month that would have brought it to the mean."""
        return (self.pounds + self.short_lb) / self.months

    @property
    def movable_lb(self) -> float:
        """The part of its gap that its agencies have room for."""
        if self.capacity_lb is None:
            return self.short_lb
        return min(max(self.capacity_lb * self.months - self.pounds, 0.0), self.short_lb)

    @property
    def lacking_capacity_lb(self) -> float:
        """The capacity a month that it lacks to take the mean."""
        if self.capacity_lb is None or self.short_lb - self.movable_lb < _LEAST_GAP_LB:
            return 0.0
        return self.fair_month_lb - self.capacity_lb

    @property
    def cure(self) -> Cure:
        """What would close its gap."""
        if self.short_lb < _LEAST_GAP_LB:
            return "none"
        if self.capacity_lb is None:
            return "move-untried"
        if not self.lacking_capacity_lb:
            return "move"
        if not (self.capacity_lb or self.agencies):
            return "agency"
        return "move-and-capacity" if self.movable_lb >= _LEAST_GAP_LB else "capacity"


@dataclass(frozen=True)
class Scorecard:
    """The service area over up to twelve months."""

    months: Sequence[CountyMonth]  # those of the twelve that have pounds, in order
    counties: Sequence[CountyScore]  # those with a need, the furthest behind first
    without_need: Sequence[str]  # the names of the others
    is_by_people: bool  # False where any county's need is given in pounds alone
    shipped_months: int  # The other months count by their allocations.
    goal: float | None  # the pounds per person that a year's goal comes to in these months

    @property
    def pounds(self) -> float:
        """All the counties' pounds."""
        return math.fsum(county.pounds for county in self.counties)

    @property
    def mean(self) -> float:
        """The area's pounds per person."""
        return self.pounds / math.fsum(county.size for county in self.counties)

    @property
    def behind(self) -> list[CountyScore]:
        """The counties that are clearly below the mean."""
        return [county for county in self.counties if county.is_behind]

    @property
    def unit(self) -> str:
        """What pounds are counted against, after the word "per"."""
        if not self.is_by_people:
            return f"{NEED_UNIT_LB} lb of need"
        return "person in need" if self.months[-1].need_files else "person in poverty"

    @property
    def short_unit(self) -> str:
        """The unit as it may stand once it has been named in full."""
        return "person" if self.is_by_people else self.unit

    @property
    def equity(self) -> float | None:
        """The mean of the months' county equity: as shipped, or else as allocated."""
        return _mean([month.shipped_equity or month.allocated_equity for month in self.months])

    @property
    def best_equity(self) -> float | None:
        """The mean of the best that the pounds shipped allowed, if every month has shipments."""
        best = [month.best_shipped_equity for month in self.months]
        return None if None in best else _mean(best)


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def load_scorecard(connection: sa.Connection, goal_lb_per_person: float | None) -> Scorecard | None:
    """Return the scorecard, or None if no county with a need has had any pounds.

    It ends with the latest month that is over, if there is one: a running month would seem unfair
    to the counties whose deliveries are yet to come.
    """
    measured = counties.months(connection)
    if not measured:
        return None
    last = ([month for month in measured if month.is_finished] or measured)[-1].period
    months = [month for month in measured if month.period in last_twelve_months(last)]
    year = _load_year(connection, last)
    if year.empty:
        return None
    totals = counties.totals(connection, [month.period for month in months])
    year = year.join(totals[totals.period == last].set_index("county")[_OF_LAST_MONTH])
    is_by_people = bool(year.people.notna().all())
    year["size"] = year.people if is_by_people else year.demand_lb * len(months) / NEED_UNIT_LB

    before = _load_year(connection, add_months(last, -12))
    if is_by_people and len(before) and (before.months == len(months)).all():
        year["rate_before"] = before.lb_per_person
    scores = county_scores(year[year["size"] > 0], len(months))
    if not scores:
        return None
    has_goal = goal_lb_per_person and is_by_people
    return Scorecard(
        months=months,
        counties=scores,
        without_need=sorted(year.index[year["size"] == 0]),
        is_by_people=is_by_people,
        shipped_months=totals.period[totals.shipped_lb.notna()].nunique(),
        goal=(goal_lb_per_person or 0) * len(months) / 12 if has_goal else None,
    )


_OF_LAST_MONTH = ["demand_lb", "agencies", "capacity_lb"]


def _load_year(connection: sa.Connection, last: date) -> pd.DataFrame:
    names = ["county", "fips", "months", "people", "counted_lb", "lb_per_person"]
    query = f"select {', '.join(names)} from county_years where period = :period"
    rows = pd.DataFrame(records(connection, query, period=last), columns=names)
    return rows.astype(dict.fromkeys(names[3:], float)).set_index("county")


def county_scores(year: pd.DataFrame, months: int) -> list[CountyScore]:
    """Return the scores of the counties in the index, the furthest behind first.

    `year` has `fips`, `size`, `counted_lb`, `agencies` and `capacity_lb`, and may have
    `rate_before`. With no pounds at all there is nobody to rank.
    """
    if not year.counted_lb.sum() > 0:
        return []
    mean = year.counted_lb.sum() / year["size"].sum()
    cells = year.astype(object).where(year.notna(), None)
    scores = [
        CountyScore(
            name=name,
            fips=row["fips"],
            size=row["size"],
            pounds=row["counted_lb"],
            against_mean=row["counted_lb"] / row["size"] / mean,
            short_lb=max(mean * row["size"] - row["counted_lb"], 0.0),
            months=months,
            agencies=row["agencies"],
            capacity_lb=row["capacity_lb"],
            rate_before=row.get("rate_before"),
        )
        for name, row in cells.to_dict("index").items()
    ]
    # Rounded, so that counties at the same share are in the order of their gaps and names.
    return sorted(
        scores, key=lambda each: (round(each.against_mean, 6), -round(each.short_lb), each.name)
    )
