"""Results go to standard output, all else to standard error. Users' text is never markup."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from foodbank import words
from foodbank.cli import week
from foodbank.progress import show
from foodbank.steps.outcome import Outcome

if TYPE_CHECKING:
    from foodbank.report.files import Written

# More than these would scroll the result off the screen. --json has them all.
MOST_WARNINGS_SHOWN = 20
MOST_AGENCIES_SHOWN = 60
# The name of a month's folder of reports, or of a round's.
_DATED_FOLDER = re.compile(r"\d{4}-\d\d(-\d\d)?|round-\d+")
# A table's columns: the key in each row, with its heading and how its values are written.
Columns = Mapping[str, tuple[str, Callable[[Any], str]]]


def month(period: date) -> str:
    """Return a period as YYYY-MM."""
    return f"{period:%Y-%m}"


KPIS: Columns = {
    "left_lb": ("Left lb", words.whole),
    "efficiency": ("Efficiency", words.percent),
    "equity": ("Equity", words.score),
    "utiloquity": ("Utiloquity", words.score),
}
_KPI_MEANINGS = (
    "Efficiency is the share of the food that ships. Equity is how alike the agencies' shares of\n"
    "their need are, and utiloquity how alike their workloads are. For both, 1 is best.\n"
)
MONTHS: Columns = {
    "period": ("Month", month),
    "policy": ("Policy", str),
    "regime": ("Trade-off", words.trade_off),
    "supply_lb": ("Supply lb", words.whole),
    **KPIS,
}
_COUNTY_EQUITY: Columns = {"county_equity": ("County equity", words.score)}
_OF_AGENCIES: Columns = {
    "equity": ("Equity", words.score),
    "best_equity": ("Best possible", words.score),
    "to_move_lb": ("To move lb", words.whole),
    "furthest_behind": ("Furthest behind", str),
}
SHIPMENTS: Columns = {
    "period": ("Month", month),
    "shipped_lb": ("Really shipped lb", words.whole),
    **_OF_AGENCIES,
}

ROUNDS: Columns = {
    "period": ("Month", month),
    "round_number": ("Round", str),
    "through_date": ("Through", str),
    "order_lb": ("Ordered lb", words.whole),
    "equity": ("Equity of orders so far", words.score),
}


def say(line: str) -> None:
    """Print a line of the result."""
    print(words.printable(line), flush=True)


def progress(line: str) -> None:
    """Print a line that is no part of the result, on standard error."""
    show(line)


def print_json(result: Any) -> None:
    """Print a result as JSON, with dates as ISO text and NaN as null."""
    print(json.dumps(_for_json(result), indent=2, allow_nan=False))


def _for_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _for_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(each) for each in value]
    if isinstance(value, float) and math.isnan(value):
        return None
    return value.isoformat().removesuffix("T00:00:00") if isinstance(value, date) else value


def any_value(value: Any) -> str:
    """Return a value whose unit is not known. A small number may be a rate, so it keeps more."""
    if not isinstance(value, float):
        return str(_for_json(value))
    if abs(value) < 10:
        return f"{value:.4f}".rstrip("0").removesuffix(".")
    return words.amount(value)


def print_table(rows: Sequence[Mapping[str, Any]], columns: Columns | None = None) -> None:
    """Print these columns of the rows, or else all of them. With no rows, print nothing."""
    if not rows:
        return
    columns = columns or {name: (name, any_value) for name in rows[0]}
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for key, (heading, _) in columns.items():
        numeric = any(isinstance(row.get(key), int | float) for row in rows)
        table.add_column(Text(heading), justify="right" if numeric else "left")
    for row in rows:
        cells = (
            "–" if row.get(key) is None else text(row[key]) for key, (_, text) in columns.items()
        )
        table.add_row(*(Text(words.printable(cell)) for cell in cells))
    # Wide enough that no figure is ever cut short, whatever the window.
    Console(width=1000, highlight=False).print(table)
    print()


def print_months(months: Sequence[Mapping[str, Any]], columns: Columns = MONTHS) -> None:
    """Print months' KPIs, and what they mean.

    Efficiency is measured against all the food that a month had, its opening stock included. So
    that gets a column if it was more than the donations.
    """
    allocated = [row for row in months if "run_id" in row]
    if any(round(row["available_lb"] - row["supply_lb"]) > 0 for row in allocated):
        first = {key: column for key, column in columns.items() if key not in KPIS}
        columns = {**first, "available_lb": ("Available lb", words.whole), **KPIS}
    if has_reserve := any(row["reserve_lb"] for row in allocated):
        first = {key: column for key, column in columns.items() if key not in KPIS}
        columns = {**first, "reserve_lb": ("Reserve lb", words.whole), **columns}
    if any(row["county_equity"] for row in allocated):
        columns = {**columns, **_COUNTY_EQUITY}
    print_table(months, columns)
    if allocated:
        say(_KPI_MEANINGS)
    if has_reserve:
        say("Food in reserve does not count against efficiency.\n")


def print_shipments(months: Sequence[Mapping[str, Any]], columns: Columns = SHIPMENTS) -> None:
    """Print what really shipped: its equity between agencies, between counties, or both."""
    if any(row["county_equity"] for row in months):
        if not any(row["equity"] for row in months):
            columns = {key: column for key, column in columns.items() if key not in _OF_AGENCIES}
        columns = {**columns, **_COUNTY_EQUITY, "best_county_equity": ("At best", words.score)}
    print_table(months, columns)


def finish(as_json: bool, *results: "Outcome | Written") -> None:
    """Print what the jobs did, and exit 1 if they had errors."""
    outcome = Outcome().add(*results)
    if as_json:
        print_json(vars(outcome))
    else:
        for warning in outcome.urgent:
            say(f"Warning: {warning}\n")
        print_table(outcome.files, _FILES)
        print_shipments(outcome.shipments)
        print_months(outcome.months)
        if len(outcome.rounds) == 1:
            _print_round(outcome.rounds[0])
        else:
            print_table(outcome.rounds, ROUNDS)
        others = [warning for warning in outcome.warnings if warning not in outcome.urgent]
        print_remarks({"notices": outcome.notices, "warnings": others})
        print_written(outcome.reports)
    for error in outcome.errors:
        progress(error)
    if outcome.errors:
        raise typer.Exit(1)


def _print_round(issued: Mapping[str, Any]) -> None:
    agencies: dict[str, dict[str, Any]] = {}
    for row in issued["orders"]:
        total = agencies.setdefault(row["agency_id"], row | {"order_lb": 0.0})
        total["order_lb"] += row["order_lb"]
    rows = list(agencies.values())
    if not issued["deliveries"]:  # With pick lists, nobody ships from the orders.
        kinds = add_kinds(rows, issued["orders"])
        print_agencies(rows, {**kinds, "order_lb": ("Pounds", words.amount)})
    say(
        f"Round {issued['round_number']} of {month(issued['period'])}, through "
        f"{issued['through_date']}: {words.amount(issued['order_lb'])} lb ordered for "
        f"{words.count(len(rows), 'agency', 'agencies')}. The equity of the month's orders "
        f"so far is {words.score(issued['equity'])}."
    )
    if issued["deliveries"]:
        say("Orders count food that is still owed, so the equity of what has shipped can differ.")
        say("")
        print_week(issued["deliveries"])
    if changes := issued.get("replaced"):
        print_table(changes, week.CHANGES)
        say("Take back the printed lists of those days, but for any that are the same.\n")


def print_week(deliveries: Mapping[str, Any]) -> None:
    """Print a round's deliveries by day, what is held for whom, and what will expire."""
    print_table(week.totals_by_day(deliveries), week.DAYS)
    for sentence in week.sentences(deliveries):
        say(sentence)
    say("")


def add_kinds(agencies: list[dict[str, Any]], orders: list[dict[str, Any]]) -> Columns:
    """Put each agency's pounds of each kind in its row, and return those columns."""
    rows, names = {agency["agency_id"]: agency for agency in agencies}, set()
    for order in orders:
        if order["storage"]:  # Plain pounds have none, and need no column of their own.
            name = words.food(order["kind"], order["program"])
            names.add(name)
            rows[order["agency_id"]][f"of {name}"] = order["order_lb"]
    return {f"of {name}": (name, words.amount) for name in sorted(names)}


def _span(periods: list[str]) -> str:
    return f"{periods[0]} to {periods[-1]}" if len(periods) > 2 else ", ".join(periods) or "–"


_FILES: Columns = {
    "file": ("File", str),
    "status": ("Status", str),
    "rows": ("Rows", words.whole),
    "pounds": ("Pounds", words.amount),
    "periods": ("Months", _span),
}


def print_written(reports: list[str]) -> None:
    """Name the written files that someone will want to open."""
    for path in _worth_naming(reports):
        say(f"Wrote {path}")


def _worth_naming(written: list[str]) -> Iterable[Path]:
    """Yield the last month's or round's files, the counties, and the index of the rest."""
    paths = list(map(Path, written))
    indexes = [path for path in paths if path.name in ("counties.html", "index.html")]
    dated = [path for path in paths if _DATED_FOLDER.fullmatch(path.parent.name)]
    if dated or indexes:
        paths = [path for path in dated if path.parent == dated[-1].parent] + indexes
    for path in paths:
        yield path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def print_remarks(result: Mapping[str, Any]) -> None:
    """Print a result's notices, and the first of its warnings."""
    for notice in result.get("notices", ()):
        say(notice)
    warnings = result.get("warnings", ())
    for warning in warnings[:MOST_WARNINGS_SHOWN]:
        say(f"Warning: {warning}")
    if hidden := len(warnings[MOST_WARNINGS_SHOWN:]):
        say(f"... and {hidden:,} more; --json lists them all.")


def print_agencies(agencies: list[dict[str, Any]], columns: Columns) -> None:
    """Print the first agencies, with their names and then these columns."""
    named: Columns = {"agency_id": ("Id", str), "agency_name": ("Agency", str)}
    if all(agency["agency_id"] == agency["agency_name"] for agency in agencies):
        named = {"agency_name": ("Agency", str)}
    print_table(agencies[:MOST_AGENCIES_SHOWN], {**named, **columns})
    if hidden := len(agencies[MOST_AGENCIES_SHOWN:]):
        say(f"... and {hidden:,} more agencies; --json lists them all.\n")
