"""The plan for a coming month, as a page, as sheets and as an artifact. None is an order."""

from statistics import fmean

import pandas as pd

from foodbank.planning.minimum_warnings import minimum_warnings
from foodbank.planning.plan import Plan
from foodbank.planning.usual_supply import FEWEST_MONTHS, MONTHS_OF_HISTORY
from foodbank.report import artifacts, sentences
from foodbank.report.counties.reasons import with_county_words
from foodbank.report.csv_files import csv_file
from foodbank.report.reasons import with_reasons
from foodbank.report.site import PLAN, Files, Page
from foodbank.report.workbook import DAY, RATE, TEXT, WHOLE_POUNDS, Column, Workbook
from foodbank.store.rows import Record
from foodbank.words import amount, count, percent, score, whole

WORKBOOK, CSV = SHEETS = ("plan/plan.xlsx", "plan/plan.csv")
NOT_AN_ORDER = "This is a plan, and no order. Nothing ships from it, and nothing was stored."
# A browser grows slow with a longer table. The sheets have every row.
_MOST_AGENCIES_SHOWN = 2000
_POUNDS = ("lean_lb", "usual_lb", "rich_lb")
COLUMNS = {
    "status": Column(18, TEXT),
    "period": Column(12, DAY),
    "agency_id": Column(12, TEXT),
    "agency_name": Column(30, TEXT),
    "county": Column(16, TEXT),
    **dict.fromkeys(_POUNDS, Column(13, WHOLE_POUNDS)),
    "demand_lb": Column(14, WHOLE_POUNDS),
    "capacity_lb": Column(14, WHOLE_POUNDS),
    "capacity_source": Column(17, TEXT),
    "fill_rate": Column(11, RATE),
    "limited_by": Column(13, TEXT),
    "reason": Column(80, TEXT),
}


def agency_table(plan: Plan) -> pd.DataFrame:
    """Return the usual month's agencies with their reasons, and their pounds in each case."""
    usual = plan.usual
    table = with_county_words(usual.solved.table, plan.inputs.month.county_need)
    table = with_reasons(usual.kpis, table, reserve_lb=usual.reserve_lb)
    pounds = {f"{name}_lb": case.solved.table.order_lb for name, case in plan.cases.items()}
    return table.assign(
        status="plan, not an order", period=plan.period, **(dict.fromkeys(_POUNDS) | pounds)
    )


def case_rows(plan: Plan) -> list[Record]:
    """Return the figures of the lean, the usual and the rich month."""
    shown = ("supply_lb", "available_lb", "order_lb", "leftover_lb", "efficiency", "equity")
    return [
        {
            "case": name,
            **{figure: getattr(case.kpis, figure) for figure in shown},
            "reserve_lb": case.reserve_lb,
        }
        for name, case in plan.cases.items()
    ]


def summary(plan: Plan) -> list[str]:
    """Return a few sentences on what the month would ship, and how sure that is."""
    usual, month = plan.usual.kpis, plan.inputs.month
    served = count(int((plan.usual.solved.table.order_lb > 0).sum()), "agency", "agencies")
    stock_lb = usual.available_lb - usual.supply_lb
    stock = f" and {whole(stock_lb)} lb in stock" if round(stock_lb) > 0 else ""
    said = [
        f"With {whole(usual.supply_lb)} lb of donations{stock}, {plan.period:%B} would ship "
        f"{whole(usual.order_lb)} lb to {served}."
    ]
    if plan.usual.reserve_lb:
        said.append(f"It would hold {whole(plan.usual.reserve_lb)} lb in reserve.")
    said += sentences.why_a_reserve(
        plan.usual.reserve_lb, month.terms.spread_months, month.usual_supply_lb
    )
    if "lean" in plan.cases:
        lean_lb, rich_lb = (plan.cases[name].kpis.order_lb for name in ("lean", "rich"))
        said.append(
            f"A lean month would ship {whole(lean_lb)} lb, and a rich one {whole(rich_lb)} lb."
        )
    return said


def how_far_off(plan: Plan) -> str:
    """Return a sentence on how well the usual supply has foretold this workspace's months."""
    missed = [each for each in plan.inputs.forecasts if each.miss is not None]
    if not missed:
        return (
            "It is too early to say how far off the usual supply is here: that takes a finished "
            f"month with {FEWEST_MONTHS} before it."
        )
    worst = max(missed, key=lambda each: each.miss or 0.0)
    mean_miss = fmean(each.miss or 0.0 for each in missed)
    if len(missed) == 1:
        return (
            f"In {worst.period:%B %Y} the usual supply was off by {percent(mean_miss)} of what "
            "came."
        )
    return (
        f"Over {len(missed)} months the usual supply was off by {percent(mean_miss)} of what came, "
        f"on average, and at worst by {percent(worst.miss)}, in {worst.period:%B %Y}."
    )


def remarks(plan: Plan) -> list[str]:
    """Return what nobody should miss in the usual month, as its report would say it."""
    kpis, solved = plan.usual.kpis, plan.usual.solved
    said = sentences.remarks(kpis, solved.table, solved.solution.trade_off, solved.lines)
    return said + minimum_warnings(solved.table)


def files(plan: Plan) -> Files:
    """Return the page and the sheets, by their addresses below reports/."""
    table, cases = agency_table(plan), case_rows(plan)
    forecasts = plan.inputs.forecasts[-MONTHS_OF_HISTORY:]
    page = Page(
        "plan.html",
        plan=plan,
        not_an_order=NOT_AN_ORDER,
        summary=summary(plan),
        remarks=remarks(plan),
        cases=cases,
        agencies=list(table.head(_MOST_AGENCIES_SHOWN).itertuples()),
        agencies_left_out=len(table[_MOST_AGENCIES_SHOWN:]),
        how_far_off=how_far_off(plan),
        forecasts=forecasts,
        longest_lb=max([1.0, *(max(each.donated_lb, each.usual_lb) for each in forecasts)]),
    )
    return {PLAN.address: page, **_sheets(table)}


def files_without_a_plan(why: str) -> Files:
    """Return a page that says why there is no plan, and empty sheets in place of any old ones."""
    page = Page("plan.html", plan=None, why=why)
    return {PLAN.address: page, **_sheets(pd.DataFrame(columns=list(COLUMNS)))}


def _sheets(table: pd.DataFrame) -> dict[str, bytes]:
    workbook = Workbook()
    workbook.add_table("Plan, not an order", table, COLUMNS, frozen=4)
    return {WORKBOOK: workbook.finish(), CSV: csv_file(table, COLUMNS)}


def artifact(plan: Plan) -> artifacts.Artifact:
    """Return the plan in words, with a table of the agencies that get most."""
    table = agency_table(plan).nlargest(artifacts.MOST_ROWS, "order_lb").sort_index()
    pounds = [f"{name}_lb" for name in plan.cases]
    equities = ", ".join(f"{name} {score(case.kpis.equity)}" for name, case in plan.cases.items())
    said = [NOT_AN_ORDER, *summary(plan), how_far_off(plan), f"Equity: {equities}."]
    lines = [
        artifacts.bullets(said + plan.inputs.notices),
        "",
        f"| Agency | {' | '.join(f'{name.title()} month (lb)' for name in plan.cases)} |",
        f"| --- |{' ---: |' * len(pounds)}",
        *(
            f"| {artifacts.escape_markdown(name)} | {' | '.join(map(amount, its_pounds))} |"
            for name, *its_pounds in table[["agency_name", *pounds]].itertuples(index=False)
        ),
    ]
    return artifacts.Artifact("plan", f"Plan for {plan.period:%B %Y}", "\n".join(lines))
