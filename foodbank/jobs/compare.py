"""Set policies side by side on one stored month. Nothing is stored."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from foodbank.jobs.shared.month_inputs import load_month
from foodbank.model.allocation import solve
from foodbank.model.kpis import measure
from foodbank.model.month import Floats, Month
from foodbank.model.network import Network
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff
from foodbank.planning.baselines import by_demand, each_kind, shippable
from foodbank.planning.networks import network_of
from foodbank.planning.rounds import RoundInputs
from foodbank.planning.terms import Request
from foodbank.study.benchmark import Benchmark
from foodbank.workspace import Workspace

# The benchmark model is only a comparison, and is not worth the wait for more agencies than this.
MOST_BENCHMARKED = 5000
_SHOWN_KPIS = (
    "allocated_lb",
    "leftover_lb",
    "efficiency",
    "equity",
    "utiloquity",
    "min_fill_rate",
    "agencies_unserved",
)


@dataclass
class _Comparison:
    """The ways of sharing out the food so far, with the notices that explain them."""

    pounds: dict[str, Floats] = field(default_factory=dict)  # by name, for each agency
    notices: list[str] = field(default_factory=list)


def compare(workspace: Workspace, period: date, policies: list[Policy]) -> dict[str, Any]:
    """Return each policy's pounds and KPIs beside those of the baselines, as --json prints them.

    With no policy given, it takes both ends, the no-waste point and the month's own policy.
    """
    with workspace.database.read() as connection:
        stored = load_month(connection, workspace.settings.terms(), Request(), period)
    agencies = stored.needs
    network, _, _ = network_of(agencies, stored.offer.whole_month)
    month = TradeOff.of(network).month

    comparison = _Comparison()
    usual = [*map(Policy.parse, ("efficient", "no-waste", "equitable")), stored.terms.policy]
    for policy in policies or usual:
        comparison.pounds[str(policy)] = solve(network, policy).allocated_lb()
    _add_simple_rules(comparison, network, stored)
    _add_benchmark(comparison, network, month)
    _add_actual(comparison, stored, month)

    by_agency = agencies[["agency_id", "agency_name"]].assign(**comparison.pounds)
    return {
        "period": period,
        "supply_lb": stored.supply_lb,
        "policies": [_kpis_of(name, pounds, month) for name, pounds in comparison.pounds.items()],
        "agencies": by_agency.to_dict("records"),
        "notices": comparison.notices,
    }


def _add_simple_rules(comparison: _Comparison, network: Network, stored: RoundInputs) -> None:
    """Add what a spreadsheet would do, for all the food at once and for each kind by itself."""
    limits = "capacity, storage limits and programs" if network.has_limits else "capacity"
    comparison.pounds["spreadsheet"] = by_demand(network)
    comparison.notices.append(f"spreadsheet: shares by demand, cut at {limits}.")
    if stored.terms.inventory.kinds:
        comparison.pounds["each-kind"] = each_kind(network)
        comparison.notices.append(
            "each-kind: each kind shared out by itself, among those with room for it."
        )
    if stored.earlier:
        comparison.notices.append(
            "Every row has all of the month's food at once, as if it had no rounds."
        )


def _add_benchmark(comparison: _Comparison, network: Network, month: Month) -> None:
    """Add the paper's benchmark model, at the least deviation limit that ships all it can."""
    if month.n > MOST_BENCHMARKED:
        comparison.notices.append(
            f"The benchmark model is left out above {MOST_BENCHMARKED:,} agencies."
        )
        return
    if not (month.supply_lb and month.n):
        return
    benchmark = Benchmark(month)
    limit = benchmark.k_upper()
    wanted_lb = month.in_row_order(benchmark.most_equitable(limit))
    comparison.pounds["benchmark"] = shippable(network, wanted_lb)
    caveat = "Pounds above an agency's need count as waste."
    if network.has_limits:
        caveat = "It knows one kind of food, so it is cut at storage limits and programs."
    comparison.notices.append(
        f"benchmark: the model of Sengul Orgut et al. at K_U = {limit:.6f}, where it ships "
        f"all it can, at the most equitable of its many optima. {caveat}"
    )


def _add_actual(comparison: _Comparison, stored: RoundInputs, month: Month) -> None:
    """Add what was really handed out, if this very month's census gives it for every agency."""
    handed_out_lb = stored.needs.distributed_lb.to_numpy()
    if stored.census_period != stored.period or np.isnan(handed_out_lb).all():
        return
    if lacking := int(np.isnan(handed_out_lb[month.rows]).sum()):
        comparison.notices.append(
            f"What was handed out is left out: {lacking:,} agencies do not give it."
        )
        return
    comparison.pounds["actual"] = np.nan_to_num(handed_out_lb)
    comparison.notices.append(
        "actual: what the census says was handed out, which may include stock."
    )


def _kpis_of(name: str, pounds: Floats, month: Month) -> dict[str, Any]:
    kpis = measure(month, pounds[month.rows])
    shown = {kpi: None if math.isnan(kpis[kpi]) else kpis[kpi] for kpi in _SHOWN_KPIS}
    return {"policy": name} | shown
