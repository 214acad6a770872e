"""After the inputs change: what looks wrong in them, and how far approved months have moved."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.jobs.months import month_agencies
from foodbank.jobs.solving import Terms, census_for, with_demand
from foodbank.model.policy import Policy
from foodbank.periods import add_months
from foodbank.store import inputs, runs, warnings
from foodbank.store.warnings import Doubt
from foodbank.words import amount

JUMP = 5
_KINDS = ("supply-jump", "people-jump", "agency-dropped", "old-census", "future-date")


def review(connection: sa.Connection, today: date) -> None:
    doubts = [*_supply_doubts(connection, today), *_census_doubts(connection)]
    warnings.replace(connection, _KINDS, doubts)
    for run in runs.current(connection).values():
        if run.approval_id:
            measure_changes(connection, run)


def measure_changes(connection: sa.Connection, run: inputs.Stored) -> None:
    then = runs.allocations(connection, run.run_id)
    try:
        _, agencies = month_agencies(connection, run.period)
    except DataError:  # Its census was withdrawn.
        agencies = then[:0]
    now = with_demand(agencies, run.period, Terms.of(run, Policy()))
    demand, capacity = (
        round(inputs.total_lb(now[c].dropna()) - inputs.total_lb(then[c].dropna()), 6)
        for c in ("demand_lb", "capacity_lb")
    )
    runs.set_changes(connection, run.period, demand, capacity)


def _jumps(before: float, after: float) -> bool:
    return before != after and (after >= JUMP * before or before >= JUMP * after)


def _supply_doubts(connection: sa.Connection, today: date) -> Iterator[Doubt]:
    supplies, censuses = inputs.supplies(connection), inputs.census_periods(connection)
    for period, supply_lb in supplies.items():
        before = supplies.get(add_months(period, -1), supply_lb)
        still_filling = add_months(period, 1) > today and supply_lb < before
        if _jumps(before, supply_lb) and not still_filling:
            message = (
                f"the supply is {amount(supply_lb)} lb, after {amount(before)} lb the month before."
            )
            yield Doubt(period, "supply-jump", f"{period:%Y-%m}: {message}")
        for used in census_for(period, censuses):
            if used and add_months(used, 12) < period:
                message = f"its census is from {used:%Y-%m}, over a year before."
                yield Doubt(period, "old-census", f"{period:%Y-%m}: {message}")
    for batch in inputs.current_batches(connection):
        if (day := batch.last_date or batch.period) and day > today:
            message = f"{batch.name} holds a date in the future, {day}."
            yield Doubt(batch.period, "future-date", message, batch_id=batch.batch_id)


def _census_doubts(connection: sa.Connection) -> Iterator[Doubt]:
    periods = sorted(inputs.census_periods(connection), key=lambda period: period or date.min)
    lists = (
        (period, inputs.census(connection, [period]).drop_duplicates("agency_id"))
        for period in periods * (len(periods) > 1)
    )
    for (earlier, before), (period, after) in pairwise(lists):
        since = f"in {earlier:%Y-%m}" if earlier else "in the standing census"
        both = before.merge(after, "left", "agency_id", suffixes=("_before", ""))
        for row in both.itertuples():
            if pd.isna(row.agency_name):
                message = f"{row.agency_name_before} was listed {since} and is off the census."
                yield Doubt(period, "agency-dropped", f"{period:%Y-%m}: {message}", row.agency_id)
                continue
            for what, then, now in (
                ("people", row.people_before, row.people),
                ("demand_lb", row.demand_lb_before, row.demand_lb),
            ):
                if _jumps(then, now):
                    change = f"{amount(now)}, after {amount(then)} {since}"
                    message = f"{what} at {row.agency_name} is {change}."
                    yield Doubt(period, "people-jump", f"{period:%Y-%m}: {message}", row.agency_id)
                    break
