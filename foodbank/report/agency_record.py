"""What one agency needed, was ordered and was sent, month by month, beside the network."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.planning.actuals import LEAST_BEHIND_LB
from foodbank.pounds import total_lb
from foodbank.records import ActualMonth, Run
from foodbank.report.reasons import with_reasons
from foodbank.store import actuals, runs
from foodbank.words import whole

Food = tuple[str, str]  # a kind and its program, which is empty for none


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
    why: str


@dataclass(frozen=True)
class AgencyMonth:
    """A month in which the agency was on the census or was sent food."""

    period: date
    ordered: Side | None  # None if the month has no allocation that lists it
    shipped: Side | None  # None if the month has no shipments at all
    is_partial: bool  # whether its figures are only those so far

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


def load_agency(
    connection: sa.Connection, agency_ids: Collection[str], first: date, last: date
) -> list[AgencyMonth]:
    """Return the months from `first` to `last` of the agency that has these ids."""
    plans = runs.last_rounds(connection) | runs.current(connection)
    measured = {month.period: month for month in actuals.months(connection)}
    months = []
    for period in sorted(each for each in {*plans, *measured} if first <= each <= last):
        run, actual = plans.get(period), measured.get(period)
        ordered = _load_ordered(connection, run, agency_ids) if run else None
        shipped = _load_shipped(connection, actual, agency_ids, ordered) if actual else None
        is_partial = bool(run and run.is_round) or bool(actual and not actual.is_finished)
        if ordered or shipped:
            months.append(AgencyMonth(period, ordered, shipped, is_partial))
    return months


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


def why(month: AgencyMonth) -> str:
    """Return why the agency got what it did that month."""
    return " ".join(side.why for side in month.sides)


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


def _load_ordered(connection: sa.Connection, run: Run, agency_ids: Collection[str]) -> Side | None:
    table = runs.allocations(connection, run.run_id)
    if not table.agency_id.isin(agency_ids).any():
        return None
    agency = with_reasons(run, table)[table.agency_id.isin(agency_ids)].iloc[0]
    total = Share(float(agency.order_lb), float(agency.demand_lb), run.order_lb, run.demand_lb)
    orders = runs.orders(connection, run.run_id).rename(columns={"order_lb": "pounds"})
    by_food = _by_food(orders, agency_ids, set(table.agency_id), total)
    return Side(agency.agency_name, agency.county, total, by_food, agency.why)


def _load_shipped(
    connection: sa.Connection, month: ActualMonth, agency_ids: Collection[str], ordered: Side | None
) -> Side | None:
    table = actuals.agencies(connection, month.period)
    its_rows = table[table.agency_id.isin(agency_ids)].sort_values("is_listed")
    if its_rows.empty:
        return None
    agency = its_rows.iloc[-1]
    total = Share(
        total_lb(its_rows.shipped_lb),
        float(agency.demand_lb) if agency.is_listed else None,
        month.shipped_lb - month.unlisted_lb,
        month.demand_lb,
    )
    totals = actuals.totals(connection, month.period).rename(columns={"shipped_lb": "pounds"})
    by_food = _by_food(
        totals, agency_ids, set(table.agency_id[table.is_listed.astype(bool)]), total
    )
    explanation = _why_shipped(agency, total.pounds, ordered)
    return Side(agency.agency_name, agency.county, total, by_food, explanation)


def _by_food(
    lines: pd.DataFrame, agency_ids: Collection[str], listed_ids: Collection[str], total: Share
) -> dict[Food, Share]:
    """Return the agency's and the network's pounds of each food, against their whole need."""
    sums = (
        lines.assign(
            its_lb=lines.pounds.where(lines.agency_id.isin(agency_ids), 0.0),
            network_lb=lines.pounds.where(lines.agency_id.isin(listed_ids), 0.0),
        )
        .groupby(["kind", "program"], as_index=False)[["its_lb", "network_lb"]]
        .agg(total_lb)
    )
    return {
        (kind, program): Share(its_lb, total.demand_lb, network_lb, total.network_demand_lb)
        for kind, program, its_lb, network_lb in sums.itertuples(index=False)
    }


def _why_shipped(agency: pd.Series, shipped_lb: float, ordered: Side | None) -> str:
    """Return a sentence that sets the shipments against the order, or else the fair share."""
    if not agency.is_listed:
        return "It was not on that month's census, so its need is not known."
    if ordered:
        return f"It was sent {_against(shipped_lb, ordered.total.pounds)} its order."
    if not agency.demand_lb:
        return "It reports no need."
    if pd.isna(agency.best_lb):
        return "No food went to any agency on the census."
    is_held = agency.best_lb > agency.capacity_lb - LEAST_BEHIND_LB
    return (
        f"It was sent {_against(shipped_lb, agency.best_lb)} its fair share of "
        f"{whole(agency.best_lb)} lb{', the most it is known to take' if is_held else ''}."
    )


def _against(shipped_lb: float, due_lb: float) -> str:
    if abs(shipped_lb - due_lb) < LEAST_BEHIND_LB:
        return "all of"
    return f"{whole(abs(shipped_lb - due_lb))} lb {'less' if shipped_lb < due_lb else 'more'} than"
