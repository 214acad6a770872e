"""These are the types of value that several settings take."""

from typing import Annotated

from pydantic import BeforeValidator, Field


def _refuse_true_and_false(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _as_list_of_text(value: object) -> list[str]:
    return [str(each) for each in (value if isinstance(value, list) else [value])]


# pydantic would otherwise take `true` for 1.
Number = Annotated[float, BeforeValidator(_refuse_true_and_false)]
# The bounds are far beyond any real setting, and keep products and quotients finite.
Positive = Annotated[Number, Field(ge=0.001, le=1e6)]
# One value may stand for a list of one.
Texts = Annotated[list[str], BeforeValidator(_as_list_of_text)]
