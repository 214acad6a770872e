"""Turn a user's word on which column is which into the settings for that export."""

import glob
import re
from calendar import month_abbr, month_name
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pydantic
import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError
from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.headings import squash
from foodbank.intake.inbox import list_inbox, name_in_inbox, read_bytes
from foodbank.intake.options import NO_COLUMN, Kind, ReadOptions
from foodbank.intake.preview import Preview, PreviewColumn, preview_file
from foodbank.intake.read import read_path
from foodbank.reconcile.left_words import FileWords, dividing_columns
from foodbank.settings.editing import SettingsText
from foodbank.settings.reading import ReadingSettings
from foodbank.steps.ingest.after_ingest import load_left_words, review_layouts
from foodbank.steps.ingest.file_summary import FileSummary, StoredFacts, load_facts, summarise
from foodbank.steps.ingest.readings import as_layouts
from foodbank.store import input_tables
from foodbank.words import some
from foodbank.workspace import Workspace

_MONTHS = "|".join(filter(None, [*month_name, *month_abbr]))
# The part of a file's name that changes from one export to the next, as in "2024-03" or "Mar 24".
_WHEN = rf"(?:\d+|(?<![a-z])(?:{_MONTHS})(?![a-z]))"
_DATE_IN_NAME = re.compile(rf"{_WHEN}(?:[-_. ]*{_WHEN})*", re.IGNORECASE)


@dataclass
class Choices:
    """What the user has said about an export."""

    # By our name. Several columns add up, and an empty list says that there is none.
    columns: dict[str, list[PreviewColumn]] = field(default_factory=dict)
    # By a column's setting: the values whose rows do not count, or else the only ones that do.
    left_out: dict[str, list[str]] = field(default_factory=dict)
    kept: dict[str, list[str]] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)  # such as unit and date_order
    # By layout: the headers whose words someone has seen, and whose rows all count.
    confirmed: dict[str, list[str]] = field(default_factory=dict)

    @property
    def change_the_reading(self) -> bool:
        """Whether anything was said of columns, rows or values."""
        return bool(self.columns or self.left_out or self.kept or self.settings)

    def as_settings(self, size: str) -> dict[str, Any]:
        """Return what to write under [files."PATTERN"]. `size` is the column that may be a sum."""
        columns: dict[str, Any] = {}
        sums: dict[str, Any] = {}
        for name, chosen in self.columns.items():
            headers = [column.setting for column in chosen]
            if name == size and len(headers) > 1:
                columns[name], sums[name] = None, headers
            elif len(headers) > 1:
                raise SettingsError(f"Choose one column for {name}. Only {size} can be a sum.")
            else:
                columns[name], sums[name] = (headers or [NO_COLUMN])[0], None
        filters = {header: {"not": values} for header, values in self.left_out.items()} | self.kept
        return {**self.settings, "columns": columns, "sum_columns": sums, "row_filter": filters}


@dataclass(frozen=True)
class Export:
    """One file that stands for all files of its export."""

    workspace: Workspace
    path: Path
    file_type: Kind

    @property
    def name(self) -> str:
        """The name that an ingest knows the file by."""
        return name_in_inbox(self.path, self.file_type)

    @property
    def settings_path(self) -> Path:
        """Where the settings are written."""
        return self.workspace.home / "foodbank.toml"

    @cached_property
    def _facts(self) -> StoredFacts:
        return load_facts(self.workspace, self.file_type)

    def options(self, choices: Choices, pattern: str | None = None) -> ReadOptions:
        """Return the reading settings as they would be with these choices written."""
        text = self._text_with(choices, pattern or self._own_pattern)
        present = self.workspace.settings.model_dump(include={*ReadingSettings.model_fields})
        present["files"] = text.file_settings()
        present["confirmed_layouts"] |= choices.confirmed
        try:
            return ReadingSettings.model_validate(present).read_options()
        except pydantic.ValidationError as error:
            fault = error.errors()[0]["msg"].removeprefix("Value error, ")
            raise SettingsError(f"That would give a wrong setting: {fault}.") from None

    def preview(self, choices: Choices) -> Preview:
        """Return the file's columns, with sample values and what each is taken for."""
        data = read_bytes(self.path, str(self.path))
        layouts = as_layouts(self._facts.layouts)
        return preview_file(data, self.name, self.file_type, self.options(choices), layouts)

    def trial(
        self, choices: Choices, pattern: str | None = None, skip_bad_rows: bool = False
    ) -> FileSummary:
        """Return what the file would give under these choices, or raise what would refuse it."""
        options = replace(self.options(choices, pattern), skip_bad_rows=skip_bad_rows)
        inventory = self.workspace.settings.terms().inventory
        return summarise(self.path, self.file_type, options, inventory, self._facts)

    def confirm(self, choices: Choices, pattern: str | None = None) -> None:
        """Add to the choices that rows count under every word of the layout's unread columns."""
        options = replace(self.options(choices, pattern), skip_bad_rows=True)
        reading = read_path(self.path, self.file_type, options, as_layouts(self._facts.layouts))
        files = [FileWords(self.file_type, self.name, reading.left_words)]
        if self._has_left_words:
            with self.workspace.database.read() as connection:
                files += load_left_words(connection)
        dividing = dividing_columns(files)
        for key in dividing.keys() & {layout.headers_key for layout in reading.layouts}:
            before = self.workspace.settings.confirmed_layouts.get(key, [])
            choices.confirmed[key] = sorted({*before, *dividing[key]})

    @cached_property
    def _has_left_words(self) -> bool:
        """Whether there is a database of this release. `map` never makes or migrates one."""
        if not self._facts.layouts:
            return False
        with self.workspace.database.read() as connection:
            return sa.inspect(connection).has_table(input_tables.left_words.name)

    def left_out_unasked(self, choices: Choices, column: PreviewColumn) -> set[str]:
        """Return the values of a column, such as Void, that the layout leaves out by itself."""
        options = replace(self.options(replace(choices, left_out={}, kept={})), skip_bad_rows=True)
        try:
            reading = read_path(self.path, self.file_type, options, as_layouts(self._facts.layouts))
        except DataError:
            return set()
        rules = [layout.row_rules.get(squash(column.header)) for layout in reading.layouts]
        return {value for rule in rules if rule for value in rule.left_out}

    def filtered_out(self, choices: Choices, column: PreviewColumn) -> set[str]:
        """Return the values of a column whose rows do not count, under the settings and choices."""
        filters = self.options(choices).for_file(self.file_type, self.name).row_filter
        rule = {squash(header): rule for header, rule in filters.items()}.get(
            squash(column.setting)
        )
        if rule is not None and not isinstance(rule, Mapping):
            kept = {value.casefold() for value in rule}
            return {value for value in column.values if value.casefold() not in kept}
        listed = {value.casefold() for value in rule["not"]} if rule else set()
        by_setting = {value for value in column.values if value.casefold() in listed}
        return by_setting | self.left_out_unasked(choices, column)

    def usual_pattern(self, choices: Choices) -> str:
        """Return the pattern for this export's files: the name with a * for its date.

        It is the name itself if that pattern would take in another export of the inbox. A name
        that is only a date fits any file, so it is widened only if each choice names its header.
        """
        stem, dot, suffix = self.name.rpartition(".")
        starred = _DATE_IN_NAME.sub("*", glob.escape(stem))
        pattern = f"{self.file_type}/{starred}{dot}{suffix}"
        if not starred.strip("*-_. ") and not _names_only_headers(choices):
            return self._own_pattern
        return self._own_pattern if self.others_affected(choices, pattern) else pattern

    def others_affected(self, choices: Choices, pattern: str) -> list[str]:
        """Return the inbox's files of other exports that would be read differently."""
        before, after = self.workspace.settings.read_options(), self.options(choices, pattern)
        headers = self._headers(self.path, after)
        return [
            str(file)
            for file in list_inbox(self.workspace.inbox)[0]
            if file.kind == self.file_type
            and pattern in after.for_file(file.kind, file.name).files
            and self._headers(file.path, after) != headers
            and self._rows(file.path, before) != self._rows(file.path, after)
        ]

    def require_fits(self, pattern: str) -> None:
        """Raise a SettingsError unless settings under this pattern would apply to the file."""
        if not ReadOptions(files={pattern: {}}).for_file(self.file_type, self.name).files:
            raise SettingsError(
                f'"{pattern}" does not match {self.name}. Write * for the part that changes.'
            )

    def settings_text(self, choices: Choices, pattern: str) -> str:
        """Return the lines that these choices add to the settings."""
        return self._text_with(choices, pattern, SettingsText("")).text

    def save(self, choices: Choices, pattern: str) -> None:
        """Write the choices into foodbank.toml, and end the warning of a confirmed layout."""
        self._text_with(choices, pattern).write(self.settings_path)
        if choices.confirmed and self._has_left_words:
            with self.workspace.database.write() as connection:
                review_layouts(connection, self.options(choices, pattern).confirmed_layouts)

    @property
    def _own_pattern(self) -> str:
        return f"{self.file_type}/{glob.escape(self.name)}"

    def _text_with(
        self, choices: Choices, pattern: str, text: SettingsText | None = None
    ) -> SettingsText:
        text = text or SettingsText.read(self.settings_path)
        if choices.change_the_reading:
            settings = choices.as_settings(FILE_TYPES[self.file_type].size)
            text = text.with_file_settings(pattern, settings)
        return text.with_entries("confirmed_layouts", choices.confirmed)

    def _headers(self, path: Path, options: ReadOptions) -> set[str]:
        name = name_in_inbox(path, self.file_type)
        try:
            preview = preview_file(read_bytes(path, name), name, self.file_type, options)
        except DataError:
            return set()
        return {squash(column.header) for column in preview.columns}

    def _rows(self, path: Path, options: ReadOptions) -> str | None:
        """Return a file's rows as text that can be compared, or None if it is refused."""
        options, layouts = replace(options, skip_bad_rows=True), as_layouts(self._facts.layouts)
        try:
            return str(read_path(path, self.file_type, options, layouts).rows.to_csv())
        except DataError:
            return None


def find_column(preview: Preview, text: str) -> PreviewColumn:
    """Return the column with this header or letter, or raise a SettingsError that lists them."""
    wanted = text.strip().casefold()
    by_header = [column for column in preview.columns if column.header.casefold() == wanted]
    letter = wanted.removeprefix("column ").upper()
    by_letter = [column for column in preview.columns if column.letter == letter]
    found = {column.letter: column for column in by_header + by_letter}
    if len(found) == 1:
        return next(iter(found.values()))
    if found:
        letters = " or ".join(f'"column {letter}"' for letter in sorted(found))
        raise SettingsError(f'"{text}" could be several columns. Write {letters}.')
    listed = [f"{column.letter} ({column.header})" for column in preview.columns]
    raise SettingsError(f'There is no column "{text}". The file has {some(listed, len(listed))}.')


def _names_only_headers(choices: Choices) -> bool:
    """Return whether the choices can bear only on files that have the same headers."""
    chosen = choices.columns.values()
    by_letter = any(column.setting != column.header for columns in chosen for column in columns)
    return all(chosen) and not by_letter and not choices.settings
