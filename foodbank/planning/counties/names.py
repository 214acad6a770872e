"""Which county a name means. Outside the United States, a county is any named area."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from foodbank.errors import DataError
from foodbank.states import find_state
from foodbank.words import some

# What may follow a county's own name. The longer of two that end alike comes first.
_TITLE = re.compile(
    r"[\s,]+(?:city and borough|census area|planning region|municipality|municipio|borough"
    r"|parish|county|cnty\.?|co\.?|(?P<city>city))$",
    re.IGNORECASE,
)
_TITLE_FIRST = re.compile(r"(?:county|parish|(?P<city>city)) of\s+", re.IGNORECASE)
# Such as "Clay, NC", "Clay (North Carolina)" and "Clay NC".
_WITH_STATE = re.compile(r"(.+?)\s*(?:,\s*([^,]+)|\(([^()]+)\)|\s([A-Za-z]{2}))")
_FIPS = re.compile(r"(\d{4,5})(?:\.0+)?")  # A spreadsheet drops the first zero of 01001.
_ACCENTS = re.compile("[\u0300-\u036f]")
_SHORT_FORMS = {"saint": "st", "sainte": "ste", "and": ""}
# A name less alike than this would not be what anyone had meant to type.
_LEAST_LIKENESS = 0.6
_MOST_LISTED = 12  # With no more counties than this, a message can name them all.
_NAMES_REMEMBERED = 20_000  # a few spellings for each county of the United States


class CountyError(DataError):
    """Text that names no county, or more than one. Whoever catches it adds where it stands."""


@dataclass(frozen=True)
class County:
    """A county as a table of need has it."""

    name: str  # such as "Banks County"
    state: str | None  # a postal code, or another country's region as it was written
    fips: str | None


class _Name(NamedTuple):
    short: str  # without its title
    is_city: bool | None  # None if it has no title


@lru_cache(_NAMES_REMEMBERED)
def folded(text: str) -> str:
    """Return a name without its case, accents, spaces and punctuation, and with St for Saint."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold()))
    # Other scripts' vowel signs are marks, and tell names apart.
    spaced = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in plain)
    return "".join(_SHORT_FORMS.get(word, word) for word in spaced.split())


@lru_cache(_NAMES_REMEMBERED)
def _without_title(name: str) -> _Name:
    if title := _TITLE_FIRST.match(name):
        return _Name(name[title.end() :], bool(title["city"]))
    if title := _TITLE.search(name):
        return _Name(name[: title.start()], bool(title["city"]))
    return _Name(name, None)


def state_code(text: str) -> str:
    """Return a state's postal code, or the text itself if it is no state of the United States."""
    state = find_state(text)
    return state.code if state else text.strip()


class CountyNames:
    """Finds a county among those that a table of need has."""

    def __init__(
        self,
        counties: Iterable[County],
        home_state: str | None,
        source: str,
        cure: str = "Correct the name, or add the county there.",
    ) -> None:
        """A name with no state is of `home_state`. An unknown one is told `source` and `cure`."""
        self.counties = list(counties)
        self.home_state, self.source, self._cure = home_state, source, cure
        self._by_fips = {county.fips: county for county in self.counties if county.fips}
        self._states = {folded(county.state) for county in self.counties if county.state}
        self._by_name: dict[str, list[County]] = defaultdict(list)
        self._by_short_name: dict[str, list[County]] = defaultdict(list)
        for county in self.counties:
            self._by_name[folded(county.name)].append(county)
            self._by_short_name[folded(_without_title(county.name).short)].append(county)

    def label(self, county: County) -> str:
        """Return the shortest name that tells a county from others: "Banks", or "Clay, NC"."""
        short, is_city = _without_title(county.name)
        namesakes = [each for each in self._named(short) if each.state == county.state]
        # The capital in Carson City shows that the word is part of its name.
        is_whole_name = is_city and county.name.endswith("City")
        name = county.name if is_whole_name or namesakes != [county] else short
        if sum(each.name == county.name for each in namesakes) > 1:
            name += f" {county.fips}"  # Only their codes tell them apart.
        is_at_home = county.state == self.home_state if self.home_state else len(self._states) < 2
        return name if is_at_home or not county.state else f"{name}, {county.state}"

    def find(self, text: str, preferred: Collection[County] = ()) -> County:
        """Return the county that a name or FIPS code means, or raise a CountyError with the cure.

        A name with no state means one of the `preferred` counties, if any has that name.
        """
        found = self.candidates(text, preferred)
        if len(found) > 1:
            raise CountyError(self.ambiguity(text, found))
        if not found:
            raise CountyError(self._unknown(text))
        return found[0]

    def ambiguity(self, text: str, found: Collection[County]) -> str:
        """Return the message for a text that could mean any of these counties."""
        labels = sorted(f'"{self.label(county)}"' for county in found)
        cure = "Write the one that you mean"
        if len({county.state for county in found}) > 1 and not self.home_state:
            cure += ", or set state in foodbank.toml"
        return f'"{text}" is ambiguous: there are {some(labels)}. {cure}.'

    def candidates(self, text: str, preferred: Collection[County] = ()) -> list[County]:
        """Return every county that the text could mean."""
        text = " ".join(text.split())
        if (code := _FIPS.fullmatch(text)) and code[1].zfill(5) in self._by_fips:
            return [self._by_fips[code[1].zfill(5)]]
        name, state = self._apart_from_state(text)
        if state:
            in_state = [
                each for each in self._named(name) if folded(each.state or state) == folded(state)
            ]
            if in_state:
                return in_state
        named = self._named(text)
        # A slip such as Stevens for Stephens must not pass for a county of another state.
        at_home = [each for each in named if self.home_state in (None, each.state)]
        return [each for each in named if each in preferred] or at_home

    def _named(self, name: str) -> list[County]:
        """Return the counties of any state that have this name, with or without its title."""
        short, is_city = _without_title(name)
        if is_city is None:
            return self._by_short_name.get(folded(name), [])
        # James City is a county whose own name ends like a title.
        found = self._by_name.get(folded(name), []) + self._by_short_name.get(folded(name), [])
        states = {county.state for county in found}
        return found + [
            county
            for county in self._by_short_name.get(folded(short), [])
            if county.state not in states and _without_title(county.name).is_city in (None, is_city)
        ]

    def _apart_from_state(self, text: str) -> tuple[str, str | None]:
        match = _WITH_STATE.fullmatch(text)
        if match is None:
            return text, None
        written = match[2] or match[3] or match[4]
        if match[4] and written.casefold() == "co" and self.home_state != "CO":
            return text, None  # Banks Co is not in Colorado.
        if find_state(written) or folded(written) in self._states:
            return match[1], state_code(written)
        return text, None

    def _unknown(self, text: str) -> str:
        name, state = self._apart_from_state(" ".join(text.split()))
        state = state or self.home_state
        fault = f'"{text}" is not a county{f" of {state}" if state else ""} in {self.source}.'
        parts = [part for part in re.split(r"[,/&+]|\band\b", text) if part.strip()]
        if len(parts) > 1 and all(self.candidates(part) for part in parts):
            return f'{fault} For several, write "{"; ".join(map(str.strip, parts))}".'
        in_state = {
            folded(_without_title(county.name).short): county
            for county in self.counties
            if state is None or county.state in (None, state)
        }
        nearest = get_close_matches(
            folded(_without_title(name).short), in_state, n=1, cutoff=_LEAST_LIKENESS
        )
        cures = [f'The nearest is "{self.label(in_state[each])}".' for each in nearest]
        if not nearest and 0 < len(in_state) <= _MOST_LISTED:
            labels = sorted(map(self.label, in_state.values()))
            cures.append(f"It has {some(labels, _MOST_LISTED)}.")
        if elsewhere := sorted(f'"{self.label(county)}"' for county in self._named(name)):
            cures.append(f"Other states have {some(elsewhere, 3)}.")
        return " ".join([fault, *cures, self._cure])
