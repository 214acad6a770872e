"""Policies side by side on one stored month. Nothing is stored."""

import math
from datetime import date
from typing import Any

import numpy as np

from foodbank.jobs.shared.month_inputs import inputs_and_terms
from foodbank.model.allocation import solve
from foodbank.model.kpis import measure
from foodbank.model.month import Floats, Month
from foodbank.model.policy import Policy
from foodbank.rules.agencies import with_demand
from foodbank.rules.terms import Request
from foodbank.study.benchmark import Benchmark
from foodbank.workspace import Workspace

MOST_BENCHMARKED = 5000
_SHOWN = "allocated_lb leftover_lb efficiency equity utiloquity min_fill_rate agencies_unserved"


def compare(workspace: Workspace, period: date, policies: list[Policy]) -> dict[str, Any]:
    stored, terms = inputs_and_terms(workspace, Request(), period)
    supply_lb, agencies = stored.supply_lb, with_demand(stored.agencies, period, terms)
    demand, capacity = agencies.demand_lb.to_numpy(), agencies.capacity_lb.to_numpy()
    month = Month.of(supply_lb, demand, capacity)
    policies = policies or [
        *map(Policy.parse, ("efficient", "no-waste", "equitable")),
        terms.policy,
    ]
    ways = {str(p): solve(supply_lb, demand, capacity, p).allocated_lb() for p in policies}
    ways["spreadsheet"] = np.fmin(supply_lb * demand / (demand.sum() or 1), capacity)
    notices = ["spreadsheet: shares by demand, cut at capacity."]
    if supply_lb and 0 < month.n <= MOST_BENCHMARKED:
        benchmark = Benchmark(month)
        limit = benchmark.k_upper()
        ways["benchmark"] = month.in_row_order(benchmark.solve(limit))
        notices.append(
            f"benchmark: the model of Sengul Orgut et al. at K_U = {limit:.6f}, where it ships "
            "all it can. It has many optima, so its equity depends on the solver's choice. Pounds "
            "above an agency's need count as waste."
        )
    elif month.n > MOST_BENCHMARKED:
        notices.append(f"The benchmark model is left out above {MOST_BENCHMARKED:,} agencies.")
    actual = agencies.distributed_lb.to_numpy()
    if stored.census_period == period and not np.isnan(actual).all():
        if lacking := int(np.isnan(actual[month.rows]).sum()):
            notices.append(f"What was handed out is left out: {lacking:,} agencies do not give it.")
        else:
            ways["actual"] = np.nan_to_num(actual)
            notices.append("actual: what the census says was handed out, which may include stock.")
    return {
        "period": period,
        "supply_lb": supply_lb,
        "policies": [_row(name, pounds, month) for name, pounds in ways.items()],
        "agencies": agencies[["agency_id", "agency_name"]].assign(**ways).to_dict("records"),
        "notices": notices,
    }


def _row(name: str, pounds: Floats, month: Month) -> dict[str, Any]:
    kpis = measure(month, pounds[month.rows])
    return {"policy": name} | {k: None if math.isnan(kpis[k]) else kpis[k] for k in _SHOWN.split()}
