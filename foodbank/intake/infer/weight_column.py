"""Which column is a row's weight, and whether ounces are added to it or a tare is taken off."""

from dataclasses import replace

import numpy as np

from foodbank.intake import headings, meanings
from foodbank.intake.infer.drafts import Draft
from foodbank.intake.infer.headers import names_a_weight
from foodbank.intake.infer.weight_rivals import Comparison
from foodbank.intake.options import toml
from foodbank.intake.rows.weights import is_dash
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import agree
from foodbank.intake.values.units import LB_PER, spaced, unit_in

_SMALLER_UNIT = {"lb": "oz", "kg": "g"}
# One weight in two units agrees to within this share, beside the rounding of each figure.
_CONVERSION_ERROR = 0.01
_AN_OUNCE = 0.06  # of a pound


def with_weight_column(draft: Draft) -> Draft:
    """Return the draft with its weight chosen. Under a stored layout, another choice is refused."""
    table, layout = draft.table, draft.table.layout
    is_one_column = layout.form in ("plain", "irregular") and "multiply_by" not in table
    if "pounds" not in table or not is_one_column or table.is_mapped("pounds"):
        return draft
    if not draft.is_stored:
        return _choose(draft)
    columns = {n: id_ for n, id_ in layout.columns.items() if n != "tare" or table.is_mapped(n)}
    fresh = _choose(replace(draft, table=table.with_layout(columns=columns, parts=()))).table
    if (layout.columns, layout.parts) != (fresh.layout.columns, fresh.layout.parts):
        (before, its_cure), (now, cure) = _in_words(table), _in_words(fresh)
        raise table.doubt(
            f"earlier files with these headers were read with {before} as pounds, but the figures "
            f"of this one point to {now}. To read them all that way, in foodbank.toml: {cure}. To "
            f"go on as before: {its_cure}."
        )
    return draft


def _in_words(table: Table) -> tuple[str, str]:
    """Return how the table's pounds are worked out, and the setting that fixes them so."""
    weight = f'"{table["pounds"].header}"'
    if table.parts:
        listed = toml([headings.as_setting(table.headers, at) for at in table.parts])
        cure = f"under [sum_columns], pounds = {listed}"
        return f'{weight} plus "{table.headers[table.parts[1]]}"', cure
    if "tare" in table:
        cure = f"under [columns], tare = {table.as_setting(table.positions['tare'])}"
        return f'{weight} less "{table["tare"].header}"', cure
    return weight, f"under [columns], pounds = {table.as_setting(table.positions['pounds'])}"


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
    ours = draft.table.positions["pounds"]
    small = _column_of_a_smaller_unit(comparison, ours)
    if small not in comparison.figures:
        draft = _against_rivals(draft, comparison, ours)
    table = draft.table
    if small is None or table.positions["pounds"] != ours or "tare" in table:
        return draft
    parts = (table.grid.ids[ours], table.grid.ids[small])
    return replace(draft, table=table.with_layout(parts=parts))


def _against_rivals(draft: Draft, comparison: Comparison, ours: int) -> Draft:
    rivals = comparison.rivals(ours) if ours in comparison.figures else ()
    if rival := max(rivals, key=lambda rival: rival.is_plain, default=None):
        if rival.is_plain:
            return draft.leave(ours, rival.because).choose("pounds", rival.at)
        either = draft.table.either([rival.at, ours], "pounds")
        raise draft.table.doubt(f"{rival.because}, so {either}")
    tare = _tare_to_take_off(comparison, ours)
    return draft if tare is None else draft.choose("tare", tare)


def _best_of(comparison: Comparison, positions: list[int]) -> list[int]:
    """Return those of several known headers that give way to no other, nor repeat it in kilos."""
    if not all(at in comparison.figures for at in positions):
        return positions

    def gives_way(at: int) -> bool:
        to_a_rival = any(each.is_plain and each.at in positions for each in comparison.rivals(at))
        return to_a_rival or any(_repeats_pounds(comparison, at, other) for other in positions)

    return [at for at in positions if not gives_way(at)] or positions


def _repeats_pounds(comparison: Comparison, at: int, in_pounds: int) -> bool:
    """Say whether a column in another unit only goes with a column in pounds."""
    figures, names = comparison.figures, comparison.names
    unit = unit_in(names[at]) or "lb"
    if unit == "lb" or unit not in LB_PER or unit_in(names[in_pounds]) not in ("lb", None):
        return False
    converted, rounding = figures[at] * LB_PER[unit], (LB_PER[unit] + 1) / 2
    is_same = np.isclose(figures[in_pounds], converted, _CONVERSION_ERROR, rounding)
    are_the_ounces = unit == "oz" and unit_in(names[in_pounds]) == "lb"
    return bool(is_same[~np.isnan(converted)].all() or are_the_ounces)


def _column_of_a_smaller_unit(comparison: Comparison, ours: int) -> int | None:
    """Return the column that is added to ours: Oz beside Lbs, or g beside Kg.

    A blank one is taken too. It adds nothing to this file, but the next file may fill it.
    """
    table, names = comparison.table, comparison.names
    unit = unit_in(names[ours]) or "lb"
    for at in table.others():
        is_smaller = unit in _SMALLER_UNIT and unit_in(names[at]) == _SMALLER_UNIT[unit]
        if is_smaller and names_a_weight(names[at], table.file_type):
            if at not in comparison.figures:
                return at if _is_blank(table, at) else None
            in_one = LB_PER[unit] / LB_PER[_SMALLER_UNIT[unit]]
            return at if _is_the_rest(comparison, ours, at, in_one) else None
    return None


def _is_the_rest(comparison: Comparison, ours: int, at: int, in_one: float) -> bool:
    """Say whether a smaller unit's column is the rest of the weight, and not all of it again."""
    table, small = comparison.table, comparison.figures[at]
    large = comparison.figures.get(ours, np.full(len(small), np.nan))
    is_the_same = np.isclose(large, small / in_one, _CONVERSION_ERROR, _AN_OUNCE)
    if np.nansum(small) and is_the_same[~np.isnan(small)].all():
        return False
    both = (np.nan_to_num(large) != 0) & (np.nan_to_num(small) != 0)
    if (small[both] >= in_one).any() or (large[both] % 1).any():
        raise table.doubt(
            f'"{table.headers[at]}" may or may not be part of the weight. Say so in foodbank.toml: '
            f"under [sum_columns], pounds = {toml([table.headers[ours], table.headers[at]])}. If "
            f"it is not: under [columns], pounds = {table.as_setting(ours)}."
        )
    return True


def _tare_to_take_off(comparison: Comparison, ours: int) -> int | None:
    """Return the column of tare, if our weight is a gross one. Refuse if that is open."""
    table, names, figures = comparison.table, comparison.names, comparison.figures
    at = _tare_column(comparison)
    if at is None or "tare" in table or meanings.NET.within(names[ours]):
        return None
    is_plain = meanings.GROSS.within(names[ours]) and not meanings.EACH.within(names[at])
    if ours not in figures or not np.nansum(figures.get(at, 0)):
        # A tare of nothing changes no row of this file, but the next file may have one.
        return at if is_plain and (at in figures or _is_blank(table, at)) else None
    if any(agree(each - figures[at], figures[ours], figures[at] != 0) for each in figures.values()):
        return None
    if is_plain:
        return at
    raise table.doubt(
        f'"{names[ours]}" may or may not include "{names[at]}". To take it off, in '
        f"foodbank.toml: under [columns], tare = {table.as_setting(at)}. If it is off "
        f"already: under [columns], pounds = {table.as_setting(ours)}."
    )


def _tare_column(comparison: Comparison) -> int | None:
    """Return the first column that is called a tare and holds one, or else the first so called."""
    others = comparison.table.others()
    tares = [at for at, column in others.items() if "tare" in spaced(column.header).split()]
    return max(tares, key=lambda at: bool(np.nansum(comparison.figures.get(at, 0))), default=None)


def _is_blank(table: Table, at: int) -> bool:
    return all(map(is_dash, table.columns[at].values))
