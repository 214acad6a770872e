"""Plan a month: from the workspace, or from one census file with no database."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock

from foodbank.intake.inbox import list_inbox
from foodbank.intake.read import read_path
from foodbank.model.policy import Policy
from foodbank.planning.agencies import agencies_in
from foodbank.planning.counties.area import Area
from foodbank.planning.counties.division import median_notices, with_divided_need, with_true_limits
from foodbank.planning.counties.placing import need_to_divide
from foodbank.planning.minimum_warnings import minimum_warnings
from foodbank.planning.networks import without_limits
from foodbank.planning.plan import Plan, plan_of
from foodbank.planning.solving import Solved, solve_round
from foodbank.planning.terms import Request, Terms
from foodbank.report import plan_page
from foodbank.report.counties.reasons import with_county_words
from foodbank.report.files import Written
from foodbank.report.folders import ReportFolder
from foodbank.report.reasons import with_reasons
from foodbank.report.sentences import remarks
from foodbank.report.site import PLAN, Section, Site
from foodbank.steps.allocate.plan_inputs import load_plan_inputs, lots_named
from foodbank.steps.counties.need import area_of
from foodbank.stock.offer import NOTHING_OFFERED
from foodbank.store.rows import Record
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
    if not by_kind:
        agencies = without_limits(agencies)
    stock = NOTHING_OFFERED.with_more(lots_named(supply_lb, terms.inventory, period)).draws
    county_need = None
    if terms.service_area:
        area = area_of(_read_need_files(workspace), terms.service_area)
        agencies, county_need = _by_county(agencies, path, area, period, terms)
        agencies = with_divided_need(agencies, county_need, sum(supply_lb.values()))
    solved = solve_round(agencies, stock, terms.policy, terms.round_to_lb)
    table = solved.table if county_need is None else with_true_limits(solved.table)
    kpis, table = solved.kpis, with_reasons(solved.kpis, with_county_words(table, county_need))
    notices = reading.notices + median_notices(period, agencies)
    if terms.keep_share:
        notices.append(
            "keep_share is left out, since one file has no history. Plan with no file to use it."
        )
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
        "orders": _order_rows(solved),
        "notices": notices,
        "warnings": reading.warnings
        + remarks(kpis, table, solved.solution.trade_off, solved.lines)
        + minimum_warnings(table),
    }


def _read_need_files(workspace: Workspace) -> pd.DataFrame:
    """Return the rows of the need files that lie in the inbox, whether or not they are stored."""
    files, _ = list_inbox(workspace.inbox)
    options = workspace.settings.read_options()
    tables = [
        read_path(file.path, "need", options).rows.assign(file_name=file.name)
        for file in files
        if file.kind == "need"
    ]
    return pd.concat(tables) if tables else pd.DataFrame()


def _by_county(
    agencies: pd.DataFrame, path: Path, area: Area, period: date, terms: Terms
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a census file's agencies with their usual pounds, and the need to divide."""
    placed = agencies.assign(place=[f"{path}, row {row}" for row in agencies.row_number])
    # One file has no history, so what it says was handed out stands for the usual pounds.
    usual_lb = agencies.distributed_lb.where(agencies.distributed_lb > 0)
    return agencies.assign(usual_lb=usual_lb), need_to_divide(area, placed, (), period, terms)


def plan_month(
    workspace: Workspace, supply_lb: Mapping[str, float], request: Request
) -> dict[str, Any]:
    """Plan a coming month from the workspace, write its page, and return what --json prints."""
    with workspace.database.read() as connection:
        planned = plan_of(load_plan_inputs(connection, workspace.settings, request, supply_lb))
    usual, written = planned.usual, _write(workspace, planned)
    table = plan_page.agency_table(planned)
    return {
        "kpis": {"period": planned.period, **vars(usual.kpis), "reserve_lb": usual.reserve_lb},
        "allocations": table[["order_lb", "allocated_lb", *plan_page.COLUMNS]].to_dict("records"),
        "orders": _order_rows(usual.solved),
        "cases": plan_page.case_rows(planned),
        "reports": written.reports,
        "notices": [
            *plan_page.summary(planned),
            planned.inputs.basis,
            plan_page.how_far_off(planned),
            *planned.inputs.notices,
            plan_page.NOT_AN_ORDER,
        ],
        "warnings": plan_page.remarks(planned) + written.warnings,
    }


def _write(workspace: Workspace, planned: Plan) -> Written:
    """Write the plan under a stamp of its own, so that the next run replaces it."""
    written, files = Written(), plan_page.files(planned)
    section = Section(PLAN, "the command plan", lambda _: files, plan_page.SHEETS)
    site = Site.as_written(workspace.reports, workspace.settings.name)
    try:
        with FileLock(workspace.reports / ".lock"):
            ReportFolder.of_section(workspace.reports, section).write(files, site, written)
    except OSError as error:
        written.fail(f"The plan's page was not written ({error}).")
    return written


def _order_rows(solved: Solved) -> list[Record]:
    orders = solved.orders.drop(columns=["earlier_lb", "to_ship_lb"])
    return list(orders.replace({"program": {"": None}, "storage": {"": None}}).to_dict("records"))
