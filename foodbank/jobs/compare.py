"""Set policies side by side on one stored month. Nothing is stored."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.model.allocation import solve
from foodbank.model.kpis import measure
from foodbank.model.month import Floats, Month
from foodbank.model.network import Network
from foodbank.model.policy import Policy
from foodbank.model.tradeoff import TradeOff
from foodbank.periods import last_day
from foodbank.planning.baselines import by_demand, each_kind, shippable
from foodbank.planning.counties.measuring import county_equity
from foodbank.planning.minimum_warnings import NO_HISTORY
from foodbank.planning.networks import network_of
from foodbank.planning.rounds import RoundInputs, without_reserve
from foodbank.planning.terms import Request, Terms
from foodbank.pounds import total_lb
from foodbank.reconcile.recipients import match_to_census
from foodbank.report.gains import as_json
from foodbank.steps.agencies import month_agencies
from foodbank.steps.allocate.gains import load_gains
from foodbank.steps.allocate.month_inputs import load_month, with_need
from foodbank.steps.counties.crediting import load_crediting
from foodbank.steps.snapshot import load_snapshot
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger.lots import plain_lot
from foodbank.stock.ledger.offer import plain_offer
from foodbank.store import actuals
from foodbank.study.benchmark import Benchmark
from foodbank.words import LEAST_SHOWN_LB, amount, whole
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
        shipped, terms = actuals.agencies(connection, period), workspace.settings.terms()
        has_only_shipments = len(shipped) > 0 and period not in load_snapshot(connection).months
        if has_only_shipments:
            stored = _load_shipped_month(connection, terms, period, shipped)
        else:
            stored = load_month(connection, terms, Request(), period)
        crediting = load_crediting(connection, workspace.settings, stored)
        gains = load_gains(connection, workspace.settings, stored)
    own_policy = stored.terms.policy
    stored, reserve_lb = without_reserve(stored)
    agencies = stored.needs
    network, _, _ = network_of(agencies, stored.offer.whole_month)
    month = TradeOff.of(network).month

    comparison = _Comparison()
    if has_only_shipments:
        comparison.notices.append(
            "The month has no donations, so every row shares out the pounds that really shipped."
        )
    if reserve_lb:
        comparison.notices.append(
            f"The month holds {whole(reserve_lb)} lb in reserve, and every row shares out the rest."
        )
    if workspace.settings.keep_share and not gains:
        comparison.notices.append(NO_HISTORY)
    usual = [*map(Policy.parse, ("efficient", "no-waste", "equitable")), own_policy]
    for policy in policies or usual:
        comparison.pounds[str(policy)] = solve(network, policy).allocated_lb()
    _add_simple_rules(comparison, network, stored)
    _add_benchmark(comparison, network, month)
    _add_actual(comparison, stored, month, shipped)

    by_agency = agencies[["agency_id", "agency_name"]].assign(**comparison.pounds)
    kpis = [_kpis_of(name, pounds, month) for name, pounds in comparison.pounds.items()]
    by_county = crediting.credited(comparison.pounds)
    for row in kpis:
        row["county_equity"] = county_equity(by_county[row["policy"]], by_county.demand_lb)
    return {
        "period": period,
        "supply_lb": stored.supply_lb,
        "policies": kpis,
        "agencies": by_agency.to_dict("records"),
        "notices": comparison.notices,
        "counties": by_county.to_dict("records"),
        "against_usual": as_json(gains) if gains else None,
    }


def _load_shipped_month(
    connection: sa.Connection, terms: Terms, period: date, shipped: pd.DataFrame
) -> RoundInputs:
    """Return a month whose supply is the plain pounds that agencies on its census were sent."""
    listed = shipped[shipped.is_listed.astype(bool)]
    if listed.empty:
        raise DataError(
            f"{period:%Y-%m} has shipments and no census. Put a census for that month or an "
            "earlier one in inbox/census."
        )
    census_period, agencies = month_agencies(connection, period)
    supply_lb = total_lb(listed.shipped_lb.clip(lower=0))
    month = RoundInputs(
        period=period,
        through=last_day(period),
        closes_month=True,
        terms=replace(terms, inventory=InventorySettings()),
        supply_lb=supply_lb,
        census_period=census_period,
        agencies=agencies,
        batch_ids=set(),
        lots=[plain_lot(period, supply_lb)],
        earlier=None,
        moved=[],
        offer=plain_offer(period, supply_lb),
    )
    return with_need(connection, month, month.terms)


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
        "benchmark: an earlier model, by Sengul Orgut et al., at the strictest setting that ships "
        f"all it can (K_U = {limit:.6f}). This is the most equitable of its many optima, the "
        f"allocations that it rates best. {caveat}"
    )


def _add_actual(
    comparison: _Comparison, stored: RoundInputs, month: Month, shipped: pd.DataFrame
) -> None:
    """Add what was really handed out: as this very month's census says, or else as shipped."""
    agencies = stored.needs
    handed_out_lb = agencies.distributed_lb
    if stored.census_period != stored.period:
        handed_out_lb = pd.Series(math.nan, agencies.index)
    sources = []
    if handed_out_lb.notna().any():
        sources.append("what the census says was handed out")
    if len(shipped) and handed_out_lb.isna().any():
        shipped_lb = shipped.shipped_lb.groupby(match_to_census(shipped, agencies)).sum()
        sent_lb = agencies.agency_id.map(shipped_lb).astype(float).fillna(0.0).clip(lower=0)
        handed_out_lb = handed_out_lb.fillna(sent_lb)
        sources.append("what the shipments show")
    if not sources:
        return
    if lacking := int(handed_out_lb.iloc[month.rows].isna().sum()):
        comparison.notices.append(
            f"What was handed out is left out: {lacking:,} agencies do not give it."
        )
        return
    comparison.pounds["actual"] = handed_out_lb.fillna(0.0).to_numpy()
    notice = f"actual: {', or else '.join(sources)}, which may include stock."
    if (beyond_lb := total_lb(handed_out_lb.dropna()) - month.supply_lb) >= LEAST_SHOWN_LB:
        notice += (
            f" It is {amount(beyond_lb)} lb more than the other rows have to share, so its "
            "efficiency is measured against its own pounds."
        )
    comparison.notices.append(notice)


def _kpis_of(name: str, pounds: Floats, month: Month) -> dict[str, Any]:
    # What was really handed out may pass the month's supply, and then there was that much food.
    had_lb = max(month.supply_lb, math.fsum(pounds[month.rows].tolist()))
    kpis = measure(replace(month, supply_lb=had_lb), pounds[month.rows])
    shown = {kpi: None if math.isnan(kpis[kpi]) else kpis[kpi] for kpi in _SHOWN_KPIS}
    return {"policy": name} | shown
