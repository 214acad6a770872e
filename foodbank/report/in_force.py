"""What the reports are written from, in brief. Every run loads it, so it holds no agency's rows."""

from dataclasses import dataclass

import sqlalchemy as sa

from foodbank.records import ActualMonth, Run
from foodbank.report.month_record import RunOverview, overviews
from foodbank.store import actuals, journal, runs
from foodbank.warehouse_records import JournalSource


@dataclass(frozen=True)
class InForce:
    """The runs, rounds and shipments that count today, each from the oldest on."""

    months: list[RunOverview]
    rounds: list[Run]
    shipments: list[ActualMonth]
    # What the stock journal was written from. The journal is too long to sum at every run.
    journal_sources: list[JournalSource]

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to report."""
        return not (self.months or self.rounds or self.shipments)


def load_in_force(connection: sa.Connection) -> InForce:
    """Return what is in force."""
    return InForce(
        months=overviews(connection, runs.current(connection).values()),
        rounds=runs.issued(connection),
        shipments=actuals.months(connection),
        journal_sources=sorted(journal.sources(connection)),
    )
