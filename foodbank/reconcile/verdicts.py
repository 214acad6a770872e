"""What a new version of a file did to the earlier ones, and what the user is told of it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from foodbank.pounds import total_lb
from foodbank.reconcile.conflicts import forget_command
from foodbank.reconcile.line_rules import LineRules
from foodbank.records import Batch, DataWarning
from foodbank.words import amount

Months = Mapping[date | None, pd.DataFrame]  # a file's rows, by period

MONTH_KEPT_TOPIC = "month-kept"
# Totals are kept to six decimals.
_SMALLEST_CHANGE_LB = 1e-6


@dataclass(frozen=True)
class Verdict:
    """What storing a new version of a file does to the earlier ones."""

    replaced: list[Batch]
    warnings: list[DataWarning]  # one with no batch belongs to the new batch of its month
    notices: list[str]


def verdict_on_dated_file(
    months: Months, older: list[Batch], replaced: list[Batch], rules: LineRules
) -> Verdict:
    """Return the verdict that a new version replaces some `older` batches and adds to the rest."""
    if rules.states_stock:  # Counts do not add up, so their totals say nothing.
        return Verdict(replaced, [], [])
    new_lb = {period: total_lb(rows.pounds.tolist()) for period, rows in months.items()}
    kept = [batch for batch in older if batch not in replaced]
    warnings = list(_lowered_totals(new_lb, older, replaced))
    for batch in _months_dropped(months, new_lb, older, replaced):
        still_lb = _lb_in(batch.period, kept)
        warnings.append(month_kept(batch, f"its {amount(still_lb)} lb still count"))
    kept_periods = {batch.period for batch in kept}
    notices = [
        f"Adds to the {amount(_lb_in(period, kept))} lb that it gave for other days of "
        f"{period:%Y-%m}."
        for period in months
        if period in kept_periods
    ]
    return Verdict(replaced, warnings, notices)


def month_kept(batch: Batch, consequence: str) -> DataWarning:
    """Return the warning that a batch still counts, though the new version lacks its month."""
    message = (
        f"{batch.period:%Y-%m}: the new {batch.name} no longer holds this month, and "
        f"{consequence}. If those rows were misdated, run "
        f"{forget_command(batch.file_type, batch.name, batch.period)}."
    )
    return DataWarning(batch.period, MONTH_KEPT_TOPIC, message, batch_id=batch.batch_id)


def _lb_in(period: date | None, batches: Iterable[Batch]) -> float:
    return total_lb(batch.total_lb or 0 for batch in batches if batch.period == period)


def _lowered_totals(
    new_lb: Mapping[date | None, float], older: list[Batch], replaced: list[Batch]
) -> Iterator[DataWarning]:
    replaced_periods = {batch.period for batch in replaced}
    for period, pounds in new_lb.items():
        less_lb = _lb_in(period, replaced) - pounds
        if period in replaced_periods and less_lb > _SMALLEST_CHANGE_LB:
            was_lb = _lb_in(period, older)
            message = (
                f"{period:%Y-%m}: the new {older[0].name} lowers its total from {amount(was_lb)} "
                f"lb to {amount(was_lb - less_lb)} lb."
            )
            yield DataWarning(period, "lowered", message)


def _months_dropped(
    months: Months, new_lb: Mapping[date | None, float], older: list[Batch], replaced: list[Batch]
) -> list[Batch]:
    """Return a batch of each month that stays, though the new version may have moved its rows.

    That is a month of a version that was corrected, or a month of the last version whose count of
    rows and total now stand in another month.
    """
    sizes = {(len(rows), new_lb[period]) for period, rows in months.items() if len(rows) > 1}
    corrected = {batch.file_id for batch in replaced}
    newest = max((batch.file_id for batch in older), default=0)
    dropped = {}
    for batch in older:
        if batch.period in months or batch in replaced:
            continue
        was_moved = batch.file_id == newest and (batch.row_count, batch.total_lb) in sizes
        if was_moved or batch.file_id in corrected:
            dropped[batch.period] = batch
    return list(dropped.values())
