"""From a month's receipts to its lots: food of one kind, program and last day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.records import DataWarning, Lot, LotKey
from foodbank.stock.categories import names_goods
from foodbank.stock.kinds import OTHER, PLAIN_KIND, InventorySettings, names_program
from foodbank.stock.sorting import sorter_for
from foodbank.words import amount, some

UNKNOWN_CATEGORY_WARNING = "unknown-category"
UNLISTED_PROGRAM_WARNING = "unlisted-program"
# Government food, which by law only some agencies may take.
_USUALLY_RESTRICTED = ("TEFAP", "CSFP", "USDA")
_MOST_LABELS_SHOWN = 10


def plain_lot(period: date, pounds: float) -> Lot:
    """Return the one lot of a month without kinds. It never expires."""
    return Lot.received(LotKey(PLAIN_KIND, "", date.max, period), "", pounds)


def sorted_into_lots(
    receipts: pd.DataFrame, period: date, inventory: InventorySettings
) -> pd.DataFrame:
    """Return the receipts, each with the key of its `lot` and that lot's `lot_storage`."""
    if not inventory.kinds:
        lot = pd.Series([plain_lot(period, 0).key] * len(receipts), receipts.index, object)
        return receipts.assign(lot=lot, lot_storage="")
    sort = cache(sorter_for(inventory).coming_in)
    foods = list(map(sort, receipts.category, receipts.storage, receipts.program))
    keys = [
        LotKey(food.kind.name, food.program, food.last_day(received_on, best_before), period)
        for food, received_on, best_before in zip(
            foods, receipts.date, receipts.best_before, strict=True
        )
    ]
    storages = [food.kind.storage for food in foods]
    return receipts.assign(lot=pd.Series(keys, receipts.index, object), lot_storage=storages)


def lots_of(receipts: pd.DataFrame) -> list[Lot]:
    """Return the lots, in order, that these sorted receipts add up to."""
    pounds_of = defaultdict(list)
    for key, storage, pounds in zip(
        receipts.lot, receipts.lot_storage, receipts.pounds, strict=True
    ):
        pounds_of[key, storage].append(pounds)
    return [
        Lot.received(key, storage, total_lb(pounds))
        for (key, storage), pounds in sorted(pounds_of.items())
    ]


def sorting_warnings(
    receipts: pd.DataFrame, period: date, inventory: InventorySettings
) -> list[DataWarning]:
    """Return warnings of sorted receipts that no kind takes, or whose program is not listed."""
    warnings = []
    catch_alls = {kind.name for kind in OTHER.values()} - {kind.name for kind in inventory.kinds}
    unknown = receipts.loc[[key.kind in catch_alls for key in receipts.lot]]
    if inventory.deliveries:  # The journal keeps goods that are not food for as long as it takes.
        unknown = unknown.loc[[not names_goods(category or "") for category in unknown.category]]
    if len(unknown):
        message = (
            f"{period:%Y-%m}: no kind lists {_pounds_by_label(unknown, 'category')}. That food "
            "ships as other, and is not kept for a later round. List its categories under [kinds] "
            "in foodbank.toml."
        )
        warnings.append(DataWarning(period, UNKNOWN_CATEGORY_WARNING, message))
    unlisted = [
        text
        for text in receipts.program.dropna().unique()
        if any(names_program(text, name) for name in _USUALLY_RESTRICTED)
        and not inventory.program_of(text)
    ]
    if unlisted:
        labels = _pounds_by_label(receipts[receipts.program.isin(unlisted)], "program")
        message = (
            f"{period:%Y-%m}: food of {labels} may go to any agency. To restrict it, list it "
            "under programs in foodbank.toml."
        )
        warnings.append(DataWarning(period, UNLISTED_PROGRAM_WARNING, message))
    return warnings


def carried_program_warning(
    opening: Iterable[Lot], receipts: pd.DataFrame, period: date, inventory: InventorySettings
) -> list[DataWarning]:
    """Return a warning if the month opens with food that came before its program was listed.

    `receipts` are sorted as their own months were. The ledger keeps such food as it was sorted.
    """
    left_lb = {lot.key: lot.opening_lb for lot in opening if not lot.program}
    programs = receipts.program.map(inventory.program_of, na_action="ignore").fillna("")
    named = receipts[(programs != "") & receipts.lot.map(left_lb.__contains__).astype(bool)]
    pounds = total_lb(min(lot.received_lb, left_lb[lot.key]) for lot in lots_of(named))
    if pounds <= 0:
        return []
    message = (
        f"{period:%Y-%m}: up to {amount(pounds)} lb of the opening stock came as "
        f"{some(sorted(set(programs[named.index])))} before that was listed under programs, and "
        "are ordered as ordinary food. Send that food only to agencies that may have it."
    )
    return [DataWarning(period, UNLISTED_PROGRAM_WARNING, message)]


def _pounds_by_label(receipts: pd.DataFrame, column: str) -> str:
    """Return the labels in a column, largest first, as "Soap (60 lb) and Toys (5 lb)"."""
    totals = receipts.groupby(receipts[column].fillna("")).pounds.agg(total_lb)
    largest_first = totals.sort_values(ascending=False, kind="stable").items()
    labels = [f"{label or 'no category'} ({amount(pounds)} lb)" for label, pounds in largest_first]
    return some(labels, _MOST_LABELS_SHOWN)
