"""A corrected file under a new name: most of its rows are another's, but for one field."""

import math
import re
from collections import Counter
from statistics import median

from foodbank.reconcile.receipts import Receipts, both_give, days_of, paired, unpaired

_NEAR = 0.2  # how far a corrected weight is taken to move, as a share
_ENOUGH = 3  # rows that do not match by chance


def likeness(ours: Receipts, theirs: Receipts, name: str, other: str) -> tuple[bool, str] | None:
    """Whether the smaller, `ours`, is surely a form of `theirs`, and what the two have in common.

    Two branches may well have the same days, or even donors, so it takes two signs to be sure.
    Sheets or weeks of one name are never taken for each other's corrections.
    """
    ids = both_give(ours, theirs, "receipt_id")
    labels = both_give(ours, theirs, "donor", "category")
    alike, two_files = _names_alike(name, other), name != other
    days = days_of(ours)
    meanwhile = sum(days[0] <= receipt.day <= days[-1] for receipt in theirs.values())

    def weights(*on: str) -> list[tuple[float, float]]:
        """Of the rows that are equal in these fields, if they are most of both sides."""
        pairs = paired(ours, theirs, *on, "pounds")
        pairs |= paired(*unpaired(ours, theirs, pairs), *on)
        most = 2 * len(pairs) > max(len(ours), meanwhile if len(pairs) >= _ENOUGH else len(theirs))
        return [(ours[a].pounds, theirs[b].pounds) for a, b in pairs.items()] if most else []

    found = []
    if two_files and (pairs := weights("day", *labels, *ids)):
        many_equal = 4 * sum(a == b for a, b in pairs) >= len(pairs)
        signs = ("donor" in labels) + alike + _are_near(pairs) + many_equal
        why = f"have the same {'days and donors' if 'donor' in labels else 'days'}"
        if signs > (len(pairs) < _ENOUGH):
            found.append((signs > 1 + (len(pairs) < _ENOUGH), f"{why}, with other weights"))
    if len(pairs := weights("day", "pounds")) > 1:
        varied = len(set(pairs)) >= max(_ENOUGH, len(pairs) / 2 * (len(pairs) < len(ours)))
        is_sure = two_files and (alike or varied) and bool(weights("day", "pounds", *ids))
        found.append((is_sure, "have the same dates and weights"))
    if two_files and meanwhile:
        pairs = weights("pounds", *labels, *ids)
        if len(set(pairs)) >= max(_ENOUGH, len(pairs) / 2):
            found.append((alike, "have the same weights, on other days"))
    return max(found, key=lambda each: each[0], default=None)


def _are_near(pairs: list[tuple[float, float]]) -> bool:
    """Most weights moved a little, or all by one factor, as from kilograms to pounds."""
    if 2 * sum(math.isclose(a, b, rel_tol=_NEAR) for a, b in pairs) > len(pairs):
        return True
    factors = [a / b for a, b in set(pairs) if b]
    if len(factors) < _ENOUGH:
        return False
    usual = median(factors)
    return all(math.isclose(factor, usual, rel_tol=0.01) for factor in factors)


def _names_alike(name: str, other: str) -> bool:
    """One has all the words of the other, as "march v2.xlsx" has those of "march.csv"."""
    ours, theirs = (
        Counter(re.findall(r"[^\W\d_]+|\d+", each.rpartition(".")[0].casefold()))
        for each in (name, other)
    )
    return ours <= theirs or theirs <= ours
