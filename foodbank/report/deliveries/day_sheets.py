"""A round's totals: what to pull from the racks each day, and what is held for whom."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from foodbank.pounds import total_lb
from foodbank.report.deliveries.explanations import LEAST_BALANCE_LB
from foodbank.report.deliveries.week import Expiry, Line, PickList, Week
from foodbank.stock.kinds import InventorySettings


@dataclass(frozen=True)
class DaySheet:
    """One day's work in the warehouse."""

    day: date
    lists: list[PickList]
    totals: list[Line]  # with the cases and pounds of all the day's lists
    past_date: list[Expiry]  # that no earlier sheet of the round has listed


class Held(NamedTuple):
    """The food that is owed to one agency after the round's lists."""

    agency_id: str
    agency_name: str
    pounds: float
    lb_by_kind: dict[str, float]  # with every kind of which any agency is owed some


def day_sheets(week: Week) -> list[DaySheet]:
    """Return a sheet for each day with a delivery."""
    lines_by_day = defaultdict(list)
    for line in week.lines:
        lines_by_day[line.delivery_date].append(line)
    sheets, unlisted = [], week.expiries
    for day in sorted(lines_by_day):
        lists = [each for each in week.lists if each.delivery_date == day]
        past_date = [each for each in unlisted if _is_past(week, each, day)]
        unlisted = [each for each in unlisted if not _is_past(week, each, day)]
        sheets.append(DaySheet(day, lists, _totals_by_item(lines_by_day[day]), past_date))
    return sheets


def not_on_a_day_sheet(week: Week, sheets: Iterable[DaySheet]) -> list[Expiry]:
    """Return the food that is or will be past its date, and that no day's sheet says to remove."""
    removed = {each for sheet in sheets for each in sheet.past_date}
    return [each for each in week.expiries if each not in removed]


def _is_past(week: Week, food: Expiry, day: date) -> bool:
    """Say whether food on no list can no longer go out. A stated date may have days of grace."""
    kinds = InventorySettings.from_json(week.run.stocking).kinds
    grace_days = sum(kind.grace_days for kind in kinds if kind.name == food.kind)
    return food.is_past or (day - food.last_day).days > (grace_days if food.is_date_stated else 0)


def _totals_by_item(lines: Iterable[Line]) -> list[Line]:
    """Add up the lines that a picker cannot tell apart. A case does not show an assumed date."""
    alike = defaultdict(list)
    for line in lines:
        stated_day = line.last_day if line.is_date_stated else None
        alike[line.item, line.kind, line.program, line.case_lb, stated_day].append(line)
    return [
        group[0]._replace(cases=cases_in(group), pounds=total_lb(line.pounds for line in group))
        for group in alike.values()
    ]


def cases_in(lines: Sequence[Line]) -> float | None:
    """Return how many cases the lines have, or None if all their food ships by the pound."""
    return sum(line.cases for line in lines if line.cases) or None


def held_for_agencies(week: Week) -> list[Held]:
    """Return each agency that is still owed food, with the most pounds first."""
    owed = [balance for balance in week.balances if balance.owed_lb >= LEAST_BALANCE_LB]
    kinds = sorted({balance.kind for balance in owed})
    by_agency: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(kinds, 0.0))
    for balance in owed:
        by_agency[balance.agency_id][balance.kind] += balance.owed_lb
    held = [
        Held(agency_id, week.agency_name(agency_id), total_lb(lb_by_kind.values()), lb_by_kind)
        for agency_id, lb_by_kind in by_agency.items()
    ]
    return sorted(held, key=lambda each: -each.pounds)
