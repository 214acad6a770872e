"""What the reports are written from, in brief. Every run loads it, so it holds no agency's rows."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import sqlalchemy as sa

from foodbank.periods import last_day
from foodbank.records import ActualMonth, CountyMonth, Run
from foodbank.report.month_record import RunOverview, overviews
from foodbank.store import actuals, counties, deliveries, journal, runs
from foodbank.warehouse_records import JournalSource


@dataclass(frozen=True)
class InForce:
    """The runs, rounds and shipments that count today, each from the oldest on."""

    months: list[RunOverview]
    rounds: list[Run]
    shipments: list[ActualMonth]
    shipment_digests: dict[date, str]  # of what each of those months was measured on
    # What the stock journal was written from. The journal is too long to sum at every run.
    journal_sources: list[JournalSource]
    counties: dict[date, CountyMonth]  # the months that are measured by county
    replaced_lists: dict[int, int]  # how many, by the run that issued them

    @cached_property
    def plans(self) -> dict[date, Run]:
        """Each month's run, or its latest round if it has none yet, from the oldest on."""
        latest = {run.period: run for run in [*self.rounds, *(each.run for each in self.months)]}
        return dict(sorted(latest.items()))

    @cached_property
    def actuals(self) -> dict[date, ActualMonth]:
        """The months of `shipments`, by month."""
        return {month.period: month for month in self.shipments}

    @cached_property
    def periods(self) -> list[date]:
        """Every month with a plan or with shipments, in order."""
        return sorted({*self.plans, *self.actuals})

    def source_of(self, first: date, last: date) -> object:
        """Return what changes whenever the orders, shipments or journal of these months do."""
        return (
            [
                (run.run_id, run.created_at)
                for run in self.plans.values()
                if first <= run.period <= last
            ],
            [digest for period, digest in self.shipment_digests.items() if first <= period <= last],
            [each for each in self.journal_sources if first <= each.first_day <= last_day(last)],
        )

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
        shipment_digests=dict(sorted(actuals.digests(connection).items())),
        journal_sources=sorted(journal.sources(connection)),
        counties={month.period: month for month in counties.months(connection)},
        replaced_lists=deliveries.replaced_counts(connection),
    )
