"""Say what to ship now, or withdraw the latest round."""

import dataclasses
from collections.abc import Callable
from datetime import date, timedelta

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.picking.calendars import Span
from foodbank.picking.changes import lists_that_may_have_left
from foodbank.planning.announcements import (
    SHRUNK_CENSUS_CURE,
    shrunk_census,
)
from foodbank.planning.counties.division import median_notices
from foodbank.planning.due import is_over
from foodbank.planning.round_order import (
    comes_before_closing_run,
    name_of,
    round_ending_on,
    round_to_cancel,
)
from foodbank.planning.rounds import RoundInputs
from foodbank.planning.shipped_programs import WRONG_PROGRAM_WARNING
from foodbank.planning.terms import Request, Terms
from foodbank.records import Run
from foodbank.report.sentences import about_the_reserve
from foodbank.settings import Settings
from foodbank.steps.allocate.due_months import prepare_months
from foodbank.steps.allocate.month_inputs import draft_round
from foodbank.steps.allocate.run_writing import close_month, withdraw_round, write_run
from foodbank.steps.counties.county_months import with_county_figures
from foodbank.steps.ingest.after_ingest import remeasure_shipments
from foodbank.steps.ingest.refused import require_no_refused_file
from foodbank.steps.outcome import Outcome
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.dated_ahead import note_before_round
from foodbank.steps.stock.floor_rules import load_broken_rules, require_held_items_known
from foodbank.steps.stock.keeper import keeper_for
from foodbank.steps.stock.replacing import load_changes, withdraw_open_lists
from foodbank.stock.journal.confirmation import FORGOTTEN_EXPORT
from foodbank.store import data_warnings, deliveries, inputs, journal, round_warnings, runs
from foodbank.store.rows import records
from foodbank.words import count
from foodbank.workspace import Workspace

QUIET_DAYS = 7  # A food bank receives something every week.


def run_steps(
    read_inbox: Callable[[], Outcome],
    issue_round: Callable[[], Outcome],
    publish: Callable[[Outcome, list[str]], Outcome],
    expect_donations: Callable[[], None] | None = None,
    expect_shipments: Callable[[], None] | None = None,
) -> Outcome:
    """Take a round's steps in order: the command gives plain functions, and the flow its tasks.

    `publish` gets what was done and the inbox's warnings. It runs even after an error, since the
    files that were stored may have changed the reports.
    """
    outcome = Outcome()
    inbox_warnings: list[str] = []
    with outcome.noting_errors():
        inbox_warnings = outcome.add(read_inbox()).warnings.copy()
        outcome.add(issue_round())
        with outcome.noting_errors():
            if expect_donations and not outcome.files:
                expect_donations()
        if expect_shipments:
            expect_shipments()
    return outcome.add(publish(outcome, inbox_warnings))


def last_day_of_round(settings: Settings, through: date | None) -> date:
    """Return the day that was asked for, or else yesterday."""
    return through or settings.today() - timedelta(1)


def issue(
    workspace: Workspace,
    through: date | None = None,
    dry_run: bool = False,
    flow_run_id: str | None = None,
    replace: bool = False,
) -> Outcome:
    """Close the earlier months that are due and issue the round, all in one transaction.

    With `replace`, the pick lists that are still open are withdrawn first.
    """
    settings = workspace.settings
    through, today = last_day_of_round(settings, through), settings.today()
    if through > today:
        raise DataError(f"{through} is in the future. Give --through a day up to {today}.")
    with workspace.database.write() as connection, connection.begin_nested() as savepoint:
        require_no_refused_file(workspace, connection)
        require_held_items_known(connection, settings.held_items)
        ahead = note_before_round(connection, through) if settings.deliveries else []
        if replace:
            outcome = _replace_lists(connection, settings, through, dry_run, flow_run_id, ahead)
        else:
            span = Span.after(through, settings.round_days, settings.closures)
            outcome = _close_and_issue(connection, settings, span, dry_run, flow_run_id, ahead)
        if settings.deliveries:
            outcome.add(Outcome(urgent=load_broken_rules(connection, settings, through)))
        if dry_run or not outcome.rounds:
            savepoint.rollback()
        if dry_run and outcome.rounds:
            outcome.notices.append(
                "This was a dry run. Nothing was issued, and no month was closed."
            )
    return outcome


def _replace_lists(
    connection: sa.Connection,
    settings: Settings,
    through: date,
    dry_run: bool,
    flow_run_id: str | None,
    urgent: list[str],
) -> Outcome:
    """Withdraw the open lists, and issue a round for their days. Say what became of each list."""
    replacement = withdraw_open_lists(connection, settings, through)
    outcome = _close_and_issue(connection, settings, replacement.span, dry_run, flow_run_id, urgent)
    if not outcome.rounds:
        raise DataError(f"{outcome.notices[0]} Give a later --through.")
    if replacement.has_reopened_month:
        period = through.replace(day=1)
        outcome.add(close_month(connection, settings.terms(), Request(), period, flow_run_id))

    changes = load_changes(connection, replacement)
    if replacement.takes_a_rounds_place and all(each["change"] == "same" for each in changes):
        notice = f"A round runs through {through}, and no list would change. Nothing was issued."
        return Outcome(notices=[notice])
    outcome.rounds[0]["replaced"] = changes
    days = [each.day for each in replacement.withdrawn]
    if passed := lists_that_may_have_left(days, before=settings.today()):
        outcome.notices.append(
            f"{passed} If any was picked, its food has left: enter that in inbox/shipments."
        )
    return outcome


def _close_and_issue(
    connection: sa.Connection,
    settings: Settings,
    span: Span,
    dry_run: bool,
    flow_run_id: str | None,
    urgent: list[str],
) -> Outcome:
    """Issue the round with the runs that come before it, unless a round already ends on its day."""
    through, period = span.through, span.through.replace(day=1)
    closes_again = comes_before_closing_run(load_snapshot(connection), through, settings.today())
    if closes_again:
        runs.retire(connection, period)
    before = load_snapshot(connection)
    if existing := round_ending_on(before, through):
        notice = f"{name_of(existing)} already runs through {through}. Nothing was issued."
        return Outcome(notices=[notice])
    previous = before.latest_run_before(through)

    outcome = _close_earlier_months(connection, settings, period, flow_run_id)
    outcome.urgent += urgent
    outcome.notices += [
        _closing_notice(connection, month["period"], dry_run)
        for month in outcome.months
        if month["period"] not in before.current_runs
    ]
    outcome.add(_issue_round(connection, settings, span, previous, flow_run_id))
    if closes_again:
        outcome.add(close_month(connection, settings.terms(), Request(), period, flow_run_id))
    outcome = _without_repeated_warnings(connection, outcome)
    outcome = with_county_figures(connection, settings, outcome)
    if settings.deliveries:  # A first round or a new program changes what the shipments were of.
        outcome.add(_remeasure_shipments(connection, settings))
    return outcome


def _remeasure_shipments(connection: sa.Connection, settings: Settings) -> Outcome:
    """Measure the months of shipments that are out of date, and return the new warnings."""
    before = set(data_warnings.messages(connection, WRONG_PROGRAM_WARNING))
    remeasure_shipments(connection, settings)
    now = data_warnings.messages(connection, WRONG_PROGRAM_WARNING)
    return Outcome(warnings=[message for message in now if message not in before])


def _issue_round(
    connection: sa.Connection,
    settings: Settings,
    span: Span,
    previous: Run | None,
    flow_run_id: str | None,
) -> Outcome:
    """Solve the round, store it, and describe it. `previous` is the run or round before it."""
    draft = draft_round(connection, settings, span)
    warnings = write_run(connection, draft, flow_run_id)

    terms = draft.inputs.terms
    outcome = Outcome(urgent=_census_warnings(connection, previous, draft.inputs))
    outcome.notices += median_notices(draft.inputs.period, draft.inputs.needs)
    outcome.notices += about_the_reserve(
        draft.reserve_lb, terms.spread_months, draft.inputs.usual_supply_lb
    )
    if terms != settings.terms():
        outcome.notices.append(f"{span.through:%Y-%m} keeps the settings of its first round.")
    described = keeper_for(terms.inventory).describe_round(connection, settings, draft, previous)
    return outcome.add(described, Outcome(warnings=warnings))


def _without_repeated_warnings(connection: sa.Connection, outcome: Outcome) -> Outcome:
    """Drop the warnings that an earlier round gave in the same words, and record the others."""
    repeated = round_warnings.given(connection, outcome.warnings)
    warnings = [each for each in outcome.warnings if each not in repeated]
    round_warnings.add(connection, outcome.rounds[0]["run_id"], warnings)
    notices = outcome.notices.copy()
    if repeated:
        notices.append(
            f"Not repeated here, and unchanged: {count(len(repeated), 'warning')} that an earlier "
            "round gave."
        )
    urgent = [each for each in outcome.urgent if each not in repeated]
    return dataclasses.replace(outcome, warnings=warnings, urgent=urgent, notices=notices)


def _census_warnings(
    connection: sa.Connection, previous: Run | None, round_inputs: RoundInputs
) -> list[str]:
    """Return a warning if most agencies are gone since the last round, or since the last census."""
    if previous:
        served = runs.allocations(connection, previous.run_id)
        if warning := shrunk_census(served, round_inputs.needs):
            return [warning]
    query = "select message from data_warnings where kind = 'census-shrank' and period = :period"
    rows = records(connection, query, period=round_inputs.period)
    return [f"{row['message']} {SHRUNK_CENSUS_CURE}" for row in rows]


def _close_earlier_months(
    connection: sa.Connection, settings: Settings, period: date, flow_run_id: str | None
) -> Outcome:
    """Give each due month before `period` its run."""
    due = prepare_months(connection, settings, Request(), before=period)
    outcome = Outcome(warnings=due.errors)  # A month with no census must not stop this week's food.
    for month in due.periods:
        outcome.add(close_month(connection, settings.terms(), Request(), month, flow_run_id))
    return outcome


def _closing_notice(connection: sa.Connection, period: date, dry_run: bool) -> str:
    """Return what a month that this round closed has left to ship."""
    run = runs.current(connection, period)[period]
    return keeper_for(Terms.of(run).inventory).describe_closing(connection, run, dry_run)


def cancel(workspace: Workspace, dry_run: bool = False) -> Outcome:
    """Withdraw the latest round. If its month was closed and is over, close it again without it."""
    settings, today = workspace.settings.terms(), workspace.settings.today()
    with workspace.database.write() as connection, connection.begin_nested() as savepoint:
        latest = round_to_cancel(load_snapshot(connection), today)
        period = latest.period
        was_closed = period in runs.current(connection, period)
        if deliveries.confirmed_through(connection).get(latest.run_id):
            raise DataError(
                f"{name_of(latest)} cannot be withdrawn, since shipments show that food from its "
                "pick lists has left. If that file is wrong, correct it or withdraw it with "
                "`foodbank forget`. To change the days that are still to come, use --replace."
            )

        list_days = deliveries.list_days(connection, latest.run_id)
        withdraw_round(connection, latest)
        notice = (
            f"{name_of(latest)}, through {latest.through_date}, "
            f"{'would be' if dry_run else 'was'} withdrawn. Its food is back in stock, so do not "
            "ship from its sheets."
        )
        outcome = Outcome(notices=[notice])
        if passed := lists_that_may_have_left(list_days, before=today):
            outcome.warnings.append(
                f"{passed} If any was picked, enter it in inbox/shipments before the next round, "
                "or its food is listed again. To change only the days that are still to come, use "
                "`foodbank round --replace` in place of --cancel."
            )
        if was_closed and is_over(period, today) and period in load_snapshot(connection).months:
            outcome.add(close_month(connection, settings, Request(), period))
        if dry_run:
            savepoint.rollback()
    return outcome


def require_recent_donations(workspace: Workspace, through: date) -> None:
    """Raise DataError if the round's last week has no donations: somebody forgot the export."""
    with workspace.database.read() as connection:
        batches = inputs.current_batches(connection, "donations")
    last_days = [
        batch.last_date
        for batch in batches
        if batch.last_date and batch.period and batch.period <= through
    ]
    if max(last_days, default=date.min) <= through - timedelta(QUIET_DAYS):
        raise DataError(
            f"No donation is dated in the {QUIET_DAYS} days through {through}, so the round had "
            "only older stock. Put the export in inbox/donations, and the next round ships it."
        )


def require_last_shipments(workspace: Workspace, through: date) -> None:
    """Raise DataError if the round before this one was not read back, though others were."""
    with workspace.database.read() as connection:
        passed = [each for each in deliveries.served_days(connection) if each.through < through]
        warnings = journal.warnings(connection)
    for warning in warnings:
        if warning.topic == FORGOTTEN_EXPORT and warning.day == passed[-1].first_list_day:
            raise DataError(f"{warning.message} The new round was issued all the same.")
