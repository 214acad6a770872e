"""The stored stock journal, and the sums of it that are kept beside it."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date

import sqlalchemy as sa

from foodbank.records import Batch
from foodbank.store.input_tables import ROW_TABLES
from foodbank.store.rows import next_id
from foodbank.store.warehouse_rows import (
    ACCOUNT,
    LOT,
    insert_rows,
    pounds_by_account,
    pounds_by_lot,
)
from foodbank.store.warehouse_tables import (
    COMES_IN,
    EXPIRES,
    journal_balances,
    journal_batch_days,
    journal_entries,
    journal_extent,
    journal_lots,
    journal_sent,
    journal_sources,
    journal_warnings,
)
from foodbank.warehouse_records import (
    NEVER_RECEIVED,
    Account,
    BatchDay,
    JournalSource,
    Movement,
    StockLot,
    StockWarning,
)

_ENTRY = journal_entries.c
_SUM_BY_LOT = sa.select(*_ENTRY[LOT], sa.func.sum(_ENTRY.pounds)).group_by(*_ENTRY[LOT])


def written_through(connection: sa.Connection) -> date | None:
    """Return the last day that the journal holds, or None if there is no journal."""
    day: date | None = connection.scalar(sa.select(journal_extent.c.through_date))
    return day


def sources(connection: sa.Connection) -> list[JournalSource]:
    """Return what the journal was written from, in order of name."""
    return sorted(JournalSource(*row) for row in connection.execute(sa.select(journal_sources)))


def batch_days(connection: sa.Connection, batches: Iterable[Batch]) -> list[BatchDay]:
    """Return the days on which these batches have rows. Only batches that are new are read."""
    by_id = {batch.batch_id: batch for batch in batches}
    known = [BatchDay(*row) for row in connection.execute(sa.select(journal_batch_days))]
    days = [each for each in known if each.batch_id in by_id]
    new_ids = by_id.keys() - {each.batch_id for each in known}
    for file_type in {by_id[batch_id].file_type for batch_id in new_ids}:
        rows = ROW_TABLES[file_type].c
        query = sa.select(rows.batch_id, rows.date, sa.func.max(rows.pounds))
        query = query.where(rows.batch_id.in_(new_ids)).group_by(rows.batch_id, rows.date)
        days += [BatchDay(batch, day, most < 0) for batch, day, most in connection.execute(query)]
    return days


def on_hand_lb(connection: sa.Connection) -> dict[StockLot, float]:
    """Return each lot's pounds at the journal's end."""
    return pounds_by_lot(connection, sa.select(*journal_lots.c[LOT], journal_lots.c.on_hand_lb))


def moved_lb_since(connection: sa.Connection, first_day: date) -> dict[StockLot, float]:
    """Return the sum of each lot's entries from this day on."""
    return pounds_by_lot(connection, _SUM_BY_LOT.where(_ENTRY.date >= first_day))


def sent_lb(connection: sa.Connection) -> dict[Account, float]:
    """Return what has been paid on each balance by the journal's end."""
    return pounds_by_account(connection, sa.select(journal_sent))


def owed_lb(connection: sa.Connection) -> dict[Account, float]:
    """Return each balance after the latest round's lists."""
    return pounds_by_account(connection, sa.select(*journal_balances.c[(*ACCOUNT, "owed_lb")]))


def sent_lb_since(connection: sa.Connection, first_day: date) -> dict[Account, float]:
    """Return what has been paid on each balance from this day on."""
    account = _ENTRY["agency_id", "paid_kind", "paid_program"]
    query = sa.select(*account, -sa.func.sum(_ENTRY.pounds)).group_by(*account)
    query = query.where(_ENTRY.date >= first_day, _ENTRY.paid_kind.is_not(None))
    return pounds_by_account(connection, query)


def expired_lb(connection: sa.Connection, first_day: date, before: date) -> dict[StockLot, float]:
    """Return what expired of each lot on these days, less what was found to have gone otherwise."""
    days = (_ENTRY.date >= first_day, _ENTRY.date < before)
    moved = pounds_by_lot(connection, _SUM_BY_LOT.where(sa.text(EXPIRES), *days))
    return {lot: -pounds for lot, pounds in moved.items()}


def shipped_to(
    connection: sa.Connection, agency_ids: Collection[str], first_day: date, before: date
) -> list[Movement]:
    """Return what went to these agencies, or came back from them, on these days."""
    query = sa.select(*_ENTRY[("date", *LOT, "pounds", "agency_id")]).where(
        _ENTRY.date >= first_day, _ENTRY.date < before, _ENTRY.agency_id.in_(agency_ids)
    )
    return [
        Movement(day, "shipped", StockLot(*lot), pounds, agency_id)
        for day, *lot, pounds, agency_id in connection.execute(query)
    ]


def months_with_expiries(connection: sa.Connection, first_day: date) -> set[date]:
    """Return the months in which something expires from this day on."""
    query = sa.select(_ENTRY.period).where(sa.text(EXPIRES), _ENTRY.date >= first_day)
    return set(connection.scalars(query.distinct()))


def lots_that_came(connection: sa.Connection, first_day: date, before: date) -> set[StockLot]:
    """Return the lots into which food came on these days."""
    days = (_ENTRY.date >= first_day, _ENTRY.date < before)
    return set(pounds_by_lot(connection, _SUM_BY_LOT.where(_ENTRY.pounds > 0, *days)))


def known_items(connection: sa.Connection, before: date) -> list[StockLot]:
    """Return the lot that last came in of each item before this day, in the order of coming.

    It steps through the index from one item to the next, and so reads no earlier year's entries.
    """
    first = sa.select(sa.func.min(_ENTRY.item).label("item")).where(sa.text(COMES_IN))
    items = first.cte("items", recursive=True)
    following = first.where(_ENTRY.item > items.c.item).correlate(items).scalar_subquery()
    items = items.union_all(sa.select(following).where(items.c.item.is_not(None)))
    latest = (
        sa.select(_ENTRY.entry_id)
        .where(sa.text(COMES_IN), _ENTRY.item == items.c.item, _ENTRY.date < before)
        .where(sa.func.coalesce(_ENTRY.reason, "") != NEVER_RECEIVED)
        .order_by(_ENTRY.date.desc(), _ENTRY.entry_id.desc())
        .limit(1)
        .correlate(items)
    )
    entry_ids = sa.select(latest.scalar_subquery()).select_from(items)
    query = sa.select(*_ENTRY[LOT]).where(_ENTRY.entry_id.in_(entry_ids))
    return [StockLot(*row) for row in connection.execute(query.order_by(_ENTRY.entry_id))]


def replace_entries(connection: sa.Connection, first_day: date, moved: Iterable[Movement]) -> None:
    """Make these the journal's entries from this day on."""
    connection.execute(journal_entries.delete().where(_ENTRY.date >= first_day))
    rows = (
        (
            entry_id,
            each.day,
            each.day.replace(day=1),
            each.movement,
            *each.lot,
            each.pounds,
            each.agency_id,
            *(each.paid or (None, None)),
            each.reason,
            each.batch_id,
            each.row_number,
        )
        for entry_id, each in enumerate(moved, next_id(connection, journal_entries))
    )
    insert_rows(connection, journal_entries, _ENTRY.keys(), rows)


def replace_warnings(
    connection: sa.Connection, first_day: date, whole_topic: str, found: Iterable[StockWarning]
) -> None:
    """Make these the warnings from this day on, and those of one topic for all days."""
    columns = journal_warnings.c
    outdated = (columns.date >= first_day) | (columns.topic == whole_topic)
    connection.execute(journal_warnings.delete().where(outdated))
    rows = (
        (warning_id, each.day, each.day.replace(day=1), each.topic, each.message)
        for warning_id, each in enumerate(found, next_id(connection, journal_warnings))
    )
    insert_rows(connection, journal_warnings, columns.keys(), rows)


def warnings(connection: sa.Connection) -> list[StockWarning]:
    """Return the journal's warnings, in order of day."""
    query = sa.select(*journal_warnings.c["date", "topic", "message"])
    return sorted(StockWarning(*row) for row in connection.execute(query))


def set_extent(
    connection: sa.Connection,
    through: date | None,
    written_from: Iterable[JournalSource],
    days: Iterable[BatchDay],
) -> None:
    """Store how far the journal goes, and what it was written from."""
    _replace_all(connection, journal_extent, [(through,)] if through else [])
    _replace_all(connection, journal_sources, written_from)
    _replace_all(connection, journal_batch_days, days)


def set_lots(
    connection: sa.Connection, on_hand: Mapping[StockLot, float], reserved: Mapping[StockLot, float]
) -> None:
    """Store each lot's pounds at the journal's end, and those that open lists will take."""
    rows = (
        (line, *lot, on_hand[lot], reserved.get(lot, 0.0))
        for line, lot in enumerate(sorted(on_hand))
    )
    _replace_all(connection, journal_lots, rows)


def set_balances(
    connection: sa.Connection,
    sent: Mapping[Account, float],
    owed: Mapping[Account, float],
    names: Mapping[str, str],
) -> None:
    """Store what has been paid on each balance, and what is owed."""
    _replace_all(connection, journal_sent, [(*account, lb) for account, lb in sent.items()])
    rows = (
        (*account, names.get(account.agency_id, account.agency_id), lb)
        for account, lb in owed.items()
    )
    connection.execute(journal_balances.delete())
    insert_rows(connection, journal_balances, [*ACCOUNT, "agency_name", "owed_lb"], rows)


def clear(connection: sa.Connection) -> None:
    """Leave no journal at all."""
    sums = (journal_lots, journal_sent, journal_balances)
    for table in (journal_entries, journal_warnings, journal_extent, journal_sources, *sums):
        connection.execute(table.delete())


def _replace_all(
    connection: sa.Connection, table: sa.Table, rows: Iterable[tuple[object, ...]]
) -> None:
    connection.execute(table.delete())
    insert_rows(connection, table, table.c.keys(), rows)
