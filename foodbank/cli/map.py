"""This is `foodbank map`: say which column of an export is which."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from foodbank.cli import flags
from foodbank.cli.output import print_json, say
from foodbank.errors import SettingsError

if TYPE_CHECKING:
    from foodbank.intake.preview import Preview
    from foodbank.jobs.map import Choices, Export

_COLUMN_HELP = "One of our columns, and its header or letter. Give pounds twice to add two up."
_LEAVE_OUT_HELP = "Rows with this value in this column do not count. It may be given again."
_KEEP_HELP = "Only rows with this value in this column count. It may be given again."
_CONFIRM_HELP = "All other rows count, whatever the unread columns say. It ends their warning."
_FILES_HELP = "The files that the settings are for. Else this name, with a * for its date."


def map(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file or a workbook.")],
    file_type: flags.FileType,
    column: Annotated[list[str] | None, Option(metavar="NAME=COLUMN", help=_COLUMN_HELP)] = None,
    leave_out: Annotated[
        list[str] | None, Option(metavar="COLUMN=VALUE", help=_LEAVE_OUT_HELP)
    ] = None,
    keep: Annotated[list[str] | None, Option(metavar="COLUMN=VALUE", help=_KEEP_HELP)] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet to read.")] = None,
    unit: Annotated[
        str | None, Option("--unit", metavar="UNIT", help="The weights' unit, such as kg.")
    ] = None,
    date_order: Annotated[
        Literal["mdy", "dmy", "ymd"] | None, Option(help="How 03/04/2024 is read.")
    ] = None,
    decimal_mark: Annotated[Literal[".", ","] | None, Option(help="How 1.200 is read.")] = None,
    sign: Annotated[
        Literal["positive", "negative"] | None, Option(help="How food that goes out is written.")
    ] = None,
    files: Annotated[str | None, Option(metavar="PATTERN", help=_FILES_HELP)] = None,
    confirm: Annotated[bool, Option("--confirm", help=_CONFIRM_HELP)] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show the result, and write nothing.")
    ] = False,
    skip_bad_rows: flags.SkipBadRows = False,
    home: flags.Home = None,
    as_json: flags.Json = False,
) -> None:
    """Say which column of an export is which, and save that in the settings.

    It asks on a terminal. With --column, --leave-out, --keep, --confirm or --json it asks nothing.

    Example: foodbank map gifts.csv --kind donations --column date=When --column pounds=D
    """
    from foodbank.cli.map_output import print_columns
    from foodbank.cli.map_questions import interview
    from foodbank.jobs.map import Choices, Export
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    workspace.require_inbox()
    if not file.exists() and (workspace.home / file).exists():  # Warnings give paths from there.
        file = workspace.home / file
    export = Export(workspace, file, file_type)
    given = {
        "sheet": sheet,
        "unit": unit,
        "date_order": date_order,
        "decimal_mark": decimal_mark,
        "sign": sign,
    }
    choices = Choices(settings={name: value for name, value in given.items() if value})
    if files:
        export.require_fits(files)
    preview = export.preview(choices)
    names_columns = bool(column or leave_out or keep or confirm)
    if sys.stdin.isatty() and not (names_columns or as_json):
        interview(export, preview, choices, files, dry_run)
        return
    if not (names_columns or choices.settings):
        if not as_json:
            print_columns(preview)
        raise SettingsError(
            "Nothing was written. Run it in a terminal to be asked, or name the columns with "
            "flags such as --column date=A --column pounds=D."
        )
    _add_columns(choices, preview, column or [], file_type)
    _add_row_choices(choices, preview, leave_out or [], keep or [])
    pattern = files or export.usual_pattern(choices)
    if confirm:
        export.confirm(choices, pattern)
    _apply(export, preview, choices, pattern, skip_bad_rows, dry_run, as_json)


def _apply(
    export: "Export",
    preview: "Preview",
    choices: "Choices",
    pattern: str,
    skip_bad_rows: bool,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Try the choices out, write them unless the file is refused, and print the result."""
    from foodbank.cli.map_output import cautions, print_result, written

    summary = export.trial(choices, pattern, skip_bad_rows)
    summary.warnings += cautions(export, preview, choices, pattern)
    if not dry_run:
        export.save(choices, pattern)
    text = export.settings_text(choices, pattern)
    if as_json:
        print_json(
            {**vars(summary), "pattern": pattern, "settings": text, "is_written": not dry_run}
        )
        return
    print_result(summary)
    for line in text.splitlines():
        say(line)
    say("\nNothing was written." if dry_run else f"\n{written(export)}")


def _split(flag: str, text: str, example: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not equals:
        raise SettingsError(f'Write {flag} with an equals sign, as in {example}; not "{text}".')
    return left.strip(), right.strip()


def _add_columns(choices: "Choices", preview: "Preview", texts: list[str], file_type: str) -> None:
    from foodbank.intake.file_types import FILE_TYPES
    from foodbank.jobs.map import find_column

    ours = FILE_TYPES[file_type].by_name
    for text in texts:
        name, header = _split("--column", text, "pounds=D")
        if name not in ours:
            raise SettingsError(f'"{name}" is not one of {", ".join(ours)}. Write our name first.')
        chosen = choices.columns.setdefault(name, [])
        if header and (found := find_column(preview, header)) not in chosen:
            chosen.append(found)


def _add_row_choices(
    choices: "Choices", preview: "Preview", leave_out: list[str], keep: list[str]
) -> None:
    from foodbank.jobs.map import find_column

    for flag, texts, values in (
        ("--leave-out", leave_out, choices.left_out),
        ("--keep", keep, choices.kept),
    ):
        for text in texts:
            header, value = _split(flag, text, "Type=Transfer")
            values.setdefault(find_column(preview, header).setting, []).append(value)
    if both := sorted(choices.left_out.keys() & choices.kept.keys()):
        raise SettingsError(f'Give either --keep or --leave-out for "{both[0]}".')
