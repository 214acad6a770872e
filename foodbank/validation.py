"""Checks that hold within a file and across files. pandera lists every fault at once."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import pandera.pandas as pa
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaErrors

MOST_AGENCIES = 100_000  # in one month
_AGENCY = ["period", "agency_id"]
_AGENCY_VALUES = ["agency_name", "county", "people", "demand_lb", "capacity_lb", "distributed_lb"]
_BY_KIND = ["dry_capacity_lb", "chilled_capacity_lb", "frozen_capacity_lb", "programs"]
MOST_POUNDS = 1e12  # in one cell
PLAUSIBLE = pa.Check(lambda pounds: pounds.abs() <= MOST_POUNDS, error="is too large to be true.")
NOT_NEGATIVE = pa.Check.ge(0, error="is negative. Enter 0 or more.")
_BUILT_IN = {"not_nullable": "is missing.", "field_uniqueness": "is not unique."}


def figure(*, nullable: bool = True) -> pa.Column:
    return pa.Column(float, [NOT_NEGATIVE, PLAUSIBLE], nullable=nullable)


def faults(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> list[tuple[int | None, str, str]]:
    """Each failure as (row label, column, message). A check of the whole row has no column."""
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


def disagreeing_agencies(rows: pd.DataFrame, by_kind: bool = False) -> Iterator[tuple[Any, Any]]:
    """Pairs of census rows for one agency and month whose values differ."""
    distinct = rows.drop_duplicates(_AGENCY + _AGENCY_VALUES + _BY_KIND * by_kind)
    first: dict[tuple[Any, str], Any] = {}
    for row in distinct[distinct.duplicated(_AGENCY, keep=False)].itertuples():
        if (earlier := first.setdefault((row.period, row.agency_id), row)) is not row:
            yield earlier, row
