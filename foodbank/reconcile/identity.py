"""Which ids name one agency, though Excel dropped their zeros or someone retyped them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import combinations

import pandas as pd

# A whole number as a spreadsheet or pandas may have saved it: 0042 or 42.0.
_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:\.0+)?")
# Marks that people put into a word or leave out: Shepherd's, St. Mary, Y.M.C.A.
_MARKS_IN_WORDS = re.compile(r"['’`´]|(?<!\d)\.|\.(?!\d)")
# Marks that people put between two words, or write as a space.
_MARKS_BETWEEN_WORDS = re.compile(r"[,()]|(?<=[\w ])[-–—/](?=[\w ])")


def normalised_code(text: str) -> str:
    """Return a code without its case, its spacing, or the zeros around a whole number."""
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    number = _WHOLE_NUMBER.fullmatch(folded)
    return number[1] if number else folded


def normalised(text: str) -> str:
    """Return an agency's id or name as `normalised_code` does, and without its punctuation."""
    code = normalised_code(text)
    if code.isalnum():
        return code
    words = _MARKS_BETWEEN_WORDS.sub(" ", _MARKS_IN_WORDS.sub("", code)).replace("&", " and ")
    return " ".join(words.split()) or code


def lookalikes(agencies: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Return the pairs of ids that may be one agency's, given each id with its name."""
    listed = set(agencies)
    by_id, by_name = defaultdict(set), defaultdict(set)
    for agency_id, name in listed:
        by_id[normalised(agency_id)].add(agency_id)
        if name != agency_id:
            by_name[normalised(name)].add(agency_id)
    pairs = {pair for ids in by_id.values() for pair in combinations(sorted(ids), 2)}
    for agency_id, name in listed:
        if name != agency_id:
            continue
        # A census with no ids knows an agency by its name, if only one agency has that name.
        ids = by_name.get(normalised(name), set())
        if len(set(map(normalised, ids))) == 1:
            pairs |= {(other, agency_id) for other in ids if other != agency_id}
    return sorted(pairs)


@dataclass
class _Listings:
    """Where one id is listed, and under what names."""

    lists: set[Hashable] = field(default_factory=set)  # each a file and a month
    names: set[frozenset[str]] = field(default_factory=set)  # each as its words

    def may_be_same_agency(self, other: "_Listings") -> bool:
        """Return False if one list has both ids, or if their names are unlike."""
        if not self.lists.isdisjoint(other.lists):
            return False
        if not self.names or not other.names:
            return True
        return any(
            ours <= theirs or theirs <= ours for ours in self.names for theirs in other.names
        )


def aliases(census: pd.DataFrame) -> dict[str, str]:
    """Return, for each id of an agency that has several, the least of them.

    Ids that look alike are joined into groups, pair by pair. Two groups stay apart if any id of
    one is plainly another agency than any id of the other.
    """
    ids, names = census.agency_id.tolist(), census.agency_name.tolist()
    files = census.file_name.tolist() if "file_name" in census else [""] * len(ids)
    lists = list(zip(files, census.period.tolist(), strict=True))
    if len(set(lists)) <= 1 or not (pairs := lookalikes(zip(ids, names, strict=True))):
        return {}
    listings: dict[str, _Listings] = defaultdict(_Listings)
    for agency_id, name, its_list in zip(ids, names, lists, strict=True):
        listings[agency_id].lists.add(its_list)
        if name != agency_id:
            listings[agency_id].names.add(frozenset(re.findall(r"\w+", normalised(name))))
    groups: dict[str, set[str]] = {}
    for first, second in pairs:
        ours, theirs = groups.get(first, {first}), groups.get(second, {second})
        if all(listings[our].may_be_same_agency(listings[its]) for our in ours for its in theirs):
            groups |= dict.fromkeys(ours | theirs, ours | theirs)
    return {agency_id: min(group) for agency_id, group in groups.items()}


def identities(census: pd.DataFrame) -> pd.Series:
    """Return, for each row, an id that all its agency's rows share."""
    known = aliases(census)
    return census.agency_id.map(lambda each: known.get(each, each)) if known else census.agency_id


def spelled_as(agencies: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """Return the agencies under the ids that they have in an earlier list, sorted by those."""
    lists = {"now": agencies, "earlier": earlier}
    known = aliases(
        pd.concat(
            rows[["agency_id", "agency_name"]].assign(period=when) for when, rows in lists.items()
        )
    )
    earlier_id = {known[each]: each for each in earlier.agency_id if each in known}
    ids = [earlier_id.get(known.get(each, ""), each) for each in agencies.agency_id]
    return agencies.assign(agency_id=ids).sort_values("agency_id", ignore_index=True)
