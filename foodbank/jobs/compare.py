"""Policies side by side on one stored month. Nothing is stored."""

import math
from datetime import date
from typing import Any

import numpy as np

from foodbank.jobs.shared.month_inputs import load_month
from foodbank.model.allocation import solve
from foodbank.model.kpis import measure
from foodbank.model.month import Floats, Month
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.baselines import by_demand, each_kind, shippable
from foodbank.planning.networks import network_of
from foodbank.planning.terms import Request
from foodbank.study.benchmark import Benchmark
from foodbank.workspace import Workspace

MOST_BENCHMARKED = 5000
_SHOWN = "allocated_lb leftover_lb efficiency equity utiloquity min_fill_rate agencies_unserved"


def compare(workspace: Workspace, period: date, policies: list[Policy]) -> dict[str, Any]:
    with workspace.database.read() as connection:
        stored = load_month(connection, workspace.settings.terms(), Request(), period)
    agencies = stored.needs
    network = network_of(agencies, stored.offer.whole_month)[0]
    month = TradeOff.of(network).month
    policies = policies or [
        *map(Policy.parse, ("efficient", "no-waste", "equitable")),
        stored.terms.policy,
    ]
    ways = {str(policy): solve(network, policy).allocated_lb() for policy in policies}
    ways["spreadsheet"] = by_demand(network)
    limits = ", storage limits and programs" * network.has_limits
    notices = [f"spreadsheet: shares by demand, cut at capacity{limits}."]
    if stored.terms.inventory.kinds:
        ways["each-kind"] = each_kind(network)
        notices.append("each-kind: each kind shared out by itself, among those with room for it.")
    if stored.earlier:
        notices.append("Every row has all of the month's food at once, as if it had no rounds.")
    if month.supply_lb and 0 < month.n <= MOST_BENCHMARKED:
        benchmark = Benchmark(month)
        limit = benchmark.k_upper()
        ways["benchmark"] = shippable(network, month.in_row_order(benchmark.most_equitable(limit)))
        notices.append(
            f"benchmark: the model of Sengul Orgut et al. at K_U = {limit:.6f}, where it ships "
            "all it can, at the most equitable of its many optima. "
            + (
                "It knows one kind of food, so it is cut at storage limits and programs."
                if limits
                else "Pounds above an agency's need count as waste."
            )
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
        "supply_lb": stored.supply_lb,
        "policies": [_row(name, pounds, month) for name, pounds in ways.items()],
        "agencies": agencies[["agency_id", "agency_name"]].assign(**ways).to_dict("records"),
        "notices": notices,
    }


def _row(name: str, pounds: Floats, month: Month) -> dict[str, Any]:
    kpis = measure(month, pounds[month.rows])
    return {"policy": name} | {k: None if math.isnan(kpis[k]) else kpis[k] for k in _SHOWN.split()}
