"""A second figure for the same thing, such as the cases delivered beside the cases ordered.

The cells show it: the column equals our weight, cases or people in many rows, or stays close to
them, and differs in others. The file is then refused until someone chooses.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from foodbank.intake import headings, meanings
from foodbank.intake.findings import Findings
from foodbank.intake.formats.cells import Figures, Mask
from foodbank.intake.infer.contents import names_all_people, names_other_than_all_people
from foodbank.intake.infer.forms import names_a_category
from foodbank.intake.infer.weight_rivals import sample_rows
from foodbank.intake.rows.optional_columns import is_read
from foodbank.intake.rows.row_filter import kept_rows
from foodbank.intake.rows.validated import candidates
from foodbank.intake.table import Table
from foodbank.intake.values.agreement import ROUNDING, agree
from foodbank.intake.values.units import LB_PER, OTHER, unit_in, without_units

_MANY_ROWS = 0.25  # Unrelated figures seldom meet in this share of the rows, 0 and 1 apart.
_ALIKE_WITHIN = 2  # Two figures for the same food, such as a guess and the scale's, as a factor
# Without a header to relate them, two columns must lie within this factor in at least this many
# rows. One that is always the same multiple of the other, as meals are of pounds, is a conversion.
_CLOSE_WITHIN, _FEWEST_CLOSE_ROWS, _SPREAD_OF_A_CONVERSION = 1.25, 2, 0.02

_CORRECTED = meanings.Words(
    r"actual|scaled?|measured|weighed|verified|confirmed|final|corrected|adjusted|revised|true|"
    r"real|net|accepted|reweigh(?:ed)?|recount(?:ed)?|(?:un)?duplicated|undup|unique|distinct|"
    r"different"
)
_NO_SECOND_FIGURE = meanings.any_of(
    meanings.DERIVED,
    meanings.TARE,
    meanings.GROSS,
    meanings.Words("estimated?|est|size|max|min|limit|capacity"),
)
# The test of whether a header names what one of our figures measures.
_NAMED_BY = {
    "people": names_all_people,
    "pounds": headings.is_weight,
    "cases": headings.is_count,
    "multiply_by": headings.is_count,
}


def require_no_second_figure(table: Table) -> None:
    """Refuse the table if a column that was left could as well be its weight, cases or people."""
    if table.parts:
        return
    left = [at for at in table.unclaimed() if table.grid.ids[at] not in table.layout.reasons]
    if not left:
        return
    sample = _Sample(table)
    for name, position in _guessed_figures(table).items():
        for at in sorted(left):
            pair = _Pair(sample, name, position, at)
            if pair.are_of_the_same_thing() and (differs := pair.rows_that_differ()).any():
                row = int(differs.argmax())
                figures = f"{table.columns[position].at(row)} and {table.columns[at].at(row)}"
                raise table.doubt(f"the row has both {figures}, so {pair.cure()}", row)


def _guessed_figures(table: Table) -> dict[str, int]:
    """Return where the figures stand that the pounds come from, unless a setting names them."""
    found = {}
    cases = table.optional_positions.get("cases", [])
    if "multiply_by" in table:
        found["multiply_by"] = table.positions["multiply_by"]
    elif len(cases) == 1 and is_read(table, table.file_type.by_name["cases"]):
        found["cases"] = cases[0]
    for name in ("pounds", "people", "demand_lb"):
        if name in table and "multiply_by" not in table:
            found[name] = table.positions[name]
    settings = table.options.columns.values()
    named = headings.positions_named(table.headers, (each for its in settings for each in its))
    return {name: at for name, at in found.items() if at not in named}


class _Sample:
    """The numbers in a table's first rows, without the signs that a ledger gives them."""

    def __init__(self, table: Table) -> None:
        self.table, rows = table, sample_rows(table)
        self.figures = {at: table.sizes_in(each.take(rows)) for at, each in table.columns.items()}

    @cached_property
    def counted(self) -> Mask:
        """Return the rows that count, of the whole table."""
        found = candidates(self.table)
        return found.rows & kept_rows(self.table, found, Findings())


@dataclass(frozen=True)
class _Pair:
    """One of our figures, and a column that was left."""

    sample: _Sample
    name: str
    ours: int
    other: int

    @property
    def _counts_cases(self) -> bool:
        return self.name in ("cases", "multiply_by")

    def are_of_the_same_thing(self) -> bool:
        """Say whether the other column could stand in the place of ours."""
        if self._is_named_as_something_else():
            return False
        ours, other = self.sample.figures[self.ours], self.sample.figures[self.other]
        both = ~np.isnan(ours) & ~np.isnan(other)
        is_equal = np.abs(ours - other) <= ROUNDING
        telling = both & ~(is_equal & np.isin(ours, (0, 1)))
        are_often_equal = telling.any() and is_equal[telling].mean() >= _MANY_ROWS
        unequal = both & ~is_equal & (ours > 0) & (other > 0)
        ratios = other[unequal] / ours[unequal]
        if self._is_in_other_units():  # Loose food has as many units as pounds.
            is_suspect = are_often_equal and _lie_within(ratios, _ALIKE_WITHIN)
        else:
            # Most lines may be short. A column of the same size as our cases, which meets them
            # somewhere and never exceeds them, does not do so by chance.
            meets = is_equal[telling].any() and np.nanmax(other) >= np.nanmedian(ours)
            falls_short = self._counts_cases and meets and (ratios < 1).all()
            is_suspect = are_often_equal or falls_short or self._is_alike(ratios)
        return bool(is_suspect) and not self._is_a_factor_or_product()

    def _is_named_as_something_else(self) -> bool:
        table = self.sample.table
        mine, header, words = (
            self._header(self.ours),
            self._header(self.other),
            table.file_type.words,
        )
        if meanings.NOT_THE_ROWS_OWN.within(header) and not _CORRECTED.within(header):
            return True
        if self.name == "people":
            return names_other_than_all_people(header)
        bare = without_units(header)
        # Food that goes out is received at the other end, so "at receipt" may be the same food.
        is_foreign = words.foreign.within(bare) and table.file_type.flow != "out"
        is_elsewhere = is_foreign and not words.own.within(bare)
        is_stock = bool(table.file_type.flow) and meanings.STOCK.within(header)
        is_converted = unit_in(header) in LB_PER and unit_in(header) != (unit_in(mine) or "lb")
        return (
            is_elsewhere
            or is_stock
            or is_converted
            or headings.is_money(header)
            or headings.is_identifier(header)
            or names_a_category(header)
            or _NO_SECOND_FIGURE.within(header)
            or meanings.NUMBERING.fill(header)
            or meanings.OF_KNOWN_SYSTEMS.fill(header)
            or (meanings.EACH.within(header) and headings.is_weight(header))
        )

    def _is_in_other_units(self) -> bool:
        header = self._header(self.other)
        if self._counts_cases:
            return headings.is_weight(header) or headings.counts_other_packages(header)
        is_count = headings.is_count(header) and not self._is_final(header)
        return self.name != "people" and (is_count or unit_in(header) == OTHER)

    def _is_alike(self, ratios: Figures) -> bool:
        """Say whether a column that seldom equals ours is a second figure all the same."""
        header = self._header(self.other)
        names_the_measure = self.name in _NAMED_BY and _NAMED_BY[self.name](header)
        if self._is_final(self._header(self.ours)) and not _CORRECTED.within(header):
            return False
        if names_the_measure and self._is_final(header):
            return True
        if self.name in ("people", "demand_lb"):  # Any list of need has many figures near these.
            return False
        if self._is_final(header) and self._counts_cases and (ratios < 1).all():
            return True  # Any number of the cases may have been left behind.
        if names_the_measure or self._is_final(header):
            return _lie_within(ratios, _ALIKE_WITHIN)
        if len(ratios) < _FEWEST_CLOSE_ROWS or np.ptp(ratios) < _SPREAD_OF_A_CONVERSION:
            return False
        return bool((np.abs(np.log(ratios)) <= np.log(_CLOSE_WITHIN)).all())

    def _is_final(self, header: str) -> bool:
        """Say whether a header tells what really happened, as Actual and Delivered do."""
        return meanings.any_of(_CORRECTED, self.sample.table.file_type.words.event).within(header)

    def _is_a_factor_or_product(self) -> bool:
        """Say whether one is the other times a third column, and so equal where that is 1."""
        figures = self.sample.figures
        ours, other = figures[self.ours], figures[self.other]
        return any(
            agree(ours, other * times, times > 1) or agree(other, ours * times, times > 1)
            for at, times in figures.items()
            if at not in (self.ours, self.other)
        )

    def rows_that_differ(self) -> Mask:
        """Return the rows that count, and in which the two columns hold different numbers."""
        ours, other = self._whole(self.ours), self._whole(self.other)
        differs: Mask = np.abs(ours - other) > ROUNDING
        return differs & self.sample.counted if differs.any() else differs

    def cure(self) -> str:
        """Return the sentences that ask for a choice. Each setting in them gives whole rows."""
        table = self.sample.table
        mine, header = self._header(self.ours), self._header(self.other)
        doubt = f'"{header}" and "{mine}" could each be {self.name}.'
        keep = (
            f'If "{mine}" is right, in foodbank.toml: under [columns], '
            f"{self.name} = {table.as_setting(self.ours)}."
        )
        is_missing = np.isnan(self._whole(self.other)) & (self._whole(self.ours) > 0)
        if (is_missing & self.sample.counted).any():
            return (
                f'{doubt} If "{header}" is right where it is filled in, copy those figures into '
                f'"{mine}". {keep}'
            )
        if not (self.name == "cases" and self._weight_is_of_our_cases()):
            return table.either([self.other, self.ours], self.name)
        other_way = f'If "{header}" is, "{table["pounds"].header}" must be corrected too.'
        if case_weights := table.optional_positions.get("case_lb"):
            named = {"pounds": case_weights[0], "multiply_by": self.other}
            columns = {name: headings.as_setting(table.headers, at) for name, at in named.items()}
            other_way = f'If "{header}" is: {table.options.cure("columns", columns)}.'
        return f"{doubt} {keep} {other_way}"

    def _weight_is_of_our_cases(self) -> bool:
        """Say whether there is a column of pounds that may not be the other cases' weight."""
        table = self.sample.table
        if "pounds" not in table:
            return False
        pounds, other = self._whole(table.positions["pounds"]), self._whole(self.other)
        differs = self.rows_that_differ()
        if case_weight := table.get("case_lb"):
            return not agree(pounds, other * table.sizes_in(case_weight), differs)
        return not agree(pounds, other, differs & (other == 0))

    def _header(self, position: int) -> str:
        return self.sample.table.headers[position]

    def _whole(self, position: int) -> Figures:
        return self.sample.table.sizes_in(self.sample.table.columns[position])


def _lie_within(ratios: Figures, factor: float) -> bool:
    """Say whether the median of the ratios, if there are any, is within a factor of 1."""
    return not len(ratios) or bool(1 / factor < np.median(ratios) < factor)
