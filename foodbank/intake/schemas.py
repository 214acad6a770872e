"""What donations, a census and an allocation must satisfy. Every fault is listed at once."""

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from foodbank.intake.options import MOST_POUNDS

_PLAUSIBLE = pa.Check(lambda pounds: pounds.abs() <= MOST_POUNDS, error="is too large to be true.")
_NOT_NEGATIVE = pa.Check.ge(0, error="is negative. Enter 0 or more.")
_BUILT_IN = {"not_nullable": "is missing.", "field_uniqueness": "is not unique."}
LIMITS = ("demand", "capacity", "policy", "supply", "no-capacity", "no-demand")


def _figure(*, nullable: bool = True) -> pa.Column:
    return pa.Column(float, [_NOT_NEGATIVE, _PLAUSIBLE], nullable=nullable)


def _within_limits(rows: pd.DataFrame) -> pd.Series:
    most = rows[["allocated_lb", "order_lb"]].max(axis=1)
    return (most <= rows.demand_lb) & ~(most > rows.capacity_lb)


DONATIONS = pa.DataFrameSchema(
    {"date": pa.Column("datetime64[s]"), "pounds": pa.Column(float, _PLAUSIBLE)}
)

CENSUS = pa.DataFrameSchema(
    {
        "agency_id": pa.Column(
            checks=pa.Check(lambda ids: ids.map(len) <= 500, error="is too long.")
        ),
        "people": _figure(),
        "demand_lb": _figure(),
        "capacity_lb": _figure(),
        "distributed_lb": _figure(),
    },
    checks=pa.Check(
        lambda rows: rows.people.notna() | rows.demand_lb.notna(),
        error="gives no people and no demand. Enter a number, 0 if the agency is closed.",
        ignore_na=False,
    ),
)

# What the Python API takes.
AGENCIES = pa.DataFrameSchema(
    {
        "agency_id": pa.Column(unique=True),
        "demand_lb": _figure(nullable=False),
        "capacity_lb": _figure(),
    }
)


def allocations_schema(supply_lb: float) -> pa.DataFrameSchema:
    within_supply = pa.Check(
        lambda pounds: pounds.sum() <= supply_lb * (1 + 1e-12),
        error="sums to more than the supply.",
    )
    pounds = pa.Column(float, [_NOT_NEGATIVE, within_supply])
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


def faults(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> list[tuple[int | None, str, str]]:
    """Each failure as (row label, column, message). A check of the whole row has no column."""
    try:
        schema.validate(rows, lazy=True, inplace=True)
    except SchemaErrors as errors:
        return list(
            dict.fromkeys(
                (
                    None if pd.isna(case["index"]) else int(case["index"]),
                    case["column"] if case["schema_context"] == "Column" else "",
                    _BUILT_IN.get(case["check"], str(case["check"])),
                )
                for case in errors.failure_cases.to_dict("records")
            )
        )
    return []
