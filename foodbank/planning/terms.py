"""The settings that a month is allocated under, and what a user asked for."""

import json
from dataclasses import asdict, dataclass, field, replace
from datetime import date

from foodbank.model.policy import Policy
from foodbank.records import Run
from foodbank.stock.kinds import InventorySettings


@dataclass(frozen=True)
class Request:
    """The month and the policy that a user named, if any."""

    period: date | None = None
    policy: Policy | None = None  # from a flag or the UI's form, not from the settings

    @property
    def reallocates(self) -> bool:
        """Return whether a month is named together with a policy, which allocates it again."""
        return bool(self.period and self.policy)

    def about(self, period: date) -> "Request":
        """Return the request as it bears on one month. Naming another month asks nothing of it."""
        return self if self.period in (None, period) else Request()


@dataclass(frozen=True)
class ServiceArea:
    """The settings that say which counties a food bank serves."""

    state: str | None = None
    # As written. With none, they are those that agencies and shipments name. Listing another
    # changes no pound until an agency serves it, so it makes no month due.
    counties: tuple[str, ...] = field(default=(), compare=False)

    def widened_by(self, today: "ServiceArea | None") -> "ServiceArea":
        """Return a month's own area with the counties listed since, whose agencies may join it.

        It never loses a county, or the agencies that it has already served would stop it.
        """
        if not (today and self.counties and today.state == self.state):
            return self
        return replace(self, counties=tuple(dict.fromkeys(self.counties + today.counties)))

    def as_json(self) -> str:
        """Return the text that a run stores."""
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "ServiceArea":
        """Return the area that a run stored."""
        stored = json.loads(text)
        return cls(stored["state"], tuple(stored["counties"]))


@dataclass(frozen=True)
class Terms:
    """The settings that shape an allocation. Each run stores those that it used."""

    policy: Policy
    lb_per_meal: float
    meals_per_day: float
    round_to_lb: float
    capacity_headroom: float = 0.0
    inventory: InventorySettings = field(default_factory=InventorySettings)
    service_area: ServiceArea | None = None  # given only where need is by county
    spread_months: int = 1  # over which food beyond the usual is spread
    stated_supply_lb: float | None = None  # the setting usual_supply_lb, where there is a reserve
    keep_share: float = 0.0
    # A rule of the floor: every month has today's, and no run stores them or differs by them.
    held_items: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, run: Run) -> "Terms":
        """Return the terms that a stored run was allocated under."""
        return cls(
            policy=Policy.parse(run.policy),
            lb_per_meal=run.lb_per_meal,
            meals_per_day=run.meals_per_day,
            round_to_lb=run.round_to_lb,
            capacity_headroom=run.capacity_headroom,
            inventory=InventorySettings.from_json(run.stocking),
            service_area=ServiceArea.from_json(run.service_area) if run.service_area else None,
            spread_months=run.spread_months,
            stated_supply_lb=run.stated_supply_lb,
            keep_share=run.keep_share,
        )

    @property
    def uses_usual_pounds(self) -> bool:
        """Whether what each agency usually gets bears on the allocation."""
        return self.service_area is not None or self.keep_share > 0

    def without_deliveries(self) -> "Terms":
        """Return the same terms, for a month whose orders ship from slips."""
        return replace(self, inventory=self.inventory.without_deliveries())

    def with_deliveries_of(self, settings: "Terms") -> "Terms":
        """Return a running month's terms with `deliveries` on, if today's settings have that.

        The month keeps its kinds and programs. One of plain pounds has none, so it must end first.
        """
        if self.inventory.deliveries or not (
            settings.inventory.deliveries and self.inventory.kinds
        ):
            return self
        grace_days = {kind.name: kind.grace_days for kind in settings.inventory.kinds}
        kinds = tuple(
            replace(kind, grace_days=grace_days.get(kind.name, 0)) for kind in self.inventory.kinds
        )
        inventory = replace(self.inventory, kinds=kinds, carry_over=True, deliveries=True)
        return replace(self, inventory=inventory)

    def for_month(self, request: Request, run: Run | None = None) -> "Terms":
        """Return the terms for a month, where `self` holds today's settings.

        A month that has a `run` keeps that run's terms, unless the request reallocates it.
        """
        if run and not request.reallocates:
            own = Terms.of(run)
            service_area = own.service_area and own.service_area.widened_by(self.service_area)
            return replace(own, held_items=self.held_items, service_area=service_area)
        return replace(self, policy=request.policy or self.policy)
