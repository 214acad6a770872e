"""Write the stock journal, day by day, from what the files and the pick lists say.

The journal depends on the rows that count and on the rounds that were issued, and never on when a
file came. So a late or corrected file is taken in by writing the journal again from the first
day that it bears on.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from foodbank.stock.journal import shipping
from foodbank.stock.journal.counts import book_counts
from foodbank.stock.journal.dated_ahead import without_lines_shipped
from foodbank.stock.journal.movements import Journal, Opening, by_day
from foodbank.stock.journal.new_programs import restrict
from foodbank.stock.journal.receipts_and_discards import discard, receive
from foodbank.stock.journal.returns import check_return
from foodbank.stock.journal.shelf_life import ShelfLife
from foodbank.warehouse_records import PickList, SlipOrder, StockLot, StockRow

# A shipment or a return is compared with its agency's lists of this many days before it.
LISTS_RECALLED = timedelta(days=14)
OPENING_STOCK = "opening stock"


@dataclass(frozen=True)
class Events:
    """What happened on the days to be written. `lists` reach back by `LISTS_RECALLED`."""

    first_day: date
    last_day: date
    receipts: Sequence[StockRow] = ()
    shipments: Sequence[StockRow] = ()
    discards: Sequence[StockRow] = ()
    counts: Sequence[StockRow] = ()
    lists: Sequence[PickList] = ()
    slip_orders: Sequence[SlipOrder] = ()
    first_count_day: date | None = None
    # What the months before `deliveries` left. It comes in on `first_day`.
    carried_lb: Mapping[StockLot, float] = field(default_factory=dict)
    # The programs that a month among these days is the first to list, by its first day, and the
    # receipts before the last such month that name any program.
    new_programs: Mapping[date, Collection[str]] = field(default_factory=dict)
    earlier_receipts: Sequence[StockRow] = ()


def replay(opening: Opening, events: Events, shelf_life: ShelfLife) -> Journal:
    """Return the journal of these days, with the floor at the end of the last.

    Within a day food comes in, then ships, then is discarded, then is counted, and then expires.
    """
    journal = Journal(opening, shelf_life)
    for lot, pounds in sorted(events.carried_lb.items()):
        opening_row = StockRow(events.first_day, 0.0, reason=OPENING_STOCK)
        journal.book("counted", opening_row, journal.as_known(lot), pounds)
    receipts, shipments = by_day(events.receipts), by_day(events.shipments)
    discards, counts = by_day(events.discards), by_day(events.counts)
    standing, slip_orders, lists_of = defaultdict(list), defaultdict(list), defaultdict(list)
    for pick_list in sorted(events.lists, key=lambda each: (each.day, each.agency_id)):
        lists_of[pick_list.agency_id].append(pick_list)
        if not pick_list.is_confirmed:
            standing[pick_list.day].append(pick_list)
    for order in sorted(events.slip_orders):
        slip_orders[order.day].append(order)

    busy_days = {*receipts, *shipments, *discards, *counts, *standing, *slip_orders}
    for day in _days(events, busy_days, has_stock=bool(journal.floor.as_dict())):
        if day in events.new_programs:
            earlier = [row for row in events.earlier_receipts if row.day < day]
            restrict(journal, day, events.new_programs[day], earlier)
        for row in sorted(receipts.get(day, ()), key=lambda row: row.pounds < 0):
            receive(journal, row)
        for order in slip_orders[day]:
            shipping.ship_slip_order(journal, order)
        _ship_day(journal, shipments.get(day, ()), standing[day], lists_of)
        for row in discards.get(day, ()):
            discard(journal, row)
        if day in counts:
            book_counts(journal, counts[day], is_first_count=day == events.first_count_day)
        journal.expire(day)
    return journal


def _ship_day(
    journal: Journal,
    rows: Sequence[StockRow],
    standing: Iterable[PickList],
    lists_of: Mapping[str, Sequence[PickList]],
) -> None:
    """Book a day's returns, its shipments and its lists that stand, and then check the returns."""
    returns = []
    for row in sorted(rows, key=lambda row: row.pounds > 0):
        recent_lists = _recalled(lists_of.get(row.agency_id, ()), row.day)
        lots = shipping.ship_row(journal, row, recent_lists)
        if row.pounds < 0:
            returns.append((row, lots))
    for pick_list in standing:
        shipping.ship_list(journal, without_lines_shipped(pick_list, rows))
    for row, lots in returns:
        check_return(journal, row, lots)


def _days(events: Events, busy_days: Collection[date], has_stock: bool) -> list[date]:
    """An empty warehouse has nothing to book before the first thing happens in it."""
    first_day = events.first_day
    if not has_stock:
        first_day = max(first_day, min(busy_days, default=date.max))
    return [first_day + timedelta(n) for n in range((events.last_day - first_day).days + 1)]


def _recalled(lists: Iterable[PickList], day: date) -> list[PickList]:
    """Return the lists that a shipment on this day may be of, the latest first."""
    return [
        each for each in reversed(list(lists)) if timedelta(0) <= day - each.day <= LISTS_RECALLED
    ]
