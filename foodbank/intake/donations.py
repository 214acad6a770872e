"""A table's rows as receipts."""

import numpy as np
import pandas as pd

from foodbank.errors import Problem
from foodbank.intake.conventions import Conventions
from foodbank.intake.formats.cells import Figures
from foodbank.intake.kind_columns import KindColumns
from foodbank.intake.layout.findings import Findings
from foodbank.intake.layout.table import Table
from foodbank.intake.receipt_rows import receipt_rows
from foodbank.intake.row_dates import NO_YEAR_CURE, receipt_dates
from foodbank.intake.values.dates import read_date
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.units import without_units
from foodbank.intake.weights import Weights, is_dash


def receipts(table: Table, conventions: Conventions, findings: Findings) -> pd.DataFrame:
    dates, form = receipt_dates(table, conventions), table.form.name
    if form == "months" and np.isnat(dates).any():
        header = table.headers[table.parts[int(np.isnat(dates).argmax())]]
        raise table.refusal(f'the header "{header}" {NO_YEAR_CURE.format("")}')
    by_part, pounds = _pounds(table, conventions)
    dated = np.ones(len(table), bool) if form == "months" else ~np.isnat(dates)
    sound = receipt_rows(table, conventions.options, findings, dated, pounds)
    _require_no_receipts_above(table, findings)
    texts = {name: table.texts(name) for name in ("donor", "category", "receipt_id")}
    texts |= KindColumns(table, conventions, findings, sound).of_receipts()
    rows, part = np.flatnonzero(sound), np.zeros(int(sound.sum()), int)
    if form in ("months", "categories"):
        rows, part = np.nonzero(sound[:, None] & (np.nan_to_num(by_part) != 0))
    texts = {name: values[rows] for name, values in texts.items()}
    if form == "categories" and "category" not in table:
        names = [without_units(table.headers[at]) for at in table.parts]
        texts["category"] = np.array(names, object)[part]
    if table.form.by_month:
        findings.notices.append("It gives months, so each row counts on its month's first day.")
    return pd.DataFrame(
        {
            "row_number": table.row_numbers[rows],
            "date": dates[part if form == "months" else rows].astype("datetime64[s]"),
            "pounds": by_part[rows, part] if form in ("months", "categories") else pounds[rows],
            **{name: pd.Series(values, dtype=object) for name, values in texts.items()},
            "part": part,
        }
    )


def _pounds(table: Table, conventions: Conventions) -> tuple[Figures, Figures]:
    """Each row's pounds in each weight column, and in all. NaN if blank or unreadable."""
    weights = Weights(table, conventions)
    places = table.parts or [table.positions["pounds"]]
    by_part = np.column_stack([weights.pounds(at) for at in places])
    pounds = weights.sum_of(places, by_part) if table.parts else by_part[:, 0]
    if "multiply_by" in table:
        times = weights.count(table.positions["multiply_by"])
        by_part, pounds = by_part * times[:, None], pounds * times
    if "tare" in table:
        at = table.positions["tare"]
        # A tare with no unit of its own is in the weight's.
        tare = weights.pounds(at, like=table["pounds"])
        pounds = pounds - np.where(table["tare"].map(is_dash, bool), 0, tare)
    return by_part.round(6), pounds.round(6)


def _require_no_receipts_above(table: Table, findings: Findings) -> None:
    date_at, pounds_at = table.positions.get("date", -1), table.positions["pounds"]
    for number, row in enumerate(table.titles, start=1):
        cells = dict(enumerate(row))
        if any(read_date(cells.get(date_at, "")).values()) and is_number(cells.get(pounds_at, "")):
            message = "a receipt stands above the header. Move the header to the top."
            findings.problems.append(Problem(message, table.sheet.name, number))
