"""Say what one file holds, and store nothing."""

import math
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import pandas as pd

from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.findings import Reading
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.read import read_path
from foodbank.planning.kinds import InventorySettings
from foodbank.planning.lots import sorted_into_lots, sorting_warnings
from foodbank.pounds import total_lb
from foodbank.reconcile.conflicts import count_once, supply_of
from foodbank.reconcile.lines import SheetRows

_FIRST_ROWS = 5
_CENSUS_FIGURES = ["people", "demand_lb", "capacity_lb", "distributed_lb"]

TableRow = dict[str, object]  # one line of a printed table, by column


@dataclass
class Checked:
    """What ingesting one file alone would store. The fields are the keys of `check --json`."""

    columns: dict[str, str]  # our name for each, and the file's header
    months: list[TableRow] = field(default_factory=list)
    kinds: list[TableRow] = field(default_factory=list)  # pounds by kind of food, with by_kind
    first_rows: list[TableRow] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    account: list[str] = field(default_factory=list)  # how each column and sheet was read


def check(
    path: Path, file_type: Kind, options: ReadOptions, inventory: InventorySettings
) -> Checked:
    """Return what ingesting this file alone would store, or raise the error that refuses it."""
    reading = read_path(path, file_type, options)
    checked = Checked(
        reading.columns,
        first_rows=_first_rows(reading, file_type),
        notices=reading.notices,
        warnings=reading.warnings + [problem.at(path.name) for problem in reading.rejected],
        account=reading.account,
    )
    rows = reading.rows
    if file_type == "census":
        by_month = rows.groupby(rows.period.map(_month_name))
        checked.months = [_census_totals(str(name), agencies) for name, agencies in by_month]
        return checked
    for _, of_month in rows.groupby(rows.date.dt.to_period("M")):
        _add_month(checked, path, of_month, inventory)
    return checked


def _first_rows(reading: Reading, file_type: Kind) -> list[TableRow]:
    """Return the first rows, without the optional columns that the file does not have."""
    rows = reading.rows
    absent = [
        spec.name
        for spec in FILE_TYPES[file_type].columns
        if spec.is_optional and spec.name not in reading.columns and rows[spec.name].isna().all()
    ]
    shown = rows.head(_FIRST_ROWS).drop(columns=["sheet", "part", *absent], errors="ignore")
    return list(shown.to_dict("records"))


def _month_name(period: date | None) -> str:
    return f"{period:%Y-%m}" if period else "standing"


def _census_totals(month_name: str, agencies: pd.DataFrame) -> TableRow:
    totals: TableRow = {"period": month_name, "agencies": len(agencies)}
    for name in _CENSUS_FIGURES:
        given = agencies[name].dropna()
        totals[name] = None if given.empty else total_lb(given)
    return totals


def _add_month(
    checked: Checked, path: Path, rows: pd.DataFrame, inventory: InventorySettings
) -> None:
    period = rows.date.min().date().replace(day=1)
    month = _month_name(period)
    receipts, warnings = _without_copies(rows, period, path.name)
    # One file cannot tell how much stock is carried into its month.
    returnable_lb = math.inf if inventory.carry_over else 0.0
    supply_lb = supply_of(period, receipts.pounds.tolist(), [str(path)], returnable_lb)
    if supply_lb < 0:
        warnings.append(
            f"{month} sums below zero, so it is stored only if earlier food covers that."
        )
    checked.months.append({"period": month, "receipts": len(receipts), "supply_lb": supply_lb})
    checked.warnings += warnings
    if inventory.kinds:
        lots = _sorted_into_lots(receipts, period, inventory)
        checked.warnings += [each.message for each in sorting_warnings(lots, period, inventory)]
        checked.kinds += [{"period": month, **totals} for totals in _totals_by_kind(lots)]


def _without_copies(rows: pd.DataFrame, period: date, name: str) -> tuple[pd.DataFrame, list[str]]:
    """Return a month's rows without those that one sheet repeats of another, and any warnings."""
    labels = {
        SheetRows("donations", name, str(sheet), its_rows): its_rows.index
        for sheet, its_rows in rows.groupby("sheet")
    }
    _, overlap = count_once(period, list(labels))
    copies = [labels[sheet][at] for sheet, positions in overlap.copies.items() for at in positions]
    return rows.drop(index=copies), overlap.warnings


def _sorted_into_lots(
    receipts: pd.DataFrame, period: date, inventory: InventorySettings
) -> pd.DataFrame:
    """Sort receipts as planning sorts stored ones, whose dates are Python's and not NumPy's."""
    days = {
        name: [None if pd.isna(day) else day.date() for day in pd.to_datetime(receipts[name])]
        for name in ("date", "best_before")
    }
    return sorted_into_lots(receipts.assign(**days), period, inventory)


def _totals_by_kind(receipts: pd.DataFrame) -> list[TableRow]:
    keys = [
        [lot.kind for lot in receipts.lot],
        [lot.program for lot in receipts.lot],
        "lot_storage",
    ]
    return [
        {
            "kind": kind,
            "program": program or None,
            "storage": storage,
            "pounds": total_lb(its.pounds),
        }
        for (kind, program, storage), its in receipts.groupby(keys)
    ]
