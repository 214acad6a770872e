"""FIPS codes and the names of counties, as tables of need write them."""

import re
from typing import Literal, NamedTuple

from foodbank.states import State, find_state

# The Census Bureau writes a level, "US" and the code, as in 0500000US13011 for a county.
_GEO_ID = re.compile(r"(\d{3})\w{4}US(\w*)", re.IGNORECASE)
_LEVEL_OF_COUNTIES = "050"
_LEVELS_OF_THE_WHOLE = ("010", "040")  # the nation and a state
_STATE_DIGITS, _COUNTY_DIGITS = 2, 3
_WHOLE_STATE = "000"

Level = Literal["county", "whole", "other area", "unknown"]


class Place(NamedTuple):
    """What a code stands for. Only a county has a FIPS code here, of five digits."""

    level: Level  # "whole" is a state or the nation
    fips: str | None = None


def place_of(code: str, state: State | None, is_within_state: bool) -> Place:
    """Return what a code stands for, in a row that may also name its state.

    With `is_within_state`, a code of up to three digits is the county's own part of the five.
    """
    if geo_id := _GEO_ID.fullmatch(code):
        if geo_id[1] != _LEVEL_OF_COUNTIES:
            return Place("whole" if geo_id[1] in _LEVELS_OF_THE_WHOLE else "other area")
        code = geo_id[2]
    code = re.sub(r"\.0+$", "", code)
    if not (code.isascii() and code.isdigit()):
        return Place("unknown")
    if is_within_state and state and len(code) <= _COUNTY_DIGITS:
        code = state.fips + code.zfill(_COUNTY_DIGITS)
    if not int(code) or (len(code) <= _STATE_DIGITS and not is_within_state):
        return Place("whole")
    fips = code.zfill(_STATE_DIGITS + _COUNTY_DIGITS)  # A spreadsheet drops the first zero.
    its_state = find_state(fips[:-_COUNTY_DIGITS])
    if its_state is None or state not in (None, its_state):
        return Place("unknown")
    return Place("whole") if fips.endswith(_WHOLE_STATE) else Place("county", fips)


def state_in(cell: str) -> State | None:
    """Return the state that a cell names, or whose FIPS code it holds."""
    return find_state(cell.zfill(_STATE_DIGITS) if cell.isdigit() else cell)


def apart_from_state(name: str) -> tuple[str, State | None]:
    """Return "Banks County" and Georgia for "Banks County, Georgia"."""
    county, _, rest = name.rpartition(",")
    state = None if rest.strip().isdigit() else find_state(rest)
    return (county.strip(), state) if county.strip() and state else (name, None)
