"""From a round's agencies, stock and earlier orders to the model's arrays."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from foodbank.columns import AGENCY_COLUMNS, STORAGE_COLUMNS
from foodbank.model.month import Floats
from foodbank.model.network import STORAGES, Network, Stock
from foodbank.planning.checks import by_storage
from foodbank.records import Draw
from foodbank.stock.kinds import PLAIN_KIND
from foodbank.stock.programs import takes_programs

LINE = ["kind", "program", "storage"]
NO_ORDERS = pd.DataFrame(columns=["agency_id", *LINE, "order_lb"]).astype({"order_lb": float})


def network_of(
    agencies: pd.DataFrame,
    draws: Sequence[Draw],
    earlier: pd.DataFrame = NO_ORDERS,
    lost_lb: float = 0.0,
) -> tuple[Network, pd.DataFrame, Floats]:
    """Return the model's network, its lines, and earlier rounds' pounds by agency and line.

    The lines are the kinds and programs that are on offer or that `earlier` orders name.
    """
    lots = [draw for draw in draws if draw.offered_lb]
    earlier_lines = list(zip(earlier.kind, earlier.program, strict=True))
    storage_of = dict(zip(earlier_lines, earlier.storage, strict=True))
    storage_of |= {lot.key.line: lot.storage for lot in lots}
    storage_of = storage_of or {(PLAIN_KIND, ""): ""}  # The model needs one line, even if empty.
    place_of = {line: place for place, line in enumerate(sorted(storage_of))}
    lines = pd.DataFrame([(*line, storage_of[line]) for line in place_of], columns=LINE)
    programs = programs_of(lines)
    stock = Stock(
        storage=np.array([STORAGES.index(storage or "dry") for storage in lines.storage]),
        program=np.array([programs.index(program) for program in lines.program]),
        line=np.array([place_of[lot.key.line] for lot in lots], int),
        pounds=np.array([lot.offered_lb for lot in lots], float),
        last_day=np.array([lot.last_day.toordinal() for lot in lots], float),
    )
    earlier_lb = np.zeros((len(agencies), len(lines)))
    rows = pd.Index(agencies.agency_id).get_indexer(earlier.agency_id)
    columns = np.array([place_of[line] for line in earlier_lines], int)
    earlier_lb[rows, columns] = earlier.order_lb
    network = Network(
        stock=stock,
        demand_lb=agencies.demand_lb.to_numpy(float),
        capacity_lb=agencies.capacity_lb.to_numpy(float),
        storage_lb=agencies[STORAGE_COLUMNS].astype(float).fillna(np.inf).to_numpy(),
        takes=takes_programs(agencies, programs),
        earlier_lb=by_storage(earlier_lb, stock),
        lost_lb=lost_lb,
        minimum_lb=np.nan_to_num(np.asarray(agencies.get("minimum_lb", 0.0), float)),
        was_at_minimum=np.asarray(agencies.get("was_at_minimum", False) & bool(len(earlier))),
    )
    return network, lines, earlier_lb


def programs_of(lines: pd.DataFrame) -> list[str]:
    """Return the programs as the model numbers them. The first is empty: it stands for none."""
    return sorted({"", *lines.program})


def without_limits(agencies: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies with no storage limits or programs, which plain pounds do not know."""
    by_kind = [spec for spec in AGENCY_COLUMNS if spec.setting == "by_kind"]
    return agencies.assign(**{spec.name: np.nan if spec.is_number else None for spec in by_kind})


def plain_stock(supply_lb: float) -> list[Draw]:
    """Return an offer of plain pounds, which never expire."""
    return [Draw(PLAIN_KIND, "", date.max, date.min, "", offered_lb=supply_lb)]
