"""The refusal of a file that lacks a column, with a setting that would cure it."""

import re

import numpy as np

from foodbank.intake import headings, meanings
from foodbank.intake.formats.cells import NEVER_CALCULATED, UnreadableError
from foodbank.intake.infer.header_row import Top
from foodbank.intake.options import toml
from foodbank.intake.table import LayoutError
from foodbank.intake.values.numbers import is_number, read_number
from foodbank.intake.values.packs import as_case_weight
from foodbank.words import some

_MOST_HEADERS_QUOTED = 20
# Whole numbers with this many digits that all lie within a tenth of each other are serial numbers
# or postal codes. Weights spread far more widely.
_DIGITS_OF_AN_ID = 4
_SPREAD_OF_IDS = 0.1
_SURELY_AN_ID = 100_000  # No column of weights has only whole numbers above this, 2.5 truckloads.
# No scale shows four decimals, and a coordinate has at least that many.
_COORDINATE = re.compile(r"-?\d{1,3}\.\d{4,}")


def no_table(tops: list[Top], other_cure: str = "") -> UnreadableError:
    """Return the refusal of a file none of whose sheets has the columns that we need."""
    tops = [top for top in tops if any(map(any, top.rows))]
    if not tops:
        return UnreadableError("no table was found. Save the sheet that holds it as CSV or xlsx.")
    top = nearest_miss(tops)
    needed = ", nor for ".join(" or ".join(names) for names in top.lacking)
    if not top.header_row:
        message = f"no header was found, and so no column for {needed}. Add a row of headers."
        return UnreadableError(message, top.sheet.name)
    if NEVER_CALCULATED in top.headers:
        message = "a header is a formula that was never calculated. Open it in Excel and save it."
        return UnreadableError(message, top.sheet.name, top.header_row)
    seen = some([f'"{header[:40]}"' for header in top.headers if header], _MOST_HEADERS_QUOTED)
    message = f"no column for {needed} among {seen}. Rename the header, or {how_to_map(top)}"
    return LayoutError(f"{message} {other_cure}".strip(), top.sheet.name, top.header_row)


def nearest_miss(tops: list[Top]) -> Top:
    """Return the sheet, or the separator, under which most of our columns were found."""
    return max(tops, key=lambda top: (len(top.form.found), max(map(len, top.rows), default=0)))


def how_to_map(top: Top) -> str:
    """Return the settings that could give the first missing column."""
    name = top.lacking[0][0]
    parts = amount_columns(top) if name in ("pounds", "people") else []
    each = _weight_of_a_package(top) if name == "pounds" else ""
    if each and any(top.headers[at] != each for at in parts):
        return (
            f'name the column that counts what "{each}" weighs, in foodbank.toml: under [columns], '
            'multiply_by = "Your Header".'
        )
    if name == "pounds":
        parts = [at for at in parts if not _counts_or_weighs_packages(top.headers[at])]
    total = _total_among(top, parts)
    header = "Your Header" if total is None else headings.as_setting(top.headers, total)
    cure = f"map it in foodbank.toml: under [columns], {name} = {toml(header)}."
    is_planned = any(meanings.NOT_THE_ROWS_OWN.within(top.headers[at]) for at in parts)
    if len(parts) > 1 and total is None and not is_planned:
        listed = toml([headings.as_setting(top.headers, at) for at in parts])
        cure += f" To add up several: under [sum_columns], {name} = {listed}, say."
    return cure


def _weight_of_a_package(top: Top) -> str:
    """Return the header over what one case weighs, if no other column is named as a weight."""
    weights = [header for header in top.headers if headings.is_weight(header)]
    if weights:
        return weights[0] if len(weights) == 1 and meanings.EACH.within(weights[0]) else ""
    cells = ((header, top.cells(at)) for at, header in enumerate(top.headers))
    return next((header for header, its in cells if its and all(map(as_case_weight, its))), "")


def amount_columns(top: Top) -> list[int]:
    """Return the columns that are none of ours, and whose numbers could be pounds or people."""
    taken = {at for positions in top.form.found.values() for at in positions}
    return [
        at
        for at, header in enumerate(top.headers)
        if header and at not in taken and may_be_amounts(header, top.cells(at))
    ]


def may_be_amounts(header: str, cells: list[str]) -> bool:
    """Say whether a column holds numbers that are no ids, coordinates or money."""
    numbers = [cell for cell in cells if is_number(cell)]
    if not numbers or headings.is_money(header) or meanings.DERIVED.within(header):
        return False
    if headings.is_weight(header) or meanings.PEOPLE.within(header):
        return True
    is_numbered = any(map(str.isdigit, header))  # Age holds no amounts, but Age 0-17 does.
    if meanings.IDENTIFIER.within(header) or (
        meanings.NO_AMOUNT.within(header) and not is_numbered
    ):
        return False
    return not (_look_like_ids(numbers) or all(map(_COORDINATE.fullmatch, numbers)))


def _look_like_ids(cells: list[str]) -> bool:
    if not all(cell.isascii() and cell.isdigit() for cell in cells):
        return False
    values = [int(cell) for cell in cells]
    if min(values) >= _SURELY_AN_ID or any(re.match("0[0-9]", cell) for cell in cells):
        return True
    counts_the_rows = len(values) > 2 and values == list(range(values[0], values[0] + len(values)))
    is_long = min(map(len, cells)) >= _DIGITS_OF_AN_ID and len(values) > 1
    return counts_the_rows or (
        is_long and max(values) - min(values) <= _SPREAD_OF_IDS * min(values)
    )


def _counts_or_weighs_packages(header: str) -> bool:
    return headings.is_count(header) or meanings.any_of(meanings.EACH, meanings.TARE).within(header)


def _total_among(top: Top, parts: list[int]) -> int | None:
    """Return the column that sums the others. Adding it to them would double the food."""
    if len(parts) < 2:
        return None
    by_name = [at for at in parts if meanings.Words("totals?|sum").fill(top.headers[at])]
    rows = [row for row in top.body if len(row) > max(parts)]
    values = np.nan_to_num([[read_number(row[at]).point for at in parts] for row in rows])
    if by_name or len(parts) < 3 or not values.any():
        return by_name[-1] if by_name else None
    sums_the_rest = np.isclose(2 * values, values.sum(axis=1, keepdims=True), atol=0.1).all(axis=0)
    return parts[int(sums_the_rest.argmax())] if sums_the_rest.any() else None
