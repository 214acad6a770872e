"""Say where every month stands. Nothing here writes."""

from dataclasses import asdict
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from foodbank.periods import add_months, last_day
from foodbank.planning.due import MonthState, is_over
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request
from foodbank.report.counties.findings import CURES, findings
from foodbank.report.counties.scorecard import load_scorecard
from foodbank.report.sentences import reserve_notices
from foodbank.settings import Settings, cron
from foodbank.steps.allocate.due_months import load_states
from foodbank.steps.allocate.month_inputs import load_terms
from foodbank.steps.counties.county_months import load_need_faults
from foodbank.steps.ingest.refused import refused_files
from foodbank.steps.shipments import actual_months
from foodbank.steps.snapshot import load_snapshot
from foodbank.steps.stock.keeper import keeper_for
from foodbank.store import actuals, data_warnings, runs
from foodbank.store.rows import Record, records
from foodbank.words import amount
from foodbank.workspace import Workspace

_USUAL_DAYS_BETWEEN_ROUNDS = 7


def status(workspace: Workspace) -> dict[str, Any]:
    """Return the months, rounds, stock, refused files and warnings, as --json prints them."""
    with workspace.database.read() as connection:
        snapshot = load_snapshot(connection)
        months = _load_months(connection, snapshot, workspace.settings)
        return {
            "months": months,
            "notices": [_approval_notice(month) for month in months if month["state"] == "approved"]
            + reserve_notices(snapshot.latest_run_before(date.max)),
            "refused": refused_files(workspace, connection),
            "warnings": [
                *load_need_faults(connection, workspace.settings),
                *data_warnings.messages(connection),
            ],
            **_load_rounds_and_stock(connection, snapshot, workspace.settings),
            "shipments": _load_shipments(connection, workspace.settings),
            "counties": _load_counties(connection, workspace.settings),
        }


def _load_months(
    connection: sa.Connection, snapshot: AllocationSnapshot, settings: Settings
) -> list[Record]:
    """Return each month's row of monthly_kpis, or else its supply, with its state."""
    kpis = {row["period"]: row for row in records(connection, "select * from monthly_kpis")}
    terms = {
        period: load_terms(connection, snapshot, settings.terms(), Request(), period)
        for period in sorted({*snapshot.months, *snapshot.current_runs})
    }
    months = []
    for month in load_states(connection, snapshot, terms):
        period, run = month.period, month.run
        supply = {"period": period, "supply_lb": snapshot.supplies.get(period, 0.0)}
        months.append(
            {
                **kpis.get(period, supply),
                "state": _state_in_words(month, snapshot, settings.today()),
                "inputs_changed": run is not None and run.inputs_sha256 != month.inputs_sha256,
            }
        )
    return months


def _state_in_words(month: MonthState, snapshot: AllocationSnapshot, today: date) -> str:
    if month.is_approved:
        return "approved"
    if month.run is None and not is_over(month.period, today):
        return "not over"
    if month.error:
        return "no census" if month.period in snapshot.months else "no donations"
    if month.run is None:
        # Whatever the calendar says, the month of the latest round runs until something closes it.
        return "in rounds" if month.period == max(snapshot.last_rounds, default=None) else "due"
    return "allocated" if month.run.inputs_sha256 == month.inputs_sha256 else "changed"


def _load_shipments(connection: sa.Connection, settings: Settings) -> list[Record]:
    """Return each month's real figures. One is due if it has ended since, or a setting changed."""
    outdated = actual_months.load_outdated(connection, settings)
    months = []
    for month in actuals.months(connection):
        state = "measured" if month.is_finished else "not over"
        months.append({**asdict(month), "state": "due" if month.period in outdated else state})
    return months


def _load_counties(connection: sa.Connection, settings: Settings) -> Record | None:
    """Return where the counties stand over the latest twelve months, if their need is known."""
    card = load_scorecard(connection, settings.goal_lb_per_person)
    if card is None:
        return None
    rows = [
        {
            "county": county.name,
            "pounds": round(county.pounds, 6),
            "lb_per_person": county.rate if card.is_by_people else None,
            "against_network": county.against_mean,
            "short_lb": county.short_lb,
            "needs": CURES[county.cure] if county.is_behind else None,
        }
        for county in card.counties
    ]
    last = card.months[-1].period
    return {"period": last, "months": len(card.months), "findings": findings(card), "rows": rows}


def _load_rounds_and_stock(
    connection: sa.Connection, snapshot: AllocationSnapshot, settings: Settings
) -> dict[str, Any]:
    """Return the latest month's rounds and the stock, for those who ship by kind or in rounds."""
    inventory = settings.terms().inventory
    if not (inventory.kinds or snapshot.last_rounds):
        return {"rounds": [], "stock": [], "next_round_through": None, "deliveries": None}
    through = _next_round_through(snapshot, settings)
    keeper = keeper_for(snapshot.inventory_in(date.max))
    on_hand = keeper.load_on_hand(connection, snapshot, inventory, through)
    latest = max(snapshot.last_rounds, default=None)
    return {
        "rounds": runs.round_history(connection, latest) if latest else [],
        "stock": on_hand.by_kind,
        "next_round_through": through,
        "deliveries": on_hand.latest_week,
    }


def _next_round_through(snapshot: AllocationSnapshot, settings: Settings) -> date:
    """Return the last day of the next round.

    That goes by the schedule, or else is a week after the last round. With no rounds it is the
    end of the next month to allocate.
    """
    if settings.round_schedule:
        now = datetime.now(ZoneInfo(settings.timezone))
        return cron.next_time(settings.round_schedule, now).date() - timedelta(1)
    if snapshot.last_rounds:
        last = max(run.through_date for run in snapshot.last_rounds.values())
        return max(last + timedelta(_USUAL_DAYS_BETWEEN_ROUNDS), settings.today() - timedelta(1))
    if snapshot.latest_runs:
        return last_day(add_months(max(snapshot.latest_runs), 1))
    return last_day(settings.today())


def _approval_notice(month: Record) -> str:
    """Return who approved the month, and how far its inputs have moved since."""
    line = "{period:%Y-%m} was approved by {approved_by} on {approved_at:%Y-%m-%d}.".format(**month)
    if not month["inputs_changed"]:
        return line
    changes = [
        f"{name} {'+' if change_lb > 0 else ''}{amount(change_lb)} lb"
        for name in ("supply", "demand", "capacity")
        if (change_lb := month[f"{name}_change_lb"])
    ]
    return (
        f"{line} Its inputs have changed since: {', '.join(changes) or 'the totals are the same'}."
    )
