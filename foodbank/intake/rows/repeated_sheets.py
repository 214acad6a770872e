"""The same people or pounds on several sheets, as by county, by district and by state."""

import numpy as np
import pandas as pd

from foodbank.intake.formats.cells import UnreadableError
from foodbank.intake.table import Table
from foodbank.words import some

# Two sheets of one list may come near the same sum by chance, but seldom this near.
_SAME_SUM_WITHIN = 0.005
# People are often estimated apart for each kind of area. A sheet with other headers, or with a
# single row, counts the same people if it comes this near.
_SAME_PEOPLE_WITHIN = 0.1
# Pounds under the same headers may be those of two branches, unless only rounding parts them.
_SAME_POUNDS_WITHIN = 0.0001


def require_no_sheet_twice(rows: pd.DataFrame, tables: list[Table]) -> None:
    """Refuse a workbook in which a sheet has the sum of others, in fewer rows."""
    options, file_type = tables[0].options, tables[0].file_type
    if len(tables) < 2 or rows.empty or options.sheet or file_type.lists_counties:
        return
    if file_type.lists_agencies:
        months, sizes = rows.period.map(str), rows.people.fillna(rows.demand_lb)
    else:
        months, sizes = rows.date.dt.to_period("M"), rows.pounds
    sums = sizes.groupby([months, rows.sheet]).sum().unstack(fill_value=0)
    lengths = sizes.groupby([months, rows.sheet]).size().unstack(fill_value=0)
    read = [table for table in tables if table.sheet.name in sums]
    coarser = [table.sheet.name for table in read if _sums_up(table, read, sums, lengths)]
    if coarser:
        others = [table.sheet.name for table in tables if table.sheet.name not in coarser]
        named = some([f'sheet "{name}"' for name in coarser])
        raise UnreadableError(
            f"{named} may only count again what other sheets count, since the sums are about the "
            f"same. Name the sheets to read in foodbank.toml: {options.cure('sheet', others)}, say."
        )


def _sums_up(table: Table, tables: list[Table], sums: pd.DataFrame, lengths: pd.DataFrame) -> bool:
    """Say whether a sheet has, in each of its months, the sum of one longer sheet or of all."""
    name = table.sheet.name
    months = sums[name] != 0
    own_length, others = lengths[name][months].sum(), [each for each in tables if each is not table]
    for group in [*([each] for each in others), others] if others and months.any() else []:
        names = [each.sheet.name for each in group]
        is_unlike = own_length == months.sum() or all(
            each.layout.key != table.layout.key for each in group
        )
        if table.file_type.lists_agencies:
            within = _SAME_PEOPLE_WITHIN if is_unlike else _SAME_SUM_WITHIN
        else:
            within = _SAME_SUM_WITHIN if is_unlike else _SAME_POUNDS_WITHIN
        is_longer = lengths.loc[months, names].to_numpy().sum() > own_length
        if is_longer and np.allclose(
            sums[name][months], sums.loc[months, names].sum(axis=1), within
        ):
            return True
    return False
