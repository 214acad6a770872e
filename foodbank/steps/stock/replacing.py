"""The step before a round with `--replace`: withdraw the pick lists that are still open."""

from dataclasses import asdict, dataclass
from datetime import date, timedelta

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError
from foodbank.picking.calendars import Span
from foodbank.picking.changes import list_changes
from foodbank.planning.round_order import round_to_take_the_place_of
from foodbank.reconcile.recipients import match_to_census
from foodbank.settings import Settings
from foodbank.steps.allocate.run_writing import withdraw_round
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock import ledger
from foodbank.store import dated_rows, deliveries
from foodbank.store.rows import Record
from foodbank.warehouse_records import PickList


@dataclass(frozen=True)
class Replacement:
    """What was withdrawn to make way for a round, and the days that the round is to serve."""

    span: Span
    withdrawn: list[PickList]
    standing: list[PickList]  # for later days too, but shipments confirm them
    takes_a_rounds_place: bool  # which ended on the same day
    has_reopened_month: bool  # That round's month was closed, and has to be closed again.


def withdraw_open_lists(
    connection: sa.Connection, settings: Settings, through: date
) -> Replacement:
    """Withdraw the lists after a day that no shipment confirms, and any round that ends on it."""
    span = _load_span(connection, settings, through)
    snapshot = load_snapshot(connection)
    withdrawn, standing = _open_and_confirmed(connection, through)
    same_day = round_to_take_the_place_of(snapshot, through, settings.today())
    if same_day and standing:
        raise DataError(
            f"A round already runs through {through}, and shipments show that food has left since. "
            f"Give --through {max(each.day for each in standing)}, or a later day."
        )

    deliveries.withdraw_lists(connection, withdrawn, through)
    if same_day:
        withdraw_round(connection, same_day)
    has_reopened_month = same_day is not None and same_day.period in snapshot.current_runs
    return Replacement(span, withdrawn, standing, same_day is not None, has_reopened_month)


def load_changes(connection: sa.Connection, replacement: Replacement) -> list[Record]:
    """Return what became of each list, once the new round is stored."""
    standing = {(each.day, each.agency_id) for each in replacement.standing}
    lists = deliveries.lists_from(connection, replacement.span.through + timedelta(1), confirmed={})
    issued = [each for each in lists if (each.day, each.agency_id) not in standing]
    return [asdict(change) for change in list_changes(replacement.withdrawn, issued)]


def _load_span(connection: sa.Connection, settings: Settings, through: date) -> Span:
    """Return the days after this one that earlier rounds have served."""
    if not settings.deliveries:
        raise SettingsError("--replace writes pick lists anew, so it needs deliveries = true.")
    served = deliveries.furthest_served(connection)
    if served is None or served[1] <= through:
        raise DataError(
            f"No round has served a day after {through}, so there is nothing to replace. Leave out "
            "--replace."
        )
    ordinary_through, last_day = served
    return Span(through, last_day, ordinary_through + timedelta(1), settings.closures)


def _open_and_confirmed(
    connection: sa.Connection, through: date
) -> tuple[list[PickList], list[PickList]]:
    """Return the lists after a day that are open, and those that shipments have overtaken."""
    first_day = through + timedelta(1)
    shipments = dated_rows.counted_rows(connection, "shipments", first_day)
    if shipments.empty:
        return deliveries.lists_from(connection, first_day, confirmed={}), []
    # The round has just noted which of those rows are too far ahead to confirm others' lists.
    ledger.refresh(connection, [max(load_snapshot(connection).latest_runs)])
    lists = deliveries.lists_from(connection, first_day, deliveries.confirmed_through(connection))
    named = {each.agency_id: each.agency_name for each in lists}
    agencies = pd.DataFrame(named.items(), columns=["agency_id", "agency_name"])
    left = shipments[shipments.pounds > 0]
    shipped = set(zip(left.date, match_to_census(left, agencies), strict=True))
    confirmed = [x for x in lists if x.is_confirmed or (x.day, x.agency_id) in shipped]
    return [each for each in lists if each not in confirmed], confirmed
