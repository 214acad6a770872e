"""Which pick lists the shipments have replaced, and which weeks have no export."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from foodbank.warehouse_records import ServedDays, StockWarning

FORGOTTEN_EXPORT = "no-shipments"


def confirmed_through(
    rounds: Sequence[ServedDays], shipment_days: Collection[date]
) -> dict[int, date | None]:
    """Return, for each round's run, the day up to which shipments replace its lists.

    A list on or before the latest shipment is replaced by what the shipments show, even if that is
    nothing. But a round whose days have no shipment at all was not read back, and gets None: its
    export was forgotten, and its lists stand as written.
    """
    days = sorted(shipment_days)
    next_throughs = [*(served.through for served in rounds[1:]), date.max]
    confirmed: dict[int, date | None] = {}
    for served, next_through in zip(rounds, next_throughs, strict=False):
        # An agency may come a day late, so the round's days run on to where the next one's begin.
        last_day = max(served.last_list_day, min(served.last_delivery_date, next_through))
        at = bisect_left(days, served.first_list_day)
        was_read_back = at < len(days) and days[at] <= last_day
        confirmed[served.run_id] = min(days[-1], served.last_list_day) if was_read_back else None
    return confirmed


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
