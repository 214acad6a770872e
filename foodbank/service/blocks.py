"""Read the passwords that sources keep in Prefect's secret blocks."""

import os
from contextlib import suppress

from foodbank.errors import SourceError
from foodbank.service.server import connected
from foodbank.sources.secrets import ReadBlock
from foodbank.workspace import Progress, Workspace


def read_block(name: str) -> str:
    """Return the value of a secret block on the server that Prefect is pointed at."""
    from prefect.blocks.system import Secret

    try:
        value = Secret.load(name, _sync=True).get()  # type: ignore[call-arg, union-attr]
    except ValueError:
        raise _no_such_block(name) from None
    return str(value)


def blocks_for_a_command(workspace: Workspace, progress: Progress) -> ReadBlock:
    """Return a reader of the sources' blocks for a command that otherwise runs without Prefect.

    Only if a source names a block is a server asked, or started, and then once for all of them.
    """
    values = {}
    if names := {source.block for source in workspace.settings.sources.values() if source.block}:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        with connected(workspace.home, progress) as server:
            from foodbank.service.client import talking_to

            with talking_to(server):
                for name in names:
                    with suppress(SourceError):  # It is raised again, under its source's name.
                        values[name] = read_block(name)

    def read(name: str) -> str:
        if name not in values:
            raise _no_such_block(name)
        return values[name]

    return read


def _no_such_block(name: str) -> SourceError:
    return SourceError(
        f'Prefect has no secret block "{name}". Make it in Prefect\'s UI, under Blocks, Secret.'
    )
