"""The settings that a month is allocated under."""

from dataclasses import dataclass, replace
from datetime import date

from foodbank.model.policy import Policy
from foodbank.records import Run


@dataclass(frozen=True)
class Request:
    period: date | None = None
    policy: Policy | None = None  # from a flag or the UI's form, not from the settings

    @property
    def reallocates(self) -> bool:
        return bool(self.period and self.policy)


@dataclass(frozen=True)
class Terms:
    """The settings that shape an allocation. A run keeps its own."""

    policy: Policy
    lb_per_meal: float
    meals_per_day: float
    round_to_lb: float

    @classmethod
    def of(cls, run: Run) -> "Terms":
        return cls(Policy.parse(run.policy), run.lb_per_meal, run.meals_per_day, run.round_to_lb)

    def for_month(self, request: Request, run: Run | None = None) -> "Terms":
        """Today's terms give way to a month's own, unless it is named with a policy."""
        if run and not request.reallocates:
            return Terms.of(run)
        return replace(self, policy=request.policy or self.policy)
