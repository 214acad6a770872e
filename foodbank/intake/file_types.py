"""The table of file types. All that sets one type of file apart from another stands here."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from foodbank import columns
from foodbank.columns import ColumnSpec
from foodbank.intake import meanings
from foodbank.intake.meanings import Words


@dataclass(frozen=True)
class TypeWords:
    """The words by which a file of one type describes its rows and sheets."""

    ended: Words  # a status that says that the row does not count
    going: Words  # a Yes/No header that asks whether the row counts
    foreign: Words  # a sheet's name that points to rows of another type
    own: Words  # a sheet's name that points to rows of this type, whatever else it says
    event: Words = meanings.NOTHING  # a header that names the day which we want
    done: Words | None = None  # the statuses that count, if any other one is a doubt


@dataclass(frozen=True, eq=False)
class FileType:
    """One type of input file, which has a folder of its name in the inbox."""

    name: str
    row_noun: str
    holds: str  # what its rows are, in words for a message
    columns: tuple[ColumnSpec, ...]
    required: tuple[tuple[str, ...], ...]  # a file needs one column of each group
    words: TypeWords
    usual_columns: str  # the header of its template
    # What one row is: a weight on a day, an agency in a month, or a county in a year.
    rows_are: Literal["weights", "agencies", "counties"] = "weights"
    # Whether food comes in or goes out. A list of what there is on one day has no flow.
    flow: Literal["in", "out"] | None = None
    # Each row must fill one of these columns.
    named_by: tuple[str, ...] = ()
    # Only the stock on the floor uses its rows, and that is kept only with `deliveries`.
    needs_deliveries: bool = False

    @property
    def is_dated(self) -> bool:
        """Say whether each row is a weight on a day."""
        return self.rows_are == "weights"

    @property
    def lists_agencies(self) -> bool:
        """Say whether each row is an agency in a month. Not every undated type is a census."""
        return self.rows_are == "agencies"

    @property
    def lists_counties(self) -> bool:
        """Say whether each row is a county in a year. Such rows are never added up."""
        return self.rows_are == "counties"

    @property
    def is_supply(self) -> bool:
        """Say whether the rows add to the food that is shared out."""
        return self.flow == "in"

    @property
    def always_reads_cases(self) -> bool:
        """Say whether cases stand for pounds whatever the settings, and so may be all there is."""
        return "cases" in self.by_name and self.by_name["cases"].setting is None

    @property
    def size(self) -> str:
        """Return the name of the column that says how large a row is."""
        return "pounds" if self.is_dated else "people"

    @cached_property
    def by_name(self) -> dict[str, ColumnSpec]:
        """Return the type's columns by their names."""
        return {spec.name: spec for spec in self.columns}


def _only_with(setting: Literal["by_kind", "deliveries"], *specs: ColumnSpec) -> list[ColumnSpec]:
    return [replace(spec, setting=setting) for spec in specs]


_AGENCY = ("agency_id", "agency_name")
_FOOD = ("item", "category")
_FOOD_COLUMNS = (
    columns.ITEM,
    columns.ITEM_NAME,
    replace(columns.CATEGORY, ranked=columns.CATEGORY.spellings),
    replace(columns.STORAGE, never_refuses=True),
    replace(columns.PROGRAM, never_refuses=True),
    columns.CASES,
    columns.CASE_LB,
)

DONATIONS = FileType(
    name="donations",
    row_noun="receipt",
    holds="food that came in",
    usual_columns="date,pounds,donor,category,receipt_id",
    flow="in",
    columns=(
        columns.DATE_RECEIVED,
        columns.pounds("received", "donated", may_be_negative=True),
        columns.DONOR,
        columns.CATEGORY,
        columns.RECEIPT_ID,
        columns.MULTIPLY_BY,
        columns.TARE,
        *_only_with("by_kind", columns.STORAGE, columns.PROGRAM, columns.BEST_BEFORE),
        *_only_with("deliveries", columns.ITEM, columns.ITEM_NAME, columns.CASES, columns.CASE_LB),
    ),
    required=(("date",), ("pounds",)),
    words=TypeWords(
        ended=meanings.UNDONE,
        going=meanings.CAME_IN,
        foreign=meanings.any_of(meanings.OUTGOING_TYPE, meanings.NO_MOVEMENT, meanings.WASTE),
        own=meanings.any_of(meanings.INCOMING, meanings.PLACE),
        event=meanings.ARRIVAL,
        done=meanings.any_of(meanings.DONE, meanings.SUPPLY),
    ),
)

CENSUS = FileType(
    name="census",
    row_noun="agency",
    holds="agencies that get food",
    rows_are="agencies",
    usual_columns="period,agency_id,agency_name,county,people,capacity_lb,distributed_lb",
    columns=columns.CENSUS_COLUMNS,
    required=(_AGENCY, ("people", "demand_lb")),
    words=TypeWords(
        ended=meanings.CLOSED, going=meanings.IS_OPEN, foreign=meanings.CLOSED, own=meanings.OPEN
    ),
)

SHIPMENTS = FileType(
    name="shipments",
    row_noun="shipment",
    holds="food that went to agencies",
    usual_columns="date,agency_id,agency_name,pounds,item,category,program,cases,order_id,county",
    flow="out",
    columns=(
        columns.DATE_SHIPPED,
        columns.pounds("shipped", "distributed", "delivered", "picked", may_be_negative=True),
        columns.RECEIVER_ID,
        columns.RECEIVER_NAME,
        *_FOOD_COLUMNS,
        columns.ORDER_ID,
        columns.RECEIVER_COUNTY,
        columns.MULTIPLY_BY,
        columns.TARE,
    ),
    required=(("date",), ("pounds",), _AGENCY),
    named_by=_AGENCY,
    words=TypeWords(
        ended=meanings.UNDONE,
        going=meanings.WENT_OUT,
        foreign=meanings.any_of(meanings.RECEIPT_TYPE, meanings.NO_MOVEMENT, meanings.WASTE),
        own=meanings.any_of(meanings.OUTGOING, meanings.PLACE),
        event=meanings.DEPARTURE,
        done=meanings.any_of(meanings.HAS_LEFT, meanings.RETURN),
    ),
)

DISCARDS = FileType(
    name="discards",
    row_noun="discard",
    holds="food that was thrown away",
    usual_columns="date,item,category,program,cases,case_lb,pounds,reason",
    needs_deliveries=True,
    flow="out",
    columns=(
        columns.DATE_DISCARDED,
        columns.pounds("discarded", "wasted", "disposed", "dumped"),
        *_FOOD_COLUMNS,
        columns.REASON,
        columns.MULTIPLY_BY,
        columns.TARE,
    ),
    required=(("date",), ("pounds",), _FOOD),
    named_by=_FOOD,
    words=TypeWords(
        ended=meanings.STRUCK_OUT,
        going=meanings.NOTHING,
        foreign=meanings.any_of(meanings.RECEIPT_TYPE, meanings.SHIPMENT_TYPE),
        own=meanings.WASTE,
        event=meanings.WASTE,
    ),
)

COUNTS = FileType(
    name="counts",
    row_noun="count",
    holds="food that is on hand",
    usual_columns="date,item,item_name,category,program,cases,case_lb,pounds,best_before",
    needs_deliveries=True,
    columns=(
        columns.DATE_COUNTED,
        columns.pounds("counted", "onhand", "instock"),
        *_FOOD_COLUMNS,
        columns.BEST_BEFORE,
        columns.MULTIPLY_BY,
        columns.TARE,
    ),
    required=(("date",), ("pounds",), _FOOD),
    named_by=_FOOD,
    words=TypeWords(
        ended=meanings.STRUCK_OUT,
        going=meanings.NOTHING,
        foreign=meanings.any_of(meanings.RECEIPT_TYPE, meanings.SHIPMENT_TYPE, meanings.WASTE),
        own=meanings.any_of(meanings.STOCK, meanings.COUNTED),
        event=meanings.COUNTED,
    ),
)

_COUNTY = ("county", "fips")
NEED = FileType(
    name="need",
    row_noun="county",
    holds="counties and their need",
    rows_are="counties",
    usual_columns="county,state,year,people",
    columns=columns.NEED_COLUMNS,
    required=(_COUNTY, ("people", "demand_lb")),
    named_by=_COUNTY,
    words=TypeWords(
        ended=meanings.NOTHING,
        going=meanings.NOTHING,
        foreign=meanings.NOTHING,
        own=meanings.NOTHING,
    ),
)

FILE_TYPES = {each.name: each for each in (DONATIONS, CENSUS, SHIPMENTS, DISCARDS, COUNTS, NEED)}
DATED_TYPES = frozenset(name for name, each in FILE_TYPES.items() if each.is_dated)
