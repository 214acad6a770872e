from typing import Annotated

from typer import Option

from foodbank.cli import flags as o
from foodbank.cli.output import progress, say


def serve(
    port: Annotated[int, Option(min=1, max=65535, help="The port of the UI and the API.")] = 4200,
    host: Annotated[str, Option(help="Beyond loopback, a login must be set.")] = "127.0.0.1",
    home: o.Home = None,
) -> None:
    """Start the Prefect server with its UI, and run the job on its schedule.

    Example: foodbank serve --port 4200
    """
    from foodbank.service import serve as service
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    service.serve(workspace, host, port, say, progress)
