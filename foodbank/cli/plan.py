"""This module holds `foodbank plan`, which allocates a supply as a what-if."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from foodbank import words
from foodbank.cli import flags, output
from foodbank.cli.output import print_json, print_table


def plan(
    census: Annotated[Path, Argument(metavar="CENSUS", help="A census file.")],
    supply: Annotated[
        list[str],
        Option(
            metavar="LB",
            help="Pounds to split. By kind, once for each: frozen=900 or dry/TEFAP=400.",
        ),
    ],
    period: flags.Period,
    policy: flags.PolicyName = None,
    theta: flags.Theta = None,
    min_efficiency: flags.MinEfficiency = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Allocate a supply over one census file, as a what-if. No database is used.

    Example: foodbank plan inbox/census/census-2020-01.csv --supply 2838584 --period 2020-10
    """
    from foodbank.jobs.plan import plan as job
    from foodbank.model.policy import Policy
    from foodbank.workspace import Workspace

    chosen = Policy.one_of(policy, theta, min_efficiency)
    result = job(Workspace.open(home), census, flags.parse_supplies(supply), period, chosen)
    if as_json:
        print_json(result)
        return
    columns: output.Columns = {
        "demand_lb": ("Need lb", words.whole),
        "capacity_lb": ("Capacity lb", words.whole),
        **output.add_kinds(result["allocations"], result["orders"]),
        "order_lb": ("Pounds", words.amount),
        "fill_rate": ("Fill rate", words.percent),
        "limited_by": ("Limited by", str),
    }
    output.print_agencies(result["allocations"], columns)
    print_table([result["kpis"]], {**output.MONTHS, "theta": ("Theta", output.any_value)})
    output.print_remarks(result)
