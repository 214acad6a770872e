"""Say what one file holds, and store nothing."""

from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from foodbank.intake.layout.kind_headers import KIND_COLUMNS
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.read import read_path
from foodbank.planning.kinds import InventorySettings, sorted_into_lots, sorting_warnings
from foodbank.pounds import total_lb
from foodbank.reconcile.conflicts import count_once, supply_of
from foodbank.reconcile.copies import Part

_COMPARED = ["date", "pounds", "donor", "category", "receipt_id"]


def check(
    path: Path, kind: Kind, options: ReadOptions, inventory: InventorySettings
) -> dict[str, Any]:
    """What ingesting this file alone would store."""
    reading = read_path(path, kind, options)
    rows, months, kinds = reading.rows.drop(columns="part", errors="ignore"), [], []
    warnings = reading.warnings + [problem.at(path.name) for problem in reading.rejected]
    by_month = rows.date.dt.strftime("%Y-%m") if kind == "donations" else rows.period.map(_label)
    for label, part in rows.groupby(by_month):
        if kind == "census":
            months.append({"period": label, "agencies": len(part), **_census_sums(part)})
            continue
        period = part.date.min().date().replace(day=1)
        receipts, doubts = _counted_once(part, period, path.name)
        supply_lb = supply_of(period, receipts.pounds.tolist(), [str(path)])
        months.append({"period": label, "receipts": len(receipts), "supply_lb": supply_lb})
        warnings += doubts
        if inventory.kinds:
            receipts = _sorted(receipts, period, inventory)
            warnings += [doubt.message for doubt in sorting_warnings(receipts, period, inventory)]
            kinds += [{"period": label, **sums} for sums in _kind_sums(receipts)]
    absent = {name for name in KIND_COLUMNS[kind] if rows[name].isna().all()} - {*reading.columns}
    return {
        "columns": reading.columns,
        "months": months,
        "kinds": kinds,
        "first_rows": rows.head(5).drop(columns=["sheet", *absent]).to_dict("records"),
        "notices": reading.notices,
        "warnings": warnings,
        "account": reading.account,
    }


def _label(period: date | None) -> str:
    return f"{period:%Y-%m}" if period else "standing"


def _census_sums(rows: pd.DataFrame) -> dict[Any, float | None]:
    figures = rows[["people", "demand_lb", "capacity_lb", "distributed_lb"]]
    return {c: total_lb(v.dropna()) if v.notna().any() else None for c, v in figures.items()}


def _counted_once(rows: pd.DataFrame, period: date, name: str) -> tuple[pd.DataFrame, list[str]]:
    """One sheet may repeat another's receipts."""
    sheets = {
        Part(name, str(sheet), each.set_index("row_number")[_COMPARED]): each.index
        for sheet, each in rows.groupby("sheet")
    }
    _, overlap = count_once(period, list(sheets))
    copies = [labels[at] for part, labels in sheets.items() for at in overlap.copies[part]]
    return rows.drop(index=copies), overlap.doubts


def _sorted(receipts: pd.DataFrame, period: date, inventory: InventorySettings) -> pd.DataFrame:
    days = {
        name: [None if pd.isna(day) else day.date() for day in pd.to_datetime(receipts[name])]
        for name in ("date", "best_before")
    }
    return sorted_into_lots(receipts.assign(**days), period, inventory)


def _kind_sums(receipts: pd.DataFrame) -> list[dict[str, Any]]:
    keys = [[lot.kind for lot in receipts.lot], [lot.program for lot in receipts.lot], "kept"]
    return [
        {"kind": kind, "program": program or None, "storage": kept, "pounds": total_lb(its.pounds)}
        for (kind, program, kept), its in receipts.groupby(keys)
    ]
