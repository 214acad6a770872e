"""What a command or a flow did in all, for the terminal, the log and --json alike."""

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
    rounds: list[dict[str, Any]] = field(default_factory=list)  # issued, each with its orders

    def add(self, *results: object) -> "Outcome":
        """Take from each job's own record the lists that it has of these."""
        for name, mine in vars(self).items():
            mine += [item for result in results for item in getattr(result, name, ())]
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
