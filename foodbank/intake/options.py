"""The settings by which files are read, and how large a file may be."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any, Literal, Self, get_args

Kind = Literal["donations", "census", "shipments", "discards", "counts", "need"]
# The names of `file_types.FILE_TYPES`, which are also the folders of the inbox.
KINDS: tuple[Kind, ...] = get_args(Kind)

# Raise it when a file may read differently, and the inbox's files are read once more.
READER_VERSION = 4

# Under [columns], this says that none of a file's columns is ours.
NO_COLUMN = "no column"

HEADER_WITHIN_ROWS = 100
MOST_BYTES = 500_000_000  # unpacked
MOST_ROWS = 5_000_000
PROGRESS_ROWS = 250_000  # Reading says how far it is after so many.
MOST_CELLS = 200_000_000  # of a table
MOST_SHEET_CELLS = 30_000_000  # of a workbook sheet's rectangle, which calamine holds in memory


@dataclass(frozen=True)
class ReadOptions:
    """The reading settings of foodbank.toml. `for_file` narrows them to one file."""

    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sum_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # A header, and the values to keep or {"not": the values to leave out}.
    row_filter: Mapping[str, Sequence[str] | Mapping[str, Sequence[str]]] = field(
        default_factory=dict
    )
    date_order: str | None = None
    decimal_mark: str | None = None
    unit: str | None = None
    sign: Literal["positive", "negative"] | None = None  # of food that goes out
    has_totals: bool = True  # whether a row may be a total, though no word says so
    sheet: Sequence[str] = ()
    encoding: str | None = None
    files: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by name pattern
    confirmed_layouts: Mapping[str, Sequence[str]] = field(default_factory=dict)
    by_kind: bool = False
    deliveries: bool = False
    programs: Sequence[str] = ()
    need_by: Literal["agency", "county"] = "agency"
    skip_bad_rows: bool = False
    progress: Callable[[str], None] = lambda message: None
    file_name: str = ""

    def for_file(self, kind: str, name: str) -> Self:
        """Return the options with those of each pattern that the name matches. The last wins."""
        names = (name, f"{kind}/{name}", f"inbox/{kind}/{name}", name.rpartition("/")[2])
        own = {p: each for p, each in self.files.items() if any(matches(n, p) for n in names)}
        chosen: dict[str, Any] = {}
        for settings in own.values():
            for key, value in settings.items():
                before = chosen.get(key, getattr(self, key))
                chosen[key] = {**before, **value} if isinstance(value, Mapping) else value
        return replace(self, **chosen, files=own, file_name=name)

    def is_on(self, setting: str | None) -> bool:
        """Say whether the setting that a column needs is on. A column may need none."""
        switches = {None: True, "by_kind": self.by_kind, "deliveries": self.deliveries}
        return switches[setting]

    def is_own(self, setting: str) -> bool:
        """Say whether a pattern gave this file the setting, which must then fit it."""
        return any(setting in settings for settings in self.files.values())

    def cure(self, setting: str, value: object, table: str = "") -> str:
        """Return the words that give this file alone a setting, or an entry of a table of them."""
        heading = ".".join(filter(None, ["files", toml(self.file_name), table]))
        return f"under [{heading}], {setting} = {toml(value)}"


def matches(name: str, pattern: str) -> bool:
    """Say whether a name fits a pattern with * and ?, whatever the case of either."""
    name, pattern = name.casefold(), pattern.casefold()
    return name == pattern or fnmatchcase(name, pattern)


def toml(value: object) -> str:
    """Return a text, a list of texts or a table of those as foodbank.toml takes it."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {toml(each)}' for key, each in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)
