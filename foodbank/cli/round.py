"""The command `round`."""

from datetime import date
from typing import Annotated

from typer import Option

from foodbank.cli import flags
from foodbank.cli.output import finish, progress
from foodbank.cli.run import fetch_sources
from foodbank.errors import SettingsError
from foodbank.periods import parse_day
from foodbank.steps.outcome import Outcome


def round(
    through: Annotated[
        date | None,
        Option(parser=parse_day, metavar="YYYY-MM-DD", help="Its last day. Default: yesterday."),
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Look, without issuing.")] = False,
    cancel: Annotated[bool, Option("--cancel", help="Withdraw the latest round.")] = False,
    replace: Annotated[
        bool, Option("--replace", help="Write the pick lists for the days after its last anew.")
    ] = False,
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Read the inbox, say what to ship now, and write the sheets and pick slips.

    The round has the food that no earlier round ordered. The first round of a month closes the
    month before. After a recall, a late truck or a closure, --replace mends the rest of the week.

    Example: foodbank round --through 2020-10-04 --dry-run
    """
    from foodbank.jobs import round as job
    from foodbank.jobs.ingest import ingest
    from foodbank.jobs.report import publish

    if cancel and through:
        raise SettingsError("--cancel withdraws the latest round, so it takes no --through.")
    if cancel and replace:
        raise SettingsError("Give --cancel or --replace, not both.")
    workspace = flags.open_workspace(home)

    def read_inbox() -> Outcome:
        return fetch_sources(workspace).add(ingest(workspace, skip_bad_rows, progress))

    def write_reports() -> Outcome:
        if dry_run:
            return Outcome()
        written = publish(workspace)
        return Outcome(errors=written.failures).add(written)  # Nobody can ship without slips.

    if cancel:
        outcome = Outcome()
        with outcome.noting_errors():
            outcome.add(job.cancel(workspace, dry_run))
        outcome.add(write_reports())
    else:
        outcome = job.run_steps(
            read_inbox=read_inbox,
            issue_round=lambda: job.issue(workspace, through, dry_run, replace=replace),
            publish=lambda _done, _warnings: write_reports(),
        )
    finish(as_json, outcome)
