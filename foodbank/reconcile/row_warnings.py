"""Rows that look like slips of the hand: a misspelt program, or a weight with extra digits."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

import pandas as pd

from foodbank.errors import Problem
from foodbank.periods import add_months
from foodbank.records import DataWarning
from foodbank.words import amount, count

LARGE_RECEIPT_TOPIC = "large-receipt"
# With fewer receipts than this, one that stands out says nothing.
RECEIPTS_COMPARED = 5
# One digit too many makes even the largest receipt this many times the next.
_FAR_ABOVE_FACTOR = 10
# In a shorter name, one wrong letter more often makes another word than a slip.
_SHORTEST_PROGRAM = 4
# Real programs, which may be one letter away from a food bank's own, as SNAP is from GNAP.
_REAL_PROGRAMS = {"cacfp", "cfap", "csfp", "efsp", "gnap", "lfpa", "sfsp", "snap", "tefap", "usda"}


def large_receipt(receipts: pd.DataFrame, period: date) -> list[DataWarning]:
    """Return a warning if one receipt of a month is far above all others, or else an empty list.

    The months before and after count too, so that one truckload each month is no surprise.
    `receipts` need only hold the RECEIPTS_COMPARED largest of each, with `period` and `file_name`.
    """
    near = receipts[receipts.period.isin([add_months(period, step) for step in (-1, 0, 1)])]
    if len(near) < RECEIPTS_COMPARED:
        return []
    largest, second = near.nlargest(2, "pounds").itertuples()
    is_far_above = 0 < _FAR_ABOVE_FACTOR * second.pounds <= largest.pounds
    if largest.period != period or not is_far_above:
        return []
    message = (
        f"{amount(largest.pounds)} lb is far above all other receipts, of which the largest is "
        f"{amount(second.pounds)} lb. It counts in full. If it is a slip, correct the file."
    )
    placed = Problem(message, largest.sheet, largest.row_number).at(largest.file_name)
    return [DataWarning(period, LARGE_RECEIPT_TOPIC, placed)]


def misspelt_programs(rows: pd.DataFrame, programs: Sequence[str]) -> Iterator[str]:
    """Yield a warning for each spelling in a file that is one slip away from a listed program."""
    column = "program" if "program" in rows else "programs"
    if column not in rows:  # A table of need names no food and no agency.
        return
    texts = rows[column].dropna()
    for text in texts.unique():
        for word, program in _near_misses(text, programs):
            places = rows.loc[texts.index[texts == text]]
            first = places.iloc[0]
            place = f'Sheet "{first.sheet}", row' if first.sheet else "Row"
            more = f" and {count(len(places) - 1, 'more row')}" if len(places) > 1 else ""
            effect = f"Such an agency gets no {program} food"
            if column == "program":
                effect = f"Such food does not count as {program} food"
            yield (
                f'{place} {first.row_number}{more}: the program "{word}" may be {program}, '
                f"misspelt. {effect} until the file is corrected."
            )


def _near_misses(text: str, programs: Sequence[str]) -> list[tuple[str, str]]:
    words = {word.casefold(): word for word in re.findall(r"\w+", text)}
    real = _REAL_PROGRAMS | {program.casefold() for program in programs}
    return [
        (word, program)
        for program in programs
        if len(program) >= _SHORTEST_PROGRAM and program.casefold() not in words
        for folded, word in words.items()
        if folded not in real and _is_one_slip_apart(folded, program.casefold())
    ]


def _is_one_slip_apart(word: str, name: str) -> bool:
    """Return whether one letter is missing, extra, wrong, or swapped with its neighbour."""
    while word and name and word[0] == name[0]:
        word, name = word[1:], name[1:]
    is_swapped = word[:2] == name[:2][::-1] and word[2:] == name[2:]
    return is_swapped or word == name[1:] or word[1:] in (name, name[1:])
