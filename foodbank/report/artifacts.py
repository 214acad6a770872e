"""What Prefect's UI shows of a run, as Markdown and plain rows."""

import base64
import re
from collections.abc import Iterable, Sequence

from foodbank.report import sentences
from foodbank.report.month_page import LEDGER_HEADINGS
from foodbank.report.month_record import MonthRecord
from foodbank.report.order_sheets import pounds_by_kind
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
        amount(flow.left_lb),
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
    rows: list[Record] = table.nlargest(MOST_ROWS, pounds[0]).sort_index().to_dict("records")
    return rows


def ledger_rows(month: MonthRecord) -> list[Record]:
    """Return the month's ledger, with a row for each kind and program."""
    return [
        {"kind": food(row["kind"], row["program"]), **{name: row[name] for name in LEDGER_HEADINGS}}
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
