"""Approve or reopen a month from Prefect's UI, as `foodbank approve` and `foodbank reopen` do."""

from datetime import date
from typing import Annotated, Literal

from prefect import flow
from prefect.runtime import flow_run
from pydantic import Field

from foodbank.jobs import approve
from foodbank.periods import PERIOD_PATTERN, parse_period
from foodbank.service.steps import step
from foodbank.service.tasks import finish, migrate_database, publish_outcome
from foodbank.steps.outcome import Outcome
from foodbank.workspace import Workspace

# The form's boxes take Enter as a new line, so space around the month is allowed.
_MONTH_AS_TYPED = rf"^\s*{PERIOD_PATTERN.strip('^$')}\s*$"


@step("record-decision", "{action} {period:%Y-%m}")
def record_decision(period: date, action: Literal["approve", "reopen"], person: str) -> Outcome:
    """Store who approved or reopened the month."""
    return approve.decide(Workspace.open(), period, action, person)


def _run_name() -> str:
    given = flow_run.parameters
    action = given.get("action", "approve").capitalize()
    return f"{action} {given['period'].strip()}, by {given['by'].strip()}"


@flow(name="foodbank-approval", flow_run_name=_run_name, persist_result=False)
def approval(
    period: Annotated[str, Field(pattern=_MONTH_AS_TYPED)],
    by: Annotated[str, Field(pattern=r"\S")],
    action: Literal["approve", "reopen"] = "approve",
) -> Outcome:
    """Approve a month once its sheet has gone to the agencies, or reopen it.

    Args:
        period: The month, as YYYY-MM, such as 2020-10.
        by: Your name. It is kept with the decision, and shown on the month's report.
        action: Approve freezes the month, so that no run changes it. Reopen lifts that.
    """
    migrate_database()
    outcome = record_decision(parse_period(period.strip()), action, by.strip())
    return finish(outcome.add(publish_outcome(outcome, [])))
