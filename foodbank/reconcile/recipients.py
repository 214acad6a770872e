"""This module finds which agency of a census each shipment went to."""

from collections import defaultdict
from collections.abc import Iterable

import pandas as pd

from foodbank.reconcile.identity import aliases, lookalikes, normalised

_WHO = ["agency_id", "agency_name"]


def match_to_census(shipments: pd.DataFrame, census: pd.DataFrame) -> pd.Series:
    """Return the census's id for the agency of each shipment, or None where it lists none.

    Both frames have `agency_id` and `agency_name`, and one that was not given repeats the other.
    `census` is one month's list. The rules are those that join an agency across censuses, so 42
    matches 0042, and a name alone matches the one agency of that name. Where two names differ only
    in case or punctuation, it matches the one that it spells exactly. A shipment that could still
    be for two agencies matches neither.
    """
    known = {agency_id: agency_id for agency_id in census.agency_id.tolist()}
    written = shipments.agency_id.tolist()
    is_stranger = [agency_id not in known for agency_id in written]
    if known and any(is_stranger):
        strangers = shipments.loc[is_stranger, _WHO].drop_duplicates()
        known |= _named_exactly(strangers, census) | _respelled(strangers, census[_WHO])
    return pd.Series(list(map(known.get, written)), shipments.index, dtype=object)


def rivals_for(written_ids: Iterable[str], census: pd.DataFrame) -> dict[str, list[str]]:
    """Return, for each id or name that could be for several agencies, their ids in the census."""
    known_as = defaultdict(set)
    for agency_id, name in zip(census.agency_id, census.agency_name, strict=True):
        known_as[normalised(agency_id)].add(agency_id)
        known_as[normalised(name)].add(agency_id)
    could_be = {written: sorted(known_as[normalised(written)]) for written in written_ids}
    return {written: ids for written, ids in could_be.items() if len(ids) > 1}


def _named_exactly(strangers: pd.DataFrame, census: pd.DataFrame) -> dict[str, str]:
    """Return the census's id for each name alone that exactly one agency has, letter for letter."""
    names_alone = strangers.agency_id[strangers.agency_id == strangers.agency_name]
    named = census.loc[census.agency_name.isin(names_alone), _WHO].drop_duplicates()
    only = named.drop_duplicates("agency_name", keep=False)
    return dict(zip(only.agency_name, only.agency_id, strict=True))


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
