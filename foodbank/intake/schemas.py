"""What donations and a census must satisfy."""

import pandera.pandas as pa

from foodbank.intake.layout.kind_headers import LIMITS
from foodbank.intake.values.storage import STORAGES
from foodbank.validation import PLAUSIBLE, figure

DONATIONS = pa.DataFrameSchema(
    {
        "date": pa.Column("datetime64[s]"),
        "pounds": pa.Column(float, PLAUSIBLE),
        "storage": pa.Column(
            checks=pa.Check.isin(STORAGES, error="is not dry, chilled or frozen."), nullable=True
        ),
    }
)

CENSUS = pa.DataFrameSchema(
    {
        "agency_id": pa.Column(
            checks=pa.Check(lambda ids: ids.map(len) <= 500, error="is too long.")
        ),
        "people": figure(),
        "demand_lb": figure(),
        "capacity_lb": figure(),
        "distributed_lb": figure(),
        **{name: figure() for name in LIMITS},
    },
    checks=pa.Check(
        lambda rows: rows.people.notna() | rows.demand_lb.notna(),
        error="gives no people and no demand. Enter a number, 0 if the agency is closed.",
        ignore_na=False,
    ),
)
