"""How files are read, and how large they may be."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["donations", "census"]
KINDS: tuple[Kind, ...] = ("donations", "census")

MOST_BYTES = 500_000_000  # unpacked
MOST_ROWS = 5_000_000
MOST_CELLS = 200_000_000  # of a sheet's rectangle, which is held in memory


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    row_filter: Mapping[str, Sequence[str]] = field(default_factory=dict)
    date_order: str | None = None
    decimal_mark: str | None = None
    by_kind: bool = False
    programs: Sequence[str] = ()
    skip_bad_rows: bool = False
    progress: Callable[[str], None] = lambda message: None
