"""The service area, and the counties of it in which each agency serves."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from foodbank.errors import DataError
from foodbank.planning.counties.names import County, CountyError
from foodbank.planning.counties.need import NeedTable
from foodbank.words import amount

_PERCENT = re.compile(r"[(:]?\s*(?<![\w.])(-?\d+(?:[.,]\d+)?)\s*%\s*\)?")
# Each share may have been rounded to a whole percent, as three thirds are to 33%.
_ROUNDING_PERCENT = 0.5
_SHARES_EXAMPLE = '"Banks 70%; Hart 30%"'


class Placement(NamedTuple):
    """What a cell that names counties means."""

    shares: dict[County, float]  # of the service area. What they lack of 1 is outside it.
    fault: str | None = None  # what is wrong with the text, and the cure


@dataclass(frozen=True, eq=False)
class Area:
    """A table of need, with the service area if the settings list one."""

    table: NeedTable
    listed: frozenset[County] = frozenset()

    @classmethod
    def of(cls, table: NeedTable, counties: Iterable[str]) -> "Area":
        """Return the area of the setting `counties`. Raises DataError if one has no known need."""
        try:
            return cls(table, frozenset(map(table.names.find, counties)))
        except CountyError as error:
            raise DataError(f"counties in foodbank.toml: {error}") from None

    def place(self, text: str) -> Placement:
        """Return what such as "Banks", "Banks; Hart" or "Banks 70%; Hart 30%" means."""
        try:
            parts = written_shares(text)
        except CountyError as error:
            return Placement({}, str(error))
        shares: dict[County, float] = {}
        fault = None
        for name, share in parts:
            try:
                county = self.table.names.find(name, self.listed)
            except CountyError as error:
                fault = fault or str(error)
                continue
            if county in self.listed or not self.listed:
                shares[county] = shares.get(county, 0.0) + share
        return Placement(shares, fault)

    def counties_named(self, placed: Mapping[str, Placement], before: Iterable[str]) -> set[County]:
        """Return a month's service area: the listed counties, or else all that have been named.

        `before` are the codes or names of those that earlier months had.
        """
        if self.listed:
            return set(self.listed)
        named = {county for placement in placed.values() for county in placement.shares}
        # The state may have been changed since, and with it the counties that can be known.
        found = map(self.table.names.candidates, before)
        return named | {counties[0] for counties in found if len(counties) == 1}


def written_shares(text: str) -> list[tuple[str, float]]:
    """Return each name in the text with its share, or raise a CountyError if they are wrong."""
    parts = [part.strip() for part in text.split(";") if part.strip()]
    percents = [_PERCENT.findall(part) for part in parts]
    if not any(percents):
        return [(part, 1 / len(parts)) for part in parts]
    if any(len(found) != 1 for found in percents):
        raise CountyError(
            f'"{text}" must give one share for each county or none, with a semicolon between the '
            f"counties, as in {_SHARES_EXAMPLE}."
        )
    stated = [float(found[0].replace(",", ".")) for found in percents]
    if min(stated) < 0:
        raise CountyError(f'"{text}" has a negative share. Write such as {_SHARES_EXAMPLE}.')
    if abs(sum(stated) - 100) >= _ROUNDING_PERCENT * len(stated):
        raise CountyError(
            f'The shares in "{text}" add up to {amount(sum(stated))}%. Make them add up to 100%, '
            f"as in {_SHARES_EXAMPLE}."
        )
    names = [_PERCENT.sub("", part).strip(" -–=") for part in parts]
    return [(name, share / sum(stated)) for name, share in zip(names, stated, strict=True) if share]
