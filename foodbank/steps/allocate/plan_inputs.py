"""Load what the plan for a coming month is made from. Nothing here writes."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

import sqlalchemy as sa

from foodbank.errors import DataError, SettingsError
from foodbank.planning.due import is_over
from foodbank.planning.plan import PlanInputs, month_to_plan
from foodbank.planning.planned_donations import moved_to
from foodbank.planning.rounds import RoundInputs
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request
from foodbank.planning.usual_supply import (
    FEWEST_MONTHS,
    months_before,
    outlook_for,
    past_forecasts,
)
from foodbank.pounds import total_lb
from foodbank.reconcile.censuses import census_for
from foodbank.records import Lot, LotKey
from foodbank.settings import Settings
from foodbank.steps.allocate.month_inputs import load_month_as_in
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.month_lots import load_received
from foodbank.stock.kinds import MOST_KINDS, InventorySettings
from foodbank.stock.ledger.lots import plain_lot
from foodbank.store import inputs
from foodbank.words import amount, count, some

# The kinds of food follow the season, and each month's receipts take time to read.
_MONTHS_OF_THE_MIX = 3
_SUPPLY_BY_KIND = "--supply dry=900 --supply frozen=100"


def load_plan_inputs(
    connection: sa.Connection, settings: Settings, request: Request, supply_lb: Mapping[str, float]
) -> PlanInputs:
    """Return the inputs of a plan, or raise an error that says what it lacks.

    `supply_lb` overrules the usual supply, and is as for `lots_named`. It may be empty.
    """
    snapshot = load_snapshot(connection)
    period = request.period or month_to_plan(snapshot, settings.today())
    _require_open_month_with_census(connection, snapshot, period)
    finished = finished_supplies(snapshot, settings, period)
    stated_lb = total_lb(supply_lb.values()) if supply_lb else settings.usual_supply_lb
    outlook = outlook_for(period, finished, stated_lb)
    known = len(months_before(period, finished))
    if outlook is None:
        raise SettingsError(
            f"{period:%Y-%m} has no usual supply to plan with: that takes {FEWEST_MONTHS} finished "
            f"months of donations in the year before, and it has {known}. Give --supply, or set "
            "usual_supply_lb in foodbank.toml."
        )
    # The month may have no receipts yet, and is loaded as if it had.
    as_if = replace(snapshot, supplies=finished | {period: snapshot.supplies.get(period, 0.0)})
    month = load_month_as_in(connection, as_if, settings.terms(), request, period)
    basis = f"The usual supply is the median of the donations of {count(known, 'month')} before."
    if stated_lb is not None:
        basis = f"The usual supply is what {'--supply' if supply_lb else 'usual_supply_lb'} gives."
    return PlanInputs(
        month=month,
        outlook=outlook,
        mix=_load_mix(connection, snapshot, month, supply_lb),
        basis=basis,
        forecasts=past_forecasts(finished, settings.usual_supply_lb),
        notices=_notices(snapshot, month),
    )


def finished_supplies(
    snapshot: AllocationSnapshot, settings: Settings, period: date
) -> dict[date, float]:
    """Return the donations of each month before this one that is over or has been closed."""
    return {
        month: pounds
        for month, pounds in snapshot.supplies.items()
        if month < period and (is_over(month, settings.today()) or month in snapshot.current_runs)
    }


def _require_open_month_with_census(
    connection: sa.Connection, snapshot: AllocationSnapshot, period: date
) -> None:
    if period in snapshot.current_runs:
        raise SettingsError(
            f"{period:%Y-%m} is allocated already. Give a later --period, or try other policies "
            f"on it with `foodbank compare --period {period:%Y-%m}`."
        )
    if not census_for(period, inputs.census_periods(connection)):
        raise DataError(
            f"{period:%Y-%m} has no census. Put one for that month or an earlier one in "
            "inbox/census, and run `foodbank ingest`. Or name a census file to plan from."
        )


def _load_mix(
    connection: sa.Connection,
    snapshot: AllocationSnapshot,
    month: RoundInputs,
    supply_lb: Mapping[str, float],
) -> list[Lot]:
    """Return the kinds that --supply names, or else those of the latest months' donations."""
    period, inventory = month.period, month.terms.inventory
    is_by_kind = any(supply_lb)
    if not inventory.kinds and is_by_kind:
        raise SettingsError(
            f"{period:%Y-%m} is shared out as plain pounds. Give --supply as one number, or set "
            "by_kind = true in foodbank.toml."
        )
    if not inventory.kinds:
        return [plain_lot(period, 1.0)]
    if is_by_kind:
        return [lot for lot in lots_named(supply_lb, inventory, period) if lot.received_lb]
    with_food = [each for each, lb in snapshot.supplies.items() if each <= period and lb > 0]
    latest = [each for each in with_food if each < period][-_MONTHS_OF_THE_MIX:] or with_food
    if not latest:
        raise SettingsError(
            f"No donations show which kinds of food come. Give them, as in {_SUPPLY_BY_KIND}."
        )
    lots = [lot for each in latest for lot in load_received(connection, snapshot, each, inventory)]
    return moved_to(period, lots)


def lots_named(
    supply_lb: Mapping[str, float], inventory: InventorySettings, period: date
) -> list[Lot]:
    """Return a lot for each --supply, by `kind` or `kind/program`. Plain pounds have no name."""
    if "" in supply_lb:
        return [plain_lot(period, supply_lb[""])]
    known = {
        f"{kind.name}/{program}".removesuffix("/").casefold(): (kind, program)
        for kind in inventory.kinds
        for program in ("", *inventory.programs)
    }
    lots = []
    for name, pounds in supply_lb.items():
        if name.casefold() not in known:
            raise SettingsError(
                f'--supply names "{name}". '
                f"The kinds are {some([kind.name for kind in inventory.kinds], MOST_KINDS)}, "
                f"and foodbank.toml lists {some(list(inventory.programs)) or 'no programs'}."
            )
        kind, program = known[name.casefold()]
        key = LotKey(kind.name, program, period + timedelta(kind.shelf_life_days), period)
        lots.append(Lot.received(key, kind.storage, pounds))
    return lots


def _notices(snapshot: AllocationSnapshot, month: RoundInputs) -> list[str]:
    """Return what the plan takes for granted, beyond the size of its donations."""
    notices = []
    if month.supply_lb:
        notices.append(
            f"{amount(month.supply_lb)} lb have come for {month.period:%B} so far. They count "
            "among its donations, which are never taken to be less."
        )
    if month.earlier:
        through = month.earlier.rounds[-1].through_date
        notices.append(f"The pounds include what the rounds through {through} have ordered.")
    open_months = [
        f"{each:%Y-%m}"
        for each in snapshot.months
        if each < month.period and each not in snapshot.current_runs
    ]
    if open_months and month.terms.inventory.carry_over:
        notices.append(
            f"The stock that opens {month.period:%B} will change with the allocation of "
            f"{some(open_months)}."
        )
    return notices
