"""Approve or reopen a month from Prefect's UI, as `foodbank approve` and `foodbank reopen` do."""

from datetime import date
from typing import Literal

from prefect import flow
from prefect.runtime import flow_run

from foodbank.errors import SettingsError
from foodbank.jobs import approve
from foodbank.periods import parse_period
from foodbank.service import this_run
from foodbank.service.notify import notify
from foodbank.service.run_log import failing_plainly
from foodbank.service.steps import step
from foodbank.service.tasks import finish, migrate_database, publish_outcome
from foodbank.steps.outcome import Outcome
from foodbank.workspace import Workspace


@step("record-decision", "{action} {period:%Y-%m}")
def record_decision(period: date, action: Literal["approve", "reopen"], person: str) -> Outcome:
    """Store who approved or reopened the month."""
    return approve.decide(Workspace.open(), period, action, person)


def _run_name() -> str:
    given = flow_run.parameters
    action = given.get("action", "approve").capitalize()
    return f"{action} {this_run.as_typed(given['period'])}, by {this_run.as_typed(given['by'])}"


@flow(
    name="foodbank-approval",
    flow_run_name=_run_name,
    persist_result=False,
    on_failure=[notify],
    on_crashed=[notify],
)
@failing_plainly
def approval(
    period: str,
    by: str,
    action: Literal["approve", "reopen"] = "approve",
) -> Outcome:
    """Approve a month once its sheet has gone to the agencies, or reopen it.

    Args:
        period: The month, as YYYY-MM, such as 2020-10.
        by: Your name. It is kept with the decision, and shown on the month's report.
        action: Approve freezes the month, so that no run changes it. Reopen lifts that.
    """
    month, person = parse_period(this_run.as_typed(period)), this_run.as_typed(by)
    if not person:
        raise SettingsError('Say who decides: enter your name under "by".')
    migrate_database()
    outcome = record_decision(month, action, person)
    if isinstance(outcome, approve.Unchanged):
        state = "was already approved" if action == "approve" else "was not approved"
        this_run.rename(f"Nothing changed: {month:%Y-%m} {state}")
    return finish(outcome.add(publish_outcome(outcome, [])))
