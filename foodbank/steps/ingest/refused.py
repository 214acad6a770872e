"""A file that was refused holds up every allocation while it lies in the inbox."""

import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.intake.inbox import list_inbox
from foodbank.store import inputs
from foodbank.workspace import Workspace


def refused_files(workspace: Workspace, connection: sa.Connection) -> dict[str, str]:
    """Return the refused files that still lie in the inbox, each with its reason."""
    reasons = inputs.refusals(connection)
    files = list_inbox(workspace.inbox)[0] if reasons else []
    return {
        str(file): reasons[file.kind, file.name]
        for file in files
        if (file.kind, file.name) in reasons
    }


def require_no_refused_file(workspace: Workspace, connection: sa.Connection) -> None:
    """Raise DataError, with each reason, if a refused file lies in the inbox."""
    if refused := refused_files(workspace, connection):
        held_up = (
            "Nothing was allocated, since the month would be short of what a refused file "
            "holds. Correct the file or take it out of the inbox, then run again."
        )
        raise DataError("\n".join([*dict.fromkeys(refused.values()), held_up]))
