"""Say what one file holds, and store nothing."""

from datetime import date
from pathlib import Path
from typing import Any

from foodbank.intake.layout.kind_headers import KIND_COLUMNS
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.read import read_path
from foodbank.pounds import total_lb
from foodbank.rules.conflicts import count_once, supply_of
from foodbank.rules.copies import Part


def check(path: Path, kind: Kind, options: ReadOptions) -> dict[str, Any]:
    """What ingesting this file alone would store."""
    reading = read_path(path, kind, options)
    absent = [name for name in KIND_COLUMNS[kind] if reading.rows[name].isna().all()]
    rows, months = reading.rows.drop(columns=set(absent) - set(reading.columns)), []
    rows = rows.drop(columns="part", errors="ignore")
    warnings = reading.warnings + [problem.at(path.name) for problem in reading.rejected]
    by_month = rows.date.dt.strftime("%Y-%m") if kind == "donations" else rows.period.map(_label)
    for label, part in rows.groupby(by_month):
        if kind == "census":
            figures = part[["people", "demand_lb", "capacity_lb", "distributed_lb"]]
            sums = {
                c: total_lb(v.dropna()) if v.notna().any() else None for c, v in figures.items()
            }
            months.append({"period": label, "agencies": len(part), **sums})
            continue
        sheets = (
            part.drop(columns=list(KIND_COLUMNS[kind]), errors="ignore")
            .set_index("row_number")
            .groupby("sheet")
        )
        parts = [Part(path.name, str(name), each.drop(columns="sheet")) for name, each in sheets]
        pounds, overlap = count_once(part.date.min(), parts)
        supply_lb = supply_of(part.date.min(), pounds, [str(path)])
        months.append({"period": label, "receipts": len(pounds), "supply_lb": supply_lb})
        warnings += overlap.doubts
    return {
        "columns": reading.columns,
        "months": months,
        "first_rows": rows.head(5).drop(columns="sheet").to_dict("records"),
        "notices": reading.notices,
        "warnings": warnings,
        "account": reading.account,
    }


def _label(period: date | None) -> str:
    return f"{period:%Y-%m}" if period else "standing"
