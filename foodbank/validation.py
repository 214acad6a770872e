"""Checks that hold within a file and across files. pandera lists every fault at once."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaErrors

from foodbank.columns import AGENCY_COLUMNS

MOST_AGENCIES = 100_000  # in one month
_AGENCY = ["period", "agency_id"]
MOST_POUNDS = 1e12  # in one cell
PLAUSIBLE = pa.Check(lambda pounds: pounds.abs() <= MOST_POUNDS, error="is too large to be true.")
NOT_NEGATIVE = pa.Check.ge(0, error="is negative. Enter 0 or more.")
_BUILT_IN = {"not_nullable": "is missing.", "field_uniqueness": "is not unique."}


def figure(*, nullable: bool = True) -> pa.Column:
    """Return the schema of a column of pounds or people, which is never negative."""
    return pa.Column(float, [NOT_NEGATIVE, PLAUSIBLE], nullable=nullable)


def faults(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> list[tuple[int | None, str, str]]:
    """Return each failure as its row's label, its column and a message.

    The column is "" for a check of the whole row, and the label None for one of the whole frame.
    """
    try:
        # PANDERA_* variables, set for some other program, must not turn our checks off.
        with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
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


def disagreeing_agencies(
    rows: pd.DataFrame, by_kind: bool = False, deliveries: bool = False
) -> Iterator[tuple[Any, Any]]:
    """Yield each pair of census rows for one agency and month whose values differ.

    The columns of by_kind and of deliveries count only while that setting is on.
    """
    compared = [spec.name for spec in AGENCY_COLUMNS if spec.counts_with(by_kind, deliveries)]
    distinct = rows.drop_duplicates(["period", *compared])
    first: dict[tuple[Any, str], Any] = {}
    for row in distinct[distinct.duplicated(_AGENCY, keep=False)].itertuples():
        if (earlier := first.setdefault((row.period, row.agency_id), row)) is not row:
            yield earlier, row
