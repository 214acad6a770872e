"""What a command or a flow did in all, for the terminal, the log and --json alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from foodbank.errors import DataError, FoodbankError, SolverError

if TYPE_CHECKING:  # Every command imports this module, and most write no report.
    from foodbank.report.files import Written


@dataclass
class Outcome:
    """What one job did, or several. Its fields are the keys of the commands' --json."""

    files: list[dict[str, Any]] = field(default_factory=list)  # one for each file that was read
    months: list[dict[str, Any]] = field(default_factory=list)  # rows of monthly_kpis
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    reports: list[str] = field(default_factory=list)  # the paths that were written
    rounds: list[dict[str, Any]] = field(default_factory=list)  # round_history, with orders
    urgent: list[str] = field(default_factory=list)  # those warnings to be read before all else
    shipments: list[dict[str, Any]] = field(default_factory=list)  # months as in actual_kpis

    def add(self, *results: "Outcome | Written") -> "Outcome":
        """Gather these results into this outcome, with each message once, and return it."""
        for result in results:
            self.warnings += result.warnings
            self.reports += result.reports
            if isinstance(result, Outcome):
                self.files += result.files
                self.months += result.months
                self.notices += result.notices
                self.errors += result.errors
                self.rounds += result.rounds
                self.shipments += result.shipments
                self.urgent += result.urgent
        # A month that was measured twice has its later figures.
        self.shipments = list({month["period"]: month for month in self.shipments}.values())
        self.notices = list(dict.fromkeys(self.notices))
        self.warnings = list(dict.fromkeys(self.urgent + self.warnings))
        # An error that repeats another and adds to it takes its place.
        errors = list(dict.fromkeys(self.errors))
        self.errors = [
            error
            for error in errors
            if not any(error in other for other in errors if other != error)
        ]
        return self

    @contextmanager
    def noting_errors(self) -> Iterator[None]:
        """End the block at a fault of the data or the solver, and add it to `errors`."""
        try:
            yield
        except (DataError, SolverError) as error:
            self.add(Outcome(errors=[str(error)]))


class RunFailedError(FoodbankError):
    """A run that ended with errors. `outcome` also holds what it did get done."""

    def __init__(self, message: str, outcome: Outcome | None = None) -> None:
        super().__init__(message)
        self.outcome = outcome or Outcome(errors=[message])
