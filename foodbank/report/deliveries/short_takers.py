"""Agencies that keep taking less than their lists, and the capacity that their record suggests."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from foodbank.store.rows import Record

# Long enough for an agency that comes monthly to have a record, even if one list is not read back.
MONTHS_LOOKED_AT = 4
# One or two short pickups are accidents, such as a broken van.
FEWEST_LISTS = 3
# A pickup is short if it is under this part of its list. Case weights alone differ by far less.
SHORT_PICKUP = 0.8
# An agency keeps taking less if at least this part of its pickups were short.
USUALLY = 0.75
_DAYS_IN_A_MONTH = 365.25 / 12


class ShortTaker(NamedTuple):
    """One agency's record over the lists that shipments have confirmed."""

    agency_id: str
    agency_name: str
    lists: int
    short_lists: int
    listed_lb: float
    taken_lb: float
    suggested_capacity_lb: float | None  # for a month; None if it never came


def short_takers(lists: Iterable[Record], shipments: Iterable[Record]) -> list[ShortTaker]:
    """Return the agencies that keep taking less, with the most pounds left behind first.

    `lists` are confirmed rows of pick_lists, in order of day. `shipments` have a `date`, an
    `agency_id` and `pounds`.
    """
    lists_of, shipments_of = defaultdict(list), defaultdict(list)
    for row in lists:
        lists_of[row["agency_id"]].append(row)
    for row in shipments:
        shipments_of[row["agency_id"]].append(row)
    found = [
        _record_of(its_lists, shipments_of[agency_id])
        for agency_id, its_lists in lists_of.items()
        if len(its_lists) >= FEWEST_LISTS
    ]
    usually_short = [
        each
        for each in found
        if each.short_lists >= USUALLY * each.lists
        and each.taken_lb < SHORT_PICKUP * each.listed_lb
    ]
    return sorted(usually_short, key=lambda each: (each.taken_lb - each.listed_lb, each.agency_id))


def _record_of(lists: Sequence[Record], shipments: Iterable[Record]) -> ShortTaker:
    """A shipment belongs to the latest list on or before its day, since a pickup may be late."""
    days = [row["delivery_date"] for row in lists]
    listed_lb = [row["pounds"] for row in lists]
    taken_lb = [0.0] * len(lists)
    for shipment in shipments:
        if lists_by_then := bisect_right(days, shipment["date"]):
            taken_lb[lists_by_then - 1] += shipment["pounds"]
    # A missed pickup says nothing of how much the agency can take when it comes.
    pickups_lb = [pounds for pounds in taken_lb if pounds > 0]
    days_between = (days[-1] - days[0]).days / (len(days) - 1)
    monthly_lb = fmean(pickups_lb) * _DAYS_IN_A_MONTH / days_between if pickups_lb else None
    return ShortTaker(
        agency_id=lists[-1]["agency_id"],
        agency_name=lists[-1]["agency_name"],
        lists=len(lists),
        short_lists=sum(
            taken < SHORT_PICKUP * listed for taken, listed in zip(taken_lb, listed_lb, strict=True)
        ),
        listed_lb=sum(listed_lb),
        taken_lb=sum(taken_lb),
        suggested_capacity_lb=None if monthly_lb is None else round(monthly_lb, -1),
    )
