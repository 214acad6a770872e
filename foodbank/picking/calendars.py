"""Which agencies come on which days, and how much one delivery may hold."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any

import pandas as pd
from dateutil import rrule

from foodbank.delivery_days import DeliveryDays, parse_closed, parse_delivery_days
from foodbank.errors import DataError
from foodbank.model.network import STORAGES
from foodbank.periods import last_day

# An agency that names no days comes the day after each round, which is about this often a month.
DELIVERIES_IF_BLANK = 4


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

    def takes(self, program: str) -> bool:
        """Return whether the agency may have food of this program."""
        return not program or program.casefold() in self.programs


def deliveries_due(
    agencies_by_month: Mapping[date, pd.DataFrame], through: date, last_delivery_date: date
) -> list[Delivery]:
    """Return the deliveries after a round's last day, in order of day and agency.

    Each month that those days fall in brings its own agencies, with their monthly demands and
    limits. A closure does not raise what the other deliveries of its month may hold.
    """
    first_day = through + timedelta(1)
    due = []
    for period, agencies in agencies_by_month.items():
        for agency in agencies.itertuples():
            if text := _text(agency.delivery_days):
                regular = regular_days(_delivery_days(text, agency.agency_id), period)
                deliveries_a_month = len(regular)
            else:
                regular = (first_day,) if first_day.replace(day=1) == period else ()
                deliveries_a_month = DELIVERIES_IF_BLANK
            due += [
                _delivery(agency, day, deliveries_a_month)
                for day in regular
                if first_day <= day <= last_delivery_date and not _is_closed(agency, day)
            ]
    return sorted(due, key=lambda delivery: (delivery.day, delivery.agency_id))


def _delivery_days(text: str, agency_id: object) -> DeliveryDays:
    """Return an agency's days. A census that an earlier release stored may leave them unclear."""
    try:
        return parse_delivery_days(text)
    except ValueError as fault:
        raise DataError(f"Correct the census's delivery_days of {agency_id}: {fault}") from None


@cache
def regular_days(days: DeliveryDays, period: date) -> tuple[date, ...]:
    """Return the days of a month on which these deliveries fall, closed or not."""
    first, last = _midnight(period), _midnight(last_day(period))
    rules = rrule.rruleset()
    if days.weekly:
        rules.rrule(rrule.rrule(rrule.WEEKLY, first, byweekday=days.weekly, until=last))
    if days.monthly:
        weekdays = [rrule.weekday(weekday, which) for which, weekday in days.monthly]
        rules.rrule(rrule.rrule(rrule.MONTHLY, first, byweekday=weekdays, until=last))
    if days.first_day:
        start = _midnight(days.first_day)
        rules.rrule(rrule.rrule(rrule.WEEKLY, start, interval=days.weeks_apart, until=last))
    return tuple(moment.date() for moment in rules.between(first, last, inc=True))


def _delivery(agency: Any, day: date, deliveries_a_month: int) -> Delivery:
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
    )


def _is_closed(agency: Any, day: date) -> bool:
    closures = parse_closed(_text(agency.closed))
    return any(closure.first_day <= day <= closure.last_day for closure in closures)


def _text(cell: object) -> str:
    return cell.strip() if isinstance(cell, str) else ""


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
