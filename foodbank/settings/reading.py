"""The settings that say how input files are read."""

import codecs
import json
from collections.abc import Callable
from typing import Any, Literal

from pydantic import BaseModel, TypeAdapter, ValidationError, field_validator

from foodbank.intake.file_types import FILE_TYPES
from foodbank.intake.options import NO_COLUMN, READER_VERSION, ReadOptions
from foodbank.intake.values.units import LB_PER, unit_alone
from foodbank.settings.fields import Texts


class FileSettings(BaseModel):
    """The settings that [files."PATTERN"] may give to some files only."""

    date_order: Literal["mdy", "dmy", "ymd"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    columns: dict[str, Texts] = {}
    row_filter: dict[str, Any] = {}
    sum_columns: dict[Literal["pounds", "people"], Texts] = {}
    unit: str | None = None
    sign: Literal["positive", "negative"] | None = None
    has_totals: bool = True
    sheet: Texts = []
    encoding: str | None = None

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, list[str]]) -> dict[str, list[str]]:
        ours = dict.fromkeys(name for each in FILE_TYPES.values() for name in each.by_name)
        for name in columns:
            if name not in ours:
                raise ValueError(
                    f'"{name}" is not one of {", ".join(ours)}. Write our name first: '
                    'pounds = "Net Lbs Rcvd"'
                )
        # One header may well be the date of the receipts and the period of the census.
        for file_type in FILE_TYPES.values():
            mapped = [set(columns.get(name, ())) - {NO_COLUMN} for name in file_type.by_name]
            headers = [header.casefold() for each in mapped for header in each]
            if twice := [header for header in headers if headers.count(header) > 1]:
                raise ValueError(f'"{twice[0]}" is mapped to two columns')
        return columns

    @field_validator("row_filter")
    @classmethod
    def _kept_or_not(cls, rules: dict[str, Any]) -> dict[str, Any]:
        if any(isinstance(rule, dict) and [*rule] != ["not"] for rule in rules.values()):
            raise ValueError('give the values to keep, or { not = ["Voided"] } to leave some out')
        texts = TypeAdapter(Texts).validate_python
        return {
            header: {"not": texts(rule["not"])} if isinstance(rule, dict) else texts(rule)
            for header, rule in rules.items()
        }

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str | None) -> str | None:
        if unit is not None and (unit := unit_alone(unit) or "") not in LB_PER:
            raise ValueError(f"it must be one of {', '.join(LB_PER)}")
        return unit

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "ascii")
        except (LookupError, ValueError):
            raise ValueError('it must name an encoding, such as "cp1250" or "mac-roman"') from None
        return encoding and codecs.lookup(encoding).name


class ReadingSettings(FileSettings):
    """All the settings that bear on how a file is read."""

    files: dict[str, dict[str, Any]] = {}
    confirmed_layouts: dict[str, Texts] = {}
    by_kind: bool = False
    deliveries: bool = False
    programs: Texts = []
    need_by: Literal["agency", "county"] = "agency"

    def read_with(self, kind: str, name: str) -> str:
        """Return a text that changes when settings or a release could read a file differently."""
        chosen = self.model_dump(include={*ReadingSettings.model_fields}, exclude_defaults=True)
        chosen.pop("confirmed_layouts", None)  # It ends a warning, and changes no row.
        chosen["files"] = [*self.read_options().for_file(kind, name).files.values()]
        reader = {"reader": READER_VERSION, "reads": list(FILE_TYPES[kind].by_name)}
        return json.dumps(chosen | reader, sort_keys=True)

    def read_options(
        self, skip_bad_rows: bool = False, progress: Callable[[str], None] = lambda _: None
    ) -> ReadOptions:
        """Return the settings in the form that the intake takes."""
        chosen = self.model_dump(include={*ReadingSettings.model_fields})
        return ReadOptions(**chosen, skip_bad_rows=skip_bad_rows, progress=progress)

    @field_validator("files")
    @classmethod
    def _settings_of_files(cls, files: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        checked = {}
        for pattern, settings in files.items():
            for name in settings.keys() - FileSettings.model_fields.keys():
                raise ValueError(
                    f'{name} under [files."{pattern}"] is not one of '
                    f"{', '.join(FileSettings.model_fields)}. Put the pattern in quotes, and "
                    "other settings above the first [heading]"
                )
            try:
                checked[pattern] = FileSettings(**settings).model_dump(exclude_unset=True)
            except ValidationError as error:
                fault = error.errors()[0]
                said = fault["msg"].removeprefix("Value error, ")
                raise ValueError(f'{fault["loc"][0]} under [files."{pattern}"]: {said}') from None
        return checked
