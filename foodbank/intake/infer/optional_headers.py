"""The headers of the optional columns, such as storage, item and delivery days.

They are matched after the table is found, among the columns that it leaves, so that they change
nothing else about how a file is read.
"""

from collections.abc import Mapping, Sequence

from foodbank.columns import ColumnSpec
from foodbank.intake import headings
from foodbank.intake.file_types import FileType
from foodbank.intake.infer.headers import best_ranked, named_in_settings, spelling_of
from foodbank.intake.options import ReadOptions
from foodbank.intake.values.storage import storage_named


def optional_positions(
    headers: Sequence[str],
    ours: Mapping[str, Sequence[int]],
    file_type: FileType,
    options: ReadOptions,
) -> dict[str, list[int]]:
    """Return the positions that could be each optional column. `ours` are those of the others."""
    named = named_in_settings(headers, file_type, options)
    # Cases and a case weight that give the pounds are still the row's cases and case weight.
    shared = ("multiply_by", "pounds") if "multiply_by" in ours else ()
    claims = [*ours.items(), *named.items()]
    taken = {at for name, positions in claims if name not in shared for at in positions}
    found = {}
    for spec in (spec for spec in file_type.columns if spec.is_optional):
        free = [at for at in range(len(headers)) if at not in taken]
        if positions := _positions_of(spec, headers, free, named.get(spec.name), options):
            found[spec.name] = positions
            taken.update(positions)
    multiplies_a_case_weight = "case_lb" in found and found["case_lb"] == ours.get("pounds")
    if multiplies_a_case_weight and named.get("multiply_by") and "cases" in found.keys() - named:
        found["cases"] = named["multiply_by"]
    return found


def _positions_of(
    spec: ColumnSpec,
    headers: Sequence[str],
    free: list[int],
    named: list[int] | None,
    options: ReadOptions,
) -> list[int]:
    fitting = [at for at in free if _fits(spec, headers[at][: headings.LONGEST_HEADER])]
    positions = best_ranked(spec, headers, fitting) if named is None else named
    if spec.holds != "programs":
        return positions
    ticks = [at for at in free if headings.program_named(headers[at], options.programs)]
    return list(dict.fromkeys(positions + ticks))


def _fits(spec: ColumnSpec, header: str) -> bool:
    if spec.holds == "limit":
        return spec.name == f"{storage_named(headings.storage_word(header))}_capacity_lb"
    return spec.is_spelled(spelling_of(header))
