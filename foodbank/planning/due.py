"""Which months need a run."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from foodbank.periods import add_months
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request, Terms
from foodbank.records import Run


@dataclass(frozen=True)
class MonthState:
    """A month's current run, beside what a new run would be made from."""

    period: date
    run: Run | None
    terms: Terms
    inputs_sha256: str | None  # the digest of its inputs today; None if they cannot be loaded
    error: str | None = None  # why they cannot, such as a missing census

    @property
    def is_approved(self) -> bool:
        """Return whether the month has a run that someone approved."""
        return self.run is not None and self.run.is_approved


@dataclass
class Due:
    """The months to allocate, and what there is to say of the others."""

    periods: list[date] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def is_over(period: date, today: date) -> bool:
    """Return whether the month's last day has passed."""
    return add_months(period, 1) <= today


def is_up_to_date(run: Run | None, inputs_sha256: str | None, terms: Terms) -> bool:
    """Return whether there is a run, and it was made from these inputs under these terms."""
    return run is not None and run.inputs_sha256 == inputs_sha256 and Terms.of(run) == terms


def months_to_examine(
    request: Request, snapshot: AllocationSnapshot, terms: Mapping[date, Terms]
) -> list[date]:
    """Return the months that a request bears on, in order. With no month named, that is all.

    With `carry_over`, a named month brings those that pass stock to it or have taken stock from it.
    """
    named = request.period
    if named is None:
        return snapshot.months
    if not terms[named].inventory.carry_over:
        return [named]
    linked = [
        period
        for period in snapshot.months
        if (period < named or period in snapshot.current_runs)
        and terms[period].inventory.carry_over
    ]
    return sorted({named, *linked})


def months_due(request: Request, today: date, months: Iterable[MonthState]) -> Due:
    """Return those of these months, given in order, that need a new run.

    With `carry_over` a month rests on those before it, so the open months after a due one are
    due too.
    """
    due = Due()
    opening_stock_moves = False
    for month in months:
        name, carry_over = f"{month.period:%Y-%m}", month.terms.inventory.carry_over
        has_changed = not is_up_to_date(month.run, month.inputs_sha256, month.terms)
        if _waits(request, today, month):
            due.notices.append(f"{name} is not over, so it waits. --period {name} takes it now.")
        elif month.error:
            is_wanted = not month.is_approved and request.period in (None, month.period)
            (due.errors if is_wanted else due.notices).append(month.error)
        elif month.is_approved:
            if has_changed:
                is_wanted = request.about(month.period).reallocates
                (due.errors if is_wanted else due.notices).append(
                    f"{name} is approved, so it stays as it is though its inputs or policy differ. "
                    f"`foodbank reopen {name}` lifts that."
                )
        elif has_changed or (opening_stock_moves and carry_over):
            due.periods.append(month.period)
            opening_stock_moves = carry_over
    return due


def _waits(request: Request, today: date, month: MonthState) -> bool:
    """Return whether the month is still running and the request does not call for it."""
    if is_over(month.period, today) or month.period == request.period:
        return False
    # One that was closed early follows the named month, whose stock it has taken.
    return not (request.period and month.run)


def kept_terms_notices(request: Request, settings: Terms, runs: Collection[Run]) -> list[str]:
    """Return a notice if today's settings differ from those of a month that keeps its own."""
    kept = {Terms.of(run) for run in runs if request.period in (None, run.period)}
    if request.reallocates or kept <= {settings.for_month(request)}:
        return []
    same_kinds = all(terms.inventory == settings.inventory for terms in kept)
    what = "policy and rates" if same_kinds else "policy, rates and kinds"
    return [
        f"A month already allocated keeps its own {what}. To change one, give "
        "--period together with --policy, --theta or --min-efficiency."
    ]
