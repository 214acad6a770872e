"""What a month's agencies and their allocation must satisfy."""

import numpy as np
import pandas as pd
import pandera.pandas as pa

from foodbank.model.month import Floats
from foodbank.model.network import STORAGES, Network
from foodbank.validation import NOT_NEGATIVE, figure

LIMITS = (
    "demand",
    "capacity",
    "policy",
    "supply",
    "no-capacity",
    "no-demand",
    "storage",
    "program",
)
STORAGE_COLUMNS = [f"{storage}_capacity_lb" for storage in STORAGES]
# What the Python API takes.
AGENCIES = pa.DataFrameSchema(
    {
        "agency_id": pa.Column(unique=True),
        "demand_lb": figure(nullable=False),
        "capacity_lb": figure(),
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
    within_supply = pa.Check(
        lambda pounds: pounds.sum() <= supply_lb * (1 + 1e-12),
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
    """Nothing is taken back, so earlier rounds alone may pass a limit that has since fallen."""
    most = rows[["allocated_lb", "order_lb"]].max(axis=1)
    return (most <= rows.earlier_lb) | ((most <= rows.demand_lb) & ~(most > rows.capacity_lb))


def line_faults(network: Network, table: Floats) -> list[tuple[int | None, str, str]]:
    """Of a round's pounds by agency and line, in the form of `validation.faults`."""
    stock, slack = network.stock, 1 + 1e-9
    stored = table @ (stock.storage[:, None] == np.arange(len(STORAGES)))
    failed = {
        "passes a storage limit.": stored > network.storage_room_lb * slack + 1e-9,
        "gets food of a program that it does not list.": table * ~network.takes[:, stock.program],
        "gets less than nothing.": ~(table >= 0),
    }
    found: list[tuple[int | None, str, str]] = [
        (int(row), "", fault) for fault, at in failed.items() for row in np.flatnonzero(at.any(1))
    ]
    if (table.sum(axis=0) > stock.by_line(stock.pounds) * slack).any():
        found.append((None, "", "More of a kind is ordered than is in stock."))
    return found
