"""Jobs on one file, which store nothing."""

from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from foodbank.errors import DataError
from foodbank.intake.files import read_file
from foodbank.intake.findings import Reading
from foodbank.intake.inbox import read_bytes
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.overlap import Batch, reconcile
from foodbank.jobs.due import Request, terms_for
from foodbank.jobs.settle import below_zero
from foodbank.jobs.solving import Terms, agencies_for, census_for, solve_month, with_demand
from foodbank.model.policy import Policy
from foodbank.report.sentences import reasons, remarks
from foodbank.store.inputs import total_lb
from foodbank.words import some
from foodbank.workspace import Workspace


def read_path(path: Path, kind: Kind, options: ReadOptions) -> Reading:
    return read_file(read_bytes(path, str(path)), path.name, kind, options, str(path))


def check(path: Path, kind: Kind, options: ReadOptions) -> dict[str, Any]:
    """What ingesting this file alone would store."""
    reading = read_path(path, kind, options)
    rows, months, warnings = (
        reading.rows,
        [],
        reading.warnings + [p.at(path.name) for p in reading.rejected],
    )
    by_month = rows.date.dt.strftime("%Y-%m") if kind == "donations" else rows.period.map(_label)
    for label, part in rows.groupby(by_month):
        if kind == "census":
            figures = part[["people", "demand_lb", "capacity_lb", "distributed_lb"]]
            sums = {
                c: total_lb(v.dropna()) if v.notna().any() else None for c, v in figures.items()
            }
            months.append({"period": label, "agencies": len(part), **sums})
            continue
        pounds, doubts = _counted_once(path, str(label), part)
        if total_lb(pounds) < 0:
            raise DataError(below_zero(part.date.min(), total_lb(pounds), [str(path)]))
        months.append({"period": label, "receipts": len(pounds), "supply_lb": total_lb(pounds)})
        warnings += doubts
    return {
        "columns": reading.columns,
        "months": months,
        "first_rows": rows.head(5).drop(columns="sheet").to_dict("records"),
        "notices": reading.notices,
        "warnings": warnings,
    }


def _label(period: date | None) -> str:
    return f"{period:%Y-%m}" if period else "standing"


def _counted_once(path: Path, month: str, rows: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    if rows.sheet.nunique() == 1:
        return rows.pounds, []
    batches = [
        Batch(path.name, str(sheet), part.drop(columns="sheet").set_index("row_number"))
        for sheet, part in rows.groupby("sheet")
    ]
    overlap = reconcile(batches)
    for involved, why in overlap.conflicts:
        raise DataError(
            f"{some(sorted(map(str, involved)))}, for {month}, {why}. Keep the right one."
        )
    return pd.concat([b.rows.pounds.drop(overlap.copies[b]) for b in batches]), overlap.doubts


def plan(
    workspace: Workspace, path: Path, supply_lb: float, period: date, policy: Policy | None
) -> dict[str, Any]:
    terms = terms_for(workspace, Request(period, policy), None)
    reading = read_path(path, "census", workspace.read_options())
    agencies = agencies_in(reading, path, period, terms)
    solved = solve_month(agencies, supply_lb, terms.policy, terms.round_to_lb)
    table = solved.table.drop(columns=["period", "sheet"])
    return {
        "kpis": {"period": period, **solved.kpis},
        "allocations": table.assign(reason=reasons(solved.kpis, table)).to_dict("records"),
        "notices": reading.notices,
        "warnings": reading.warnings + remarks(solved.kpis, table),
    }


def agencies_in(reading: Reading, path: Path, period: date | None, terms: Terms) -> pd.DataFrame:
    """A census file's agencies for a month, with their demands."""
    censuses = set(reading.rows.period)
    if not censuses:
        raise DataError(f"{path} lists no agencies.")
    period = period or max(filter(None, censuses), default=None)
    if period is None:
        if reading.rows.demand_lb.isna().any():
            raise DataError(
                f"{path} names no month, and demand depends on its days. Give --period."
            )
        period = date.max.replace(day=1)
    used = census_for(period, censuses)
    if not used:
        raise DataError(
            f"{path} starts in {min(censuses):%Y-%m}, so it has no census for {period:%Y-%m}. "
            "Give a later --period."
        )
    return with_demand(agencies_for(period, used[0], reading.rows), period, terms)
