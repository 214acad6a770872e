"""The `serve` command starts the long-running service."""

from contextlib import suppress
from typing import Annotated

from typer import Option

from foodbank.cli import flags
from foodbank.cli.output import progress, say
from foodbank.errors import TransientStoreError


def serve(
    port: Annotated[int, Option(min=1, max=65535, help="The port of the UI and the API.")] = 4200,
    host: Annotated[str, Option(help="Beyond loopback, a login must be set.")] = "127.0.0.1",
    home: flags.Home = None,
) -> None:
    """Start the Prefect server with its UI, and run the jobs on their schedules.

    Example: foodbank serve --port 4200
    """
    from foodbank.service import serve as service
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    # Refuses another workspace's database. One that is only down may be back by the next run.
    with suppress(TransientStoreError), workspace.database.read():
        pass
    service.serve(workspace, host, port, say, progress)
