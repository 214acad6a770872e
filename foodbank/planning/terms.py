"""The settings that a month is allocated under."""

from dataclasses import dataclass, field, replace
from datetime import date

from foodbank.model.policy import Policy
from foodbank.planning.kinds import InventorySettings
from foodbank.records import Run


@dataclass(frozen=True)
class Request:
    period: date | None = None
    policy: Policy | None = None  # from a flag or the UI's form, not from the settings

    @property
    def reallocates(self) -> bool:
        return bool(self.period and self.policy)

    def about(self, period: date) -> "Request":
        """A policy that is given with one month does not bear on the others."""
        return self if self.period in (None, period) else Request()


@dataclass(frozen=True)
class Terms:
    """The settings that shape an allocation. A run keeps its own."""

    policy: Policy
    lb_per_meal: float
    meals_per_day: float
    round_to_lb: float
    capacity_headroom: float = 0.0
    inventory: InventorySettings = field(default_factory=InventorySettings)

    @classmethod
    def of(cls, run: Run) -> "Terms":
        rates = run.lb_per_meal, run.meals_per_day, run.round_to_lb, run.capacity_headroom
        return cls(Policy.parse(run.policy), *rates, InventorySettings.from_json(run.stocking))

    def for_month(self, request: Request, run: Run | None = None) -> "Terms":
        """Today's terms give way to a month's own, unless it is named with a policy."""
        if run and not request.reallocates:
            return Terms.of(run)
        return replace(self, policy=request.policy or self.policy)

    def stored(self) -> dict[str, object]:
        rates = {k: v for k, v in vars(self).items() if k != "inventory"}
        return rates | {"policy": str(self.policy), "stocking": self.inventory.as_json()}
