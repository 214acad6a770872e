"""From a round's agencies, stock and earlier orders to the model's arrays."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from foodbank.model.network import STORAGES, Network, Stock
from foodbank.planning.checks import STORAGE_COLUMNS
from foodbank.records import Draw

LINE = ["kind", "program", "storage"]
NO_ORDERS = pd.DataFrame(columns=["agency_id", *LINE, "order_lb"]).astype({"order_lb": float})


def network_of(
    agencies: pd.DataFrame,
    draws: Sequence[Draw],
    earlier: pd.DataFrame = NO_ORDERS,
    lost_lb: float = 0.0,
) -> tuple[Network, pd.DataFrame, np.ndarray]:
    """Also returns the lines, and earlier rounds' pounds by agency and line."""
    lots = [draw for draw in draws if draw.offered_lb]
    of_lots = [(lot.kind, lot.program, lot.storage) for lot in lots]
    of_orders = list(earlier[LINE].itertuples(index=False, name=None))
    storage_of = {line[:2]: line[2] for line in (*of_orders, *of_lots)} or {("food", ""): ""}
    place = {line: at for at, line in enumerate(sorted(storage_of))}
    lines = pd.DataFrame([(*line, storage_of[line]) for line in place], columns=LINE)
    programs = sorted({"", *lines.program})
    stock = Stock(
        np.array([STORAGES.index(storage or "dry") for storage in lines.storage]),
        np.array([programs.index(program) for program in lines.program]),
        np.array([place[line[:2]] for line in of_lots], int),
        np.array([lot.offered_lb for lot in lots], float),
        np.array([lot.last_day.toordinal() for lot in lots], float),
    )
    earlier_lb = np.zeros((len(agencies), len(lines)))
    rows = pd.Index(agencies.agency_id).get_indexer(earlier.agency_id)
    earlier_lb[rows, np.array([place[line[:2]] for line in of_orders], int)] = earlier.order_lb
    codes, texts = pd.factorize(agencies.programs.fillna(""))
    listed = [{"", *text.casefold().split("; ")} for text in texts]
    takes = np.array([[name.casefold() in names for name in programs] for names in listed], bool)
    network = Network(
        stock,
        agencies.demand_lb.to_numpy(float),
        agencies.capacity_lb.to_numpy(float),
        agencies[STORAGE_COLUMNS].astype(float).fillna(np.inf).to_numpy(),
        takes.reshape(-1, len(programs))[codes],
        earlier_lb @ (stock.storage[:, None] == np.arange(len(STORAGES))),
        lost_lb,
    )
    return network, lines, earlier_lb


def without_limits(agencies: pd.DataFrame) -> pd.DataFrame:
    """Storage limits and programs say nothing of plain pounds."""
    return agencies.assign(**dict.fromkeys(STORAGE_COLUMNS, np.nan), programs=None)


def plain_stock(supply_lb: float) -> list[Draw]:
    return [Draw("food", "", date.max, date.min, "", offered_lb=supply_lb)]
