"""The settings that say how food is allocated."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, Field, field_validator

from foodbank.errors import SettingsError
from foodbank.model.network import MOST_PROGRAMS
from foodbank.model.policy import Policy
from foodbank.planning.terms import Terms
from foodbank.settings.counties import CountySettings
from foodbank.settings.deliveries import DeliverySettings
from foodbank.settings.fields import Number, Positive, Texts
from foodbank.stock.kinds import (
    MOST_KINDS,
    OTHER,
    STANDARD_KINDS,
    FoodKind,
    InventorySettings,
    squashed,
)

_KIND_KEYS = ("categories", "storage", "shelf_life_days", "grace_days")
_MOST_DAYS = 36_500
_MOST_SUPPLY_LB = 1e12  # far above any food bank's month
_MOST_SPREAD_MONTHS = 24  # Hardly any food keeps for longer.


class KindSettings(BaseModel):
    """One [kinds.NAME] table."""

    categories: Texts = []
    storage: Literal["dry", "chilled", "frozen"]
    shelf_life_days: int
    grace_days: int = 0


class AllocationSettings(CountySettings, DeliverySettings, BaseModel):
    """The policy, the rates that give demand, and the kinds of food."""

    policy: Annotated[str | None, BeforeValidator(lambda v: None if v is None else str(v))] = None
    theta: Number | None = None
    min_efficiency: Number | None = None
    lb_per_meal: Positive = 1.2
    meals_per_day: Positive = 1.0
    round_to_lb: Positive = 1.0
    capacity_headroom: Annotated[Number, Field(ge=0, le=1)] = 0.0
    keep_share: Number = 0.0
    by_kind: bool = False
    carry_over: bool = False
    spread_months: Annotated[int, Field(ge=1, le=_MOST_SPREAD_MONTHS)] = 1
    usual_supply_lb: Annotated[Number, Field(gt=0, le=_MOST_SUPPLY_LB)] | None = None
    programs: Texts = []
    kinds: dict[str, KindSettings] = {}

    def terms(self) -> Terms:
        """Return what a month that is first allocated today would be allocated under."""
        policy = Policy.one_of(self.policy, self.theta, self.min_efficiency) or Policy()
        rates = self.lb_per_meal, self.meals_per_day, self.round_to_lb, self.capacity_headroom
        service_area = self.service_area if self.need_by == "county" else None
        held = tuple(self.held_items)
        terms = Terms(
            policy,
            *rates,
            self._inventory(),
            service_area,
            keep_share=self.keep_share,
            held_items=held,
        )
        if self.spread_months == 1:
            return terms
        if not self.carry_over:
            raise SettingsError(
                "spread_months needs carry_over, which passes the reserve on. Set by_kind = true "
                "and carry_over = true."
            )
        return replace(
            terms, spread_months=self.spread_months, stated_supply_lb=self.usual_supply_lb
        )

    def _inventory(self) -> InventorySettings:
        if not self.by_kind:
            if self.carry_over:
                raise SettingsError("carry_over needs by_kind = true. Set both, or neither.")
            return InventorySettings()
        if len(self.programs) > MOST_PROGRAMS:
            raise SettingsError(
                f"programs lists {len(self.programs)}, and at most {MOST_PROGRAMS} can be kept "
                "apart. List only those whose food some agencies may not take."
            )
        if len({squashed(name) for name in self.programs} - {""}) < len(self.programs):
            raise SettingsError("programs has a blank name, or one name twice. List each once.")
        own = [
            FoodKind(
                name, kind.storage, kind.shelf_life_days, tuple(kind.categories), kind.grace_days
            )
            for name, kind in self.kinds.items()
        ]
        kinds = tuple(own) or STANDARD_KINDS
        inventory = InventorySettings(kinds, tuple(self.programs), self.carry_over, deliveries=True)
        return inventory if self.deliveries and self.carry_over else inventory.without_deliveries()

    @field_validator("keep_share")
    @classmethod
    def _a_share(cls, share: float) -> float:
        if not 0 <= share <= 1:
            raise ValueError(f"it must be from 0 to 1, not {share:g}. For 75%, write 0.75")
        return share

    @field_validator("kinds", mode="before")
    @classmethod
    def _whole_kinds(cls, kinds: object) -> object:
        if not isinstance(kinds, dict) or not all(isinstance(k, dict) for k in kinds.values()):
            raise ValueError("write each kind as a table of its own, such as [kinds.produce]")
        if len(kinds) > MOST_KINDS:
            raise ValueError(f"there are {len(kinds)}. Join them into at most {MOST_KINDS}")
        if len({squashed(name) for name in kinds} - {""}) < len(kinds):
            raise ValueError("a kind has a blank name, or two have the same. Name each once")
        return {name: _checked_kind(name, kind) for name, kind in kinds.items()}

    @field_validator("kinds")
    @classmethod
    def _one_kind_for_a_category(cls, kinds: dict[str, KindSettings]) -> dict[str, KindSettings]:
        first: dict[str, str] = {}
        for name, kind in kinds.items():
            for category in kind.categories:
                if first.setdefault(squashed(category), name) != name:
                    raise ValueError(
                        f'"{category}" is listed by [kinds.{first[squashed(category)]}] and by '
                        f"[kinds.{name}]. Take it out of one"
                    )
        return kinds


def _checked_kind(name: str, kind: dict[str, object]) -> dict[str, object]:
    place = f"[kinds.{name}]"
    for key in kind.keys() - set(_KIND_KEYS):
        raise ValueError(f"{place} has {key}, which is not one of {', '.join(_KIND_KEYS)}")
    if (storage := str(kind.get("storage", "")).strip().casefold()) not in OTHER:
        stated = f'storage "{kind["storage"]}"' if "storage" in kind else "no storage"
        raise ValueError(f'{place} has {stated}. Write storage = "dry", "chilled" or "frozen"')
    if any(name == other.name and storage != other.storage for other in OTHER.values()):
        raise ValueError(f"{place} is the name for food that no kind lists. Choose another name")
    for key, default in (("shelf_life_days", None), ("grace_days", 0)):
        days = kind.get(key, default)
        if type(days) is not int or not 0 <= days <= _MOST_DAYS:
            raise ValueError(f"{place} needs {key}, a whole number from 0 to {_MOST_DAYS}")
    return kind | {"storage": storage}
