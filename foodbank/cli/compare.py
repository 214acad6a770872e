"""This module holds `foodbank compare`, which sets policies side by side."""

from datetime import date
from typing import Annotated, Any

from typer import Argument

from foodbank import words
from foodbank.cli import flags, output
from foodbank.cli.output import MOST_AGENCIES_SHOWN, print_json, print_table
from foodbank.errors import SettingsError

_SCORES = ("efficiency", "equity", "utiloquity")


def compare(
    policies: Annotated[
        list[str] | None,
        Argument(
            metavar="[POLICY]...", help="Such as no-waste, 0.35, theta=2.5, min_efficiency=0.95."
        ),
    ] = None,
    period: flags.OnePeriod = None,
    first: Annotated[
        date | None, flags.month_option("--from", "The first of several months.")
    ] = None,
    last: Annotated[date | None, flags.month_option("--to", "The last of several months.")] = None,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Show policies side by side for a stored month, or for several. Nothing is stored.

    Beside them stand the spreadsheet rule, the benchmark model, and what was really handed out.
    With a history, it also shows who would gain and who would lose against their usual pounds, at a
    few values of keep_share.

    Example: foodbank compare --period 2020-10 no-waste 0.5 theta=1
    """
    from foodbank.jobs.compare import compare as compare_month
    from foodbank.jobs.compare_months import compare_months
    from foodbank.model.policy import Policy

    chosen = [Policy.parse(policy) for policy in policies or ()]
    if bool(period) == bool(first or last):
        raise SettingsError("Give --period for one month, or --from and --to for several.")
    if first and last and first > last:
        raise SettingsError("--from is after --to. Swap them.")
    workspace = flags.open_workspace(home)
    if period:
        result = compare_month(workspace, period, chosen)
    else:
        result = compare_months(workspace, first, last, chosen)
    if as_json:
        print_json(result)
    else:
        _print_comparison(result)


def _print_comparison(result: dict[str, Any]) -> None:
    ways = [row["policy"] for row in result["policies"]]
    pounds: output.Columns = {way: (way, words.whole) for way in ways}
    output.print_agencies(result["agencies"], pounds)
    print_table(result.get("counties", []), {"county": ("County", str), **pounds})
    columns: output.Columns = {
        "policy": ("Policy", str),
        "allocated_lb": ("Shipped lb", words.whole),
        "leftover_lb": ("Not allocated lb", words.whole),
        **{name: output.KPIS[name] for name in _SCORES if name in result["policies"][0]},
        "min_fill_rate": ("Lowest fill", words.percent),
        "agencies_unserved": ("Get nothing", words.whole),
    }
    if result.get("counties"):
        columns = {**columns, "county_equity": ("County equity", words.score)}
    print_table(result["policies"], columns)
    output.print_remarks(result)
    if gains := result.get("against_usual"):
        _print_gains(gains)


def _print_gains(gains: dict[str, Any]) -> None:
    """Print who would gain and who would lose against their usual shares, and each way in sum."""
    changes: output.Columns = {
        "usual_lb": ("Usual lb", words.whole),
        "usual_share_lb": ("Usual share lb", words.whole),
        **{way["name"]: (way["heading"], words.signed) for way in gains["ways"]},
    }
    output.say("")
    output.say("Pounds gained or lost against each one's usual share of this month's food:\n")
    # Of a long list, those are shown who would lose the most and who would gain the most.
    agencies, half = [row | row["change_lb"] for row in gains["agencies"]], MOST_AGENCIES_SHOWN // 2
    if middle := agencies[half:-half]:
        agencies = agencies[:half] + agencies[-half:] + middle
    output.print_agencies(agencies, changes)
    counties = [row | row["change_lb"] for row in gains["counties"]]
    print_table(counties, {"county": ("County", str), **changes})
    equity: output.Columns = {"county_equity": ("County equity", words.score)}
    if gains["usual_county_equity"] is None:
        equity = {"equity": ("Equity", words.score)}
    in_sum: output.Columns = {
        "heading": ("Way", str),
        **equity,
        "agencies_gaining": ("Agencies gaining", words.whole),
        "agencies_losing": ("Losing", words.whole),
        "lost_lb": ("Lost lb", words.whole),
        "least_kept": ("Hardest hit keeps", words.percent),
    }
    print_table(gains["ways"], in_sum)
    for sentence in gains["summary"]:
        output.say(sentence)
