"""The command line turns arguments into jobs, and their results into text.

Each command imports its job only when it runs, so that `--help` is quick.
"""

import os
import sys
from collections.abc import Callable
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from foodbank import __version__
from foodbank.cli import (
    agency,
    approve,
    check,
    compare,
    database,
    flags,
    forget,
    init,
    map,
    plan,
    query,
    report,
    round,
    run,
    serve,
    status,
    stock,
    study,
)
from foodbank.cli.output import progress
from foodbank.errors import FoodbankError, SettingsError

_SECTIONS: dict[str, list[Callable[..., None]]] = {
    "To start": [init.demo, init.init, check.check, map.map],
    "Each week or month": [
        round.round,
        run.run,
        status.status,
        stock.stock,
        approve.approve,
        serve.serve,
    ],
    "To look and to try": [
        agency.agency,
        report.export,
        query.query,
        compare.compare,
        plan.plan,
        study.study,
    ],
    "To mend, or to take one step": [
        forget.forget,
        approve.reopen,
        run.ingest,
        run.allocate,
        report.report,
    ],
    "To change databases": [database.move_database, database.use_database],
}


class _CommandsInSections(TyperGroup):
    """Lists the commands in `--help` under headings, in the order that a user meets them."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """Write each heading with its commands."""
        for title, commands in _SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([_help_row(command) for command in commands])


def _help_row(command: Callable[..., None]) -> tuple[str, str]:
    """Return a command's name, padded so that the sections line up, and its help's first line."""
    name = command.__name__.replace("_", "-")
    summary = (command.__doc__ or "").partition("\n")[0]
    return f"{name:8}", summary


app = typer.Typer(
    name="foodbank",
    cls=_CommandsInSections,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in chain(*_SECTIONS.values()):
    app.command()(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"foodbank {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    home: flags.Home = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Split a food bank's monthly supply among its agencies, exactly and with reasons.

    Start with: foodbank demo
    """
    if home:
        os.environ["FOODBANK_HOME"] = str(home)


def main() -> None:
    """Run the command, and turn any error that a user can cause into a message and a status.

    The status is 2 for a wrong call or setting, and 1 for bad data or a failed run.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # "?" would make two names one.
    try:
        app()
    except FoodbankError as error:
        progress(str(error))
        sys.exit(2 if isinstance(error, SettingsError) else 1)
    except OSError as error:
        progress(f"{error.filename or 'A file'} cannot be used: {error.strerror or error}.")
        sys.exit(1)
