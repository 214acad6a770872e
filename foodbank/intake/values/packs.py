"""The weight of one case, from a pack size such as 24/2 LB: 24 packs of 2 lb each."""

import re

from foodbank.intake.formats.cells import Cell, text
from foodbank.intake.values.units import LB_PER, unit_in

_PACK_SIZE = re.compile(
    r"(?<![\d./])(\d{1,3}) ?[/x×] ?(\d{1,4}(?:\.\d+)?|\.\d+)[ -]?(lbs?|oz|kg|g|#)(?![a-z\d])",
    re.IGNORECASE,
)
_FRACTIONS = {("1", "2"), ("1", "3"), ("1", "4"), ("3", "4")}  # 1/2 LB may be half a pound.


def as_case_weight(cell: Cell) -> str:
    """Return "48.0000 lb" for "RICE 24/2 LB", or "" unless the cell holds one plain pack size."""
    found = _PACK_SIZE.findall(text(cell))
    if len(found) != 1 or found[0][:2] in _FRACTIONS:
        return ""
    packs, size, unit = found[0]
    # Four decimals cannot be taken for a group of thousands.
    return f"{int(packs) * float(size) * LB_PER[unit_in(unit) or 'lb']:.4f} lb"
