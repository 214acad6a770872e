"""Hand a large text file to pandas' parser, where that must give the same cells as `csv`.

`csv` is strict and says which row is at fault, and pandas is about twice as quick. They agree on
regular text, in which each line is one row and each quotation mark opens or closes a whole cell.
"""

import io
import re
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake.options import MOST_CELLS, PROGRESS_ROWS

# Below this size either parser takes a few hundredths of a second.
LEAST_BYTES = 1_000_000


def regular_columns(
    data: bytes,
    encoding: str,
    separator: str,
    top_lines: int,
    width: int,
    progress: Callable[[str], None],
) -> list[NDArray[np.object_]] | None:
    """Return the columns below the first lines, or None if the text is small or not regular."""
    if len(data) < LEAST_BYTES or not separator.isascii():
        return None
    content = data.decode(encoding)
    if not _is_regular(content, separator) or content.count("\n") * width > MOST_CELLS:
        return None
    body = "".join(content.split("\n", top_lines)[top_lines:]).encode()
    del content
    chunks = []
    try:
        for chunk in pd.read_csv(
            io.BytesIO(body),
            sep=separator,
            header=None,
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            chunksize=PROGRESS_ROWS,
        ):
            chunks.append(chunk)
            if len(chunk) == PROGRESS_ROWS:
                progress(f"{len(chunks) * PROGRESS_ROWS:,} rows read")
    except (pd.errors.ParserError, pd.errors.EmptyDataError):  # Such as a row that is too long.
        return None
    if any(chunk.shape[1] != width for chunk in chunks):
        return None
    return [np.concatenate([chunk[at].to_numpy() for chunk in chunks]) for at in range(width)]


def _is_regular(content: str, separator: str) -> bool:
    if "\r" in content and content.count("\r") != content.count("\r\n"):
        return False
    if '"' not in content:
        return True
    inside_a_cell = rf"[^{re.escape(separator)}\r\n]"
    quoted_cell = rf'"(?<!{inside_a_cell}")[^"\r\n]*(?:""[^"\r\n]*)*"(?!{inside_a_cell})'
    return '"' not in re.sub(quoted_cell, "", content)
