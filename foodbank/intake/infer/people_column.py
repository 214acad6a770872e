"""A census may count its people twice, as in Total Individuals beside Unduplicated Individuals."""

import numpy as np

from foodbank.intake import meanings
from foodbank.intake.infer.contents import names_all_people
from foodbank.intake.table import Table
from foodbank.intake.values.parsed import rough_figures

# Other qualifiers, as in "People on SNAP", count only some of the people.
_ALL_OF_THEM = meanings.Words(
    r"unduplicated|undup|duplicated|unique|distinct|different|actual|verified|corrected|revised|final"
)


def require_one_count_of_people(table: Table) -> None:
    """Refuse a census in which another column, with other figures, could as well be the people."""
    if "people" not in table or table.parts or table.is_mapped("people"):
        return
    ours = rough_figures(table["people"], table.sheet.separator)
    for at, column in table.others().items():
        if _ALL_OF_THEM.within(column.header) and names_all_people(column.header):
            theirs = rough_figures(column, table.sheet.separator)
            if (differs := np.abs(ours - theirs) > 0).any():
                either = table.either([at, table.positions["people"]], "people")
                raise table.doubt(
                    f"the row counts its people twice. {either}", int(differs.argmax())
                )
