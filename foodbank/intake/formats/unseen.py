"""What a workbook holds that calamine does not report, or would read at too high a cost."""

import re
from dataclasses import dataclass, field

LONGEST_GAP = 1000  # More blank rows than this are cut, since calamine holds every one in memory.
_UNIT = re.compile(
    r"(kgs?|kilos?|kilogram(me)?s?|g|grams?|oz|ounces?|t|mt|tonnes?|tons?|lbs?|pounds?)\.?", re.I
)
# A number format shows text that is in quotes, after a backslash, or written as a currency.
_LITERAL_TEXT = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)')


@dataclass
class Unseen:
    """What a look at a workbook's own parts found, to be added to what calamine reads."""

    rewritten: dict[str, bytes] = field(default_factory=dict)  # by the part's name
    gaps: dict[str, list[tuple[int, int]]] = field(default_factory=dict)  # by the sheet's name
    merged: dict[str, list[tuple[int, int, int]]] = field(default_factory=dict)
    errors: dict[int, dict[int, list[int]]] = field(default_factory=dict)  # sheet, row, columns
    counts_from_1904: bool = False
    format_unit: str = ""


def unit_of_format(code: str) -> str:
    """Return the unit that a format such as 0.0 "kg" shows. One that scales by 1,000 has none."""
    first = code.partition(";")[0]
    shown = "".join(map("".join, _LITERAL_TEXT.findall(first)))
    scaled = re.search(r"[0#],(?![0#])", first)
    return shown.strip() if _UNIT.fullmatch(shown.strip()) and not scaled else ""


def other_than_pounds(units: list[str]) -> str:
    """Return the first of these texts that is a unit of weight other than pounds, or ""."""
    weights = filter(_UNIT.fullmatch, units)
    return next((unit for unit in weights if not unit.lower().startswith(("lb", "pound"))), "")
