"""What rounds with `deliveries` issued: pick lists, balances and lists of expiring food."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from foodbank.store.rows import next_id
from foodbank.store.run_tables import allocations, runs
from foodbank.store.stock_tables import orders, rounds
from foodbank.store.warehouse_rows import ACCOUNT, LOT, insert_rows, pounds_by_account
from foodbank.store.warehouse_tables import (
    LAPSES,
    issued_balances,
    issued_deliveries,
    issued_expiries,
    issued_lines,
    issued_lists,
    seen_lots,
)
from foodbank.warehouse_records import (
    Account,
    PickLine,
    PickList,
    RoundDeliveries,
    SeenLot,
    ServedDays,
    SlipOrder,
    StockLot,
)

_ROUNDS_IN_FORCE = sa.select(rounds.c.run_id).where(rounds.c.cancelled_at.is_(None))
_NOT_REPLACED = issued_lists.c.replaced_after_date.is_(None)
_LIST_IS_IN_FORCE = issued_lists.c.run_id.in_(_ROUNDS_IN_FORCE) & _NOT_REPLACED


def add(connection: sa.Connection, run_id: int, issued: RoundDeliveries) -> None:
    """Store all that a round adds to its orders."""
    days = [pick_list.day for pick_list in issued.lists]
    connection.execute(
        issued_deliveries.insert().values(
            run_id=run_id,
            last_delivery_date=issued.last_delivery_date,
            first_list_date=min(days, default=None),
            last_list_date=max(days, default=None),
        )
    )
    _add_lists(connection, run_id, issued.lists)
    figures = ("ordered_lb", "lapsed_lb", "picked_lb", "owed_lb")
    balances = [(*balance.account, *balance[1:]) for balance in issued.balances]
    insert_rows(connection, issued_balances, [*ACCOUNT, *figures], balances, run_id=run_id)
    expiries = [(line, *each.lot, *each[1:]) for line, each in enumerate(issued.expiries)]
    columns = ["line", *LOT, "pounds", "is_past"]
    insert_rows(connection, issued_expiries, columns, expiries, run_id=run_id)
    if issued.seen:
        dialect = postgresql if connection.dialect.name == "postgresql" else sqlite
        unless_seen_before = dialect.insert(seen_lots).on_conflict_do_nothing()
        rows = [{"run_id": run_id, **lot._asdict()} for lot in sorted(issued.seen)]
        connection.execute(unless_seen_before, rows)


def _add_lists(connection: sa.Connection, run_id: int, lists: list[PickList]) -> None:
    numbered = list(enumerate(lists, next_id(connection, issued_lists)))
    heads = [
        (
            list_id,
            each.day,
            each.day.replace(day=1),
            each.agency_id,
            each.agency_name,
            each.order_id,
            each.pounds,
            each.most_lb,
            "; ".join(each.full_limits) or None,
        )
        for list_id, each in numbered
    ]
    columns = [
        each.name for each in issued_lists.c if each.name not in ("run_id", "replaced_after_date")
    ]
    insert_rows(connection, issued_lists, columns, heads, run_id=run_id)
    lines = [
        (list_id, number, *line.lot, line.cases, line.pounds)
        for list_id, each in numbered
        for number, line in enumerate(each.lines, start=1)
    ]
    insert_rows(connection, issued_lines, issued_lines.c.keys(), lines)


def withdraw_lists(connection: sa.Connection, lists: Collection[PickList], through: date) -> None:
    """Mark these lists as replaced by a round through this day, and shorten their rounds' days."""
    columns = issued_lists.c
    keys = {(each.day, each.agency_id) for each in lists}
    query = sa.select(*columns["list_id", "run_id", "delivery_date", "agency_id"])
    later = connection.execute(query.where(columns.delivery_date > through, _LIST_IS_IN_FORCE))
    rows = [row for row in later if (row.delivery_date, row.agency_id) in keys]
    withdrawn = issued_lists.update().where(columns.list_id.in_([row.list_id for row in rows]))
    connection.execute(withdrawn.values(replaced_after_date=through))
    for run_id in {row.run_id for row in rows}:
        days = list_days(connection, run_id)
        update = issued_deliveries.update().where(issued_deliveries.c.run_id == run_id)
        connection.execute(
            update.values(
                first_list_date=min(days, default=None), last_list_date=max(days, default=None)
            )
        )


def forget_seen_lots(connection: sa.Connection, run_id: int) -> None:
    """Let the food that a cancelled round saw first be new to the next round."""
    connection.execute(seen_lots.delete().where(seen_lots.c.run_id == run_id))


def set_confirmed(connection: sa.Connection, confirmed: Mapping[int, date | None]) -> None:
    """Store, by run, the day up to which shipments replace its lists."""
    columns = issued_deliveries.c
    stored = confirmed_through(connection)
    for run_id, day in confirmed.items():
        if stored.get(run_id) != day:
            update = issued_deliveries.update().where(columns.run_id == run_id)
            connection.execute(update.values(confirmed_through_date=day))


def confirmed_through(connection: sa.Connection) -> dict[int, date | None]:
    """Return what `set_confirmed` stored."""
    query = sa.select(*issued_deliveries.c["run_id", "confirmed_through_date"])
    return dict(connection.execute(query).all())


def furthest_served(connection: sa.Connection) -> tuple[date, date] | None:
    """Return the last day of the first round to serve as far as any has, and how far that is."""
    last_served = issued_deliveries.c.last_delivery_date
    query = (
        sa.select(runs.c.through_date, last_served)
        .join_from(issued_deliveries, runs, runs.c.run_id == issued_deliveries.c.run_id)
        .where(runs.c.run_id.in_(_ROUNDS_IN_FORCE))
        .order_by(last_served.desc(), runs.c.through_date)
    )
    row = connection.execute(query.limit(1)).first()
    return (row.through_date, row.last_delivery_date) if row else None


def list_days(connection: sa.Connection, run_id: int) -> list[date]:
    """Return the day of each of a round's lists that no later round has replaced."""
    query = sa.select(issued_lists.c.delivery_date)
    return list(connection.scalars(query.where(issued_lists.c.run_id == run_id, _NOT_REPLACED)))


def replaced_counts(connection: sa.Connection) -> dict[int, int]:
    """Return how many of each round's lists have been replaced, for the rounds with any."""
    query = sa.select(issued_lists.c.run_id, sa.func.count()).where(~_NOT_REPLACED)
    return dict(connection.execute(query.group_by(issued_lists.c.run_id)).all())


def served_days(connection: sa.Connection) -> list[ServedDays]:
    """Return the days of each round in force that wrote a list, from the first round on."""
    columns = issued_deliveries.c
    query = (
        sa.select(columns.run_id, runs.c.through_date)
        .add_columns(*columns["first_list_date", "last_list_date", "last_delivery_date"])
        .join_from(issued_deliveries, runs, runs.c.run_id == columns.run_id)
        .where(columns.run_id.in_(_ROUNDS_IN_FORCE), columns.first_list_date.is_not(None))
        .order_by(runs.c.through_date)
    )
    return [ServedDays(*row) for row in connection.execute(query)]


def lists_from(
    connection: sa.Connection, first_day: date, confirmed: Mapping[int, date | None]
) -> list[PickList]:
    """Return the lists in force for this day and later ones.

    `confirmed` gives each run's day up to which shipments replace its lists.
    """
    wanted = (issued_lists.c.delivery_date >= first_day, _LIST_IS_IN_FORCE)
    lines = defaultdict(list)
    query = sa.select(*issued_lines.c[("list_id", *LOT, "pounds")]).join(issued_lists)
    for row in connection.execute(query.where(*wanted).order_by(*issued_lines.primary_key)):
        lines[row[0]].append(PickLine(StockLot(*row[1:-1]), row[-1]))
    return [
        PickList(
            agency_id=row.agency_id,
            agency_name=row.agency_name,
            day=row.delivery_date,
            lines=tuple(lines[row.list_id]),
            is_confirmed=row.delivery_date <= (confirmed.get(row.run_id) or date.min),
        )
        for row in connection.execute(sa.select(issued_lists).where(*wanted))
    ]


def items_last_listed(connection: sa.Connection, since: date) -> dict[str, list[str]]:
    """Return the items on each agency's latest list, if that is for this day or a later one."""
    latest = (
        sa.select(sa.func.max(issued_lists.c.list_id))
        .where(issued_lists.c.delivery_date >= since, _LIST_IS_IN_FORCE)
        .group_by(issued_lists.c.agency_id)
        .correlate(None)
    )
    query = sa.select(issued_lists.c.agency_id, issued_lines.c.item).join(issued_lines)
    items = defaultdict(list)
    for agency_id, item in connection.execute(query.where(issued_lists.c.list_id.in_(latest))):
        items[agency_id].append(item)
    return items


def lots_listed_as_past(connection: sa.Connection, since: date) -> set[StockLot]:
    """Return the lots that rounds since this day have already said to pull from the racks."""
    recent = _ROUNDS_IN_FORCE.join(runs).where(runs.c.through_date >= since)
    query = sa.select(*issued_expiries.c[LOT]).where(
        issued_expiries.c.run_id.in_(recent), issued_expiries.c.is_past
    )
    return {StockLot(*row) for row in connection.execute(query)}


def first_seen(connection: sa.Connection, first: date, last: date) -> dict[SeenLot, date]:
    """Return the last delivery day of the round that first saw each lot dated in this range."""
    query = (
        sa.select(*seen_lots.c[SeenLot._fields], issued_deliveries.c.last_delivery_date)
        .join(issued_deliveries)
        .where(seen_lots.c.last_day.between(first, last))
    )
    return {SeenLot(*row[:-1]): row[-1] for row in connection.execute(query)}


def ordered_lb(
    connection: sa.Connection, run_ids: Collection[int], with_earlier_rounds: bool
) -> dict[Account, float]:
    """Return what these runs ordered: by themselves, or with their months' earlier rounds."""
    pounds = orders.c.order_lb if with_earlier_rounds else orders.c.to_ship_lb
    query = sa.select(*orders.c[ACCOUNT], sa.func.sum(pounds)).where(orders.c.run_id.in_(run_ids))
    return pounds_by_account(connection, query.group_by(*orders.c[ACCOUNT]))


def lapsed_lb(connection: sa.Connection, run_ids: Collection[int]) -> dict[Account, float]:
    """Return what lapsed in these rounds."""
    columns = issued_balances.c
    query = sa.select(*columns[ACCOUNT], sa.func.sum(columns.lapsed_lb))
    query = query.where(sa.text(LAPSES), columns.run_id.in_(run_ids))
    return pounds_by_account(connection, query.group_by(*columns[ACCOUNT]))


def slip_orders(connection: sa.Connection, run_ids: Collection[int]) -> list[SlipOrder]:
    """Return the orders of runs that were made while `deliveries` was off."""
    query = (
        sa.select(runs.c.through_date, *orders.c[ACCOUNT], orders.c.to_ship_lb)
        .join_from(orders, runs, runs.c.run_id == orders.c.run_id)
        .where(orders.c.run_id.in_(run_ids), orders.c.to_ship_lb > 0)
    )
    return [SlipOrder(row[0], Account(*row[1:-1]), row[-1]) for row in connection.execute(query)]


def agency_names(
    connection: sa.Connection, run_ids: Iterable[int], agency_ids: Collection[str] | None = None
) -> dict[str, str]:
    """Return the names of these runs' agencies, or of some. Of two, the later run's wins."""
    query = sa.select(*allocations.c["agency_id", "agency_name"])
    query = query.where(allocations.c.run_id.in_(run_ids)).order_by(allocations.c.run_id)
    if agency_ids is not None:
        query = query.where(allocations.c.agency_id.in_(agency_ids))
    return dict(connection.execute(query).all())
