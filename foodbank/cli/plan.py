"""This module holds `foodbank plan`, which looks ahead at a month."""

from datetime import date
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from foodbank import words
from foodbank.cli import flags, output
from foodbank.cli.output import print_json, print_table
from foodbank.errors import SettingsError

_POUNDS_BY_CASE: output.Columns = {
    "lean_lb": ("Lean lb", words.amount),
    "usual_lb": ("Usual lb", words.amount),
    "rich_lb": ("Rich lb", words.amount),
}
_CASES: output.Columns = {
    "case": ("Month", str),
    "supply_lb": ("Donations lb", words.whole),
    "order_lb": ("Ships lb", words.whole),
    "reserve_lb": ("Reserve lb", words.whole),
    "leftover_lb": ("Left lb", words.whole),
    "equity": ("Equity", words.score),
}


def plan(
    census: Annotated[
        Path | None, Argument(metavar="[CENSUS]", help="A census file. Else the workspace is used.")
    ] = None,
    supply: Annotated[
        list[str] | None,
        Option(
            metavar="LB",
            help="The month's donations. By kind, once for each: frozen=900 or dry/TEFAP=400. "
            "Default: the usual supply.",
        ),
    ] = None,
    period: Annotated[
        date | None, flags.month_option("--period", "The month. Default: the next to allocate.")
    ] = None,
    policy: flags.PolicyName = None,
    theta: flags.Theta = None,
    min_efficiency: flags.MinEfficiency = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Plan a coming month, if it is lean, usual or rich. Nothing is stored.

    It writes a page and a sheet in reports/plan. With CENSUS, --supply and --period, it is a
    what-if from that one file, and uses no database.

    Example: foodbank plan inbox/census/census-2020-01.csv --supply 2838584 --period 2020-10
    """
    from foodbank.jobs import plan as job
    from foodbank.model.policy import Policy
    from foodbank.planning.terms import Request
    from foodbank.workspace import Workspace

    chosen = Policy.one_of(policy, theta, min_efficiency)
    supply_lb = flags.parse_supplies(supply or [])
    if census is None:
        result = job.plan_month(flags.open_workspace(home), supply_lb, Request(period, chosen))
    elif supply_lb and period:
        result = job.plan(Workspace.open(home), census, supply_lb, period, chosen)
    else:
        raise SettingsError(
            "With a census file, give --supply and --period. Without one, the plan is made from "
            "the workspace."
        )
    if as_json:
        print_json(result)
    elif census is None:
        _print_month(result)
    else:
        _print_what_if(result)


def _print_month(result: dict[str, Any]) -> None:
    planned = [f"{row['case']}_lb" for row in result["cases"]]
    columns: output.Columns = {
        "demand_lb": ("Need lb", words.whole),
        **{name: _POUNDS_BY_CASE[name] for name in planned},
        "fill_rate": ("Usual fill rate", words.percent),
        "limited_by": ("Limited by", str),
    }
    output.say(f"A plan for {result['kpis']['period']:%B %Y}\n")
    output.print_agencies(result["allocations"], columns)
    print_table(result["cases"], _CASES)
    output.print_remarks(result)
    for page in result["reports"]:
        output.say(f"Plan: {page}")


def _print_what_if(result: dict[str, Any]) -> None:
    columns: output.Columns = {
        "demand_lb": ("Need lb", words.whole),
        "capacity_lb": ("Capacity lb", words.whole),
        **output.add_kinds(result["allocations"], result["orders"]),
        "order_lb": ("Pounds", words.amount),
        "fill_rate": ("Fill rate", words.percent),
        "limited_by": ("Limited by", str),
    }
    output.print_agencies(result["allocations"], columns)
    kpis = result["kpis"]
    left_lb = kpis["available_lb"] - kpis["order_lb"]
    print_table(
        [kpis | {"left_lb": left_lb}], {**output.MONTHS, "theta": ("Theta", output.any_value)}
    )
    output.print_remarks(result)
