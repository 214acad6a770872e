"""Which column is a row's weight, and whether ounces are added to it or a tare is taken off."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from foodbank.intake import headings, meanings
from foodbank.intake.infer import forms
from foodbank.intake.infer.drafts import Draft
from foodbank.intake.infer.headers import names_a_weight
from foodbank.intake.infer.weight_rivals import Comparison, agree
from foodbank.intake.options import toml
from foodbank.intake.table import Table
from foodbank.intake.values.parsed import rough_figures
from foodbank.intake.values.units import LB_PER, spaced, unit_in

_SMALLER_UNIT = {"lb": "oz", "kg": "g"}
# One weight in two units agrees to within this share, beside the rounding of each figure.
_CONVERSION_ERROR = 0.01
_HUNDREDTH_LB = 0.011


def with_weight_column(draft: Draft) -> Draft:
    """Return the draft with its weight chosen. Under a stored layout, another choice is refused."""
    table = draft.table
    if "pounds" not in table or table.parts or "multiply_by" in table or table.is_mapped("pounds"):
        return draft
    chosen = _choose(draft)
    before, after = table.layout, chosen.table.layout
    if draft.is_stored and (before.columns, before.parts) != (after.columns, after.parts):
        raise table.doubt(_against_the_stored_layout(table, chosen.table))
    return chosen


def _against_the_stored_layout(stored: Table, fresh: Table) -> str:
    ours = stored.positions["pounds"]
    if fresh.parts:
        listed = toml([headings.as_setting(fresh.headers, at) for at in fresh.parts])
        sign, cure = "it seems to be only part of the weight", f"[sum_columns], pounds = {listed}"
    elif fresh.positions["pounds"] == ours:
        sign = f'it seems to include "{fresh["tare"].header}"'
        cure = f"[columns], tare = {fresh.as_setting(fresh.positions['tare'])}"
    else:
        sign = fresh.layout.reasons[fresh.grid.ids[ours]]
        cure = f"[columns], pounds = {fresh.as_setting(fresh.positions['pounds'])}"
    return (
        f'earlier files with these headers were read with "{stored.headers[ours]}" as pounds, but '
        f"here {sign}. Choose for all of them in foodbank.toml: under {cure}. Or to go on as "
        f"before: under [columns], pounds = {stored.as_setting(ours)}."
    )


def _choose(draft: Draft) -> Draft:
    comparison = Comparison(draft.table)
    if positions := draft.undecided.get("pounds"):
        best = _best_of(comparison, positions)
        if len(best) > 1:
            return draft
        draft = draft.choose("pounds", best[0])
        for at in set(positions) - set(best):
            draft = draft.leave(at, f'"{comparison.names[best[0]]}" is the weight of the row')
        comparison = Comparison(draft.table)
    table, ours = draft.table, draft.table.positions["pounds"]
    if (small := _column_of_a_smaller_unit(comparison, ours)) is not None:
        parts = (table.grid.ids[ours], table.grid.ids[small])
        return replace(draft, table=table.with_layout(parts=parts))
    if ours not in comparison.figures:
        return draft
    if rival := max(comparison.rivals(ours), key=lambda rival: rival.is_plain, default=None):
        if not rival.is_plain:
            raise table.doubt(f"{rival.because}, so {table.either([rival.at, ours], 'pounds')}")
        return draft.leave(ours, rival.because).choose("pounds", rival.at)
    _require_no_repeated_total(comparison, ours)
    tare = _tare_to_take_off(comparison, ours)
    return draft if tare is None else draft.choose("tare", tare)


def _best_of(comparison: Comparison, positions: list[int]) -> list[int]:
    """Return those of several known headers that give way to no other, nor repeat it in kilos."""
    figures, names = comparison.figures, comparison.names
    if not all(at in figures for at in positions):
        return positions
    beaten = {
        at
        for at in positions
        for rival in comparison.rivals(at)
        if rival.is_plain and rival.at in positions
    }
    for one, other in permutations(positions, 2):
        unit, other_unit = (unit_in(names[at]) or "lb" for at in (one, other))
        if unit == "lb" and other_unit in LB_PER.keys() - {"lb"}:
            converted = figures[other] * LB_PER[other_unit]
            rounding = (LB_PER[other_unit] + 1) / 2
            is_same = np.isclose(figures[one], converted, _CONVERSION_ERROR, rounding)
            if is_same[~np.isnan(converted)].all() or (other_unit == "oz" and unit_in(names[one])):
                beaten.add(other)
    return [at for at in positions if at not in beaten] or positions


def _column_of_a_smaller_unit(comparison: Comparison, ours: int) -> int | None:
    """Return the column that is added to ours: Oz beside Lbs, or g beside Kg."""
    table, names = comparison.table, comparison.names
    unit = unit_in(names[ours]) or "lb"
    smaller, blank = _SMALLER_UNIT.get(unit), np.full(len(comparison.rows), np.nan)
    for at in table.others():
        if not smaller or unit_in(names[at]) != smaller:
            continue
        if not names_a_weight(names[at], table.file_type):
            continue
        large, small = (comparison.figures.get(each, blank) for each in (ours, at))
        in_one, given = LB_PER[unit] / LB_PER[smaller], ~np.isnan(small)
        # It is the same weight again if it is right to within one of the smaller unit.
        if given.any() and np.isclose(large, small / in_one, _CONVERSION_ERROR, 0.06)[given].all():
            return None
        both = (np.nan_to_num(large) != 0) & (np.nan_to_num(small) != 0)
        if (small[both] >= in_one).any() or (large[both] % 1).any():
            raise table.doubt(
                f'"{names[at]}" may or may not be part of the weight. Say so in foodbank.toml: '
                f"under [sum_columns], pounds = {toml([names[ours], names[at]])}. If it is not: "
                f"under [columns], pounds = {table.as_setting(ours)}."
            )
        # A blank column adds nothing to this file, but the next file may fill it.
        return at if given.any() or not any(table.columns[at].values) else None
    return None


def _tare_to_take_off(comparison: Comparison, ours: int) -> int | None:
    """Return the column of tare, if our weight is a gross one. Refuse if that is open."""
    table, names, figures = comparison.table, comparison.names, comparison.figures
    if "tare" in table or meanings.NET.within(names[ours]):
        return None
    for at, column in table.others().items():
        if "tare" not in spaced(names[at]).split():
            continue
        is_plain = meanings.GROSS.within(names[ours]) and not meanings.EACH.within(names[at])
        tare = figures.get(at)
        if tare is None or not np.nansum(tare):
            # A tare of nothing changes no row of this file, but the next file may have one.
            if is_plain and (tare is not None or not any(column.values)):
                return at
        elif any(agree(gross - tare, figures[ours], tare != 0) for gross in figures.values()):
            return None
        elif is_plain:
            return at
        else:
            raise table.doubt(
                f'"{names[ours]}" may or may not include "{names[at]}". To take it off, in '
                f"foodbank.toml: under [columns], tare = {table.as_setting(at)}. If it is off "
                f"already: under [columns], pounds = {table.as_setting(ours)}."
            )
    return None


def _require_no_repeated_total(comparison: Comparison, ours: int) -> None:
    table = comparison.table
    document = table.get("receipt_id") or table.get("order_id")
    if not document or "total" not in spaced(table.headers[ours]):
        return
    ids = document.take(comparison.rows).texts()
    lines = pd.Series(comparison.figures[ours]).groupby(ids).agg(["count", "nunique"])
    lines = lines[lines["count"] > 1]
    if len(lines) > 1 and (lines["nunique"] == 1).all():
        noun = table.file_type.row_noun
        raise table.doubt(
            f'"{table.headers[ours]}" is the same on every line of a {noun}, and may be the '
            f"{noun}'s total. Keep one line of each. If each line weighs that, say so in "
            f"foodbank.toml: under [columns], pounds = {table.as_setting(ours)}."
        )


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
