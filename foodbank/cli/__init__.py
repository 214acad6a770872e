"""Arguments in, text out. Commands import their jobs late, so that `--help` is quick."""

import atexit
import gc
import os
import sys
from collections.abc import Callable
from itertools import chain
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from foodbank import __version__
from foodbank.cli import (
    approve,
    check,
    compare,
    database,
    flags,
    forget,
    init,
    plan,
    query,
    report,
    round,
    run,
    serve,
    status,
    study,
)
from foodbank.cli.output import progress
from foodbank.errors import FoodbankError, SettingsError

_SECTIONS: dict[str, list[Callable[..., None]]] = {
    "To start": [init.demo, init.init, check.check],
    "Each week or month": [round.round, run.run, status.status, approve.approve, serve.serve],
    "To look and to try": [report.export, query.query, compare.compare, plan.plan, study.study],
    "To mend, or to take one step": [
        forget.forget,
        approve.reopen,
        run.ingest,
        run.allocate,
        report.report,
    ],
    "To change databases": [database.move_database, database.use_database],
}


class _InSections(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for title, commands in _SECTIONS.items():
            with formatter.section(title):
                summaries = [(c.__name__, (c.__doc__ or "").partition("\n")[0]) for c in commands]
                formatter.write_dl([(f"{n.replace('_', '-'):8}", text) for n, text in summaries])


app = typer.Typer(
    name="foodbank",
    cls=_InSections,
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
    gc.set_threshold(50_000)  # By default the collector keeps rescanning imports and large files.
    atexit.register(gc.freeze)  # It would also scan them all once more, as the process ends.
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
