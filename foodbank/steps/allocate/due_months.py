"""Compare each month's run with its inputs today, to tell which months are due."""

from datetime import date

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.planning.due import Due, MonthState, kept_terms_notices, months_due, months_to_examine
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request, Terms
from foodbank.settings import Settings
from foodbank.steps.allocate.month_inputs import load_digest, load_terms
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock import ledger
from foodbank.store import runs


def prepare_months(
    connection: sa.Connection, settings: Settings, request: Request, before: date = date.max
) -> Due:
    """Make the stored months ready for a run, and return those before `before` that are due.

    It writes two things. A month that has lost all its donations loses its run. And each digest
    that had to be worked out is saved, so that a long history is not read again by every run.
    """
    emptied = _retire_emptied_months(connection)

    snapshot, todays_terms = load_snapshot(connection), settings.terms()
    periods = {*snapshot.months, request.period} if request.period else snapshot.months
    terms = {
        period: load_terms(connection, snapshot, todays_terms, request, period)
        for period in periods
    }
    examined = [period for period in months_to_examine(request, snapshot, terms) if period < before]
    states = load_states(connection, snapshot, {period: terms[period] for period in examined})

    due = months_due(request, settings.today(), states)
    due.notices += kept_terms_notices(request, todays_terms, snapshot.latest_runs.values())
    due.notices += [
        f"{period:%Y-%m} has no donations left, so it has no current run." for period in emptied
    ]

    for state in states:
        if state.inputs_sha256 and _sorts_food_as_its_run(snapshot, state.period, state.terms):
            runs.save_digest(connection, state.period, state.inputs_sha256)
    return due


def load_states(
    connection: sa.Connection, snapshot: AllocationSnapshot, terms: dict[date, Terms]
) -> list[MonthState]:
    """Return the state of each of these months, under the terms that are given for it."""
    saved_digests = runs.saved_digests(connection)
    states = []
    for period, its_terms in terms.items():
        sha256, error = None, None
        if _sorts_food_as_its_run(snapshot, period, its_terms):
            sha256 = saved_digests[period]
        try:
            sha256 = sha256 or load_digest(connection, snapshot, period, its_terms)
        except DataError as fault:
            error = str(fault)
        run = snapshot.current_runs.get(period)
        states.append(MonthState(period, run, its_terms, sha256, error))
    return states


def _sorts_food_as_its_run(snapshot: AllocationSnapshot, period: date, terms: Terms) -> bool:
    """Return whether a saved digest applies. It holds for the kinds of the month's run only."""
    run = snapshot.current_runs.get(period)
    return run is not None and Terms.of(run).inventory == terms.inventory


def _retire_emptied_months(connection: sa.Connection) -> list[date]:
    """Stop months whose donations were all withdrawn from showing pounds, and return them."""
    emptied = load_snapshot(connection).emptied_months()
    for period in emptied:
        runs.retire(connection, period)
    ledger.refresh(connection, emptied)
    return emptied
