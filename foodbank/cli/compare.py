"""This module holds `foodbank compare`, which sets policies side by side."""

from typing import Annotated

from typer import Argument

from foodbank import words
from foodbank.cli import flags, output
from foodbank.cli.output import print_json, print_table


def compare(
    period: flags.Period,
    policies: Annotated[
        list[str] | None,
        Argument(
            metavar="[POLICY]...", help="Such as no-waste, 0.35, theta=2.5, min_efficiency=0.95."
        ),
    ] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Show policies side by side for a stored month. Nothing is stored.

    Beside them stand the spreadsheet rule, the benchmark model, and what was really handed out.

    Example: foodbank compare --period 2020-10 no-waste 0.5 theta=1
    """
    from foodbank.jobs.compare import compare as job
    from foodbank.model.policy import Policy

    chosen = [Policy.parse(policy) for policy in policies or ()]
    result = job(flags.open_workspace(home), period, chosen)
    if as_json:
        print_json(result)
        return
    ways = [row["policy"] for row in result["policies"]]
    pounds: output.Columns = {way: (way, words.whole) for way in ways}
    output.print_agencies(result["agencies"], pounds)
    print_table(result["counties"], {"county": ("County", str), **pounds})
    columns: output.Columns = {
        "policy": ("Policy", str),
        "allocated_lb": ("Shipped lb", words.whole),
        **output.KPIS,
        "min_fill_rate": ("Lowest fill", words.percent),
        "agencies_unserved": ("Get nothing", words.whole),
    }
    if result["counties"]:
        columns["county_equity"] = ("County equity", words.score)
    print_table(result["policies"], columns)
    output.print_remarks(result)
