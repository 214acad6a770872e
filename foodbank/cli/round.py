from datetime import date
from typing import Annotated

from typer import Option

from foodbank.cli import flags as o
from foodbank.cli.output import finish, progress
from foodbank.errors import DataError, SettingsError, SolverError
from foodbank.jobs.shared.outcome import Outcome
from foodbank.periods import parse_day


def round(
    through: Annotated[
        date | None,
        Option(parser=parse_day, metavar="YYYY-MM-DD", help="Its last day. Default: yesterday."),
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Look, without issuing.")] = False,
    cancel: Annotated[bool, Option("--cancel", help="Withdraw the latest round.")] = False,
    skip_bad_rows: o.SkipBadRows = False,
    home: o.Home = None,
    as_json: o.Json = False,
) -> None:
    """Read the inbox, say what to ship now, and write the sheets and pick slips.

    The round has the food that no earlier round ordered. The first round of a month closes the
    month before.

    Example: foodbank round --through 2020-10-04 --dry-run
    """
    from foodbank.jobs import round as job
    from foodbank.jobs.ingest import ingest
    from foodbank.jobs.report import publish

    if cancel and through:
        raise SettingsError("--cancel withdraws the latest round, so it takes no --through.")
    workspace, outcome = o.open_workspace(home), Outcome()
    try:
        if cancel:
            outcome.add(job.cancel(workspace, dry_run))
        else:
            outcome.add(ingest(workspace, skip_bad_rows, progress))
            outcome.add(job.issue(workspace, through, dry_run))
    except (DataError, SolverError) as error:
        outcome.add(Outcome(errors=[str(error)]))
    if not dry_run:
        written = publish(workspace)
        outcome.add(written, Outcome(errors=written.failures))
    finish(as_json, outcome)
