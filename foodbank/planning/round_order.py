"""Rounds follow each other in time. This says which may be issued, and which withdrawn."""

from datetime import date

from foodbank.errors import DataError
from foodbank.planning.due import is_over
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Terms
from foodbank.records import Run


def name_of(run: Run) -> str:
    """Return "Round 2 of 2024-04", or "The run of 2024-04" for the run that closes a month."""
    which = f"Round {run.round_number}" if run.is_round else "The run"
    return f"{which} of {run.period:%Y-%m}"


def comes_before_closing_run(snapshot: AllocationSnapshot, through: date, today: date) -> bool:
    """Return whether a round that ends on this day should go in front of its month's closing run.

    With `deliveries` that run writes no pick lists. So when the monthly schedule closes a month
    just before the week's round ends in it, that round is still needed, or nobody gets a list.
    Raises DataError if the month is approved.
    """
    period = through.replace(day=1)
    closing_run, last_round = snapshot.current_runs.get(period), snapshot.last_rounds.get(period)
    if closing_run is None or not Terms.of(closing_run).inventory.deliveries:
        return False
    is_overtaken = period < max(snapshot.latest_runs)
    if (
        is_overtaken
        or not is_over(period, today)
        or (last_round and through <= last_round.through_date)
    ):
        return False
    if closing_run.is_approved:
        raise DataError(
            f"{period:%Y-%m} is approved, so no round can end on {through}, and no pick lists were "
            f"written. Give a later --through, or run `foodbank reopen {period:%Y-%m}` first."
        )
    return True


def round_ending_on(snapshot: AllocationSnapshot, through: date) -> Run | None:
    """Return the round or run that already ends on this day, or None if a new one may.

    Raises DataError for a day before the end of the latest round, or in a month that is closed.
    """
    candidates = list(snapshot.last_rounds.values())
    if closing_run := snapshot.current_runs.get(through.replace(day=1)):
        candidates.insert(0, closing_run)
    latest = max(candidates, key=lambda run: run.through_date, default=None)
    if latest is None or latest.through_date < through:
        return None
    if latest.through_date == through:
        return latest
    was_closed_early = latest.created_at.date() <= latest.through_date
    cure = "Give a later --through."
    if latest.is_round or was_closed_early:
        cure = "Give a later --through, or withdraw that with `foodbank round --cancel`."
    raise DataError(
        f"{name_of(latest)} runs through {latest.through_date}, so no round can end on {through}. "
        f"{cure}"
    )


def round_to_cancel(snapshot: AllocationSnapshot, today: date) -> Run:
    """Return the latest round. The run of a month that was closed before its end counts as one.

    Raises DataError if there is none, or if its month is approved.
    """
    closed_early = snapshot.current_runs.get(today.replace(day=1))
    latest = closed_early or next(reversed(snapshot.last_rounds.values()), None)
    if latest is None:
        raise DataError("No round has been issued, so there is none to cancel.")
    closing_run = snapshot.current_runs.get(latest.period)
    if closing_run and closing_run.is_approved:
        raise DataError(
            f"{latest.period:%Y-%m} is approved, so its rounds stay as they are. "
            f"`foodbank reopen {latest.period:%Y-%m}` lifts that."
        )
    return latest


def round_to_take_the_place_of(
    snapshot: AllocationSnapshot, through: date, today: date
) -> Run | None:
    """Return the latest round if it ends on this day, since `--replace` then issues it anew.

    Raises DataError if its month is approved.
    """
    last_round = snapshot.last_rounds.get(through.replace(day=1))
    if last_round is None or last_round.through_date != through:
        return None
    is_latest = last_round.period == max(snapshot.latest_runs)
    return last_round if is_latest and round_to_cancel(snapshot, today) == last_round else None
