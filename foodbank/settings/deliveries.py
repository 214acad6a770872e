"""How orders are paid out as pick lists."""

from contextlib import suppress
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    Field,
    TypeAdapter,
    field_validator,
    model_validator,
)

from foodbank.delivery_days import Closure, parse_closed
from foodbank.errors import SettingsError
from foodbank.settings.fields import Texts

_BROUGHT_BY_DELIVERIES = ("by_kind", "carry_over")


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it must be a whole number of days")
    return value


def _read_switch(value: object) -> bool | None:
    """Return None for a value that is no switch. The setting's own check reports that."""
    with suppress(ValueError):
        return TypeAdapter(bool).validate_python(value)
    return None


_Days = Annotated[int, BeforeValidator(_not_a_switch)]


class DeliverySettings(BaseModel):
    """The settings of the warehouse's week."""

    deliveries: bool = False
    round_days: Annotated[_Days, Field(ge=1, le=31)] = 7
    hold_days: Annotated[_Days, Field(ge=1, le=366)] = 60
    held_items: Texts = []
    closed_days: Texts = []

    @property
    def closures(self) -> tuple[Closure, ...]:
        """Return the days and ranges on which the warehouse is shut."""
        return tuple(closure for text in self.closed_days for closure in parse_closed(text))

    @field_validator("closed_days")
    @classmethod
    def _are_days_or_ranges(cls, texts: list[str]) -> list[str]:
        for text in texts:
            try:
                parse_closed(text)
            except ValueError as fault:
                raise ValueError(str(fault).removesuffix(".")) from None
        return texts

    @model_validator(mode="after")
    def _holds_need_items(self) -> Self:
        if self.held_items and not self.deliveries:
            raise SettingsError(
                "held_items needs deliveries = true. Without that, orders name no items, so "
                "nothing would be held."
            )
        return self

    @model_validator(mode="before")
    @classmethod
    def _bring_kinds_and_stock(cls, given: dict[str, Any]) -> dict[str, Any]:
        if not _read_switch(given.get("deliveries", False)):
            return given
        for name in _BROUGHT_BY_DELIVERIES:
            if _read_switch(given.get(name)) is False:
                raise SettingsError(
                    f"deliveries = true needs {name}, which is set to false. Take {name} out."
                )
        return dict.fromkeys(_BROUGHT_BY_DELIVERIES, True) | given
