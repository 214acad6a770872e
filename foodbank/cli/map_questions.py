"""What `foodbank map` shows and asks on a terminal."""

import re

import pandas as pd
import typer

from foodbank.cli.output import print_remarks, print_table, say
from foodbank.errors import DataError, FoodbankError, SettingsError
from foodbank.intake.columns import ColumnSpec
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.preview import Preview, PreviewColumn
from foodbank.jobs.map import Choices, Export, find_column
from foodbank.jobs.shared.file_summary import FileSummary
from foodbank.words import count, printable, some

_NONE = "-"
_SAMPLE_WIDTH = 18  # three samples then fit beside a header in 80 columns
_FIGURES = ("weight", "count")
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


def print_columns(preview: Preview) -> None:
    """Print each column's letter, header and first values."""
    sheet = f' of sheet "{preview.sheet}" (--sheet takes another)' if preview.sheet else ""
    say(f"The headers are in row {preview.header_row}{sheet}.\n")
    print_table(
        [
            {
                "Column": column.letter,
                "Header": column.header,
                "Values": " | ".join(map(_shortened, column.samples)),
                "Taken for": column.used_as,
            }
            for column in preview.columns
        ]
    )


def print_result(summary: FileSummary) -> None:
    """Print a file's first rows and its totals by month, with what was left out."""
    print()
    filled = {name for row in summary.first_rows for name, value in row.items() if pd.notna(value)}
    print_table([{name: row[name] for name in row if name in filled} for row in summary.first_rows])
    print_table(summary.months)
    print_remarks({"notices": summary.notices, "warnings": summary.warnings})


def cautions(export: Export, preview: Preview, choices: Choices, pattern: str) -> list[str]:
    """Return warnings of ids taken for pounds, values that no row has, and other exports."""
    specs = FILE_TYPES[export.file_type].by_name
    warnings = [
        f'Column {column.letter}, "{column.header}", does not look like {name}: it seems to hold '
        "text, ids, coordinates or money."
        for name, columns in choices.columns.items()
        for column in columns
        if specs[name].holds in _FIGURES and not column.may_be_figure
    ]
    for column in preview.columns:
        present = {value.casefold() for value in column.values}
        named = choices.left_out.get(column.setting, []) + choices.kept.get(column.setting, [])
        warnings += [
            f'No row has "{value}" in column {column.letter}, "{column.header}".'
            for value in named
            if present and value.casefold() not in present
        ]
    if others := export.others_affected(choices, pattern):
        warnings.append(f'"{pattern}" also changes files with other headers: {some(others)}.')
    return warnings


def written(export: Export) -> str:
    """Return the closing line, which says what to do next."""
    folder = export.workspace.inbox / export.file_type
    step = (
        "Run"
        if export.path.resolve().is_relative_to(folder.resolve())
        else f"Save the file in {folder}, and run"
    )
    return f"Wrote {export.settings_path}. {step} `foodbank run`."


def _shortened(sample: str) -> str:
    sample = " ".join(sample.split())
    return sample if len(sample) <= _SAMPLE_WIDTH else sample[: _SAMPLE_WIDTH - 1] + "…"


def _ask(question: str, default: str | None = None) -> str:
    return str(typer.prompt(printable(question), default=default)).strip()


def _ask_for_columns(export: Export, preview: Preview, choices: Choices) -> None:
    file_type, options = FILE_TYPES[export.file_type], export.options(Choices())
    required = [name for group in file_type.required for name in group]
    optional = [
        spec.name
        for spec in file_type.columns
        if spec.name not in required and not spec.is_helper and options.is_on(spec.setting)
    ]
    earlier, answers = choices.columns, dict[str, list[PreviewColumn]]()
    choices.columns = {}
    for name in [*required, *optional]:
        taken = [column for columns in answers.values() for column in columns]
        guessed = [column for column in preview.columns if column.used_as == name]
        if len(taken) == len(preview.columns) and name not in required:
            continue
        default = [column for column in earlier.get(name, guessed) if column not in taken]
        answer = _ask_for_column(
            file_type.by_name[name], preview, default, taken, name == file_type.size
        )
        answers[name] = answer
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
