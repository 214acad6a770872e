"""What a month's agencies and their allocation must satisfy."""

import pandas as pd
import pandera.pandas as pa

from foodbank.validation import NOT_NEGATIVE, figure

LIMITS = ("demand", "capacity", "policy", "supply", "no-capacity", "no-demand")
# What the Python API takes.
AGENCIES = pa.DataFrameSchema(
    {
        "agency_id": pa.Column(unique=True),
        "demand_lb": figure(nullable=False),
        "capacity_lb": figure(),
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
            "fill_rate": pa.Column(float, pa.Check.in_range(0, 1), nullable=True),
            "utilization": pa.Column(float, pa.Check.in_range(0, 1), nullable=True),
            "limited_by": pa.Column(checks=pa.Check.isin(LIMITS)),
        },
        checks=pa.Check(_within_limits, error="passes a demand or a capacity.", ignore_na=False),
    )


def _within_limits(rows: pd.DataFrame) -> pd.Series:
    most = rows[["allocated_lb", "order_lb"]].max(axis=1)
    return (most <= rows.demand_lb) & ~(most > rows.capacity_lb)
