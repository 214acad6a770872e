"""Arguments in, text out. Commands import their jobs late, so that `--help` is quick."""

import gc
import os
import sys
from typing import Annotated

import typer

from foodbank import __version__
from foodbank.cli import looking, options, record, running, studying
from foodbank.cli.output import complain
from foodbank.errors import FoodbankError, SettingsError

app = typer.Typer(
    name="foodbank",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    *(running.init, running.demo, running.run, running.serve, running.ingest, running.allocate),
    *(looking.check, looking.plan, looking.status, looking.compare, looking.query),
    *(record.report, record.export, record.approve, record.reopen, record.forget),
    studying.study,
):
    app.command()(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"foodbank {__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    home: options.Home = None,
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
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app()
    except FoodbankError as error:
        complain(str(error))
        sys.exit(2 if isinstance(error, SettingsError) else 1)
    except OSError as error:
        complain(f"{error.filename or 'A file'} cannot be used: {error.strerror or error}.")
        sys.exit(1)
