"""One warning for each layout in which a column that was not read divides the pounds."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from foodbank.records import MOST_WORDS, LeftWord
from foodbank.words import amount, count, quoted, some


class FileWords(NamedTuple):
    """The words of one file's columns that were not read."""

    file_type: str
    path: str  # as a command takes it
    words: list[LeftWord]


def layout_warnings(files: list[FileWords], confirmed: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the warning of each layout that has a dividing column which nobody has confirmed.

    `files` are the oldest first, and `confirmed` gives headers by layout.
    """
    warnings = []
    for layout, headers in dividing_columns(files).items():
        seen = {header.casefold() for header in confirmed.get(layout, ())}
        if unseen := [header for header in headers if header.casefold() not in seen]:
            its = [file for file in files if any(word.layout == layout for word in file.words)]
            warnings.append(_warning(its, layout, unseen))
    return warnings


def dividing_columns(files: list[FileWords]) -> dict[str, list[str]]:
    """Return by layout the headers with two to five words, in one file or in all together."""
    by_column: dict[tuple[str, str], dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    for number, file in enumerate(files):
        for each in file.words:
            by_column[each.layout, each.header][number].add(each.word.casefold())
    found = defaultdict(list)
    for (layout, header), by_file in by_column.items():
        word_sets = [*by_file.values(), set().union(*by_file.values())]
        if any(1 < len(words) <= MOST_WORDS for words in word_sets):
            found[layout].append(header)
    return dict(found)


def shares_of(words: list[LeftWord]) -> list[str]:
    """Return each different word with its pounds, as in "complete (700 lb)"."""
    alike = defaultdict(list)
    for each in words:
        alike[each.word.casefold()].append(each)
    is_weighed = all(math.isfinite(each.size) for each in words)
    sums = [
        (sum(each.size if is_weighed else each.row_count for each in its), its[0])
        for its in alike.values()
    ]
    return [
        f"{first.word} ({f'{amount(total)} {first.unit}' if is_weighed else count(total, 'row')})"
        for total, first in sorted(sums, key=lambda pair: pair[1].word)
    ]


def _warning(files: list[FileWords], layout: str, headers: list[str]) -> str:
    words = [word for file in files for word in file.words if word.layout == layout]
    divisions = "; ".join(
        f'"{header}": {some(shares_of([word for word in words if word.header == header]))}'
        for header in headers
    )
    newest = files[-1]
    more = f" and {count(len(files) - 1, 'more file')} with its headers" if files[1:] else ""
    return (
        f"{newest.path}{more}: every row counts, whichever word it has under {divisions}. To leave "
        "some out, add --leave-out COLUMN=WORD to the command that follows. To confirm the layout "
        "and end this warning, run: "
        f"foodbank map {quoted(newest.path)} --kind {newest.file_type} --confirm"
    )
