"""A total beside a weight for each category. Only by_kind needs the categories behind it."""

import numpy as np

from foodbank.intake.infer import forms
from foodbank.intake.infer.weight_rivals import Comparison
from foodbank.intake.table import Table
from foodbank.intake.values.parsed import rough_figures
from foodbank.intake.values.units import unit_in

_HUNDREDTH_LB = 0.011


def split_into_categories(table: Table) -> Table:
    """Return the table read by the categories behind its total, if by_kind needs them.

    That is done only where they add up to the total on every row, so it never changes the pounds.
    It is therefore no part of the layout that is stored.
    """
    is_one_weight = "pounds" in table and not (
        table.parts or {"multiply_by", "tare"} & {*table.positions}
    )
    needs_them = table.options.by_kind and table.file_type.is_supply and "category" not in table
    if not (needs_them and is_one_weight and table.others()) or table.is_mapped("pounds"):
        return table
    ours, ids = table.positions["pounds"], table.grid.ids
    free = {at: table.headers[at] for at in Comparison(table).figures if at != ours}
    parts = forms.category_columns(free, unit_is_known=True)
    if not parts or not _add_up(table, ours, parts):
        return table
    unit = table.layout.units.get(ids[ours], "lb")
    return table.with_layout(
        form="categories",
        parts=tuple(ids[at] for at in parts),
        columns=table.layout.columns | {"pounds": ids[parts[0]]},
        units=table.layout.units | {ids[at]: unit for at in parts},
        reasons=table.layout.reasons | {ids[ours]: "it is the sum of the categories"},
    )


def _add_up(table: Table, total: int, parts: list[int]) -> bool:
    whole, *each = (
        rough_figures(table.columns[at], table.sheet.separator) for at in (total, *parts)
    )
    units = {unit_in(table.headers[at]) or "lb" for at in (total, *parts)}
    sums = np.nansum(each, axis=0)
    return len(units) == 1 and np.allclose(np.nan_to_num(whole), sums, 0, _HUNDREDTH_LB)
