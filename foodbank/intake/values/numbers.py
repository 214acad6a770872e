"""Numbers as people write them. The decimal mark is decided once for a file."""

import math
import re
import unicodedata
from collections import Counter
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
        """Return the value if the decimal mark is this one."""
        return self.point if mark == "." else self.comma


NOT_A_NUMBER = Number(math.nan, math.nan)


def read_number(cell: Cell) -> Number:
    """Return a cell such as 1,200.5, (35) or 12 kg as a number under each decimal mark."""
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
    """Say whether a cell is a number under either decimal mark."""
    point, comma, _ = read_number(cell)
    return not (math.isnan(point) and math.isnan(comma))


def _value(digits: str, mark: str) -> float:
    if not _DIGITS[mark].fullmatch(digits):
        return math.nan
    return float(re.sub(f"[^0-9e+{mark}-]", "", digits).replace(",", "."))


def decimal_mark(numbers: Iterable[Number], separator: str, metric: bool) -> str | None:
    """Return the mark that a file's numbers and separator show, or None if it stays open."""
    numbers = list(numbers)
    shown = Counter(map(_what_it_shows, numbers))
    points, commas, open_commas, open_points = (
        shown[each] for each in ("1.5", "1,5", "1,200", "1.200")
    )
    if commas > points:
        # One mistyped 12,00 must not turn every 1,200 of an American file into 1.2.
        return "," if separator == ";" or open_commas + open_points < commas else None
    if points or not (open_commas or open_points):
        return "."
    # Spreadsheets that write decimal commas separate with semicolons, and seldom weigh in pounds.
    is_metric = metric or any(number.unit in METRIC for number in numbers)
    if open_commas:
        return None if open_points or is_metric or separator == ";" else "."
    return "." if separator == "," else None


def _what_it_shows(number: Number) -> str:
    """Return an example of the number's sort: 1.5 and 1,5 prove a mark, and 1,200 may be either."""
    if math.isnan(number.point) != math.isnan(number.comma):
        return "1.5" if math.isnan(number.comma) else "1,5"
    if abs(number.point) > abs(number.comma):
        return "1,200"
    return "1.200" if abs(number.point) < abs(number.comma) else ""
