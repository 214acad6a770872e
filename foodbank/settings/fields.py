"""The kinds of value that settings take."""

from typing import Annotated

from pydantic import BeforeValidator, Field


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _texts(value: object) -> list[str]:
    return [str(each) for each in (value if isinstance(value, list) else [value])]


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Positive = Annotated[Number, Field(ge=0.001, le=1e6)]
Texts = Annotated[list[str], BeforeValidator(_texts)]
