"""A corrected file under a new name: most of its rows are another's, but for one field."""

import calendar
import math
import re
from collections import Counter
from statistics import median
from typing import NamedTuple

from foodbank.reconcile.line_rules import LineRules
from foodbank.reconcile.lines import (
    Line,
    Lines,
    both_give,
    days_of,
    pair_up,
    subject_fields,
    unpaired,
)
from foodbank.words import some

# Reweighing moves a weight by less than this share of it. Other food seldom comes so close.
_NEAR_SHARE = 0.2
# Weights that were converted from another unit have one ratio, but for this much rounding.
_SAME_FACTOR_SHARE = 0.01
# One or two rows may match by chance.
_ROWS_BEYOND_CHANCE = 3
# A correction leaves some weights alone. Unrelated files have far fewer equal than this share.
_MANY_EQUAL_SHARE = 0.25
# Two branches may well have the same days and donors, so one sign alone only gets a warning.
_SIGNS_TO_WARN = 1
_SIGNS_TO_REFUSE = 2
# Each of these fields is a sign by itself, if rows pair on it.
_NAMED_BY = {"donor": "donors", "agency_id": "agencies", "agency_name": "agencies", "item": "items"}
# What people add to a file's name when they have corrected it. "v" is that of "v2".
_REVISION_WORDS = {
    "amended",
    "corrected",
    "edited",
    "final",
    "fixed",
    "rev",
    "revised",
    "updated",
    "v",
}
# What they add to the name of an export of fewer days.
_CALENDAR_WORDS = {
    *(month.casefold() for month in [*calendar.month_name, *calendar.month_abbr]),
    *["q", "to", "w", "week", "wk"],
}

Weights = list[tuple[float, float]]  # ours and theirs, for each pair of rows


class Likeness(NamedTuple):
    """What suggests that two sheets hold the same food."""

    is_sure: bool  # enough to refuse them, and not only to warn
    reason: str  # it follows the names of the two in a sentence


def likeness(
    ours: Lines, theirs: Lines, our_name: str, their_name: str, rules: LineRules
) -> Likeness | None:
    """Return the strongest sign that the smaller sheet, `ours`, is a corrected form of `theirs`.

    A correction changes the weights, the labels such as donors, or the dates, and each is tried.
    Sheets or weeks of one name are never taken for each other's corrections.
    """
    comparison = _Comparison(ours, theirs, our_name, their_name, rules)
    found = [comparison.reweighed(), comparison.relabelled(), comparison.redated()]
    return max(filter(None, found), key=lambda each: each.is_sure, default=None)


def has_rows_struck_out(
    ours: Lines, missing: Lines, our_name: str, their_name: str, rules: LineRules
) -> bool:
    """Return whether a file that stands whole in another is that file with rows deleted.

    `missing` are the other's further rows. Such a file is usually a harmless copy: an earlier
    export, a week, or one donor's part. It is a correction if it keeps most rows, and either its
    name says so, or its name adds a word to the other's and rows are gone from among its days.
    """
    added_words = _words_of(our_name) - _words_of(their_name)
    if not missing or len(ours) < len(missing) or not _names_are_alike(our_name, their_name):
        return False
    if not _REVISION_WORDS.isdisjoint(added_words):
        return True
    if all(word.isdigit() or word in _CALENDAR_WORDS for word in added_words):
        return False
    days = days_of(ours)
    gaps = [line for line in missing.values() if days[0] <= line.day <= days[-1]]
    fields = both_give(ours, missing, *rules.labels, *rules.subjects)
    return bool(gaps) and not any(_is_extract(ours, gaps, name) for name in fields)


def _is_extract(ours: Lines, others: list[Line], field: str) -> bool:
    """Return whether our rows are simply all those with one value, such as one donor's."""
    values = {getattr(line, field) for line in ours.values()}
    return len(values) == 1 and values.isdisjoint(getattr(line, field) for line in others)


class _Comparison:
    def __init__(
        self, ours: Lines, theirs: Lines, our_name: str, their_name: str, rules: LineRules
    ) -> None:
        self.ours, self.theirs = ours, theirs
        self.references = both_give(ours, theirs, "reference")
        self.subjects = subject_fields(ours, theirs, rules)
        self.labels = [*both_give(ours, theirs, *rules.labels), *self.subjects]
        self.are_two_files = our_name != their_name
        self.names_are_alike = _names_are_alike(our_name, their_name)
        days = days_of(ours)
        self.their_rows_in_our_days = sum(
            days[0] <= line.day <= days[-1] for line in theirs.values()
        )

    def reweighed(self) -> Likeness | None:
        """Look for the same days and donors with other weights.

        Each of these is one sign of a correction: the rows name their donors, agencies or items;
        the file names are alike; the paired weights are near; and many of them are equal.
        """
        if not self.are_two_files:
            return None
        weights = self._weights_if_most_pair("day", *self.labels, *self.references)
        if not weights:
            return None
        named = [words for field, words in _NAMED_BY.items() if field in self.labels]
        equal = sum(ours == theirs for ours, theirs in weights)
        many_are_equal = equal >= _MANY_EQUAL_SHARE * len(weights)
        signs = len(named) + [self.names_are_alike, _are_near(weights), many_are_equal].count(True)
        if len(weights) < _ROWS_BEYOND_CHANCE:
            signs -= 1
        if signs < _SIGNS_TO_WARN:
            return None
        shared = some(["days", *named])
        return Likeness(signs >= _SIGNS_TO_REFUSE, f"have the same {shared}, with other weights")

    def relabelled(self) -> Likeness | None:
        """Look for the same days and weights with other donors or categories."""
        weights = self._weights_if_most_pair("day", "pounds")
        if len(weights) <= 1:
            return None
        reason = "have the same dates and weights"
        if len(weights) == len(self.ours):
            is_beyond_chance = len(set(weights)) >= _ROWS_BEYOND_CHANCE
        else:
            is_beyond_chance = _are_varied(weights)
        if not self._weights_if_most_pair("day", "pounds", *self.subjects):
            # Other agencies or items are other food, unless one export spells them otherwise.
            return Likeness(False, reason) if is_beyond_chance else None
        is_sure = (
            self.are_two_files
            and (self.names_are_alike or is_beyond_chance)
            and bool(self._weights_if_most_pair("day", "pounds", *self.subjects, *self.references))
        )
        return Likeness(is_sure, reason)

    def redated(self) -> Likeness | None:
        """Look for the same weights and donors on other days of the same stretch."""
        if not self.are_two_files or not self.their_rows_in_our_days:
            return None
        if not _are_varied(self._weights_if_most_pair("pounds", *self.labels, *self.references)):
            return None
        return Likeness(self.names_are_alike, "have the same weights, on other days")

    def _weights_if_most_pair(self, *fields: str) -> Weights:
        """Return the weights of the rows that pair on these fields, if most of both sides do."""
        pairs = pair_up(self.ours, self.theirs, *fields, "pounds")
        pairs |= pair_up(*unpaired(self.ours, self.theirs, pairs), *fields)
        # A corrected week need only match that week of a month's file, unless it is very short.
        is_beyond_chance = len(pairs) >= _ROWS_BEYOND_CHANCE
        their_rows = self.their_rows_in_our_days if is_beyond_chance else len(self.theirs)
        if len(pairs) <= max(len(self.ours), their_rows) / 2:
            return []
        return [(self.ours[our].pounds, self.theirs[their].pounds) for our, their in pairs.items()]


def _are_varied(weights: Weights) -> bool:
    """Return whether the weights differ too much to be standard pallets that match by chance."""
    return len(set(weights)) >= max(_ROWS_BEYOND_CHANCE, len(weights) / 2)


def _are_near(weights: Weights) -> bool:
    """Return whether most weights moved a little, or all by one factor, as from kilograms."""
    near = sum(math.isclose(ours, theirs, rel_tol=_NEAR_SHARE) for ours, theirs in weights)
    if near > len(weights) / 2:
        return True
    factors = [ours / theirs for ours, theirs in set(weights) if theirs]
    if len(factors) < _ROWS_BEYOND_CHANCE:
        return False
    usual = median(factors)
    return all(math.isclose(factor, usual, rel_tol=_SAME_FACTOR_SHARE) for factor in factors)


def _names_are_alike(our_name: str, their_name: str) -> bool:
    """Return whether one has all the words of the other, as "march v2.xlsx" and "march.csv"."""
    ours, theirs = _words_of(our_name), _words_of(their_name)
    return ours <= theirs or theirs <= ours


def _words_of(file_name: str) -> Counter[str]:
    stem = file_name.rpartition(".")[0]
    return Counter(re.findall(r"[^\W\d_]+|\d+", stem.casefold()))
