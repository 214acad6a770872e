"""How files are read."""

import json
from collections.abc import Callable
from typing import Literal

from pydantic import BaseModel, field_validator

from foodbank.intake.layout.headers import COLUMNS
from foodbank.intake.layout.kind_headers import KIND_COLUMNS
from foodbank.intake.options import ReadOptions
from foodbank.settings.fields import Texts


class ReadingSettings(BaseModel):
    date_order: Literal["mdy", "dmy", "ymd"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    columns: dict[str, Texts] = {}
    row_filter: dict[str, Texts] = {}
    by_kind: bool = False
    programs: Texts = []

    def read_with(self, kind: str, name: str) -> str:
        """Changes when the settings would read this inbox file differently."""
        chosen = self.model_dump(include={*ReadingSettings.model_fields}, exclude_defaults=True)
        return json.dumps(chosen, sort_keys=True)

    def read_options(
        self, skip_bad_rows: bool = False, progress: Callable[[str], None] = lambda _: None
    ) -> ReadOptions:
        chosen = self.model_dump(include={*ReadingSettings.model_fields})
        return ReadOptions(**chosen, skip_bad_rows=skip_bad_rows, progress=progress)

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, list[str]]) -> dict[str, list[str]]:
        ours = [name for names in (*COLUMNS.values(), *KIND_COLUMNS.values()) for name in names]
        for name in columns:
            if name not in ours:
                raise ValueError(
                    f'"{name}" is not one of {", ".join(ours)}. Write our name first: '
                    'pounds = "Net Lbs Rcvd"'
                )
        headers = [header.casefold() for mapped in columns.values() for header in set(mapped)]
        if twice := [header for header in headers if headers.count(header) > 1]:
            raise ValueError(f'"{twice[0]}" is mapped to two columns')
        return columns
