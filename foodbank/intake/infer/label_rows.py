"""Rows of labels under a header of codes, as the Census Bureau and survey tools write them."""

import re
from collections.abc import Callable

from foodbank.intake.file_types import FileType
from foodbank.intake.formats.cells import is_error
from foodbank.intake.infer.header_row import Top
from foodbank.intake.infer.headers import column_for
from foodbank.intake.values.dates import is_date
from foodbank.intake.values.numbers import is_number
from foodbank.intake.values.storage import says_nothing, yes_or_no

_MOST_LABEL_ROWS = 2  # A survey's export has the questions, and then their ids.
_CODE = re.compile(r"\S*[\d_]\S*")
# A row of data may have a word such as "closed" in place of a figure. It takes this many words in
# the columns of figures to make a row of labels.
_TELLING_WORDS = 3


def count_label_rows(top: Top, file_type: FileType) -> int:
    """Return how many rows right under the header only say what its columns hold."""
    found = 0
    while found < _MOST_LABEL_ROWS and _is_a_row_of_labels(top, found, file_type):
        found += 1
    return found


def _is_a_row_of_labels(top: Top, position: int, file_type: FileType) -> bool:
    """Say whether a row has a label of its own over each column of numbers or dates."""
    row, *below = top.body[position:] or [[]]
    headed = {at: cell for at, cell in enumerate(row[: len(top.headers)]) if top.headers[at]}
    if len(headed) < sum(map(bool, top.headers)) or not all(map(_is_a_label, headed.values())):
        return False
    dated = [at for at in headed if _mostly(is_date, at, below)]
    figures = [at for at in headed if at in dated or _mostly(is_number, at, below)]
    labels = {headed[at] for at in figures}
    if not figures or len(labels) < len(figures) or row == top.headers:
        return False
    if any(column_for(label, file_type) for label in labels):
        return True
    in_words = [top.headers[at] for at in figures if at not in dated]
    if any(column_for(each, file_type) and not re.search(r"\d", each) for each in in_words):
        return False  # A header that we know needs no label, unless it is a code like S1701_C02.
    is_coded = all(_CODE.fullmatch(top.headers[at]) for at in figures)
    words = sum(len(re.findall(r"\w+", label)) for label in labels)
    return len(figures) >= _TELLING_WORDS or ((is_coded or bool(dated)) and words >= _TELLING_WORDS)


def _is_a_label(cell: str) -> bool:
    is_a_value = is_number(cell) or is_date(cell) or is_error(cell) or yes_or_no(cell) is not None
    return not (is_a_value or says_nothing(cell))


def _mostly(is_of_the_type: Callable[[str], bool], at: int, rows: list[list[str]]) -> bool:
    cells = [row[at] for row in rows if at < len(row) and row[at]]
    return 2 * sum(map(is_of_the_type, cells)) >= len(cells) > 0
