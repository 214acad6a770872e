"""The records that cross folders."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple


@dataclass(frozen=True)
class Kpis:
    """An allocation's figures, named as in the view monthly_kpis. None where not defined."""

    policy: str
    position: float | None
    theta: float | None
    theta_lower: float | None
    theta_upper: float | None
    regime: str
    supply_lb: float
    allocated_lb: float
    leftover_lb: float
    efficiency: float | None
    equity: float | None
    utiloquity: float | None
    people_equity: float | None
    price_of_equity: float | None
    min_fill_rate: float | None
    agencies: int
    agencies_unserved: int
    demand_lb: float
    order_lb: float
    ceiling: float | None
    price_of_efficiency: float | None
    fill_rate_gini: float | None
    fill_rate_cv: float | None
    fill_rate_variance: float | None
    fill_rate_mad: float | None
    fill_rate_range: float | None
    utilization_gini: float | None
    utilization_cv: float | None
    utilization_variance: float | None
    utilization_mad: float | None
    utilization_range: float | None
    available_lb: float  # the supply, with the stock in date that the month opened with


@dataclass(frozen=True)
class Run(Kpis):
    """A month's current run, or an issued round: its figures for the month so far, and the
    settings that it used. A month's run is its last round.
    """

    period: date
    run_id: int
    year: int
    month_number: int
    census_period: date | None
    is_approved: bool
    approved_by: str | None
    approved_at: datetime | None
    supply_change_lb: float
    demand_change_lb: float | None
    capacity_change_lb: float | None
    lb_per_meal: float
    meals_per_day: float
    round_to_lb: float
    version: str
    created_at: datetime
    inputs_sha256: str
    capacity_headroom: float
    stocking: str | None  # the kinds, programs and carry_over, as JSON; None for plain pounds
    round_number: int
    through_date: date
    is_round: bool
    hindsight_equity: float | None
    hindsight_lb: float | None
    service_area: str | None  # the state and counties, as JSON; None where need is by agency
    reserve_lb: float  # held for later months: it is available, and neither allocated nor left over
    spread_months: int
    usual_supply_lb: float | None  # that the reserve went by; None without one, or without history
    stated_supply_lb: float | None  # that figure, if the setting gave it
    keep_share: float


@dataclass(frozen=True)
class RunDetails:
    """What is stored with a new run beside its figures, named as the columns of `runs`."""

    period: date
    round_number: int
    through_date: date
    census_period: date | None
    inputs_sha256: str
    lb_per_meal: float
    meals_per_day: float
    round_to_lb: float
    capacity_headroom: float
    stocking: str | None
    version: str
    solver_status: str
    flow_run_id: str | None
    hindsight_equity: float | None
    hindsight_lb: float | None
    service_area: str | None
    reserve_lb: float
    spread_months: int
    usual_supply_lb: float | None
    stated_supply_lb: float | None
    keep_share: float


Line = tuple[str, str]  # a kind and a program, which is what an order asks for


class LotKey(NamedTuple):
    """What tells lots apart. Keys sort by line, and within it by last day."""

    kind: str
    program: str  # empty for none
    last_day: date  # on which it is in date
    origin: date  # the month in which it came

    @property
    def line(self) -> Line:
        """Return the lot's kind and program."""
        return self.kind, self.program


@dataclass(frozen=True)
class _OfLot:
    kind: str
    program: str
    last_day: date
    origin: date
    storage: str  # empty for plain pounds

    @property
    def key(self) -> LotKey:
        """Return the key of the lot."""
        return LotKey(self.kind, self.program, self.last_day, self.origin)


@dataclass(frozen=True)
class Lot(_OfLot):
    """Food of one kind, program, last day and month of arrival, as a row of a month's ledger."""

    opening_lb: float = 0.0
    received_lb: float = 0.0
    short_lb: float = 0.0
    shipped_lb: float = 0.0
    expired_lb: float = 0.0
    closing_lb: float = 0.0
    unseen_lb: float = 0.0  # of the closing pounds, those that no round has been offered
    adjusted_lb: float = 0.0  # what the warehouse's journal adds to the food that can be ordered

    @classmethod
    def received(cls, key: LotKey, storage: str, pounds: float) -> "Lot":
        """Return a lot that has just come in, which no round has seen."""
        return cls(*key, storage, received_lb=pounds, closing_lb=pounds, unseen_lb=pounds)


@dataclass(frozen=True)
class Draw(_OfLot):
    """What a round did with a lot. Seen, expired and shipped count the month's earlier rounds."""

    seen_lb: float = 0.0  # of the lot's new food, what has been offered at least once
    expired_lb: float = 0.0
    offered_lb: float = 0.0
    shipped_lb: float = 0.0
    past_date_lb: float = 0.0  # what this round itself ships after the date that a receipt states
    change_lb: float = 0.0  # how far the warehouse's free stock is from what the ledger leaves


@dataclass(frozen=True)
class MovedDraw(_OfLot):
    """Pounds to add to a month's draw on a lot, or to take off it, after a correction."""

    period: date  # the month whose draws it changes
    received_on: date  # A round that ends before this day does not have the receipt yet.
    seen_lb: float
    shipped_lb: float


@dataclass(frozen=True)
class StoredFile:
    """One version of one inbox file."""

    file_type: str  # the inbox folder that it lies in, such as "donations"
    name: str  # its path below that folder
    sha256: str
    read_with: str  # the settings and the reader's version, as JSON
    is_forgotten: bool = False


@dataclass(frozen=True)
class Batch:
    """One month's rows from one sheet of a stored file: the unit that is replaced or withdrawn."""

    batch_id: int
    file_id: int  # rises with each version that is stored
    file_type: str
    name: str
    sha256: str
    sheet: str  # empty for a text file
    period: date | None  # None for the standing census
    last_date: date | None  # None for a census
    row_count: int
    copy_count: int  # how many of its rows count in another batch instead
    total_lb: float | None  # of all its rows, copies too; None for a census


MOST_WORDS = 5  # A column with more different words holds names or notes, and no status.


class LeftWord(NamedTuple):
    """The rows of a file that have one word in a column that was not read."""

    layout: str  # the key of the file's type and headers
    header: str
    word: str
    row_count: int
    size: float  # NaN if some rows give only cases
    unit: str  # "lb" or "people"


class DataWarning(NamedTuple):
    """A warning about data that was stored all the same."""

    period: date | None
    topic: str  # such as "overlap"; the view data_warnings calls it `kind`
    message: str
    agency_id: str | None = None
    batch_id: int | None = None  # if given, the warning lasts as long as that batch counts


@dataclass(frozen=True)
class ActualMonth:
    """How fair a month's real shipments were, named as in the view actual_kpis.

    The figures from `equity` on are None if no food reached an agency on the month's census.
    """

    period: date
    is_finished: bool  # whether the month was over when it was measured
    lb_per_meal: float
    shipped_lb: float
    unlisted_lb: float  # of those, the pounds for agencies that are not on the census
    demand_lb: float
    agencies: int
    agencies_unserved: int
    equity: float | None = None
    utiloquity: float | None = None
    people_equity: float | None = None
    min_fill_rate: float | None = None
    best_equity: float | None = None  # of the no-waste policy, on the same pounds
    to_move_lb: float | None = None  # what that policy would have sent to other agencies
    furthest_behind: str | None = None  # of those it would have sent more, the one with least
    furthest_behind_fill_rate: float | None = None
    # These two are measured with the counties, and are None while no county's need is known.
    county_equity: float | None = None
    best_county_equity: float | None = None


@dataclass(frozen=True)
class CountyMonth:
    """How evenly a month's pounds met the counties' need. An equity is None with no such pounds."""

    period: date
    is_finished: bool  # whether the month was over when it was measured
    lb_per_meal: float
    need_files: str | None  # their names, or None for the bundled poverty counts
    allocated_equity: float | None
    shipped_equity: float | None
    best_shipped_equity: float | None  # of the same pounds, shared by the no-waste rule
    inputs_sha256: str
