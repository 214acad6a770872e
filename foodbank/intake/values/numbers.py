"""Numbers as people write them. The decimal mark is decided once for a file."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from foodbank.intake.formats.cells import Cell, text
from foodbank.intake.values.units import METRIC, UNIT_WORD, unit_in

_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,2})?")
_UNIT = re.compile(rf"\s?(?<![a-z])({UNIT_WORD}|#)\.?(?=\)?$)")
_WITH_OUNCES = re.compile(
    r"(\d{1,9}) ?(?:lbs?|pounds?|#)[.,]? ?(\d\d?(?:\.\d+)?) ?(?:oz|ounces?)\.?"
)
_SIGN = re.compile(r"\((?P<a>.+)\)|-\s?(?P<b>.+)|(?P<c>.+)-|\+?(?P<positive>.+)")
_DIGITS = {
    mark: re.compile(
        rf"[1-9][0-9]{{0,2}}([{group} '’])[0-9]{{3}}(\1[0-9]{{3}})*([{mark}][0-9]*)?"
        rf"|([0-9]+[{mark}]?[0-9]*|[{mark}][0-9]+)(e[+-]?[0-9]{{1,2}})?"
    )
    for mark, group in ((".", ","), (",", "."))
}


class Number(NamedTuple):
    """A cell's value under each decimal mark: NaN where it is no number under that one."""

    point: float
    comma: float
    unit: str | None = None

    def under(self, mark: str) -> float:
        return self.point if mark == "." else self.comma


NOT_A_NUMBER = Number(math.nan, math.nan)


def read_number(cell: Cell) -> Number:
    if not isinstance(cell, str):
        return Number(cell, cell)
    if plain := _PLAIN.fullmatch(cell):
        return Number(float(cell), math.nan if plain[1] else float(cell))
    # Only full-width forms are folded: ² and ½ must not become digits.
    folded = (unicodedata.normalize("NFKC", c) if "！" <= c <= "～" else c for c in text(cell)[:60])
    body = re.sub("[−–]", "-", "".join(folded)).lower()
    unit = None
    if both := _WITH_OUNCES.fullmatch(body):
        pounds = float(both[1]) + float(both[2]) / 16
        return Number(pounds, pounds, "lb")
    if found := _UNIT.search(body):
        unit = unit_in(found[1]) or "lb"
        body = body[: found.start()] + body[found.end() :]
    signed = _SIGN.fullmatch(body)
    if not signed or len(body) > 40:
        return NOT_A_NUMBER
    digits = next(filter(None, signed.groups())).strip()
    sign = 1 if signed["positive"] else -1
    return Number(sign * _value(digits, ".") + 0.0, sign * _value(digits, ",") + 0.0, unit)


def is_number(cell: Cell) -> bool:
    point, comma, _ = read_number(cell)
    return not (math.isnan(point) and math.isnan(comma))


def _value(digits: str, mark: str) -> float:
    if not _DIGITS[mark].fullmatch(digits):
        return math.nan
    return float(re.sub(f"[^0-9e+{mark}-]", "", digits).replace(",", "."))


def decimal_mark(numbers: Iterable[Number], separator: str, metric: bool) -> str | None:
    """The mark that a file's own numbers and form show; None if 1,200 or 1.200 stays open."""
    points = commas = open_commas = open_points = 0
    for point, comma, unit in numbers:
        metric = metric or unit in METRIC
        if math.isnan(point) != math.isnan(comma):
            points, commas = points + math.isnan(comma), commas + math.isnan(point)
        elif abs(point) > abs(comma):
            open_commas += 1
        elif abs(point) < abs(comma):
            open_points += 1
    if commas > points:
        # One mistyped 12,00 must not turn every 1,200 of an American file into 1.2.
        return "," if separator == ";" or open_commas + open_points < commas else None
    if points or not (open_commas or open_points):
        return "."
    # Spreadsheets that write decimal commas separate with semicolons, and seldom weigh in pounds.
    if separator == ";" or (open_commas and metric) or (open_points and separator != ","):
        return None
    return None if open_commas and open_points else "."
