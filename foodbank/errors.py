"""A user can cause or meet these failures. Commands print them with no traceback."""

from collections.abc import Iterable
from dataclasses import dataclass

MOST_PROBLEMS_SHOWN = 100


class FoodbankError(Exception):
    """The base of this package's errors."""


class SettingsError(FoodbankError):
    """A wrong call or setting."""


class DataError(FoodbankError):
    """Input that cannot be used as it is."""


class SolverError(FoodbankError):
    """GLOP failed, or disagreed with the exact frontier."""


class StoreError(FoodbankError):
    """The database cannot be used."""


class TransientStoreError(StoreError):
    """A database fault that may pass: a lost connection or a lock."""


class SourceError(DataError):
    """A source did not give its files."""


class TransientSourceError(SourceError):
    """A source's fault that may pass: it is down, or the connection was cut."""


@dataclass(frozen=True)
class Problem:
    """One fault in a file. Rows are numbered as a spreadsheet shows them."""

    message: str
    sheet: str = ""
    row: int = 0
    column: str = ""
    value: str = ""

    def at(self, file_name: str) -> str:
        """Return the message after its place: the file, and the sheet, row and column if known."""
        place = [file_name]
        if self.sheet:
            place.append(f'sheet "{self.sheet}"')
        if self.row:
            place.append(f"row {self.row}")
        if self.column:
            place.append(f'column "{self.column}"')
        return f"{', '.join(place)}: {self.message}"


def refusal(file_name: str, problems: Iterable[Problem], cure: str = "") -> DataError:
    """Return one error that lists a file's faults in row order, and ends with the cure."""
    ordered = sorted(problems, key=lambda problem: (problem.sheet, problem.row, problem.column))
    lines = [problem.at(file_name) for problem in ordered[:MOST_PROBLEMS_SHOWN]]
    if len(ordered) > len(lines):
        lines.append(f"... and {len(ordered) - len(lines):,} more faults.")
    return DataError("\n".join([*lines, f"Nothing from this file was stored. {cure}".strip()]))
