"""Which of a file's headers could be which of our columns, by their words and the settings."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from foodbank.columns import ColumnSpec
from foodbank.intake.file_types import FileType
from foodbank.intake.headings import LONGEST_HEADER, column_ids, positions_named, squash
from foodbank.intake.options import NO_COLUMN, ReadOptions
from foodbank.intake.values.units import unit_in, without_units

_UNIT = "(?:kilogram(?:me)?s?|kilos?|kgs?|pounds?|lbs?)"


@lru_cache(4096)
def spelling_of(header: str) -> str:
    """Return a header as the table of file types spells it, without a hint such as (MM/DD/YY)."""
    return re.sub(r"(ddmm|mmdd)y{2,4}$|y{4}mm(dd)?$", "", squash(header))


def column_for(header: str, file_type: FileType) -> str | None:
    """Return the column that a header is a known name of, apart from the optional ones."""
    spelling = spelling_of(header)
    specs = [spec for spec in file_type.columns if not spec.is_optional]
    for spec in specs:
        if spec.is_spelled(spelling):
            return spec.name
    bare, units = re.subn(f"^{_UNIT}(?:of)?|(?:in)?{_UNIT}$", "", spelling)
    in_any_unit = squash(without_units(header)) if unit_in(header) else bare
    for spec in specs:
        is_known = bare in spec.spellings or in_any_unit in spec.spellings
        if spec.holds == "weight" and (is_known or (units and bare in spec.with_a_unit)):
            return spec.name
    return None


def names_a_weight(header: str, file_type: FileType) -> bool:
    """Say whether a header is like Weight (g), Tonnes or Net oz: the weight in any unit."""
    rest = squash(without_units(header))
    return rest != squash(header) and rest in file_type.by_name["pounds"].with_a_unit


def named_in_settings(
    headers: Sequence[str], file_type: FileType, options: ReadOptions
) -> dict[str, list[int]]:
    """Return the positions that [columns] gives to our columns. "no column" gives an empty list."""
    named = {}
    for name, wanted in options.columns.items():
        positions = positions_named(headers, wanted)
        if name in file_type.by_name and (positions or NO_COLUMN in wanted):
            named[name] = positions
    return named


def settings_that_bear(
    headers: Sequence[str], file_type: FileType, options: ReadOptions
) -> tuple[str, ...]:
    """Return the settings that decide part of a layout for these headers, for use in its key."""
    ids = column_ids(headers)
    named = named_in_settings(headers, file_type, options)
    if summed := positions_named(headers, options.sum_columns.get(file_type.size, ())):
        named["sum"] = summed
    bearing = [f"{name}={'+'.join(sorted(ids[at] for at in its))}" for name, its in named.items()]
    if options.unit:
        bearing.append(f"unit={options.unit}")
    if options.sign and file_type.flow == "out":
        bearing.append(f"sign={options.sign}")
    return tuple(sorted(bearing))


def candidates(
    headers: Sequence[str], file_type: FileType, options: ReadOptions
) -> dict[str, list[int]]:
    """Return the positions that could be each column. One named in the settings beats the rest."""
    named = named_in_settings(headers, file_type, options)
    # While its setting is off, mapping a column takes no header from the other columns.
    taken = {
        at
        for name, positions in named.items()
        for at in positions
        if options.is_on(file_type.by_name[name].setting)
    }
    recognised: dict[str, list[int]] = {}
    for at, header in enumerate(headers):
        is_free = at not in taken and 0 < len(header) < LONGEST_HEADER
        if is_free and (name := column_for(header, file_type)):
            recognised.setdefault(name, []).append(at)
    specs = file_type.by_name
    found = {name: best_ranked(specs[name], headers, its) for name, its in recognised.items()}
    return {
        name: its for name, its in (found | named).items() if its and not specs[name].is_optional
    }


def best_ranked(spec: ColumnSpec, headers: Sequence[str], positions: list[int]) -> list[int]:
    """Return those of the positions whose header ranks first, or all if the column has no ranks."""
    if not spec.ranked or not positions:
        return positions
    rank_of = {spelling: rank for rank, spelling in enumerate(spec.ranked)}
    ranks = {at: rank_of.get(spelling_of(headers[at]), len(rank_of)) for at in positions}
    return [at for at in positions if ranks[at] == min(ranks.values())]


def missing(found: Collection[str], file_type: FileType) -> list[tuple[str, ...]]:
    """Return each group of required columns of which none was found."""
    return [names for names in file_type.required if not any(name in found for name in names)]
