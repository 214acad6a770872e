"""Tables as CSV that is safe to open in a spreadsheet."""

import csv
import io
import math
from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd

# A spreadsheet runs text that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """Return rows of any values as CSV, under their header."""
    return _join(header, (map(_cell_text, row) for row in rows))


def csv_file(table: pd.DataFrame, columns: Collection[str]) -> bytes:
    """Return these columns of the table as a CSV file in UTF-8."""
    cells = [_column_texts(table[name]) for name in columns]
    return _join(columns, zip(*cells, strict=True)).encode()


def _join(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return written.getvalue()


def _column_texts(column: pd.Series) -> list[str]:
    """Return the text of each cell. Most values repeat, so each is turned to text only once."""
    codes, values = pd.factorize(column, use_na_sentinel=False)
    texts = [_cell_text(value) for value in values.tolist()]
    return [texts[code] for code in codes.tolist()]


def _cell_text(value: Any) -> str:
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value + 0.0:.6f}".rstrip("0").removesuffix(".")  # Adding 0.0 turns -0 into 0.
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return str(value)
