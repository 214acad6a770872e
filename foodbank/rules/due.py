"""Which months need a run."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import pandas as pd

from foodbank.errors import DataError
from foodbank.periods import add_months
from foodbank.records import Run
from foodbank.rules.terms import Request, Terms

_SHAPING = "agency_id agency_name county people demand_lb capacity_lb capacity_source"


@dataclass(frozen=True, eq=False)
class Inputs:
    period: date
    supply_lb: float
    census_period: date | None
    agencies: pd.DataFrame
    batch_ids: set[int]

    @cached_property
    def sha256(self) -> str:
        """Changes when anything changes that a run would hold. Stored runs are compared by it."""
        columns = [
            [None if pd.isna(value) else value for value in self.agencies[name].tolist()]
            for name in _SHAPING.split()
        ]
        return hashlib.sha256(ascii([self.supply_lb, columns]).encode()).hexdigest()


@dataclass
class Due:
    """The months to allocate, and what there is to say of the others."""

    periods: list[date] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def is_up_to_date(run: Run | None, month: Inputs, terms: Terms) -> bool:
    return run is not None and run.inputs_sha256 == month.sha256 and Terms.of(run) == terms


def months_due(
    request: Request,
    terms: Terms,
    today: date,
    supplied: Collection[date],
    current: Mapping[date, Run],
    inputs_of: Callable[[date], Inputs],
) -> Due:
    due = Due()
    for period in [request.period] if request.period else supplied:
        run, name = current.get(period), f"{period:%Y-%m}"
        if not request.period and add_months(period, 1) > today:
            due.notices.append(f"{name} is not over, so it waits. --period {name} takes it now.")
            continue
        try:
            if is_up_to_date(run, inputs_of(period), terms.for_month(request, run)):
                continue
        except DataError as error:
            (due.notices if run and run.is_approved else due.errors).append(str(error))
            continue
        if run and run.is_approved:
            (due.errors if request.reallocates else due.notices).append(
                f"{name} is approved, so it stays as it is though its inputs or policy differ. "
                f"`foodbank reopen {name}` lifts that."
            )
        else:
            due.periods.append(period)
    kept = {Terms.of(run) for run in current.values() if request.period in (None, run.period)}
    if kept - {terms.for_month(request)} and not request.reallocates:
        due.notices.append(
            "A month already allocated keeps its own policy and rates. To change one, give "
            "--period together with --policy, --theta or --min-efficiency."
        )
    if not due.periods and not due.errors:
        none = "No donations are stored, so nothing to allocate."
        due.notices.append("Nothing new to allocate." if supplied else none)
    return due
