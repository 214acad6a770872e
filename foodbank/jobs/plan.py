"""Allocate a supply over one census file, with no database."""

from datetime import date
from pathlib import Path
from typing import Any

from foodbank.intake.read import read_path
from foodbank.model.policy import Policy
from foodbank.report.sentences import reasons, remarks
from foodbank.rules.agencies import agencies_in
from foodbank.rules.solving import solve_month
from foodbank.rules.terms import Request
from foodbank.workspace import Workspace


def plan(
    workspace: Workspace, path: Path, supply_lb: float, period: date, policy: Policy | None
) -> dict[str, Any]:
    terms = workspace.settings.terms().for_month(Request(period, policy))
    reading = read_path(path, "census", workspace.settings.read_options())
    agencies = agencies_in(reading.rows, str(path), period, terms)
    solved = solve_month(agencies, supply_lb, terms.policy, terms.round_to_lb)
    table = solved.table.drop(columns=["period", "sheet"])
    return {
        "kpis": {"period": period, **vars(solved.kpis)},
        "allocations": table.assign(reason=reasons(solved.kpis, table)).to_dict("records"),
        "notices": reading.notices,
        "warnings": reading.warnings + remarks(solved.kpis, table),
    }
