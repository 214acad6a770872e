"""This module holds `foodbank agency`, which shows what one agency got."""

from datetime import date
from typing import Annotated, Any

from typer import Argument

from foodbank import words
from foodbank.cli import flags, output
from foodbank.errors import SettingsError

_ORDERED: output.Columns = {
    "order_lb": ("Ordered lb", words.whole),
    "planned_fill_rate": ("Of need", words.percent),
    "network_planned_fill_rate": ("Network", words.percent),
}
_SHIPPED: output.Columns = {
    "shipped_lb": ("Shipped lb", words.whole),
    "actual_fill_rate": ("Of need", words.percent),
    "network_actual_fill_rate": ("Network", words.percent),
}


def agency(
    agency_id: Annotated[str, Argument(metavar="ID", help="The agency's id, or its name.")],
    first: Annotated[date | None, flags.month_option("--from", "Default: the first month.")] = None,
    last: Annotated[date | None, flags.month_option("--to", "Default: the last month.")] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Show what one agency got and why, and write a page to send to it.

    Its need, orders, shipments and fill rate stand beside the network's, by month and by kind.

    Example: foodbank agency 0042 --from 2020-07 --to 2020-12
    """
    from foodbank.jobs.agency import agency as job

    if first and last and first > last:
        raise SettingsError("--from is after --to. Swap them.")
    result = job(flags.open_workspace(home), agency_id, first, last)
    if as_json:
        output.print_json(result)
    else:
        _print_agency(result)


def _print_agency(result: dict[str, Any]) -> None:
    name, total = result["agency_name"], result["total"]
    output.say(f"{name}\n" if name == result["agency_id"] else f"{name} ({result['agency_id']})\n")
    pounds: dict[str, Any] = {}
    if total["order_lb"] is not None:
        pounds |= _ORDERED
    if total["shipped_lb"] is not None:
        pounds |= _SHIPPED
    if len({(row["kind"], row["program"]) for row in result["kinds"]}) > 1:
        kinds = [row | {"kind": words.food(row["kind"], row["program"])} for row in result["kinds"]]
        output.print_table(
            kinds, {"period": ("Month", output.month), "kind": ("Kind", str), **pounds}
        )
    months = [row | {"period": output.month(row["period"])} for row in result["months"]]
    output.print_table(
        [*months, {**total, "period": "All", "why": ""}],
        {
            "period": ("Month", str),
            "demand_lb": ("Need lb", words.whole),
            **pounds,
            "why": ("Why", str),
        },
    )
    output.print_remarks(result)
    output.print_written(result["reports"])
