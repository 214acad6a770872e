"""Which runs have `deliveries`, and so where the journal and the balances begin."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

from foodbank.records import Batch, Run
from foodbank.stock.kinds import InventorySettings
from foodbank.warehouse_records import BatchDay, RowsAhead, StockWarning


def has_deliveries(run: Run) -> bool:
    """Return whether a run's orders are paid out through pick lists."""
    return InventorySettings.from_json(run.stocking).deliveries


@dataclass(frozen=True)
class DeliveryHistory:
    """The rounds and closing runs in force, and the month of one that is about to be made."""

    runs: list[Run]  # in order of time
    new_period: date | None = None
    new_inventory: InventorySettings | None = None

    @classmethod
    def of(
        cls,
        runs: Iterable[Run],
        new_period: date | None = None,
        new_inventory: InventorySettings | None = None,
    ) -> "DeliveryHistory":
        """Return the history of runs that are given in any order."""
        in_order = sorted(runs, key=lambda run: (run.period, run.round_number))
        return cls(in_order, new_period, new_inventory)

    @cached_property
    def delivery_runs(self) -> list[Run]:
        """Return the runs whose orders add to balances."""
        return [run for run in self.runs if has_deliveries(run)]

    @cached_property
    def first_period(self) -> date:
        """Return the month in which `deliveries` was switched on."""
        periods = [run.period for run in self.delivery_runs]
        return min([*periods, self.new_period or date.max])

    @cached_property
    def last_run_of_earlier_months(self) -> Run | None:
        """Return the last run before that month, if there is one."""
        return next((run for run in reversed(self.runs) if run.period < self.first_period), None)

    @property
    def first_day(self) -> date:
        """Return the journal's first day: the day on whose evening earlier months left stock."""
        return self.first_period - timedelta(1) if self.last_run_of_earlier_months else date.min

    @property
    def first_receipt_day(self) -> date:
        """Return the first day whose receipts are not part of what earlier months left."""
        return self.first_period if self.last_run_of_earlier_months else date.min

    @cached_property
    def slip_runs(self) -> list[Run]:
        """Return the runs since the journal's first month that were made with `deliveries` off."""
        return [
            run for run in self.runs if run.period >= self.first_period and not has_deliveries(run)
        ]

    @cached_property
    def last_day_before_deliveries(self) -> date:
        """Return the last day of the run that came just before the first with `deliveries`."""
        last_day = date.min
        for run in self.runs:
            if has_deliveries(run) or run.period > self.first_period:
                break
            last_day = run.through_date
        return last_day

    def inventory_of(self, period: date) -> InventorySettings:
        """Return the kinds and programs that sort a month's food. Without any, the last ones do."""
        at = bisect_left(self._periods, period + timedelta(1))
        return self._inventories[self._periods[max(at - 1, 0)]]

    @cached_property
    def new_programs(self) -> dict[date, set[str]]:
        """Return the programs that each month lists and the month before it did not."""
        listed = [(period, set(self._inventories[period].programs)) for period in self._periods]
        return {
            period: programs - before
            for (_, before), (period, programs) in pairwise(listed)
            if programs - before
        }

    def counts_shipments_on(self, day: date) -> bool:
        """Return whether a day's shipments go into the journal.

        Those that follow a run with `deliveries` off are its slips, which count as delivered.
        """
        at = bisect_left(self._through_dates, day)
        return at == 0 or has_deliveries(self.runs[at - 1])

    @cached_property
    def latest_run_ids(self) -> list[int]:
        """Return each month's latest run with `deliveries`. Its orders sum the whole month's."""
        return list({run.period: run.run_id for run in self.delivery_runs}.values())

    @cached_property
    def round_ids(self) -> list[int]:
        """Return the rounds with `deliveries`, without the runs that close months."""
        return [run.run_id for run in self.delivery_runs if run.is_round]

    @cached_property
    def run_ids_before_a_switch(self) -> list[int]:
        """Return the last round without `deliveries` of each month that took them up midway."""
        months = {run.period for run in self.delivery_runs}
        return list(
            {run.period: run.run_id for run in self.slip_runs if run.period in months}.values()
        )

    @cached_property
    def _inventories(self) -> dict[date, InventorySettings]:
        inventories = {
            run.period: InventorySettings.from_json(run.stocking) for run in self.delivery_runs
        }
        if self.new_period and self.new_inventory:
            inventories[self.new_period] = self.new_inventory
        return inventories

    @cached_property
    def _periods(self) -> list[date]:
        return sorted(self._inventories)

    @cached_property
    def _through_dates(self) -> list[date]:
        return [run.through_date for run in self.runs]


@dataclass(frozen=True)
class FileDays:
    """The days on which the current files have rows, and which of them the journal takes."""

    history: DeliveryHistory
    batches: list[Batch]
    batch_days: list[BatchDay]
    rows_ahead: Sequence[RowsAhead] = ()

    @cached_property
    def first_count_day(self) -> date | None:
        """Return the day of the count that is the opening stock."""
        days = (each.day for each in self._days_of("counts"))
        return min((day for day in days if day >= self.history.first_day), default=None)

    @cached_property
    def first_shipment_day(self) -> date:
        """Return the first day whose shipments can be of food that the journal holds."""
        if self.first_count_day is None:
            return self.history.first_period
        return min(self.history.first_period, self.first_count_day + timedelta(1))

    @cached_property
    def shipment_days(self) -> set[date]:
        """Return the days for which an export says what went out.

        A return does not say that, and nor does a row that was stored before its day came.
        """
        trusted_through = {
            each.file_name: each.after_date for each in sorted(self.rows_ahead, reverse=True)
        }
        names = {batch.batch_id: batch.name for batch in self.batches}
        days = {
            each.day
            for each in self._days_of("shipments")
            if not each.is_returns_only
            and each.day <= trusted_through.get(names[each.batch_id], date.max)
        }
        return {day for day in days if day >= self.first_shipment_day}

    def warnings(self) -> list[StockWarning]:
        """Return a warning for each count or discard that is too early to change the stock."""
        history = self.history
        first_days = {"counts": history.first_day, "discards": history.first_receipt_day}
        names = {batch.batch_id: batch.name for batch in self.batches}
        too_early = {
            (names[each.batch_id], first_day)
            for file_type, first_day in first_days.items()
            for each in self._days_of(file_type)
            if each.day < first_day
        }
        return [
            StockWarning(
                history.first_day,
                "before-deliveries",
                f"{name}: rows before {first_day} are not used, since the stock journal begins "
                "then. Count the stock on that day or a later one.",
            )
            for name, first_day in sorted(too_early)
        ]

    def _days_of(self, file_type: str) -> list[BatchDay]:
        ids = {batch.batch_id for batch in self.batches if batch.file_type == file_type}
        return [each for each in self.batch_days if each.batch_id in ids]
