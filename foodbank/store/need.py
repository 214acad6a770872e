"""The stored rows of the need files."""

import pandas as pd
import sqlalchemy as sa

from foodbank.store.input_tables import batches, files, need_rows
from foodbank.store.rows import frame


def current_rows(connection: sa.Connection) -> pd.DataFrame:
    """Return the rows that count, each with its `file_name` and `sheet`, in the files' order.

    Two files may both hold a county and year, and then they agree.
    """
    query = sa.select(need_rows, files.c.name.label("file_name"), batches.c.sheet)
    query = query.select_from(need_rows.join(batches).join(files))
    rows = frame(connection, query.where(batches.c.status == "current"))
    return rows.sort_values(["file_name", "sheet", "row_number"], ignore_index=True)
