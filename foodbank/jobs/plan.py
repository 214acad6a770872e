"""Allocate a supply over one census file, with no database."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from foodbank.errors import SettingsError
from foodbank.intake.read import read_path
from foodbank.model.policy import Policy
from foodbank.planning.agencies import agencies_in
from foodbank.planning.networks import plain_stock, without_limits
from foodbank.planning.solving import solve_round
from foodbank.planning.terms import Request
from foodbank.records import Draw
from foodbank.report.reasons import with_reasons
from foodbank.report.sentences import remarks
from foodbank.stock.kinds import MOST_KINDS, InventorySettings
from foodbank.words import some
from foodbank.workspace import Workspace


def plan(
    workspace: Workspace,
    path: Path,
    supply_lb: Mapping[str, float],
    period: date,
    policy: Policy | None,
) -> dict[str, Any]:
    """Return the allocation of a supply over the census file at `path`, as --json prints it.

    `supply_lb` is by `kind` or `kind/program`, or has plain pounds under an empty name.
    """
    by_kind = "" not in supply_lb
    settings = workspace.settings.model_copy(update={"by_kind": by_kind, "carry_over": False})
    terms = settings.terms().for_month(Request(period, policy))
    reading = read_path(path, "census", settings.read_options())
    agencies = agencies_in(reading.rows, str(path), period, terms)
    if by_kind:
        stock = [_lot(name, lb, terms.inventory, period) for name, lb in supply_lb.items()]
    else:
        agencies, stock = without_limits(agencies), plain_stock(supply_lb[""])
    solved = solve_round(agencies, stock, terms.policy, terms.round_to_lb)
    kpis, table = solved.kpis, with_reasons(solved.kpis, solved.table)
    orders = solved.orders.drop(columns=["earlier_lb", "to_ship_lb"])
    notices = reading.notices
    if workspace.settings.by_kind and not by_kind:
        notices = [notice for notice in notices if "by_kind" not in notice]
        notices.append(
            "Plain pounds know no storage or programs. Try --supply dry=900 --supply frozen=100."
        )
    return {
        "kpis": {"period": period, **vars(kpis)},
        "allocations": table.drop(
            columns=["period", "sheet", "why", "earlier_lb", "to_ship_lb"]
        ).to_dict("records"),
        "orders": orders.replace({"program": {"": None}, "storage": {"": None}}).to_dict("records"),
        "notices": notices,
        "warnings": reading.warnings
        + remarks(kpis, table, solved.solution.trade_off, solved.lines),
    }


def _lot(name: str, pounds: float, inventory: InventorySettings, period: date) -> Draw:
    """Return a lot of the kind, or `kind/program`, that one --supply names."""
    lots = {
        f"{kind.name}/{program}".removesuffix("/").casefold(): Draw(
            kind.name, program, period + timedelta(kind.shelf_life_days), period, kind.storage
        )
        for kind in inventory.kinds
        for program in ("", *inventory.programs)
    }
    if name.casefold() not in lots:
        raise SettingsError(
            f'--supply names "{name}". '
            f"The kinds are {some([kind.name for kind in inventory.kinds], MOST_KINDS)}, "
            f"and foodbank.toml lists {some(list(inventory.programs)) or 'no programs'}."
        )
    return replace(lots[name.casefold()], offered_lb=pounds)
