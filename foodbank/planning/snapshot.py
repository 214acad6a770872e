"""Which months have donations, rounds and runs, at one moment."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from foodbank.periods import add_months
from foodbank.records import Run
from foodbank.stock.journal.history import has_deliveries
from foodbank.stock.kinds import InventorySettings


@dataclass(frozen=True)
class AllocationSnapshot:
    """A copy of what was in force when it was loaded. It holds no connection and never changes."""

    supplies: dict[date, float]  # the pounds donated, for each month that has receipts
    current_runs: dict[date, Run]  # the run that closes each allocated month
    last_rounds: dict[date, Run]  # the latest round in force, for each month that has one

    @cached_property
    def latest_runs(self) -> dict[date, Run]:
        """Return each month's closing run, or else its latest round, from the first month on."""
        return dict(sorted((self.last_rounds | self.current_runs).items()))

    @cached_property
    def months(self) -> list[date]:
        """Return the months that have donations to allocate or rounds to close, in order."""
        return sorted({*self.supplies, *self.last_rounds})

    @cached_property
    def first_month_with_deliveries(self) -> date | None:
        """Return the month in which the stock journal begins, if there is one."""
        runs = self.latest_runs.values()
        return next((run.period for run in runs if has_deliveries(run)), None)

    def latest_run_before(self, day: date) -> Run | None:
        """Return the last closing run or round that ends before this day, if there is one."""
        earlier = [run for run in self.latest_runs.values() if run.through_date < day]
        return earlier[-1] if earlier else None

    def emptied_months(self) -> list[date]:
        """Return the open months that still have a run, though all their donations are gone."""
        emptied = sorted(self.current_runs.keys() - set(self.months))
        return [period for period in emptied if not self.current_runs[period].is_approved]

    def inventory_in(self, period: date) -> InventorySettings:
        """Return the inventory settings of the latest run or round in or before this month."""
        so_far = [run for month, run in self.latest_runs.items() if month <= period]
        return InventorySettings.from_json(so_far[-1].stocking if so_far else None)

    def precedes_deliveries(self, period: date) -> bool:
        """Return whether it is too late for a month to have `deliveries`: later ones came first."""
        is_overtaken = period < max(self.latest_runs, default=period)
        return is_overtaken and not self.inventory_in(period).deliveries

    def month_that_opens(self, period: date, inventory: InventorySettings) -> date | None:
        """Return the month whose closing stock opens this one, or None if nothing is carried."""
        previous = add_months(period, -1)
        if inventory.carry_over and self.inventory_in(previous).carry_over:
            return min(previous, max(self.latest_runs))  # The ledger ends with the last run.
        return None

    def keeps_ledger(self, period: date) -> bool:
        """Return whether the month has a run or a round, or passes stock on to a later one."""
        if period in self.latest_runs:
            return True
        return self.inventory_in(period).carry_over and period < max(self.latest_runs)

    def fixed_runs_from(self, period: date, rounds: Iterable[Run]) -> list[Run]:
        """Return the rounds and approved runs of this month and later ones, in order of time.

        `rounds` are all those in force. A month of plain pounds with no rounds is left out: it
        keeps no stock, so each month stands by its own donations. So are runs with `deliveries`,
        whose food the warehouse's journal follows.
        """
        approved = [
            run
            for run in self.current_runs.values()
            if run.is_approved and (run.stocking or run.round_number > 1)
        ]
        fixed = [
            run for run in [*rounds, *approved] if run.period >= period and not has_deliveries(run)
        ]
        return sorted(fixed, key=lambda run: (run.period, run.round_number))

    def fixed_runs_after(self, period: date) -> list[Run]:
        """Return the later rounds and approved runs that this month's stock can have reached.

        Their orders never change, so this month cannot have back what they shipped.
        """
        fixed = []
        for month, run in self.latest_runs.items():
            if month <= period:
                continue
            if not InventorySettings.from_json(run.stocking).carry_over:
                break
            if run.is_approved:
                fixed.append(run)
            elif month in self.last_rounds:
                fixed.append(self.last_rounds[month])
        return fixed
