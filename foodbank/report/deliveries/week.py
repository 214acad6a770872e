"""What the reports read from the store about one round's deliveries."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import sqlalchemy as sa

from foodbank.records import Run
from foodbank.report.counties.reasons import load_allocations
from foodbank.report.reasons import with_reasons
from foodbank.store.rows import records

# Cold food is picked last, so that it stands outside for the shortest time.
STORAGE_ORDER = ("dry", "chilled", "frozen")


class PickList(NamedTuple):
    """A row of the view pick_lists."""

    delivery_date: date
    agency_id: str
    agency_name: str
    order_id: str
    pounds: float
    most_lb: float | None
    full_limits: str | None


class Line(NamedTuple):
    """A row of the view delivery_lines."""

    delivery_date: date
    agency_id: str
    agency_name: str
    order_id: str
    item: str
    item_name: str | None
    kind: str
    storage: str
    program: str | None
    last_day: date
    is_date_stated: bool
    cases: float | None
    case_lb: float | None
    pounds: float


class Balance(NamedTuple):
    """A row of the view round_balances."""

    agency_id: str
    kind: str
    program: str | None
    ordered_lb: float
    lapsed_lb: float
    picked_lb: float
    owed_lb: float


class Expiry(NamedTuple):
    """A row of the view round_expiries."""

    item: str
    item_name: str | None
    kind: str
    storage: str
    program: str | None
    last_day: date
    is_date_stated: bool
    cases: float | None
    pounds: float
    is_past: bool


class Share(NamedTuple):
    """What the month has allocated to an agency so far, and why no more."""

    agency_name: str
    order_lb: float
    demand_lb: float
    fill_rate: float
    why: str


@dataclass(frozen=True, eq=False)
class Week:
    """One round's deliveries. It is a week unless `round_days` says otherwise."""

    run: Run
    last_delivery_date: date
    lists: list[PickList]  # by day, and then by the agency's name
    lines: list[Line]  # in the order in which a picker walks to them
    balances: list[Balance]
    expiries: list[Expiry]
    shares: dict[str, Share]  # by agency id
    withdrawn: list[Line]  # of the lists that a later round replaced, which `lists` leaves out

    @cached_property
    def lines_by_list(self) -> dict[PickList, list[Line]]:
        """Each list with its lines."""
        lines: dict[tuple[date, str], list[Line]] = {
            (each.delivery_date, each.agency_id): [] for each in self.lists
        }
        for line in self.lines:
            lines[line.delivery_date, line.agency_id].append(line)
        return dict(zip(self.lists, lines.values(), strict=True))

    @cached_property
    def withdrawn_lists(self) -> list[list[Line]]:
        """The lines of each withdrawn list, by day and then by the agency's name."""
        lines: dict[tuple[date, str, str], list[Line]] = {}
        for line in self.withdrawn:
            key = line.delivery_date, line.agency_name.casefold(), line.agency_id
            lines.setdefault(key, []).append(line)
        return [lines[key] for key in sorted(lines)]

    @cached_property
    def balances_by_agency(self) -> dict[str, list[Balance]]:
        """Each agency's balances after these lists, by its id."""
        balances: dict[str, list[Balance]] = {}
        for balance in self.balances:
            balances.setdefault(balance.agency_id, []).append(balance)
        return balances

    def agency_name(self, agency_id: str) -> str:
        """Return an agency's name, or its id if it is no longer on the census."""
        return self.shares[agency_id].agency_name if agency_id in self.shares else agency_id


def load_week(connection: sa.Connection, run: Run) -> Week:
    """Return the deliveries of a round in force that has them."""
    query = "select last_delivery_date from delivery_rounds where run_id = :run"
    (served,) = records(connection, query, run=run.run_id)
    lists = _rows(connection, "pick_lists", run, PickList)
    balances = _rows(connection, "round_balances", run, Balance)
    table = with_reasons(run, load_allocations(connection, run), has_deliveries=True)
    shares = map(Share._make, table[list(Share._fields)].itertuples(index=False))
    return Week(
        run=run,
        last_delivery_date=served["last_delivery_date"],
        lists=sorted(lists, key=lambda x: (x.delivery_date, x.agency_name.casefold(), x.agency_id)),
        lines=sorted(_rows(connection, "delivery_lines", run, Line), key=_walking_order),
        balances=sorted(balances, key=lambda x: (x.agency_id, x.kind, x.program or "")),
        expiries=sorted(_rows(connection, "round_expiries", run, Expiry), key=_walking_order),
        shares=dict(zip(table.agency_id, shares, strict=True)),
        withdrawn=sorted(_rows(connection, "withdrawn_lines", run, Line), key=_walking_order),
    )


_Row = TypeVar("_Row", PickList, Line, Balance, Expiry)
# SQLite holds dates as text and flags as numbers, and a view does not say which is which.
_TYPES: dict[str, sa.types.TypeEngine[Any]] = {
    "delivery_date": sa.Date(),
    "last_day": sa.Date(),
    "is_date_stated": sa.Boolean(),
    "is_past": sa.Boolean(),
}


def _rows(connection: sa.Connection, view: str, run: Run, record: type[_Row]) -> list[_Row]:
    columns = [sa.column(name, _TYPES.get(name)) for name in record._fields]
    query = sa.select(*columns).select_from(sa.table(view)).where(sa.column("run_id") == run.run_id)
    return [record._make(row) for row in connection.execute(query)]


def _walking_order(food: Line | Expiry) -> tuple[int, str, str, str, date, float]:
    """Sort by storage, then by kind and item code, which is how most racks are laid out."""
    storage = STORAGE_ORDER.index(food.storage)
    return storage, food.kind, food.item, food.program or "", food.last_day, food.pounds
