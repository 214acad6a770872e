"""Check `held_items`, `closed_days` and `declines` against the stock. Nothing here writes."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.picking.calendars import Span
from foodbank.picking.changes import broken_rules
from foodbank.picking.declines import Catalogue
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.items import item_key
from foodbank.reconcile.recipients import match_to_census
from foodbank.settings.deliveries import DeliverySettings
from foodbank.stock.journal.held import require_known_items
from foodbank.store import dated_rows, deliveries, inputs, journal
from foodbank.warehouse_records import ItemWords, PickList, StockLot


def require_held_items_known(connection: sa.Connection, held_items: Collection[str]) -> None:
    """Raise SettingsError if an entry of `held_items` matches nothing that ever came in."""
    if held_items:
        stated = dated_rows.item_words(connection)
        known = {each._replace(item=each.item or each.category) for each in stated}
        known |= set(map(_words_of, journal.on_hand_lb(connection)))
        require_known_items(held_items, [each for each in known if each.item])


def load_catalogue(connection: sa.Connection, lots: Iterable[StockLot]) -> Catalogue:
    """Return the items of these lots, with all that receipts and counts have called them."""
    of_lots = set(map(_words_of, lots))
    keys = {item_key(each.item) for each in of_lots}
    stated = [each for each in dated_rows.item_words(connection) if item_key(each.item) in keys]
    return Catalogue([*of_lots, *stated])


def load_broken_rules(
    connection: sa.Connection, settings: DeliverySettings, through: date
) -> list[str]:
    """Return a warning for each rule that lists for the days after `through` break."""
    lists = deliveries.lists_from(connection, through + timedelta(1), confirmed={})
    span = Span.after(through, settings.round_days, settings.closures)
    held = set(map(item_key, settings.held_items))
    return list(broken_rules(lists, span, held, _load_declined(connection, lists)))


def _load_declined(
    connection: sa.Connection, lists: list[PickList]
) -> dict[tuple[date, str], frozenset[str]]:
    """Return the items on these lists that their agencies decline, by day and agency."""
    declines = {}
    for period in {each.day.replace(day=1) for each in lists}:
        census = inputs.census(connection, census_for(period, inputs.census_periods(connection)))
        census = census.drop_duplicates("agency_id")
        if not (stated := census.set_index("agency_id").declines.dropna().to_dict()):
            continue
        of_month = [each for each in lists if each.day.replace(day=1) == period]
        named = [(each.agency_id, each.agency_name) for each in of_month]
        ids = match_to_census(pd.DataFrame(named, columns=["agency_id", "agency_name"]), census)
        for each, agency_id in zip(of_month, ids, strict=True):
            declines[each.day, each.agency_id] = stated.get(agency_id, "")
    if not any(declines.values()):
        return {}
    catalogue = load_catalogue(connection, (line.lot for each in lists for line in each.lines))
    return {key: catalogue.declined_by(text) for key, text in declines.items()}


def _words_of(lot: StockLot) -> ItemWords:
    return ItemWords(lot.item, lot.item_name, lot.item if lot.is_category else "")
