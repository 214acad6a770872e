"""Read one file as an ingest would, and sum it up. It is what `check` and `map` show."""

import math
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import TypedDict

import pandas as pd
import sqlalchemy as sa

from foodbank.columns import CENSUS_FIGURES
from foodbank.errors import FoodbankError
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.findings import Reading
from foodbank.intake.layout import Layout
from foodbank.intake.options import Kind, ReadOptions
from foodbank.intake.read import read_path
from foodbank.picking.declines import entries
from foodbank.pounds import total_lb
from foodbank.reconcile.conflicts import count_once, supply_of
from foodbank.reconcile.known_items import ITEM_FACTS
from foodbank.reconcile.left_words import FileWords, layout_warnings
from foodbank.reconcile.lines import SheetRows
from foodbank.reconcile.row_warnings import large_receipt
from foodbank.steps.ingest.readings import (
    as_layouts,
    completed,
    load_item_facts,
    needs_item_facts,
    with_facts_of,
    with_remarks,
)
from foodbank.stock.kinds import InventorySettings
from foodbank.stock.ledger.lots import sorted_into_lots, sorting_warnings
from foodbank.store import input_tables, layouts
from foodbank.store.layouts import StoredLayout
from foodbank.workspace import Workspace

_FIRST_ROWS = 5

TableRow = dict[str, object]  # one line of a printed table, by column


class LayoutSummary(TypedDict):
    """One layout that a file was read by."""

    layout_key: str
    is_stored: bool
    first_file_name: str | None  # the file that gave it, if it is stored
    description: list[str]


class DeclinedEntry(TypedDict):
    """One entry of a census's `declines`, who has it, and the items in stock that it matches."""

    entry: str
    agencies: list[str]
    items: list[str]  # It is left to `check`, which knows the stock.


@dataclass
class FileSummary:
    """What ingesting one file alone would store. The fields are the keys of `check --json`."""

    columns: dict[str, str]  # our name for each, and the file's header
    months: list[TableRow] = field(default_factory=list)
    kinds: list[TableRow] = field(default_factory=list)  # pounds by kind of food, with by_kind
    first_rows: list[TableRow] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    account: list[str] = field(default_factory=list)  # how each column and sheet was read
    layouts: list[LayoutSummary] = field(default_factory=list)
    declines: list[DeclinedEntry] = field(default_factory=list)  # of a census, with deliveries


@dataclass(frozen=True)
class StoredFacts:
    """What the database knows that bears on reading a file. Without a database that is nothing."""

    layouts: dict[str, StoredLayout] = field(default_factory=dict)
    items: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=ITEM_FACTS))
    notices: list[str] = field(default_factory=list)


def load_facts(workspace: Workspace, file_type: Kind) -> StoredFacts:
    """Return the stored layouts and facts of items. No database is made or migrated for them."""
    try:
        database = workspace.database
        if database.file and not database.file.exists():
            return StoredFacts()
        with database.read() as connection:
            if not sa.inspect(connection).has_table(input_tables.layouts.name):
                return StoredFacts()
            if not FILE_TYPES[file_type].is_dated:
                return StoredFacts(layouts.load(connection))
            return StoredFacts(layouts.load(connection), load_item_facts(connection))
    except FoodbankError as error:
        notice = f"The stored layouts could not be read, so an ingest may differ. {error}"
        return StoredFacts(notices=[notice])


def summarise(
    path: Path,
    file_type: Kind,
    options: ReadOptions,
    inventory: InventorySettings,
    facts: StoredFacts,
) -> FileSummary:
    """Return what ingesting this file alone would store, or raise the error that refuses it."""
    reading = read_path(path, file_type, options, as_layouts(facts.layouts))
    reading = with_remarks(reading, file_type, options)
    if needs_item_facts(reading, file_type):
        items = with_facts_of(facts.items, [(file_type, reading)])
        reading = completed(reading, file_type, items, str(path), options)
    summary = FileSummary(
        reading.columns,
        first_rows=_first_rows(reading, file_type),
        notices=facts.notices + reading.notices,
        warnings=reading.warnings + [problem.at(path.name) for problem in reading.rejected],
        account=reading.account,
        layouts=[_about_layout(layout, facts) for layout in reading.layouts],
    )
    words = FileWords(file_type, path.as_posix(), reading.left_words)
    summary.warnings += layout_warnings([words], options.confirmed_layouts)
    rows = reading.rows
    if FILE_TYPES[file_type].lists_counties:
        by_year = rows.groupby(rows.year.map(lambda year: str(year or "any")))
        summary.months = [_need_totals(str(year), counties) for year, counties in by_year]
        return summary
    if FILE_TYPES[file_type].lists_agencies:
        by_month = rows.groupby(rows.period.map(_month_name))
        summary.months = [_census_totals(str(name), agencies) for name, agencies in by_month]
        summary.declines = _declined_entries(rows) if options.deliveries else []
        return summary
    rows = rows.assign(period=rows.date.dt.to_period("M").dt.start_time.dt.date)
    for period, of_month in rows.groupby("period"):
        if file_type == "donations":
            _add_receipts(summary, path, period, of_month, inventory)
            large = large_receipt(rows.assign(file_name=path.name), period)
            summary.warnings += [warning.message for warning in large]
        else:
            counted, warnings = _without_copies(of_month, file_type, period, path.name)
            totals = {"rows": len(counted), "pounds": total_lb(counted.pounds.tolist())}
            summary.months.append({"period": _month_name(period), **totals})
            summary.warnings += warnings
    return summary


def _about_layout(layout: Layout, facts: StoredFacts) -> LayoutSummary:
    stored = facts.layouts.get(layout.key)
    return {
        "layout_key": layout.key,
        "is_stored": stored is not None,
        "first_file_name": stored.first_file_name if stored else None,
        "description": layout.describe(),
    }


def _first_rows(reading: Reading, file_type: Kind) -> list[TableRow]:
    """Return the first rows, without the optional columns that the file does not have."""
    rows = reading.rows
    absent = [
        column.name
        for column in FILE_TYPES[file_type].columns
        if column.is_optional and column.name in rows and column.name not in reading.columns
        if rows[column.name].isna().all()
    ]
    shown = rows.head(_FIRST_ROWS).drop(columns=["sheet", "part", *absent], errors="ignore")
    return list(shown.to_dict("records"))


def _month_name(period: date | None) -> str:
    return f"{period:%Y-%m}" if period else "standing"


def _census_totals(month_name: str, agencies: pd.DataFrame) -> TableRow:
    return {"period": month_name, "agencies": len(agencies), **_sums(agencies, CENSUS_FIGURES)}


def _declined_entries(agencies: pd.DataFrame) -> list[DeclinedEntry]:
    found: dict[str, DeclinedEntry] = {}
    stated = agencies.dropna(subset="declines").drop_duplicates(["agency_id", "declines"])
    for name, declines in zip(stated.agency_name, stated.declines, strict=True):
        for entry in entries(declines):
            blank = DeclinedEntry(entry=entry, agencies=[], items=[])
            found.setdefault(entry.casefold(), blank)["agencies"].append(name)
    return list(found.values())


def _need_totals(year: str, counties: pd.DataFrame) -> TableRow:
    return {"year": year, "counties": len(counties), **_sums(counties, ["people", "demand_lb"])}


def _sums(rows: pd.DataFrame, names: list[str]) -> TableRow:
    given = {name: rows[name].dropna() for name in names}
    return {name: None if each.empty else total_lb(each) for name, each in given.items()}


def _add_receipts(
    summary: FileSummary, path: Path, period: date, rows: pd.DataFrame, inventory: InventorySettings
) -> None:
    month = _month_name(period)
    receipts, warnings = _without_copies(rows, "donations", period, path.name)
    # One file cannot tell how much stock is carried into its month.
    returnable_lb = math.inf if inventory.carry_over else 0.0
    supply_lb = supply_of(period, receipts.pounds.tolist(), [str(path)], returnable_lb)
    if supply_lb < 0:
        warnings.append(
            f"{month} sums below zero, so it is stored only if earlier food covers that."
        )
    summary.months.append({"period": month, "receipts": len(receipts), "supply_lb": supply_lb})
    summary.warnings += warnings
    if inventory.kinds:
        lots = _sorted_into_lots(receipts, period, inventory)
        summary.warnings += [each.message for each in sorting_warnings(lots, period, inventory)]
        summary.kinds += [{"period": month, **totals} for totals in _totals_by_kind(lots)]


def _without_copies(
    rows: pd.DataFrame, file_type: str, period: date, name: str
) -> tuple[pd.DataFrame, list[str]]:
    """Return a month's rows without those that one sheet repeats of another, and any warnings."""
    labels = {
        SheetRows(file_type, name, str(sheet), its_rows): its_rows.index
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
