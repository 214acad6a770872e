"""An order's total weight on each of its lines, which would count once for every line."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake import meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Column, Figures, Mask
from foodbank.intake.table import Table

_SAMPLE_ROWS = 2000  # What holds for the orders in these rows holds for the rest.
_NEARLY_ALL = 0.9  # of the orders
# An order's lines may weigh the same by chance. It takes this many such orders to rule that out,
# less one if they have an id, and one more if the header speaks of a total or the cases differ.
_TELLING_ORDERS = 3
_OF_THE_WHOLE = meanings.Words("total|order|shipment|receipt|load|invoice|ticket")


def doubt_repeated_totals(table: Table, pounds: Figures, sound: Mask, findings: Findings) -> None:
    """Refuse the table if all lines of each order, or of each receipt, have one weight."""
    is_one_weight = "pounds" in table and "multiply_by" not in table and not table.parts
    if not (is_one_weight and table.options.has_totals) or table.is_our_own_sheet:
        return
    rows = np.flatnonzero(sound & (np.abs(pounds) > 0))[:_SAMPLE_ROWS]
    if (at := _first_repeated_line(table, rows, pounds[rows])) is None:
        return
    noun = table.file_type.row_noun
    message = (
        f'"{table["pounds"].header}" is the same on every line of a {noun}, and may be the '
        f"{noun}'s total. Export the weight of each line, or keep one line of each {noun}. If each "
        f"line does weigh that, in foodbank.toml: {table.options.cure('has_totals', False)}."
    )
    if not table.insists_on("pounds"):
        raise table.refusal(message, at)
    findings.warnings.append(message)


def _first_repeated_line(table: Table, rows: NDArray[np.intp], pounds: Figures) -> int | None:
    """Return the first line that repeats its order's weight, if too many do for chance."""
    if len(np.unique(pounds)) == len(pounds):
        return None
    is_named_so = _OF_THE_WHOLE.within(table["pounds"].header)
    cells = pd.DataFrame({at: column.codes[rows] for at, column in table.columns.items()})
    cases = table.get("cases")
    lines = pd.DataFrame(
        {"pounds": pounds, "cases": cases.codes[rows] if cases else range(len(rows))}
    )
    lines = lines[~cells.duplicated()]  # A row that is entered twice is another matter.
    for order, has_id in _ways_to_tell_orders(table, rows):
        orders = lines.groupby(order[lines.index]).agg(
            lines=("pounds", "size"),
            weights=("pounds", "nunique"),
            weight=("pounds", "first"),
            cases=("cases", "nunique"),
        )
        orders = orders[orders.lines > 1]
        if orders.empty or (orders.weights == 1).mean() < _NEARLY_ALL:
            continue
        # Standard boxes weigh the same in every order, and equal cases explain equal weights.
        telling = orders if is_named_so else orders[orders.cases > 1].drop_duplicates("weight")
        if len(telling) >= _TELLING_ORDERS - has_id - bool(is_named_so or cases):
            return int(rows[np.flatnonzero(order == telling.index[0])[1]])
    return None


def _ways_to_tell_orders(
    table: Table, rows: NDArray[np.intp]
) -> Iterator[tuple[NDArray[np.intp], bool]]:
    """Yield a number for each row's order, and whether it comes from a column of ids.

    Whatever its header, a column holds ids if no value is on two days or for two agencies.
    """
    names = ("date", "donor", "agency_id", "agency_name")
    keys = [column.codes[rows] for column in map(table.get, names) if column]
    visit = np.unique(np.column_stack([np.zeros(len(rows)), *keys]), axis=0, return_inverse=True)[1]
    of_the_food = {at for positions in table.optional_positions.values() for at in positions}
    columns: list[Column | None] = [table.get("order_id"), table.get("receipt_id")]
    columns += [column for at, column in table.others().items() if at not in of_the_food]
    for column in filter(None, columns):
        ids = column.codes[rows].astype(np.intp)
        is_within_a_visit = len(set(zip(ids, visit, strict=True))) == len(set(ids))
        if is_within_a_visit and not column.take(rows).blank().any():
            yield ids, True
    yield visit, False
