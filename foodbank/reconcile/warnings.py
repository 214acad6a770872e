"""What looks wrong in the stored inputs."""

from collections.abc import Iterator, Mapping
from datetime import date

import pandas as pd

from foodbank.periods import add_months
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.identity import identities
from foodbank.records import Batch, DataWarning
from foodbank.words import amount

JUMP = 5
KINDS = ("supply-jump", "old-census", "future-date")
CENSUS_KINDS = ("people-jump", "agency-dropped", "census-shrank")


def review(supplies: Mapping[date, float], batches: list[Batch], today: date) -> list[DataWarning]:
    censuses = {batch.period for batch in batches if batch.file_type == "census"}
    found = list(_supply_doubts(supplies, censuses, today))
    for batch in batches:
        if (day := batch.last_date or batch.period) and day > today:
            message = f"{batch.name} holds a date in the future, {day}."
            found.append(DataWarning(batch.period, "future-date", message, batch_id=batch.batch_id))
    return found


def _jumps(before: float, after: float) -> bool:
    return before != after and (after >= JUMP * before or before >= JUMP * after)


def _supply_doubts(
    supplies: Mapping[date, float], censuses: set[date | None], today: date
) -> Iterator[DataWarning]:
    for period, supply_lb in supplies.items():
        before = supplies.get(add_months(period, -1), supply_lb)
        still_filling = add_months(period, 1) > today and supply_lb < before
        if _jumps(before, supply_lb) and not still_filling:
            message = (
                f"the supply is {amount(supply_lb)} lb, after {amount(before)} lb the month before."
            )
            yield DataWarning(period, "supply-jump", f"{period:%Y-%m}: {message}")
        for used in census_for(period, censuses):
            if used and add_months(used, 12) < period:
                message = f"its census is from {used:%Y-%m}, over a year before."
                yield DataWarning(period, "old-census", f"{period:%Y-%m}: {message}")


def census_doubts(
    census: pd.DataFrame, earlier: date | None, period: date
) -> Iterator[DataWarning]:
    """How a month's census differs from the one before it. `census` holds both."""
    census = census.assign(who=identities(census)).drop_duplicates(["period", "who"])
    is_after = census.period == period
    both = census[~is_after].merge(census[is_after], "left", "who", suffixes=("_before", ""))
    since = f"in {earlier:%Y-%m}" if earlier else "in the standing census"
    if 2 * (gone := int(both.agency_id.isna().sum())) > len(both):
        message = (
            f"{gone:,} of the {len(both):,} agencies listed {since} are off the census, and get "
            "no food. A census is the whole list: if this is only a part, add the rest."
        )
        yield DataWarning(period, "census-shrank", f"{period:%Y-%m}: {message}")
    for row in both.itertuples():
        if pd.isna(row.agency_id):
            message = f"{row.agency_name_before} was listed {since} and is off the census."
            yield DataWarning(
                period, "agency-dropped", f"{period:%Y-%m}: {message}", row.agency_id_before
            )
            continue
        for what, then, now in (
            ("people", row.people_before, row.people),
            ("demand_lb", row.demand_lb_before, row.demand_lb),
        ):
            if _jumps(then, now):
                change = f"{amount(now)}, after {amount(then)} {since}"
                message = f"{what} at {row.agency_name} is {change}."
                yield DataWarning(
                    period, "people-jump", f"{period:%Y-%m}: {message}", row.agency_id
                )
                break
