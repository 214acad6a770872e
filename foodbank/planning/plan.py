"""A plan for a coming month: its allocation if donations are lean, usual or rich."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from foodbank.periods import add_months
from foodbank.planning.planned_donations import scaled_to, still_to_come
from foodbank.planning.rounds import RoundInputs, SolvedRound, solved_round
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.usual_supply import Forecast, Outlook
from foodbank.pounds import total_lb
from foodbank.records import Lot


@dataclass(frozen=True, eq=False)
class PlanInputs:
    """Everything that a plan is made from."""

    month: RoundInputs  # as the run that closes it would have it today
    outlook: Outlook
    mix: list[Lot]  # the kinds, programs and dates that its donations are taken to have
    basis: str  # a sentence on where the usual supply comes from
    forecasts: list[Forecast]
    notices: list[str]


@dataclass(frozen=True, eq=False)
class Plan:
    """A month solved for each size of its donations. Nothing of it is stored."""

    inputs: PlanInputs
    cases: dict[str, SolvedRound]  # "lean", "usual" and "rich", or with no history "usual" alone

    @property
    def period(self) -> date:
        """The first day of the planned month."""
        return self.inputs.month.period

    @property
    def usual(self) -> SolvedRound:
        """The month with its usual donations."""
        return self.cases["usual"]


def month_to_plan(snapshot: AllocationSnapshot, today: date) -> date:
    """Return the month after the last allocated one, or else after the last finished one."""
    this_month = today.replace(day=1)
    if not snapshot.current_runs and snapshot.last_rounds:
        return max(snapshot.last_rounds)
    finished = snapshot.current_runs or [each for each in snapshot.supplies if each < this_month]
    return add_months(max(finished), 1) if finished else this_month


def plan_of(inputs: PlanInputs) -> Plan:
    """Allocate the month as its run would, once for each size of its donations."""
    outlook = inputs.outlook
    sizes = {"lean": outlook.lean_lb, "usual": outlook.usual_lb, "rich": outlook.rich_lb}
    # GLOP checks what is stored. It would take most of the time here, and change no pound.
    solved = {
        pounds: solved_round(_with_donations(inputs.month, pounds, inputs.mix), ask_glop=False)
        for pounds in set(sizes.values())
        if pounds is not None
    }
    return Plan(inputs, {name: solved[lb] for name, lb in sizes.items() if lb is not None})


def _with_donations(month: RoundInputs, pounds: float, mix: Sequence[Lot]) -> RoundInputs:
    """Return the month with so many pounds of donations. Those that have come count among them."""
    received = [lot for lot in month.lots if lot.received_lb]
    coming = still_to_come(scaled_to(pounds, mix), received)
    return replace(
        month,
        supply_lb=total_lb([month.supply_lb, *(lot.received_lb for lot in coming)]),
        lots=month.lots + coming,
        offer=month.offer.with_more(coming),
    )
