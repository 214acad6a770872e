"""Which months need a run."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import date

from foodbank.errors import DataError
from foodbank.periods import add_months
from foodbank.planning.terms import Request, Terms
from foodbank.records import Run


@dataclass
class Due:
    """The months to allocate, and what there is to say of the others."""

    periods: list[date] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def is_up_to_date(run: Run | None, inputs_sha256: str, terms: Terms) -> bool:
    return run is not None and run.inputs_sha256 == inputs_sha256 and Terms.of(run) == terms


def months_due(
    request: Request,
    today: date,
    months: Collection[date],
    current: Mapping[date, Run],
    terms_of: Callable[[date], Terms],
    digest_of: Callable[[date], str],
) -> Due:
    """With carry_over a month rests on those before it. So the open months after a due one are
    listed too, and a month that is named brings the others that it hangs together with.
    """
    due, named = Due(), request.period
    if named and terms_of(named).inventory.carry_over:
        others = (p for p in months if p < named or p in current)
        months = {named, *(p for p in others if terms_of(p).inventory.carry_over)}
    elif named:
        months = [named]
    stock_moves = False
    for period in sorted(months):
        run, name, terms = current.get(period), f"{period:%Y-%m}", terms_of(period)
        approved = run is not None and run.is_approved
        if period != named and not (named and run) and add_months(period, 1) > today:
            due.notices.append(f"{name} is not over, so it waits. --period {name} takes it now.")
            continue
        try:
            unchanged = is_up_to_date(run, digest_of(period), terms)
        except DataError as error:
            is_aside = approved or named not in (None, period)
            (due.notices if is_aside else due.errors).append(str(error))
            continue
        if approved and not unchanged:
            (due.errors if request.about(period).reallocates else due.notices).append(
                f"{name} is approved, so it stays as it is though its inputs or policy differ. "
                f"`foodbank reopen {name}` lifts that."
            )
        elif not approved and (not unchanged or (stock_moves and terms.inventory.carry_over)):
            due.periods.append(period)
            stock_moves = terms.inventory.carry_over
    return due


def kept_terms(request: Request, terms: Terms, booked: Collection[Run]) -> list[str]:
    """A notice, if today's settings differ from those of a month that keeps its own."""
    kept = {Terms.of(run) for run in booked if request.period in (None, run.period)}
    if request.reallocates or not kept - {terms.for_month(request)}:
        return []
    what = (
        "policy and rates"
        if {k.inventory for k in kept} == {terms.inventory}
        else "policy, rates and kinds"
    )
    return [
        f"A month already allocated keeps its own {what}. To change one, give "
        "--period together with --policy, --theta or --min-efficiency."
    ]
