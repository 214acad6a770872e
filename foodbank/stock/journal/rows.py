"""From stored rows, and from the ledger of the months before, to what the journal is made of."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from foodbank.records import Lot, LotKey
from foodbank.stock.journal.floor import DUST_LB, in_turn, rounded_lb
from foodbank.stock.journal.shelf_life import ShelfLife
from foodbank.warehouse_records import FoodLine, PickLine, StockLot, StockRow

_TEXTS = ("item", "item_name", "category", "storage", "program", "agency_id", "reason", "file_name")


def stock_rows(rows: pd.DataFrame) -> list[StockRow]:
    """Return stored receipts, shipments, discards or counts as the journal takes them."""

    def column(name: str) -> list[object]:
        return rows[name].tolist() if name in rows else [None] * len(rows)

    values = {name: [text or "" for text in column(name)] for name in _TEXTS}
    values |= {name: column(name) for name in ("pounds", "best_before", "batch_id", "row_number")}
    values["day"] = column("date")
    weights = (rows[name].tolist() for name in ("pounds", "cases", "case_lb"))
    values["case_lb"] = list(map(_case_lb, *weights))
    return list(map(StockRow, *(values[name] for name in StockRow._fields)))


def _case_lb(pounds: float, cases: float, stated_lb: float) -> float:
    """Return what one case weighs, so that a row's cases come to exactly its pounds.

    A stated weight may be rounded, and would then leave the last case a few ounces short.
    """
    stated_lb = 0.0 if math.isnan(stated_lb) else stated_lb
    if math.isnan(cases) or not (cases and pounds):
        return stated_lb
    return stated_lb if abs(cases * stated_lb - pounds) < DUST_LB else abs(pounds / cases)


def carried_lb(
    ledger: Sequence[Lot], receipts: Sequence[StockRow], shelf_life: ShelfLife
) -> dict[StockLot, float]:
    """Return the stock that the last month before `deliveries` left, item by item.

    Its ledger knows no items, so each of its lots is taken to be that lot's latest receipts.
    Food of a program that it has no lot of was ordinary food to it, and is restricted from now on.
    """
    programs = {lot.program for lot in ledger}
    received: dict[LotKey, list[PickLine]] = defaultdict(list)
    for row in reversed(receipts):
        lot = shelf_life.new_lot(row)
        key = LotKey(
            lot.kind, lot.program if lot.program in programs else "", lot.last_day, lot.origin
        )
        received[key].append(PickLine(lot, row.pounds))
    carried: dict[StockLot, float] = defaultdict(float)
    for left in ledger:
        with_no_item = PickLine(lot_with_no_item(left), left.closing_lb)
        for lot, pounds in in_turn([*received[left.key], with_no_item], left.closing_lb):
            carried[lot] = rounded_lb(carried[lot] + pounds)
    return carried


def lot_with_no_item(left: Lot) -> StockLot:
    """Return a lot of the ledger as a lot on the floor, which is known only by its kind."""
    return StockLot(
        last_day=left.last_day,
        item=left.kind,
        kind=left.kind,
        program=left.program,
        case_lb=0.0,
        is_date_stated=False,
        origin=left.origin,
        storage=left.storage,
        item_name=left.kind,
        is_category=True,
    )


def as_ledger_lots(expired_lb: Mapping[StockLot, float]) -> list[Lot]:
    """Return a month's expired pounds as the ledger's lots, which know no items.

    A lot's pounds are negative if it expired in an earlier month, and a discard in this one
    explained that. They come off what its kind and program lost in this month, down to 0.
    """
    explained_lb: dict[FoodLine, float] = defaultdict(float)
    for lot, pounds in expired_lb.items():
        explained_lb[lot.line] += max(-pounds, 0.0)
    lots = []
    for lot, pounds in sorted(expired_lb.items()):
        less_lb = min(explained_lb[lot.line], max(pounds, 0.0))
        explained_lb[lot.line] -= less_lb
        if (left_lb := rounded_lb(pounds - less_lb)) > 0:
            key = LotKey(lot.kind, lot.program, lot.last_day, lot.origin)
            lots.append(Lot(*key, lot.storage, expired_lb=left_lb))
    return lots
