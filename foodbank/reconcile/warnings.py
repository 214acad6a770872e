"""What looks wrong in the stored inputs."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import pandas as pd

from foodbank.periods import add_months
from foodbank.reconcile.censuses import census_for
from foodbank.reconcile.identity import identities
from foodbank.records import Batch, DataWarning
from foodbank.words import amount

# The topics of `review_inputs` and of `review_census`.
INPUT_TOPICS = ("supply-jump", "old-census", "future-date")
CENSUS_TOPICS = ("people-jump", "agency-dropped", "census-shrank")

# A season may double or treble a figure. A slipped digit moves it tenfold.
_JUMP_FACTOR = 5
# Food banks take a census at least once a year.
_CENSUS_LIFE_MONTHS = 12


def review_inputs(
    supplies: Mapping[date, float], batches: list[Batch], today: date
) -> list[DataWarning]:
    """Return a warning for each jump in supply, outdated census and date in the future."""
    censuses = {batch.period for batch in batches if batch.file_type == "census"}
    found = list(_review_supplies(supplies, censuses, today))
    for batch in batches:
        if (day := batch.last_date or batch.period) and day > today:
            message = f"{batch.name} holds a date in the future, {day}."
            found.append(DataWarning(batch.period, "future-date", message, batch_id=batch.batch_id))
    return found


def review_census(
    census: pd.DataFrame, earlier: date | None, period: date
) -> Iterator[DataWarning]:
    """Yield a warning for each odd change from one census to the next. `census` holds both."""
    census = census.assign(agency=identities(census)).drop_duplicates(["period", "agency"])
    is_later = census.period == period
    both = census[~is_later].merge(census[is_later], "left", "agency", suffixes=("_before", ""))
    since = f"in {earlier:%Y-%m}" if earlier else "in the standing census"
    dropped = int(both.agency_id.isna().sum())
    if dropped > len(both) / 2:
        message = (
            f"{dropped:,} of the {len(both):,} agencies listed {since} are off the census, and get "
            "no food. A census is the whole list: if this is only a part, add the rest."
        )
        yield _about_month(period, "census-shrank", message)
    for agency in both.itertuples():
        if pd.isna(agency.agency_id):
            message = f"{agency.agency_name_before} was listed {since} and is off the census."
            yield _about_month(period, "agency-dropped", message, agency.agency_id_before)
        elif jump := _jump_in_need(agency):
            yield _about_month(period, "people-jump", f"{jump} {since}.", agency.agency_id)


def _about_month(
    period: date, topic: str, message: str, agency_id: str | None = None
) -> DataWarning:
    return DataWarning(period, topic, f"{period:%Y-%m}: {message}", agency_id)


def _jumps(before: float, after: float) -> bool:
    return before != after and (after >= _JUMP_FACTOR * before or before >= _JUMP_FACTOR * after)


def _jump_in_need(agency: Any) -> str | None:
    for column, before, after in (
        ("people", agency.people_before, agency.people),
        ("demand_lb", agency.demand_lb_before, agency.demand_lb),
    ):
        if _jumps(before, after):
            return f"{column} at {agency.agency_name} is {amount(after)}, after {amount(before)}"
    return None


def _review_supplies(
    supplies: Mapping[date, float], censuses: set[date | None], today: date
) -> Iterator[DataWarning]:
    for period, supply_lb in supplies.items():
        before = supplies.get(add_months(period, -1), supply_lb)
        is_still_filling = add_months(period, 1) > today and supply_lb < before
        if _jumps(before, supply_lb) and not is_still_filling:
            message = (
                f"the supply is {amount(supply_lb)} lb, after {amount(before)} lb the month before."
            )
            yield _about_month(period, "supply-jump", message)
        for used in census_for(period, censuses):
            if used and add_months(used, _CENSUS_LIFE_MONTHS) < period:
                message = f"its census is from {used:%Y-%m}, over a year before."
                yield _about_month(period, "old-census", message)
