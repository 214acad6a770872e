"""Say what to ship now, or withdraw the latest round."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from foodbank.errors import DataError
from foodbank.jobs.shared import ledger
from foodbank.jobs.shared.booking import Booked, Desk
from foodbank.jobs.shared.month_inputs import Books
from foodbank.periods import last_day
from foodbank.planning.rounds import draft_of
from foodbank.planning.terms import Request
from foodbank.records import Run
from foodbank.report import month_record
from foodbank.store import inputs, runs
from foodbank.store.rows import Record, records
from foodbank.words import amount
from foodbank.workspace import Workspace

QUIET_DAYS = 7


@dataclass
class Issued(Booked):
    rounds: list[Record] = field(default_factory=list)  # its row of round_history, with its orders


def issue(
    workspace: Workspace,
    through: date | None = None,
    dry_run: bool = False,
    flow_run_id: str | None = None,
) -> Issued:
    """One transaction closes the earlier months that are due, and issues the round."""
    today, done = workspace.settings.today(), Issued()
    through = through or today - timedelta(1)
    if through > today:
        raise DataError(f"{through} is in the future. Give --through a day up to {today}.")
    with workspace.database.write() as connection, connection.begin_nested() as savepoint:
        desk = Desk(workspace, connection, flow_run_id, done)
        desk.require_no_refused_file()
        if standing := _round_through(Books(connection), through):
            done.notices.append(
                f"{_named(standing)} already runs through {through}. Nothing was issued."
            )
            return done
        _close_earlier_months(desk, through.replace(day=1))
        done.rounds.append(_issue(desk, through))
        if dry_run:
            savepoint.rollback()
            done.notices = ["This was a dry run. Nothing was issued, and no month was closed."]
    return done


def _named(run: Run) -> str:
    which = f"Round {run.round_number}" if run.is_round else "The run"
    return f"{which} of {run.period:%Y-%m}"


def _round_through(books: Books, through: date) -> Run | None:
    """The round that ends on this day, if there is one. An earlier day is refused."""
    closing = books.current.get(through.replace(day=1))
    found = [*filter(None, [closing]), *books.last_rounds.values()]
    latest = max(found, key=lambda run: run.through_date, default=None)
    if latest is None or latest.through_date < through:
        return None
    if latest.through_date == through:
        return latest
    cure = "Give a later --through."
    if latest.is_round or latest.created_at.date() <= latest.through_date:
        cure = "Give a later --through, or withdraw that with `foodbank round --cancel`."
    raise DataError(
        f"{_named(latest)} runs through {latest.through_date}, so no round can end on {through}. "
        f"{cure}"
    )


def _close_earlier_months(desk: Desk, period: date) -> None:
    due, were = desk.find_due(Request(), before=period), runs.current(desk.connection)
    desk.done.warnings += due.errors  # A month with no census must not stop this week's food.
    for month in due.periods:
        desk.close(Request(), month)
    for row in desk.done.months:
        name = f"{row['period']:%Y-%m}"
        if was := were.get(row["period"]):
            desk.done.warnings.append(
                f"{name} was allocated again, since its inputs changed. Its orders were "
                f"{amount(was.order_lb)} lb and are {amount(row['order_lb'])} lb. Approve a month "
                "once it has shipped, and it stays as it is."
            )
        elif row["rounds"] > 1:
            desk.done.notices.append(
                f"{name} was closed. Ship its last round too, from reports/{name}, and approve it."
            )


def _issue(desk: Desk, through: date) -> Record:
    connection, period, books = desk.connection, through.replace(day=1), Books(desk.connection)
    terms = books.terms(desk.workspace.settings.terms(), Request(), period)
    if terms != desk.workspace.settings.terms():
        desk.done.notices.append(f"{period:%Y-%m} keeps the settings of its first round.")
    month = books.inputs(period, terms, through)
    if not any(draw.offered_lb for draw in month.offer.draws):
        desk.done.warnings.append(f"There is no food in date through {through}, so nothing ships.")
    desk.book(draft_of(month))
    its = month_record.rounds_of(connection, period)[-1]
    query = "select * from round_orders where run_id = :run"
    orders = records(connection, query, run=its["run_id"])
    names = ("agency_id", "agency_name", "kind", "storage", "program", "order_lb")
    orders.sort(key=lambda row: (row["agency_id"], row["kind"], row["program"] or ""))
    return its | {"orders": [{name: row[name] for name in names} for row in orders]}


def cancel(workspace: Workspace, dry_run: bool = False) -> Booked:
    """A month that was closed before its end counts as the latest round."""
    with workspace.database.write() as connection, connection.begin_nested() as savepoint:
        desk, books = Desk(workspace, connection), Books(connection)
        today = workspace.settings.today()
        early = books.current.get(today.replace(day=1))
        latest = early or next(reversed(books.last_rounds.values()), None)
        if latest is None:
            raise DataError("No round has been issued, so there is none to cancel.")
        period, closing = latest.period, books.current.get(latest.period)
        if closing and closing.is_approved:
            raise DataError(
                f"{period:%Y-%m} is approved, so its rounds stay as they are. "
                f"`foodbank reopen {period:%Y-%m}` lifts that."
            )
        runs.cancel(connection, latest)
        runs.retire(connection, period)
        ledger.refresh(connection, [period])
        done = "would be" if dry_run else "was"
        desk.done.notices.append(
            f"{_named(latest)}, through {latest.through_date}, {done} withdrawn. Its food is "
            "back in stock, so do not ship from its sheets."
        )
        if closing and last_day(period) < today and period in Books(connection).months:
            desk.close(Request(), period)
        if dry_run:
            savepoint.rollback()
    return desk.done


def require_recent_donations(workspace: Workspace, through: date) -> None:
    """On a schedule, a week with no donations means that somebody forgot the export."""
    with workspace.database.read() as connection:
        batches = inputs.current_batches(connection, "donations")
    days = [b.last_date for b in batches if b.last_date and b.period and b.period <= through]
    if max(days, default=date.min) <= through - timedelta(QUIET_DAYS):
        raise DataError(
            f"No donation is dated in the {QUIET_DAYS} days through {through}, so the round had "
            "only older stock. Put the export in inbox/donations, and the next round ships it."
        )
