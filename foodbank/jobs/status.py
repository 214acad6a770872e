"""Where every month stands."""

from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from foodbank.errors import DataError
from foodbank.jobs.shared.month_inputs import Books, refused_files
from foodbank.periods import add_months, last_day
from foodbank.planning.stock import on_hand
from foodbank.planning.terms import Request
from foodbank.report.month_record import rounds_of
from foodbank.settings import Settings, cron
from foodbank.store import data_warnings, stock
from foodbank.store.rows import records
from foodbank.words import amount
from foodbank.workspace import Workspace


def status(workspace: Workspace) -> dict[str, Any]:
    with workspace.database.read() as connection:
        books, settings = Books(connection), workspace.settings
        supplies, current = books.supplies, books.current
        kpis = {row["period"]: row for row in records(connection, "select * from monthly_kpis")}
        months = []
        for period in sorted({*books.months, *current}):
            run, terms = current.get(period), books.terms(settings.terms(), Request(), period)
            try:
                digest, state = books.digest(period, terms), "due"
            except DataError:
                digest, state = None, "no census" if period in books.months else "no donations"
            changed = run is not None and run.inputs_sha256 != digest
            if run and run.is_approved:
                state = "approved"
            elif run and digest:
                state = "changed" if changed else "allocated"
            elif not run and add_months(period, 1) > settings.today():
                state = "not over"
            known = kpis.get(period) or {"period": period, "supply_lb": supplies.get(period, 0.0)}
            months.append({**known, "state": state, "inputs_changed": changed})
        return {
            "months": months,
            "notices": [_since_approval(m) for m in months if m["state"] == "approved"],
            "refused": refused_files(workspace, connection),
            "warnings": data_warnings.messages(connection),
            **_warehouse(books, settings),
        }


def _warehouse(books: Books, settings: Settings) -> dict[str, Any]:
    """The latest month's rounds and the stock on hand, for those who ship by kind or in rounds."""
    stocking, last = settings.terms().inventory, max(books.booked, default=date.min)
    if not (stocking.kinds or books.last_rounds):
        return {"rounds": [], "stock": [], "next_round_through": None}
    kept = last not in books.current or books.stocking(last).carry_over
    lots = stock.ledger(books.connection, last) * kept
    for period in books.supplies:
        lots += books.received(period, stocking) if period > last else []
    through, latest = _next_round_through(books, settings), max(books.last_rounds, default=None)
    return {
        "rounds": rounds_of(books.connection, latest) if latest else [],
        "stock": on_hand(lots, through),
        "next_round_through": through,
    }


def _next_round_through(books: Books, settings: Settings) -> date:
    """By the schedule, or else a week after the last round. With no rounds, the month's end."""
    if settings.round_schedule:
        now = datetime.now(ZoneInfo(settings.timezone))
        return cron.next_time(settings.round_schedule, now).date() - timedelta(1)
    if books.last_rounds:
        last = max(run.through_date for run in books.last_rounds.values())
        return max(last + timedelta(7), settings.today() - timedelta(1))
    return last_day(add_months(max(books.booked), 1) if books.booked else settings.today())


def _since_approval(month: dict[str, Any]) -> str:
    line = "{period:%Y-%m} was approved by {approved_by} on {approved_at:%Y-%m-%d}.".format(**month)
    if not month["inputs_changed"]:
        return line
    changes = [
        f"{name} {'+' * (change > 0)}{amount(change)} lb"
        for name in ("supply", "demand", "capacity")
        if (change := month[f"{name}_change_lb"])
    ]
    return (
        f"{line} Its inputs have changed since: {', '.join(changes) or 'the totals are the same'}."
    )
