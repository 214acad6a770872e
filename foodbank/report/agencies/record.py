"""What one agency needed, was ordered and was sent, month by month, beside the network."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import sqlalchemy as sa

from foodbank.periods import add_months
from foodbank.planning.actuals import LEAST_BEHIND_LB
from foodbank.pounds import total_lb
from foodbank.report.agencies.change import Change, against_due, changes, uncollected
from foodbank.report.agencies.whole_month import Food, Pounds, WholeMonth, load_whole_month
from foodbank.report.in_force import InForce
from foodbank.words import signed, whole

# An agency with one of these gets what the food and the policy allow, as most do. Once the causes
# of its change are given, saying so adds nothing.
_COMMON_LIMITS = ("policy", "supply")


@dataclass(frozen=True)
class Share:
    """An agency's pounds and need, beside those of all agencies on the census."""

    pounds: float
    demand_lb: float | None  # None if it was not on the census
    network_lb: float
    network_demand_lb: float

    @property
    def fill_rate(self) -> float | None:
        """The agency's pounds over its need."""
        return self.pounds / self.demand_lb if self.demand_lb else None

    @property
    def network_fill_rate(self) -> float | None:
        """All agencies' pounds over their need."""
        return self.network_lb / self.network_demand_lb if self.network_demand_lb else None


@dataclass(frozen=True)
class Side:
    """One month of the agency's orders, or of its shipments."""

    agency_name: str
    county: str | None
    total: Share
    by_food: dict[Food, Share]


@dataclass(frozen=True)
class AgencyMonth:
    """A month in which the agency was on the census or was sent food."""

    period: date
    ordered: Side | None  # None if the month has no allocation that lists it
    shipped: Side | None  # None if the month has no shipments at all
    is_partial: bool  # whether its figures are only those so far
    change: Change | None  # None if it cannot be set against the month before
    remarks: list[str]  # sentences on what holds it back, and on what it did not collect

    @property
    def sides(self) -> list[Side]:
        """Those of its two sides that it has."""
        return [side for side in (self.ordered, self.shipped) if side]


@dataclass(frozen=True)
class Figures:
    """A row of the agency's tables. A figure is None where there was no allocation or export."""

    demand_lb: float | None
    order_lb: float | None
    shipped_lb: float | None
    planned_fill_rate: float | None
    network_planned_fill_rate: float | None
    actual_fill_rate: float | None
    network_actual_fill_rate: float | None


def load_agency_months(
    connection: sa.Connection,
    in_force: InForce,
    periods: Collection[date],
    agency_ids: Collection[str],
    same_as: Mapping[str, str],
) -> dict[str, list[AgencyMonth]]:
    """Return each of these agencies' months among `periods`, in order.

    `same_as` gives the id that stands for an agency, for each of its other spellings.
    """
    found = defaultdict(list)
    before = None
    for period in in_force.periods:
        if period not in periods and add_months(period, 1) not in periods:
            continue
        run, actual = in_force.plans.get(period), in_force.actuals.get(period)
        month = load_whole_month(connection, period, run, actual, same_as)
        if period in periods:
            changed: dict[str, Change] = {}
            if before and add_months(before.period, 1) == period:
                changed = changes(before, month, agency_ids)
            for agency_id in agency_ids:
                if its_month := _agency_month(month, agency_id, changed.get(agency_id)):
                    found[agency_id].append(its_month)
        before = month
    return found


def figures(months: Sequence[AgencyMonth], food: Food | None = None) -> Figures:
    """Return the sums of these months, for one kind and program or for all food."""
    ordered = [_share_of(month.ordered, food) for month in months if month.ordered]
    shipped = [_share_of(month.shipped, food) for month in months if month.shipped]
    # A round has the need of the days so far, so the shipments' whole month goes first.
    demands = [month.sides[-1].total.demand_lb for month in months]
    known_demands = [demand_lb for demand_lb in demands if demand_lb is not None]
    planned, actual = _while_listed(ordered), _while_listed(shipped)
    return Figures(
        demand_lb=total_lb(known_demands) if known_demands else None,
        order_lb=total_lb(share.pounds for share in ordered) if ordered else None,
        shipped_lb=total_lb(share.pounds for share in shipped) if shipped else None,
        planned_fill_rate=planned.fill_rate,
        network_planned_fill_rate=planned.network_fill_rate,
        actual_fill_rate=actual.fill_rate,
        network_actual_fill_rate=actual.network_fill_rate,
    )


def foods_of(months: Sequence[AgencyMonth]) -> list[Food]:
    """Return every kind and program that any agency was ordered or sent in these months."""
    return sorted({food for month in months for side in month.sides for food in side.by_food})


def why(month: AgencyMonth, most_causes: int | None = None) -> str:
    """Return why the agency got what it did: the causes of its change, and then what else holds."""
    causes = month.change.causes[:most_causes] if month.change else []
    return " ".join(
        [*(f"{each.words} ({signed(each.pounds)} lb)." for each in causes), *month.remarks]
    )


def _share_of(side: Side, food: Food | None) -> Share:
    if food is None:
        return side.total
    none = Share(0.0, side.total.demand_lb, 0.0, side.total.network_demand_lb)
    return side.by_food.get(food, none)


def _while_listed(shares: Sequence[Share]) -> Share:
    """Return the sum of the months in which the agency was on the census, and so had a need."""
    listed = [share for share in shares if share.demand_lb is not None]
    return Share(
        total_lb(share.pounds for share in listed),
        total_lb(share.demand_lb or 0.0 for share in listed),
        total_lb(share.network_lb for share in listed),
        total_lb(share.network_demand_lb for share in listed),
    )


def _agency_month(month: WholeMonth, agency_id: str, change: Change | None) -> AgencyMonth | None:
    order = month.ordered.agencies.get(agency_id) if month.ordered else None
    shipment = month.shipped.agencies.get(agency_id) if month.shipped else None
    ordered = shipped = None
    if order and month.ordered and month.run:
        total = Share(order.pounds, order.demand_lb, month.run.order_lb, month.run.demand_lb)
        ordered = _side(month.ordered, order, total)
    if shipment and month.shipped and (actual := month.actual):
        demand_lb = shipment.demand_lb if shipment.is_listed else None
        listed_lb = actual.shipped_lb - actual.unlisted_lb
        total = Share(shipment.pounds, demand_lb, listed_lb, actual.demand_lb)
        shipped = _side(month.shipped, shipment, total)
    if not (ordered or shipped):
        return None

    named = {cause.cause: cause.words for cause in change.causes} if change else {}
    remarks = []
    left_behind = uncollected(month.pickups.get(agency_id, []))
    if left_behind and left_behind not in named.values():
        remarks.append(f"{left_behind}.")
    if order and not ((named or left_behind) and order.limited_by in _COMMON_LIMITS):
        remarks.append(order.why)
    if shipment and not (left_behind or "shipping" in named or (named and not shipment.is_listed)):
        remarks.append(_why_shipped(shipment, order))
    return AgencyMonth(month.period, ordered, shipped, month.is_partial, change, remarks)


def _side(pounds: Pounds, agency: Any, total: Share) -> Side:
    """Return the agency's and the network's pounds of each food, against their whole need."""
    by_food = {
        food: Share(
            total_lb([by_agency.get(agency.Index, 0.0)]),
            total.demand_lb,
            pounds.network_lb_by_food[food],
            total.network_demand_lb,
        )
        for food, by_agency in pounds.lb_by_food.items()
    }
    return Side(agency.agency_name, agency.county, total, by_food)


def _why_shipped(shipment: Any, order: Any) -> str:
    """Return a sentence that sets the shipments against the order, or else the fair share."""
    if not shipment.is_listed:
        return "It was not on that month's census, so its need is not known."
    if order:
        return f"It was sent {against_due(shipment.pounds - order.pounds)} its order."
    if not shipment.demand_lb:
        return "It reports no need."
    if math.isnan(shipment.best_lb):
        return "No food went to any agency on the census."
    is_held = shipment.best_lb > shipment.capacity_lb - LEAST_BEHIND_LB
    return (
        f"It was sent {against_due(shipment.pounds - shipment.best_lb)} its fair share of "
        f"{whole(shipment.best_lb)} lb{', the most it is known to take' if is_held else ''}."
    )
