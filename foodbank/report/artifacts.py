"""What Prefect's UI shows of a run, as Markdown and plain rows."""

import base64
import re
from collections.abc import Iterable, Sequence

from foodbank.report import charts, sentences
from foodbank.report.month_record import MonthRecord
from foodbank.report.order_sheets import grid
from foodbank.report.pages import LEDGER
from foodbank.store.rows import Record
from foodbank.words import amount, food, percent, score

MOST_ROWS = 1000
_MARKUP = re.compile(r"[\\`*\[<~@]|\b_|_\b|&#?\w+;|://|www\.|^([#>+=-]|\d+[.)]( |$))")


def inert(text: str) -> str:
    """Text that Markdown shows as it is, on one line."""
    return re.sub(r"[\\`*_{}\[\]<>#!|~&@$:]|(?<=www)\.", r"\\\g<0>", " ".join(text.split()))


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {inert(line)}" for line in lines)


def kpi_summary(months: Sequence[MonthRecord]) -> str:
    lines = [
        "| Month | Policy | Regime | Supply (lb) | Left (lb) | Efficiency | Equity | Utiloquity |",
        "| --- | --- | --- | ---: | ---: | ---: | ---: | ---: |",
    ]
    for month in months:
        k = month.run
        cells = [f"{month.period:%Y-%m}", inert(k.policy), k.regime, amount(k.supply_lb)]
        if (stock_lb := k.available_lb - k.supply_lb) >= 0.005:
            cells[-1] += f" + {amount(stock_lb)} in stock"
        cells += [amount(k.leftover_lb), percent(k.efficiency)]
        lines.append(f"| {' | '.join([*cells, score(k.equity), score(k.utiloquity)])} |")
    lines += ["", *(f"- **{name.title()}**: {text}" for name, text in sentences.MEANINGS.items())]
    for month in months:
        said = month.summary + month.remarks
        so_far = f", through {month.run.through_date}" * month.run.is_round
        lines += ["", f"### {month.period:%B %Y}{so_far}", "", bullets(said)]
    return "\n".join(lines)


def allocation_rows(month: MonthRecord) -> list[Record]:
    """For a round, and for the run that closes a month of rounds, what is to ship now."""
    table = month.table[["agency_id", "agency_name"]]
    if month.run.stocking:
        table = table.join(grid(month, "to_ship_lb"))
    pounds = ["to_ship_lb", "earlier_lb"] if month.rounds else ["order_lb"]
    table = table.join(month.table[[*pounds, "limited_by", "reason"]])
    rows: list[Record] = table.nlargest(MOST_ROWS, pounds[0]).sort_index().to_dict("records")
    return rows


def ledger_rows(month: MonthRecord) -> list[Record]:
    return [
        {"kind": food(row["kind"], row["program"]), **{name: row[name] for name in LEDGER}}
        for row in month.ledger
    ]


def table(rows: Sequence[Record]) -> list[Record] | str:
    """The rows themselves, or a Markdown table if their text could be taken for markup.

    One of Prefect's two UIs reads a table artifact's cells as Markdown and the other as plain
    text, so no escaping suits both.
    """
    cells = [[str(value) for value in row.values()] for row in rows]
    if not any(_MARKUP.search(cell) for row in [*map(list, rows[:1]), *cells] for cell in row):
        return list(rows)
    lines = [list(rows[0]), ["---"] * len(rows[0]), *cells]
    return "\n".join(f"| {' | '.join(map(inert, line))} |" for line in lines)


def frontier_image(month: MonthRecord) -> str:
    png = base64.b64encode(charts.image(charts.frontier_chart(month.frontier), "png")).decode()
    return f"![Efficiency against equity, {month.period:%B %Y}](data:image/png;base64,{png})"
