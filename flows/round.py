"""The weekly job: migrate, fetch, validate, ingest, issue the round, publish."""

from datetime import date

from prefect import flow
from prefect.runtime import flow_run

from foodbank.jobs import round as job
from foodbank.periods import parse_day
from foodbank.service import this_run
from foodbank.service.notify import notify
from foodbank.service.run_log import failing_plainly
from foodbank.service.steps import say, step
from foodbank.service.tasks import finish, publish_outcome, read_inbox
from foodbank.steps.outcome import Outcome
from foodbank.words import whole
from foodbank.workspace import Workspace


@step("issue-round")
def issue_round(through: date, replace: bool) -> Outcome:
    """Close the earlier months that are due, and issue the round."""
    say(f"Allocating the food through {through}")
    outcome = job.issue(Workspace.open(), through, flow_run_id=flow_run.id, replace=replace)
    for issued in outcome.rounds:
        for each in issued.get("replaced", []):
            pounds = f"{whole(each['before_lb'])} lb before, {whole(each['after_lb'])} lb now"
            say(f"{each['delivery_date']}, {each['agency_name']}: {each['change']} ({pounds})")
    return outcome


@step("expect-donations")
def expect_donations(through: date) -> None:
    """Fail if the round's last week has no donations."""
    job.require_recent_donations(Workspace.open(), through)


@step("expect-shipments")
def expect_shipments(through: date) -> None:
    """Fail if shipments are read back, and last week's export is missing."""
    job.require_last_shipments(Workspace.open(), through)


def _run_name() -> str:
    through = this_run.as_typed(flow_run.parameters.get("through")) or "yesterday"
    what = "Replacing round" if flow_run.parameters.get("replace") else "Round"
    return f"{what} through {through}, {this_run.start_time()}"


@flow(
    name="foodbank-round",
    flow_run_name=_run_name,
    persist_result=False,
    on_failure=[notify],
    on_crashed=[notify],
)
@failing_plainly
def round(
    through: str | None = None,
    skip_bad_rows: bool = False,
    replace: bool = False,
) -> Outcome:
    """Store what is new in the inbox, say what to ship now, and write the sheets and pick slips.

    Args:
        through: The last day whose food is in the round, as YYYY-MM-DD. Leave it empty for
            yesterday.
        skip_bad_rows: Store the good rows of a file that has bad ones.
        replace: Withdraw the pick lists for the days after `through`, and write them anew. Use it
            after a recall, a late truck or a closure.
    """
    through = this_run.as_typed(through)
    day = job.last_day_of_round(Workspace.open().settings, parse_day(through) if through else None)
    is_scheduled = this_run.scheduled_for() is not None
    reads_back = is_scheduled and Workspace.open().settings.deliveries
    outcome = job.run_steps(
        read_inbox=lambda: read_inbox(skip_bad_rows),
        issue_round=lambda: issue_round(day, replace),
        publish=publish_outcome,
        expect_donations=(lambda: expect_donations(day)) if is_scheduled else None,
        expect_shipments=(lambda: expect_shipments(day)) if reads_back else None,
    )
    if not (outcome.errors or outcome.rounds):
        this_run.rename(f"No new round through {day}, {this_run.start_time()}")
    return finish(outcome)
