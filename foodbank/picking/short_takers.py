"""Agencies that keep taking less than their lists, and the capacity that their record suggests."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from statistics import fmean
from typing import Any, NamedTuple

Record = Mapping[str, Any]  # a row of a query

# Long enough for an agency that comes monthly to have a record, even if one list is not read back.
MONTHS_LOOKED_AT = 4
# One or two short pickups are accidents, such as a broken van.
FEWEST_LISTS = 3
# A pickup is short if it is under this part of its list. Case weights alone differ by far less.
SHORT_PICKUP = 0.8
# An agency keeps taking less if at least this part of its pickups were short.
USUALLY = 0.75
_DAYS_IN_A_MONTH = 365.25 / 12


class Pickup(NamedTuple):
    """A pick list that shipments have confirmed, with what the agency really took."""

    day: date
    listed_lb: float
    taken_lb: float

    @property
    def is_short(self) -> bool:
        """Whether the agency left much of it, or all."""
        return self.taken_lb < SHORT_PICKUP * self.listed_lb


class ShortTaker(NamedTuple):
    """One agency's record over the lists that shipments have confirmed."""

    agency_id: str
    agency_name: str
    lists: int
    short_lists: int
    listed_lb: float
    taken_lb: float
    suggested_capacity_lb: float | None  # for a month; None if it never came


def pickups(lists: Iterable[Record], shipments: Iterable[Record]) -> dict[str, list[Pickup]]:
    """Return each agency's pickups in order of day, by its id.

    `lists` are confirmed rows of pick_lists, in order of day. `shipments` have a `date`, an
    `agency_id` and `pounds`. A shipment belongs to the latest list on or before its day, since a
    pickup may be late.
    """
    found: dict[str, list[Pickup]] = defaultdict(list)
    for row in lists:
        found[row["agency_id"]].append(Pickup(row["delivery_date"], row["pounds"], 0.0))
    for shipment in shipments:
        its_pickups = found.get(shipment["agency_id"], [])
        if lists_by_then := bisect_right(its_pickups, shipment["date"], key=lambda each: each.day):
            day, listed_lb, taken_lb = its_pickups[lists_by_then - 1]
            its_pickups[lists_by_then - 1] = Pickup(day, listed_lb, taken_lb + shipment["pounds"])
    return dict(found)


def short_takers(lists: Sequence[Record], shipments: Iterable[Record]) -> list[ShortTaker]:
    """Return the agencies that keep taking less, with the most pounds left behind first.

    The arguments are those of `pickups`.
    """
    names = {row["agency_id"]: row["agency_name"] for row in lists}
    found = [
        _record_of(agency_id, names[agency_id], its_pickups)
        for agency_id, its_pickups in pickups(lists, shipments).items()
        if len(its_pickups) >= FEWEST_LISTS
    ]
    usually_short = [
        each
        for each in found
        if each.short_lists >= USUALLY * each.lists
        and each.taken_lb < SHORT_PICKUP * each.listed_lb
    ]
    return sorted(usually_short, key=lambda each: (each.taken_lb - each.listed_lb, each.agency_id))


def _record_of(agency_id: str, agency_name: str, its_pickups: Sequence[Pickup]) -> ShortTaker:
    # A missed pickup says nothing of how much the agency can take when it comes.
    taken_lb = [pickup.taken_lb for pickup in its_pickups if pickup.taken_lb > 0]
    days_between = (its_pickups[-1].day - its_pickups[0].day).days / (len(its_pickups) - 1)
    monthly_lb = fmean(taken_lb) * _DAYS_IN_A_MONTH / days_between if taken_lb else None
    return ShortTaker(
        agency_id=agency_id,
        agency_name=agency_name,
        lists=len(its_pickups),
        short_lists=sum(pickup.is_short for pickup in its_pickups),
        listed_lb=sum(pickup.listed_lb for pickup in its_pickups),
        taken_lb=sum(pickup.taken_lb for pickup in its_pickups),
        suggested_capacity_lb=None if monthly_lb is None else round(monthly_lb, -1),
    )
