"""An order's total weight on each of its lines, which would count once for every line."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Figures, Mask
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import NEARLY_ALL, SAMPLE_ROWS, are_whole_cases

# An order's lines may weigh the same by chance. It takes this many such orders to rule that out,
# less one if they have an id, and one more if the header speaks of a total or the cases differ.
_TELLING_ORDERS = 3
_ROUND_LB = 5  # Standard boxes and estimates come in steps of this many pounds.
_OF_THE_WHOLE = meanings.Words("total|order|shipment|receipt|load|invoice|ticket")


def doubt_repeated_totals(table: Table, pounds: Figures, sound: Mask, findings: Findings) -> None:
    """Refuse the table if all lines of each order, or of each receipt, have one weight."""
    is_one_weight = "pounds" in table and "multiply_by" not in table and not table.parts
    if not (is_one_weight and table.options.has_totals) or table.is_our_own_sheet:
        return
    rows = np.flatnonzero(sound & (np.abs(pounds) > 0))[:SAMPLE_ROWS]
    if not (found := _first_repeated_line(table, rows, pounds[rows])):
        return
    at, is_telling = found
    noun = table.file_type.row_noun
    message = (
        f'"{table["pounds"].header}" is the same on every line of a {noun}, and may be the '
        f"{noun}'s total. Export the weight of each line, or keep one line of each {noun}. If each "
        f"line does weigh that, in foodbank.toml: {table.options.cure('has_totals', False)}."
    )
    if is_telling and not table.insists_on("pounds"):
        raise table.refusal(message, at)
    findings.warnings.append(message)


def _first_repeated_line(
    table: Table, rows: NDArray[np.intp], pounds: Figures
) -> tuple[int, bool] | None:
    """Return the first line that repeats its order's weight, and whether chance is ruled out."""
    if len(np.unique(pounds)) == len(pounds):
        return None
    is_named_so = _OF_THE_WHOLE.within(table["pounds"].header)
    cells = pd.DataFrame({at: column.codes[rows] for at, column in table.columns.items()})
    cases = table.get("cases")
    lines = pd.DataFrame(
        {"pounds": pounds, "cases": cases.codes[rows] if cases else range(len(rows))}
    )
    lines = lines[~cells.duplicated()]  # A row that is entered twice is another matter.
    doubted = None
    for order, has_id in _ways_to_tell_orders(table, rows):
        orders = lines.groupby(order[lines.index]).agg(
            lines=("pounds", "size"),
            weights=("pounds", "nunique"),
            weight=("pounds", "first"),
            cases=("cases", "nunique"),
        )
        orders = orders[orders.lines > 1]
        if orders.empty or (orders.weights == 1).mean() < NEARLY_ALL:
            continue
        # Standard boxes weigh the same in every order, and equal cases explain equal weights.
        telling = orders if is_named_so else orders[orders.cases > 1].drop_duplicates("weight")
        if telling.empty:
            continue
        places = np.flatnonzero(order == telling.index[0])
        if len(telling) >= _TELLING_ORDERS - has_id - bool(is_named_so or cases):
            return int(rows[places[1]]), True
        # 200 lb may be 10 cases on one line and 5 on the next, but hardly 7 and 12. With no
        # cases, two lines of one order may well weigh 50 lb each, but hardly 528.
        if cases:
            is_chance = are_whole_cases(pounds[places], table.sizes_in(cases)[rows[places]])
        else:
            is_chance = not has_id or pounds[places[0]] % _ROUND_LB == 0
        if not is_chance:
            doubted = int(rows[places[1]]), False
    return doubted


def _ways_to_tell_orders(
    table: Table, rows: NDArray[np.intp]
) -> Iterator[tuple[NDArray[np.intp], bool]]:
    """Yield a number for each row's order, and whether it comes from a column of ids.

    Whatever its header, a column holds ids if no value is on two days or for two agencies.
    """
    names = ("date", "donor", "agency_id", "agency_name")
    keys = [column.codes[rows] for column in map(table.get, names) if column]
    visit = np.unique(np.column_stack([np.zeros(len(rows)), *keys]), axis=0, return_inverse=True)[1]
    columns = [table.get("order_id"), table.get("receipt_id"), *table.unclaimed().values()]
    for column in filter(None, columns):
        ids = column.codes[rows].astype(np.intp)
        is_within_a_visit = len(set(zip(ids, visit, strict=True))) == len(set(ids))
        if is_within_a_visit and not column.take(rows).blank().any():
            yield ids, True
    yield visit, False
