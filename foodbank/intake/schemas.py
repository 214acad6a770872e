"""What donations and a census must satisfy."""

import pandera.pandas as pa

from foodbank.validation import PLAUSIBLE, figure

DONATIONS = pa.DataFrameSchema(
    {"date": pa.Column("datetime64[s]"), "pounds": pa.Column(float, PLAUSIBLE)}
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
    },
    checks=pa.Check(
        lambda rows: rows.people.notna() | rows.demand_lb.notna(),
        error="gives no people and no demand. Enter a number, 0 if the agency is closed.",
        ignore_na=False,
    ),
)
