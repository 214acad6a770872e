"""What `foodbank map` asks on a terminal."""

import re

import typer

from foodbank.cli.map_output import cautions, print_columns, print_result, written
from foodbank.cli.output import print_remarks, say
from foodbank.columns import ColumnSpec
from foodbank.errors import DataError, FoodbankError, SettingsError
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.preview import Preview, PreviewColumn
from foodbank.jobs.map import Choices, Export, find_column
from foodbank.steps.ingest.file_summary import FileSummary
from foodbank.words import count, printable

_NONE = "-"
# What is asked if the file's refusal names one of these settings as its cure.
_FURTHER_QUESTIONS = {
    "date_order": ("Is 03/04/2024 month first (mdy) or day first (dmy)?", ("mdy", "dmy", "ymd")),
    "decimal_mark": ("Is the decimal mark a point (.) or a comma (,)?", (".", ",")),
    "sign": ("Is food that goes out written as positive or negative?", ("positive", "negative")),
}


def interview(
    export: Export, preview: Preview, choices: Choices, pattern: str | None, dry_run: bool
) -> None:
    """Ask about an export until the user accepts what it gives, and write its settings."""
    print_columns(preview)
    say(f"Answer with a letter, or {_NONE} for none. Enter takes what stands in [brackets].")
    while True:
        _ask_for_columns(export, preview, choices)
        _ask_for_unit(export, choices)
        _ask_for_rows(export, preview, choices)
        if (summary := _try_out(export, choices)) is not None:
            print_result(summary)
            if typer.confirm("Is that right?", default=True):
                break
        if not typer.confirm("Change your answers?", default=True):
            raise DataError("Nothing was written.")
    pattern = pattern or _ask_for_pattern(export, choices)
    if export.trial(choices, pattern, skip_bad_rows=True).months != summary.months:
        raise SettingsError(
            "Nothing was written, since another [files] table in foodbank.toml would overrule "
            f'"{pattern}" for this file. Remove that table, or answer with its pattern.'
        )
    export.confirm(choices, pattern)
    print()
    print_remarks({"warnings": cautions(export, preview, choices, pattern)})
    for line in export.settings_text(choices, pattern).splitlines():
        say(line)
    print()
    if dry_run or not typer.confirm("Write this to foodbank.toml?", default=True):
        say("Nothing was written.")
        return
    export.save(choices, pattern)
    say(written(export))


def _ask(question: str, default: str | None = None) -> str:
    return str(typer.prompt(printable(question), default=default)).strip()


def _columns_to_ask_for(export: Export) -> tuple[list[str], list[str]]:
    """Return the names of the columns that a file needs, and of the others that count now."""
    file_type, options = FILE_TYPES[export.file_type], export.options(Choices())
    required = [name for group in file_type.required for name in group]
    optional = [
        spec.name
        for spec in file_type.columns
        if spec.name not in required and not spec.is_helper and options.is_on(spec.setting)
    ]
    return required, optional


def _ask_for_columns(export: Export, preview: Preview, choices: Choices) -> None:
    file_type = FILE_TYPES[export.file_type]
    required, optional = _columns_to_ask_for(export)
    earlier, choices.columns = choices.columns, {}
    taken: list[PreviewColumn] = []
    for name in [*required, *optional]:
        if len(taken) == len(preview.columns) and name in optional:
            return
        guessed = [column for column in preview.columns if column.used_as == name]
        default = [column for column in earlier.get(name, guessed) if column not in taken]
        may_be_sum = name == file_type.size
        answer = _ask_for_column(file_type.by_name[name], preview, default, taken, may_be_sum)
        taken += answer
        # Several columns that were found by their headers, as one for each program, stay so.
        if len(answer) == 1 or answer != guessed:
            choices.columns[name] = answer


def _ask_for_column(
    spec: ColumnSpec,
    preview: Preview,
    default: list[PreviewColumn],
    taken: list[PreviewColumn],
    may_be_sum: bool,
) -> list[PreviewColumn]:
    or_sum = " D+E adds two up." if may_be_sum else ""
    usual = "+".join(column.letter for column in default) or _NONE
    while True:
        answer = _ask(f"{spec.name}: {spec.description}{or_sum}", usual)
        if answer == usual:
            return default
        if answer == _NONE:
            return []
        try:
            chosen = _columns_in(answer, preview)
        except SettingsError as error:
            say(str(error))
            continue
        if any(column in taken for column in chosen):
            say("That column is taken already.")
        elif len(chosen) > 1 and not may_be_sum:
            say("Choose one column.")
        else:
            return chosen


def _columns_in(answer: str, preview: Preview) -> list[PreviewColumn]:
    """Return the columns that an answer names, by their letters or else by one header."""
    by_letter = {column.letter: column for column in preview.columns}
    letters = dict.fromkeys(re.split(r"[+,\s]+", answer.upper()))
    if all(letter in by_letter for letter in letters):
        return [by_letter[letter] for letter in letters]
    return [find_column(preview, answer)]


def _ask_for_unit(export: Export, choices: Choices) -> None:
    if not choices.columns.get("pounds"):
        return
    present = export.options(choices).for_file(export.file_type, export.name).unit
    while True:
        unit = _ask("The unit of weights that state none", present or "lb")
        if unit == (present or "lb"):
            return
        try:
            export.options(Choices(settings={"unit": unit}))
        except SettingsError as error:
            say(str(error))
        else:
            choices.settings["unit"] = unit
            return


def _ask_for_rows(export: Export, preview: Preview, choices: Choices) -> None:
    splitting = {column.letter: column for column in preview.columns if column.values}
    if not splitting:
        return
    listed = ", ".join(f"{letter} ({column.header})" for letter, column in splitting.items())
    say(f"\nThese columns split the rows: {listed}.")
    while (answer := _ask("To leave some rows out, choose one", _NONE).upper()) != _NONE:
        if answer in splitting:
            _ask_for_values(export, splitting[answer], choices)
        else:
            say(f"Answer with {' or '.join(splitting)}, or press Enter.")


def _ask_for_values(export: Export, column: PreviewColumn, choices: Choices) -> None:
    values = dict(enumerate(column.values, 1))
    left_out = export.filtered_out(choices, column)
    while True:
        for number, value in values.items():
            tick = " " if value in left_out else "x"
            say(f"  {number:2} [{tick}] {value or '(blank)'}, {count(column.values[value], 'row')}")
        answer = _ask("Ticked rows count. Numbers to untick or tick again", "done")
        if answer == "done":
            break
        numbers = re.split(r"[,\s]+", answer)
        if all(number.isdecimal() and int(number) in values for number in numbers):
            left_out ^= {values[int(number)] for number in numbers}
        else:
            say(f"Answer with numbers from 1 to {len(values)}, or press Enter.")
    choices.left_out.pop(column.setting, None)
    choices.kept.pop(column.setting, None)
    # Leaving values out lets new ones count later. Only a list to keep can overrule the layout.
    if left_out and left_out >= export.left_out_unasked(choices, column):
        choices.left_out[column.setting] = sorted(left_out)
    else:
        choices.kept[column.setting] = sorted(set(column.values) - left_out)


def _try_out(export: Export, choices: Choices) -> FileSummary | None:
    """Return what the choices give, after asking for any setting that the file leaves open."""
    while True:
        try:
            return export.trial(choices)
        except FoodbankError as error:
            refusal = str(error).partition("\nNothing from this file")[0]
        open_settings = [
            name
            for name in _FURTHER_QUESTIONS
            if re.search(rf"\b{name}\b", refusal) and name not in choices.settings
        ]
        if not open_settings:
            break
        question, answers = _FURTHER_QUESTIONS[open_settings[0]]
        while (answer := _ask(question)) not in answers:
            say(f"Answer with {' or '.join(answers)}")
        choices.settings[open_settings[0]] = answer
    try:
        summary = export.trial(choices, skip_bad_rows=True)
    except FoodbankError:
        say(f"\n{refusal}\n")
        return None
    summary.warnings.insert(0, "These totals lack some bad rows, which must still be corrected.")
    return summary


def _ask_for_pattern(export: Export, choices: Choices) -> str:
    usual = export.usual_pattern(choices)
    while True:
        pattern = _ask("Which files is this for? A * stands for anything", usual)
        try:
            export.require_fits(pattern)
        except SettingsError as error:
            say(str(error))
        else:
            return pattern
