"""What a job did, for the terminal, the flow's log and --json alike."""

from dataclasses import dataclass, field
from typing import Any

from foodbank.errors import FoodbankError


@dataclass
class Outcome:
    files: list[dict[str, Any]] = field(default_factory=list)
    months: list[dict[str, Any]] = field(default_factory=list)  # rows of monthly_kpis
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    reports: list[str] = field(default_factory=list)

    def add(self, other: "Outcome") -> "Outcome":
        for name, items in vars(other).items():
            mine = getattr(self, name)
            mine += items
            if name in ("notices", "warnings", "errors"):
                mine[:] = dict.fromkeys(mine)
        # An error that repeats another and adds to it takes its place.
        self.errors = [e for e in self.errors if not any(e != o and e in o for o in self.errors)]
        return self


class RunFailedError(FoodbankError):
    """A run that ended with errors. `outcome` also holds what it did get done."""

    def __init__(self, message: str, outcome: Outcome | None = None) -> None:
        super().__init__(message)
        self.outcome = outcome or Outcome(errors=[message])
