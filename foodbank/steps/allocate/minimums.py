"""Load the warnings on a stored run's minimums. Nothing here writes."""

import sqlalchemy as sa

from foodbank.planning.minimum_warnings import MINIMUM_WARNING, NO_HISTORY, minimum_warnings
from foodbank.records import DataWarning, Run
from foodbank.steps.counties.need import with_places
from foodbank.store import runs


def load_minimum_warnings(connection: sa.Connection, run: Run) -> list[DataWarning]:
    """Return a warning for each way in which the run's minimums are not what was asked for."""
    agencies = runs.minimums(connection, run.run_id)
    said = minimum_warnings(with_places(agencies, "census")) if len(agencies) else []
    if run.keep_share and not runs.has_usual_pounds(connection, run.run_id):
        said.append(NO_HISTORY)
    when = f"{run.period:%Y-%m}" + (f", through {run.through_date}" if run.is_round else "")
    return [DataWarning(run.period, MINIMUM_WARNING, f"{when}: {message}") for message in said]
