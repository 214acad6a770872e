"""How orders are paid out as pick lists."""

from contextlib import suppress
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, TypeAdapter, model_validator

from foodbank.errors import SettingsError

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
