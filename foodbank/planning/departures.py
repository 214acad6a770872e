"""Agencies that leave the census during a month.

Such an agency gets nothing more, and must not hold back the others' share, so the solver sees it
with no need. But it did have a need while it was listed, and the month's figures count that.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from foodbank.model.kpis import measure, spreads
from foodbank.model.month import Month
from foodbank.planning.solving import Solved


def with_departed(agencies: pd.DataFrame, last_round: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies together with those that left during the month, marked `has_left`.

    One has left if it had a need in the last round, and is now off the census or has none. It
    keeps that round's need and limits, which are those of the days that it was listed. A blank
    demand is one that is yet to be taken from the agency's county.
    """
    is_listed = last_round.agency_id.isin(agencies.agency_id[agencies.demand_lb != 0])
    departed = last_round[(last_round.demand_lb > 0) & ~is_listed]
    if departed.empty:
        return agencies
    departed = departed[departed.columns.intersection(agencies.columns)].assign(has_left=True)
    others = agencies[~agencies.agency_id.isin(departed.agency_id)]
    return pd.concat([others, departed]).sort_values("agency_id", ignore_index=True)


def lacks_its_need(agencies: pd.DataFrame) -> pd.Series:
    """Return which of a round's agencies got food and show no need, as older releases left them."""
    return (agencies.demand_lb == 0) & (agencies.order_lb > 0)


def with_need_from(agencies: pd.DataFrame, round_before: pd.DataFrame) -> pd.DataFrame:
    """Return a round's agencies, with each that lacks its need as the round before had it."""
    lacking = agencies.agency_id[lacks_its_need(agencies)]
    restored = round_before[round_before.agency_id.isin(lacking)]
    others = agencies[~agencies.agency_id.isin(restored.agency_id)]
    return pd.concat([others, restored]).sort_values("agency_id", ignore_index=True)


def without_departed_need(agencies: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies as the solver must see them: those that have left need nothing."""
    return agencies.assign(demand_lb=agencies.demand_lb.mask(agencies.has_left, 0.0))


def with_departed_need(solved: Solved, agencies: pd.DataFrame) -> Solved:
    """Return the solution with those that left counted again, in its table and in its KPIs."""
    has_left = agencies.has_left
    if not has_left.any():
        return solved
    table = solved.table.assign(
        demand_lb=agencies.demand_lb,
        fill_rate=solved.table.fill_rate.mask(
            has_left, solved.table.allocated_lb / agencies.demand_lb
        ),
        limited_by=solved.table.limited_by.mask(has_left, "left"),
        storage_limits=solved.table.storage_limits.mask(has_left, None),
        program_limits=solved.table.program_limits.mask(has_left, None),
    )
    # An agency that can take none of the food stays out of the KPIs, as it does in the solver's.
    capacity_lb = table.capacity_lb.mask(table.limited_by == "no-capacity", 0.0)
    month = Month.of(solved.kpis.available_lb, table.demand_lb, capacity_lb)
    allocated_lb = table.allocated_lb.to_numpy()
    pounds, others_lb = allocated_lb[month.rows], np.delete(allocated_lb, month.rows).sum()
    is_at_minimum = (table.limited_by == "minimum").to_numpy()[month.rows]
    measured = measure(month, pounds, others_lb, is_at_minimum) | spreads(month, pounds)
    figures: dict[str, Any] = {
        name: None if math.isnan(value) else value for name, value in measured.items()
    }
    kpis = replace(solved.kpis, **figures, demand_lb=math.fsum(table.demand_lb))
    return replace(solved, table=table, kpis=kpis)
