"""Which pick lists the shipments have replaced, and which weeks have little or no export."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from foodbank.pounds import total_lb
from foodbank.warehouse_records import PickList, ServedDays, StockRow, StockWarning
from foodbank.words import amount, count, some

FORGOTTEN_EXPORT = "no-shipments"
NOT_COLLECTED = "not-collected"


def last_days_read_back(rounds: Sequence[ServedDays]) -> dict[ServedDays, date]:
    """Return, for each round, the last day whose shipments can be of its lists.

    An agency may come a day late, so a round's days run on to where the next one's begin.
    """
    next_throughs = [*(served.through for served in rounds[1:]), date.max]
    return {
        served: max(served.last_list_day, min(served.last_delivery_date, next_through))
        for served, next_through in zip(rounds, next_throughs, strict=False)
    }


def confirmed_through(
    rounds: Sequence[ServedDays], shipment_days: Collection[date], through: date
) -> dict[int, date | None]:
    """Return, for each round's run, the day up to which shipments replace its lists.

    A list on or before the latest shipment is replaced by what the shipments show, even if that is
    nothing. But a round whose days have no shipment at all was not read back, and gets None: its
    export was forgotten, and its lists stand as written. A shipment beyond both the books, which
    run `through` a day, and every round's days says nothing of any list.
    """
    last_days = last_days_read_back(rounds)
    horizon = max([through, *last_days.values()])
    days = sorted(day for day in shipment_days if day <= horizon)
    confirmed: dict[int, date | None] = {}
    for served, last_day in last_days.items():
        at = bisect_left(days, served.first_list_day)
        was_read_back = at < len(days) and days[at] <= last_day
        confirmed[served.run_id] = min(days[-1], served.last_list_day) if was_read_back else None
    return confirmed


def mostly_not_collected(
    last_days: Mapping[ServedDays, date], lists: Sequence[PickList], shipments: Sequence[StockRow]
) -> Iterator[StockWarning]:
    """Yield a warning for each of these rounds whose shipments look like a part of its export.

    That is so if lists are replaced by nothing at all, and those are most of the replaced lists, or
    the shipments come to less than half of the lists' pounds. A row of 0 lb is not nothing.
    """
    for served, last_day in last_days.items():
        replaced = [
            each
            for each in lists
            if each.is_confirmed and served.first_list_day <= each.day <= served.last_list_day
        ]
        rows = [x for x in shipments if served.through < x.day <= last_day and x.pounds >= 0]
        named = {row.agency_id for row in rows}
        missing = [each for each in replaced if each.agency_id not in named]
        shipped_lb = total_lb(row.pounds for row in rows)
        is_little = shipped_lb < total_lb(each.pounds for each in replaced) / 2
        if missing and (is_little or len(missing) > len(replaced) / 2):
            message = _not_collected(served, missing, len(replaced), rows)
            yield StockWarning(served.first_list_day, NOT_COLLECTED, message)


def _not_collected(
    served: ServedDays, missing: Sequence[PickList], replaced: int, rows: Sequence[StockRow]
) -> str:
    files = some(sorted({row.file_name for row in rows})) or "The shipments"
    place = f", row {rows[0].row_number}" if len(rows) == 1 else ""
    names = some(sorted({each.agency_name for each in missing}))
    return (
        f"{files}{place}: nothing is shown for {len(missing):,} of the "
        f"{count(replaced, 'pick list')} that shipments replace in the round through "
        f"{served.through}. So {amount(total_lb(each.pounds for each in missing))} lb for {names} "
        "count as not collected, and go on lists again. If that food has left, put the week's "
        "whole export, or that round's deliveries.xlsx, in inbox/shipments before anyone picks. If "
        "a round has listed it again, run `foodbank round --replace` after that."
    )


def forgotten_exports(
    rounds: Sequence[ServedDays],
    confirmed: Mapping[int, date | None],
    shipment_days: Collection[date],
    through: date,
) -> list[StockWarning]:
    """Return a warning for each round whose days passed with no shipment, once those are in use."""
    in_use_from = min(shipment_days, default=date.max)
    return [
        StockWarning(served.first_list_day, FORGOTTEN_EXPORT, _forgotten_export(served))
        for served in rounds
        if in_use_from < served.first_list_day <= through and not confirmed[served.run_id]
    ]


def _forgotten_export(served: ServedDays) -> str:
    days = f"from {served.first_list_day} to {served.last_list_day}"
    if served.first_list_day == served.last_list_day:
        days = str(served.first_list_day)
    return (
        f"No shipment is dated {days}, so the pick lists of the round through {served.through} "
        "count as shipped as they were written. Put that week's export in inbox/shipments."
    )
