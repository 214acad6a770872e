"""What a month's agencies and their allocation must satisfy."""

import numpy as np
import pandas as pd
import pandera.pandas as pa

from foodbank.columns import STORAGE_COLUMNS
from foodbank.model.linear import TOLERANCE
from foodbank.model.month import Floats
from foodbank.model.network import STORAGES, Network, Stock
from foodbank.validation import NOT_NEGATIVE, figure

Fault = tuple[int | None, str, str]  # the row, the column and the message

# The relative error that floats may leave: in a plain sum, and in a total split over lines.
_SUM_ERROR = 1e-12
_SPLIT_ERROR = 1e-9

# What `limited_by` may say.
LIMITS = (
    "demand",
    "capacity",
    "policy",
    "supply",
    "no-capacity",
    "no-demand",
    "storage",
    "program",
    "left",
    "minimum",
)
# What the Python API takes.
AGENCIES = pa.DataFrameSchema(
    {
        "agency_id": pa.Column(unique=True),
        "demand_lb": figure(nullable=False),
        "capacity_lb": figure(),
        "minimum_lb": figure(),
        **{name: figure() for name in STORAGE_COLUMNS},
    }
)
SUPPLY = pa.DataFrameSchema(
    {
        "kind": pa.Column(),
        "storage": pa.Column(
            checks=pa.Check.isin(STORAGES, error="is not dry, chilled or frozen.")
        ),
        "pounds": figure(nullable=False),
    }
)


def allocations_schema(supply_lb: float) -> pa.DataFrameSchema:
    """Return the checks on a solved round's table of agencies, which may share this supply."""
    within_supply = pa.Check(
        lambda pounds: pounds.sum() <= supply_lb * (1 + _SUM_ERROR),
        error="sums to more than the supply.",
    )
    pounds = pa.Column(float, [NOT_NEGATIVE, within_supply])
    return pa.DataFrameSchema(
        {
            **AGENCIES.columns,
            "allocated_lb": pounds,
            "order_lb": pounds,
            "limited_by": pa.Column(checks=pa.Check.isin(LIMITS)),
        },
        checks=pa.Check(_within_limits, error="passes a demand or a capacity.", ignore_na=False),
    )


def _within_limits(rows: pd.DataFrame) -> pd.Series:
    """Return whether each agency is within its limits, or else gets nothing new.

    Nothing is taken back, so earlier rounds alone may pass a limit that has since fallen.
    """
    most_lb = rows[["allocated_lb", "order_lb"]].max(axis=1)
    passes_capacity = most_lb > rows.capacity_lb  # False where the capacity is unknown
    return (most_lb <= rows.earlier_lb) | ((most_lb <= rows.demand_lb) & ~passes_capacity)


def split_faults(line_lb: Floats, total_lb: Floats) -> list[Fault]:
    """Return a fault for each agency whose pounds by line are not the total that GLOP confirmed."""
    is_off = np.abs(line_lb.sum(axis=1) - total_lb) > TOLERANCE * total_lb.sum()
    message = "has kinds that do not add up to its pounds."
    return [(int(row), "", message) for row in np.flatnonzero(is_off)]


def line_faults(network: Network, pounds: Floats) -> list[Fault]:
    """Return what is wrong with a round's new pounds, which are given by agency and line."""
    stock = network.stock
    room_lb = network.storage_room_lb * (1 + _SPLIT_ERROR) + _SPLIT_ERROR
    is_barred = ~network.takes[:, stock.program]
    failures = {
        "passes a storage limit.": by_storage(pounds, stock) > room_lb,
        "gets food of a program that it does not list.": is_barred & (pounds != 0),
        "gets less than nothing.": ~(pounds >= 0),  # NaN fails too
    }
    faults: list[Fault] = [
        (int(row), "", message)
        for message, fails in failures.items()
        for row in np.flatnonzero(fails.any(axis=1))
    ]
    if (pounds.sum(axis=0) > stock.by_line(stock.pounds) * (1 + _SPLIT_ERROR)).any():
        faults.append((None, "", "More of a kind is ordered than is in stock."))
    return faults


def by_storage(pounds: Floats, stock: Stock) -> Floats:
    """Return pounds by agency and storage, from pounds by agency and line."""
    is_kept_in = stock.storage[:, None] == np.arange(len(STORAGES))  # by line and storage
    return np.asarray(pounds @ is_kept_in)
