"""Which ids name one agency, though Excel dropped their zeros or someone retyped them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

import pandas as pd


def plain(text: str) -> str:
    """Without its case, its spacing or the zeros before a number."""
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return re.sub(r"^0+(?=\d+$)", "", folded) if folded.startswith("0") else folded


def lookalikes(agencies: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """From ids with their names, the pairs of ids that may be one agency's."""
    listed = set(agencies)
    by_id, by_name = defaultdict(set), defaultdict(set)
    for agency_id, name in listed:
        by_id[plain(agency_id)].add(agency_id)
        if name != agency_id:
            by_name[plain(name)].add(agency_id)
    pairs = {pair for ids in by_id.values() for pair in combinations(sorted(ids), 2)}
    for agency_id, name in listed:  # A census with no ids knows an agency by its name.
        if name == agency_id and len(set(map(plain, ids := by_name.get(plain(name), ())))) == 1:
            pairs |= {(other, agency_id) for other in ids if other != agency_id}
    return sorted(pairs)


def aliases(census: pd.DataFrame) -> dict[str, str]:
    """For each id of an agency that has several, the least of them.

    Ids are two agencies' if one file lists both for a month, or if their names are unlike.
    """
    ids, names = census.agency_id.tolist(), census.agency_name.tolist()
    files = census.file_name.tolist() if "file_name" in census else [""] * len(ids)
    places = list(zip(files, census.period.tolist(), strict=True))
    if len(set(places)) < 2 or not (pairs := lookalikes(zip(ids, names, strict=True))):
        return {}
    lists, words = defaultdict(set), defaultdict(set)
    for agency_id, name, place in zip(ids, names, places, strict=True):
        lists[agency_id].add(place)
        if name != agency_id:
            words[agency_id].add(frozenset(re.findall(r"\w+", plain(name))))

    def may_be_one(a: str, b: str) -> bool:
        alike = [x <= y or y <= x for x in words[a] for y in words[b]]
        return lists[a].isdisjoint(lists[b]) and (any(alike) or not alike)

    groups: dict[str, set[str]] = {}
    for a, b in pairs:
        ours, theirs = groups.get(a, {a}), groups.get(b, {b})
        if all(may_be_one(x, y) for x in ours for y in theirs):
            groups |= dict.fromkeys(ours | theirs, ours | theirs)
    return {agency_id: min(group) for agency_id, group in groups.items()}


def identities(census: pd.DataFrame) -> pd.Series:
    """For each row, an id that all its agency's rows share."""
    known = aliases(census)
    return census.agency_id.map(lambda each: known.get(each, each)) if known else census.agency_id


def spelled_as(agencies: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """The agencies, under the ids that they have in an earlier list, and sorted by them."""
    lists = {"now": agencies, "earlier": earlier}
    known = aliases(
        pd.concat(
            rows[["agency_id", "agency_name"]].assign(period=when) for when, rows in lists.items()
        )
    )
    were = {known[each]: each for each in earlier.agency_id if each in known}
    ids = [were.get(known.get(each, ""), each) for each in agencies.agency_id]
    return agencies.assign(agency_id=ids).sort_values("agency_id", ignore_index=True)
