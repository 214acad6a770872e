"""This module finds which agency of a census each shipment went to."""

from collections import defaultdict

import pandas as pd

from foodbank.reconcile.identity import aliases, lookalikes

_WHO = ["agency_id", "agency_name"]


def match_to_census(shipments: pd.DataFrame, census: pd.DataFrame) -> pd.Series:
    """Return the census's id for the agency of each shipment, or None where it lists none.

    Both frames have `agency_id` and `agency_name`, and one that was not given repeats the other.
    `census` is one month's list. The rules are those that join an agency across censuses, so 42
    matches 0042, and a name alone matches the one agency of that name. A shipment that could be
    for two agencies matches neither.
    """
    known = {agency_id: agency_id for agency_id in census.agency_id.tolist()}
    written = shipments.agency_id.tolist()
    is_stranger = [agency_id not in known for agency_id in written]
    if known and any(is_stranger):
        known |= _respelled(shipments.loc[is_stranger, _WHO].drop_duplicates(), census[_WHO])
    return pd.Series(list(map(known.get, written)), shipments.index, dtype=object)


def _respelled(strangers: pd.DataFrame, census: pd.DataFrame) -> dict[str, str]:
    """Return the census's id for each unlisted id that is another spelling of exactly one."""
    # Two ids in one list are two agencies. That holds for the census, but a month's shipments
    # can come from several exports, so each of their spellings counts as a list of its own.
    both = pd.concat([census.assign(period=-1), strangers.assign(period=range(len(strangers)))])
    listed, candidates = set(census.agency_id), defaultdict(set)
    for pair in lookalikes(zip(both.agency_id, both.agency_name, strict=True)):
        for stranger, candidate in (pair, pair[::-1]):
            if stranger not in listed and candidate in listed:
                candidates[stranger].add(candidate)
    same_as = aliases(both)
    return {
        stranger: candidate
        for stranger, (candidate, *rivals) in candidates.items()
        if not rivals and stranger in same_as and same_as[stranger] == same_as.get(candidate)
    }
