"""What `foodbank map` shows: a file's columns, and what the choices would give."""

import pandas as pd

from foodbank.cli.output import print_remarks, print_table, say
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.preview import Preview
from foodbank.jobs.map import Choices, Export
from foodbank.steps.ingest.file_summary import FileSummary
from foodbank.words import some

_SAMPLE_WIDTH = 18  # three samples then fit beside a header in 80 columns
_FIGURES = ("weight", "count")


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
