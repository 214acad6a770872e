"""What Prefect's UI shows of a run, as Markdown and plain rows."""

import base64
import re
from collections.abc import Iterable, Sequence

from foodbank.report import charts, sentences
from foodbank.report.month_record import MonthRecord
from foodbank.store.rows import Record
from foodbank.words import amount, percent, score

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
        cells += [amount(k.leftover_lb), percent(k.efficiency)]
        lines.append(f"| {' | '.join([*cells, score(k.equity), score(k.utiloquity)])} |")
    lines += ["", *(f"- **{name.title()}**: {text}" for name, text in sentences.MEANINGS.items())]
    for month in months:
        said = sentences.summary(month.run, month.table) + sentences.remarks(month.run, month.table)
        lines += ["", f"### {month.period:%B %Y}", "", bullets(said)]
    return "\n".join(lines)


def allocation_rows(month: MonthRecord) -> list[Record]:
    largest = month.table.nlargest(MOST_ROWS, "order_lb").sort_index()
    rows: list[Record] = largest[
        ["agency_id", "agency_name", "order_lb", "limited_by", "reason"]
    ].to_dict("records")
    return rows


def table(rows: Sequence[Record]) -> list[Record] | str:
    """The rows themselves, or a Markdown table if their text could be taken for markup.

    One of Prefect's two UIs reads a table artifact's cells as Markdown and the other as plain
    text, so no escaping suits both.
    """
    cells = [[str(value) for value in row.values()] for row in rows]
    if not any(_MARKUP.search(cell) for row in cells for cell in row):
        return list(rows)
    lines = [list(rows[0]), ["---"] * len(rows[0]), *cells]
    return "\n".join(f"| {' | '.join(map(inert, line))} |" for line in lines)


def frontier_image(month: MonthRecord) -> str:
    png = base64.b64encode(charts.image(charts.frontier_chart(month.frontier), "png")).decode()
    return f"![Efficiency against equity, {month.period:%B %Y}](data:image/png;base64,{png})"
