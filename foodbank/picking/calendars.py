"""Which agencies come on which days, and how much one delivery may hold."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import pandas as pd

from foodbank.delivery_days import (
    Closure,
    DeliveryDays,
    days_in_month,
    parse_closed,
    parse_delivery_days,
    regular_days,
)
from foodbank.errors import DataError
from foodbank.model.network import STORAGES
from foodbank.periods import add_months

# An agency that names no days comes the day after each round, which is about this often a month.
DELIVERIES_IF_BLANK = 4
# A delivery that a closure puts off for longer than this has been overtaken by later ones.
_LONGEST_MOVE_DAYS = 31
_SATURDAY = 5
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Span:
    """The days that a round serves."""

    through: date  # the round's last day. The days after it are served.
    last_day: date
    day_if_blank: date  # on which agencies come that name no days
    closures: tuple[Closure, ...] = ()  # of the warehouse

    @classmethod
    def after(cls, through: date, days: int, closures: tuple[Closure, ...] = ()) -> "Span":
        """Return the span of an ordinary round, which serves so many days."""
        return cls(through, through + timedelta(days), through + _DAY, closures)

    @property
    def months(self) -> list[date]:
        """Return the months that its days fall in."""
        return _months_from(self.through + _DAY, self.last_day)

    def is_closed(self, day: date) -> bool:
        """Return whether the warehouse is shut on this day."""
        return any(closure.covers(day) for closure in self.closures)


@dataclass(frozen=True, eq=False)
class Delivery:
    """One agency on one day. A limit is infinite where the agency has none."""

    agency_id: str
    agency_name: str
    day: date
    need_lb: float  # the part of the month's demand that this delivery serves
    most_lb: float
    most_lb_by_storage: Mapping[str, float]
    programs: frozenset[str]  # in lower case
    declined: frozenset[str] = frozenset()  # the keys of the items in stock that it never takes
    least_lb: float = 0.0  # of its minimum, to be picked whatever it is owed by then

    def takes(self, program: str) -> bool:
        """Return whether the agency may have food of this program."""
        return not program or program.casefold() in self.programs


def deliveries_due(
    agencies_by_month: Mapping[date, pd.DataFrame],
    span: Span,
    declined_by: Callable[[str], frozenset[str]],
) -> list[Delivery]:
    """Return the deliveries that a round serves, in order of day and agency.

    Each month that those days fall in brings its own agencies, with their monthly demands and
    limits. `declined_by` gives the items that a cell of `declines` matches.
    """
    earliest_day = _earliest_that_can_move_into(span)
    due = []
    for period, agencies in agencies_by_month.items():
        months = _months_from(earliest_day, period)
        for agency in agencies.itertuples():
            calendar = _Calendar.of(agency)
            usual_days = [day for month in months for day in calendar.usual_days(month, span)]
            days = {
                calendar.moved(day, span): calendar.deliveries_in(day.replace(day=1))
                for day in usual_days
                if earliest_day <= day <= span.last_day and not calendar.is_closed(day)
            }
            due += [
                _delivery(agency, day, deliveries_a_month, declined_by, calendar.is_promised(day))
                for day, deliveries_a_month in days.items()
                if span.through < day <= span.last_day and day.replace(day=1) == period
            ]
    return sorted(due, key=lambda delivery: (delivery.day, delivery.agency_id))


def stops_that_are_over(agencies: pd.DataFrame, period: date) -> list[str]:
    """Return the names of the agencies with a need whose only delivery dates precede this month."""
    return [
        agency.agency_name
        for agency in agencies.itertuples()
        if agency.demand_lb > 0
        and (days := _Calendar.of(agency).days)
        and not days.has_rule
        and days.dates[-1] < period
    ]


@dataclass(frozen=True)
class _Calendar:
    """One agency's days, as its row of the census gives them."""

    days: DeliveryDays | None  # None if it names none
    closures: tuple[Closure, ...]

    @classmethod
    def of(cls, agency: Any) -> "_Calendar":
        text = _text(agency.delivery_days)
        days = _delivery_days(text, agency.agency_id) if text else None
        return cls(days, parse_closed(_text(agency.closed)))

    def is_promised(self, day: date) -> bool:
        """Return whether a delivery must hold its part of the minimum, even as an advance.

        A mobile stop's must, and so must a month's only delivery: no later one could make it up.
        """
        is_a_stop = self.days is not None and not self.days.has_rule
        return is_a_stop or self.deliveries_in(day.replace(day=1)) == 1

    def is_closed(self, day: date) -> bool:
        return any(closure.covers(day) for closure in self.closures)

    def usual_days(self, period: date, span: Span) -> list[date]:
        """Return its days of a month, before any closure drops or moves one."""
        if self.days:
            return days_in_month(self.days, period)
        return [span.day_if_blank] if span.day_if_blank.replace(day=1) == period else []

    def deliveries_in(self, period: date) -> int:
        """Return over how many deliveries a month's need and limits are divided.

        A closure does not raise what the others may hold, and a single date that takes the place
        of a closed day does not lower it.
        """
        if not self.days:
            return DELIVERIES_IF_BLANK
        open_days = [day for day in days_in_month(self.days, period) if not self.is_closed(day)]
        return max(len(regular_days(self.days, period)), len(open_days))

    def moved(self, day: date, span: Span) -> date:
        """Return the day, or if the warehouse is shut then, the next weekday when both are open."""
        if span.is_closed(day):
            while day <= span.last_day and (
                span.is_closed(day) or self.is_closed(day) or day.weekday() >= _SATURDAY
            ):
                day += _DAY
        return day


def _earliest_that_can_move_into(span: Span) -> date:
    """Return the first day whose delivery a closure of the warehouse may move to a served day."""
    earliest_day = span.through + _DAY
    for days_back in range(_LONGEST_MOVE_DAYS):
        day = span.through - timedelta(days_back)
        if span.is_closed(day):
            earliest_day = day
    return earliest_day


def _months_from(first_day: date, final_day: date) -> list[date]:
    months = [first_day.replace(day=1)]
    while months[-1] < final_day.replace(day=1):
        months.append(add_months(months[-1], 1))
    return months


def _delivery_days(text: str, agency_id: object) -> DeliveryDays:
    """Return an agency's days. A census that an earlier release stored may leave them unclear."""
    try:
        return parse_delivery_days(text)
    except ValueError as fault:
        raise DataError(f"Correct the census's delivery_days of {agency_id}: {fault}") from None


def _delivery(
    agency: Any,
    day: date,
    deliveries_a_month: int,
    declined_by: Callable[[str], frozenset[str]],
    is_promised: bool,
) -> Delivery:
    def part_of(monthly_lb: float | None) -> float:
        if monthly_lb is None or math.isnan(monthly_lb):
            return math.inf
        return monthly_lb / deliveries_a_month

    return Delivery(
        agency_id=agency.agency_id,
        agency_name=agency.agency_name,
        day=day,
        need_lb=agency.demand_lb / deliveries_a_month,
        most_lb=part_of(agency.capacity_lb),
        most_lb_by_storage={
            storage: part_of(getattr(agency, f"{storage}_capacity_lb")) for storage in STORAGES
        },
        programs=frozenset(_text(agency.programs).casefold().split("; ")),
        declined=declined_by(_text(agency.declines)),
        least_lb=_promised_lb(agency) / deliveries_a_month if is_promised else 0.0,
    )


def _promised_lb(agency: Any) -> float:
    minimum_lb: Any = getattr(agency, "minimum_lb", None)
    return 0.0 if pd.isna(minimum_lb) else float(min(minimum_lb, agency.demand_lb))


def _text(cell: object) -> str:
    return cell.strip() if isinstance(cell, str) else ""
