"""What Prefect's UI shows of a run, as Markdown and plain rows."""

import base64
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from foodbank.report import sentences
from foodbank.report.deliveries import day_sheets
from foodbank.report.deliveries.week import Week
from foodbank.report.month_page import ledger_headings
from foodbank.report.month_record import MonthRecord
from foodbank.report.order_sheets import pounds_by_kind
from foodbank.report.run_kinds import has_orders
from foodbank.stock.journal.history import has_deliveries
from foodbank.store.rows import Record
from foodbank.words import LEAST_SHOWN_LB, amount, food, percent, score, trade_off

# Prefect's UI grows slow with longer tables. The sheets have every row.
MOST_ROWS = 1000
_LOOKS_LIKE_MARKUP = re.compile(
    r"""
    [\\`*\[<~@]                      # escapes, code, emphasis, links, HTML and e-mail addresses
    | \b_ | _\b                      # emphasis by underscores
    | &\#?\w+;                       # an HTML entity
    | :// | www\.                    # an address that would become a link
    | ^( [\#>+=-] | \d+[.)](\ |$) )  # the start of a heading, a quotation or a list
    """,
    re.VERBOSE,
)


class Artifact(NamedTuple):
    """One thing to show: Markdown, or the rows of a table."""

    key: str
    description: str
    content: str | list[Record]


def of_run(month: MonthRecord) -> list[Artifact]:
    """Return the artifacts of one month's run or one round."""
    name = f"{month.period:%Y-%m}"
    if month.run.is_round:
        name += f"-round-{month.run.round_number}"
    rows = allocation_rows(month)
    which = "" if len(rows) == len(month.table) else f", the {len(rows):,} largest"
    shown = [Artifact(f"allocations-{name}", f"Pounds by agency, {name}{which}", table(rows))]
    if has_orders(month.run):
        shown.append(
            Artifact(f"stock-{name}", f"Pounds by kind, {name}", table(ledger_rows(month)))
        )
    if len(month.frontier) > 1 and not month.rounds:
        about = f"What each policy would give, {name}"
        shown.append(Artifact(f"frontier-{name}", about, frontier_image(month)))
    return shown


def of_deliveries(week: Week) -> list[Artifact]:
    """Return tables of a round's deliveries, what is held for whom, and what will expire."""
    deliveries = [
        {
            "date": str(each.delivery_date),
            "agency_id": each.agency_id,
            "agency_name": each.agency_name,
            "lines": len(lines),
            "cases": day_sheets.cases_in(lines) or 0,
            "pounds": each.pounds,
        }
        for each, lines in week.lines_by_list.items()
    ]
    held = [
        {
            "agency_id": each.agency_id,
            "agency_name": each.agency_name,
            "owed_lb": round(each.pounds),
            **{f"{kind} lb": round(pounds) for kind, pounds in each.lb_by_kind.items()},
        }
        for each in day_sheets.held_for_agencies(week)
    ]
    expiring = [
        {
            "item": each.item,
            "item_name": each.item_name or "",
            "kind": food(each.kind, each.program),
            "last_day": str(each.last_day),
            "pounds": each.pounds,
            "state": "past its date" if each.is_past else "will expire",
        }
        for each in sorted(week.expiries, key=lambda each: each.last_day)
    ]
    through = week.run.through_date
    tables: list[tuple[str, str, list[Record], str]] = [
        ("deliveries", "Deliveries", deliveries, "There is nothing to pick in these days."),
        ("held", "Food held for agencies", held, "Nothing is owed to any agency."),
        ("expiring", "Food past or near its date", expiring, "No food is past or near its date."),
    ]
    shown = []
    for key, title, rows, if_none in tables:
        which = f", the first {MOST_ROWS:,} rows" if len(rows) > MOST_ROWS else ""
        content = table(rows[:MOST_ROWS]) if rows else if_none
        shown.append(
            Artifact(f"{key}-{through}", f"{title}, round through {through}{which}", content)
        )
    return shown


def escape_markdown(text: str) -> str:
    """Return the text on one line, escaped so that Markdown shows it as it is."""
    return re.sub(r"[\\`*_{}\[\]<>#!|~&@$:]|(?<=www)\.", r"\\\g<0>", " ".join(text.split()))


def bullets(lines: Iterable[str]) -> str:
    """Return plain sentences as a Markdown list."""
    return "\n".join(f"- {escape_markdown(line)}" for line in lines)


def kpi_summary(months: Sequence[MonthRecord]) -> str:
    """Return Markdown with a table of the runs' KPIs, their meanings, and each run in words."""
    lines = [
        "| Month | Policy | Trade-off | Supply (lb) | Left (lb) | Efficiency | Equity "
        "| Utiloquity |",
        "| --- | --- | --- | ---: | ---: | ---: | ---: | ---: |",
        *(f"| {' | '.join(_kpi_cells(month))} |" for month in months),
        "",
        *(f"- **{name.title()}**: {text}" for name, text in sentences.MEANINGS.items()),
    ]
    for month in months:
        so_far = f", through {month.run.through_date}" if month.run.is_round else ""
        lines += ["", f"### {month.period:%B %Y}{so_far}", ""]
        lines.append(bullets(month.summary + month.remarks))
    return "\n".join(lines)


def _kpi_cells(month: MonthRecord) -> list[str]:
    run, flow = month.run, month.flow
    supply = amount(flow.donated_lb)
    if flow.from_stock_lb >= LEAST_SHOWN_LB:
        supply += f" + {amount(flow.from_stock_lb)} in stock"
    return [
        f"{run.period:%Y-%m}",
        escape_markdown(run.policy),
        trade_off(run.regime),
        supply,
        amount(max(flow.left_lb - run.reserve_lb, 0.0)),
        percent(run.efficiency),
        score(run.equity),
        score(run.utiloquity),
    ]


def allocation_rows(month: MonthRecord) -> list[Record]:
    """Return a row for each agency, or for the largest. With rounds, it says what to ship now."""
    table = month.table[["agency_id", "agency_name"]]
    if month.run.stocking:
        table = table.join(pounds_by_kind(month, "to_ship_lb"))
    pounds = ["to_ship_lb", "earlier_lb"] if month.rounds else ["order_lb"]
    table = table.join(month.table[[*pounds, "limited_by", "reason"]])
    table = table.nlargest(MOST_ROWS, pounds[0]).sort_index()
    if has_deliveries(month.run):  # Its orders are owed, and nobody should ship from them.
        table = table.rename(columns={"to_ship_lb": "ordered_now_lb"})
    rows: list[Record] = table.to_dict("records")
    return rows


def ledger_rows(month: MonthRecord) -> list[Record]:
    """Return the month's ledger, with a row for each kind and program."""
    columns = ledger_headings(month.run)
    return [
        {"kind": food(row["kind"], row["program"]), **{name: row[name] for name in columns}}
        for row in month.ledger
    ]


def table(rows: Sequence[Record]) -> list[Record] | str:
    """Return the rows themselves, or a Markdown table if their text could be taken for markup.

    One of Prefect's two UIs reads a table artifact's cells as Markdown and the other as plain
    text, so no escaping suits both.
    """
    headings = list(rows[0]) if rows else []
    cells = [[str(value) for value in row.values()] for row in rows]
    if not any(_LOOKS_LIKE_MARKUP.search(cell) for line in [headings, *cells] for cell in line):
        return list(rows)
    lines = [headings, ["---"] * len(headings), *cells]
    return "\n".join(f"| {' | '.join(map(escape_markdown, line))} |" for line in lines)


def frontier_image(month: MonthRecord) -> str:
    """Return Markdown that holds the month's frontier as a picture."""
    from foodbank.report.drawing import charts, figure

    png = base64.b64encode(figure.to_png(charts.frontier_chart(month.frontier))).decode()
    return f"![Efficiency against equity, {month.period:%B %Y}](data:image/png;base64,{png})"
