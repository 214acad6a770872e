"""Commands that look at files and months, and change nothing."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from foodbank import words
from foodbank.cli import options as o
from foodbank.cli import output
from foodbank.cli.output import print_json, print_table, progress, say, say_some
from foodbank.errors import SettingsError

MOST_AGENCIES_SHOWN = 60


def check(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file or a workbook.")],
    kind: Annotated[Literal["donations", "census"], Option(help="What the file holds.")],
    skip_bad_rows: o.SkipBadRows = False,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Validate one file and print what was read. Nothing is stored.

    Example: foodbank check inbox/donations/2020-10.csv --kind donations
    """
    from foodbank.jobs import what_if
    from foodbank.workspace import Workspace

    found = what_if.check(file, kind, Workspace.open(home).read_options(skip_bad_rows, progress))
    if as_json:
        return print_json(found)
    say(
        "Columns: "
        + ", ".join(f'{ours} is "{theirs}"' for ours, theirs in found["columns"].items())
    )
    print()
    print_table(found["first_rows"])
    print_table(found["months"])
    return _print_remarks(found)


def _print_remarks(result: Mapping[str, Any]) -> None:
    for notice in result.get("notices", ()):
        say(notice)
    say_some(result.get("warnings", ()), "Warning: ")


def _print_agencies(agencies: list[dict[str, Any]], columns: output.Columns) -> None:
    named: output.Columns = {"agency_id": ("Id", str), "agency_name": ("Agency", str)}
    if all(agency["agency_id"] == agency["agency_name"] for agency in agencies):
        named = {"agency_name": ("Agency", str)}
    print_table(agencies[:MOST_AGENCIES_SHOWN], {**named, **columns})
    if hidden := len(agencies[MOST_AGENCIES_SHOWN:]):
        say(f"... and {hidden:,} more agencies; --json lists them all.\n")


def plan(
    census: Annotated[Path, Argument(metavar="CENSUS", help="A census file.")],
    supply: Annotated[float, Option(parser=o.parse_supply, metavar="LB", help="Pounds to split.")],
    period: o.Period,
    policy: o.PolicyName = None,
    theta: o.Theta = None,
    min_efficiency: o.MinEfficiency = None,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Allocate a supply over one census file, as a what-if. No database is used.

    Example: foodbank plan inbox/census/census-2020-01.csv --supply 2838584 --period 2020-10
    """
    from foodbank.jobs import what_if
    from foodbank.model.policy import Policy
    from foodbank.workspace import Workspace

    chosen = Policy.one_of(policy, theta, min_efficiency)
    result = what_if.plan(Workspace.open(home), census, supply, period, chosen)
    if as_json:
        return print_json(result)
    columns: output.Columns = {
        "demand_lb": ("Need lb", words.whole),
        "capacity_lb": ("Capacity lb", words.whole),
        "order_lb": ("Pounds", words.amount),
        "fill_rate": ("Fill rate", words.percent),
        "limited_by": ("Limited by", str),
    }
    _print_agencies(result["allocations"], columns)
    print_table([result["kpis"]], {**output.MONTHS, "theta": ("Theta", output.any_value)})
    return _print_remarks(result)


def status(home: o.Home = None, as_json: o.Json = False) -> None:
    """Show where each month stands, with refused files and data warnings.

    Example: foodbank status
    """
    from foodbank.jobs.status import status as job

    found = job(o.open_workspace(home))
    if as_json:
        return print_json(found)
    columns = {key: column for key, column in output.MONTHS.items() if key != "regime"}
    print_table(found["months"], {"period": columns["period"], "state": ("State", str), **columns})
    if not found["months"]:
        say("No donations are stored yet. Put an export in inbox/donations and run `foodbank run`.")
    _print_remarks(found)
    for reason in dict.fromkeys(found["refused"].values()):
        say(f"Refused, and holding up allocation:\n{reason}")
    return None


def compare(
    period: o.Period,
    policies: Annotated[
        list[str] | None,
        Argument(
            metavar="[POLICY]...", help="Such as no-waste, 0.35, theta=2.5, min_efficiency=0.95."
        ),
    ] = None,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Show policies side by side for a stored month. Nothing is stored.

    Beside them stand the spreadsheet rule, the benchmark model, and what was really handed out.

    Example: foodbank compare --period 2020-10 no-waste 0.5 theta=1
    """
    from foodbank.jobs.compare import compare as job
    from foodbank.model.policy import Policy

    chosen = [Policy.parse(policy) for policy in policies or ()]
    result = job(o.open_workspace(home), period, chosen)
    if as_json:
        return print_json(result)
    ways = [row["policy"] for row in result["policies"]]
    _print_agencies(result["agencies"], {way: (way, words.whole) for way in ways})
    columns: output.Columns = {
        "policy": ("Policy", str),
        "allocated_lb": ("Shipped lb", words.whole),
        **output.KPIS,
        "min_fill_rate": ("Lowest fill", words.percent),
        "agencies_unserved": ("Get nothing", words.whole),
    }
    print_table(result["policies"], columns)
    return _print_remarks(result)


def query(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="Leave it out for a list.")] = None,
    as_csv: Annotated[bool, Option("--csv", help="Print the result as CSV.")] = False,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Run one of the ready-made SQL reports, or list them.

    Example: foodbank query kpi_trend --csv
    """
    from foodbank.report import queries, sheets
    from foodbank.store.rows import records

    if as_csv and as_json:
        raise SettingsError("Give --csv or --json, not both.")
    rows = queries.list_queries()
    if name:
        sql = queries.query_text(name)
        with o.open_workspace(home).database.read() as connection:
            rows = records(connection, sql)
    if as_json:
        print_json(rows)
    elif not rows:
        progress("No rows.")
    elif as_csv:
        print(words.printable(sheets.csv_text(rows[0], (row.values() for row in rows))), end="")
    else:
        print_table(rows)
