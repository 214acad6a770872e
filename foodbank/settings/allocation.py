"""How food is allocated."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator

from foodbank.model.policy import Policy
from foodbank.rules.terms import Terms
from foodbank.settings.fields import Number, Positive


class AllocationSettings(BaseModel):
    policy: Annotated[str | None, BeforeValidator(lambda v: None if v is None else str(v))] = None
    theta: Number | None = None
    min_efficiency: Number | None = None
    lb_per_meal: Positive = 1.2
    meals_per_day: Positive = 1.0
    round_to_lb: Positive = 1.0

    def terms(self) -> Terms:
        policy = Policy.one_of(self.policy, self.theta, self.min_efficiency) or Policy()
        return Terms(policy, self.lb_per_meal, self.meals_per_day, self.round_to_lb)
