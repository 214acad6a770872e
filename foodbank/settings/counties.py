"""The settings of need by county."""

from difflib import get_close_matches
from typing import Literal

from pydantic import BaseModel, field_validator

from foodbank.planning.terms import ServiceArea
from foodbank.settings.fields import Positive, Texts
from foodbank.states import STATES, find_state


class CountySettings(BaseModel):
    """Where the food bank works, and whether it shares its food by the counties' need."""

    state: str | None = None  # as its postal code
    counties: Texts = []
    need_by: Literal["agency", "county"] = "agency"
    goal_lb_per_person: Positive | None = None

    @property
    def service_area(self) -> ServiceArea:
        """The counties that are measured, and between which food is shared if need is by county."""
        return ServiceArea(self.state, tuple(self.counties))

    @field_validator("state")
    @classmethod
    def _postal_code(cls, text: str | None) -> str | None:
        if text is None or not text.strip():
            return None
        if state := find_state(text):
            return state.code
        near = get_close_matches(text.title(), [state.name for state in STATES], n=1)
        hint = f'Did you mean "{near[0]}"?' if near else 'Write one, such as "GA".'
        raise ValueError(
            f'"{text}" is not a state of the United States. {hint} In another country, leave it '
            "out and put a table of your areas in inbox/need"
        )

    @field_validator("counties")
    @classmethod
    def _no_blank_name(cls, counties: list[str]) -> list[str]:
        if not all(name.strip() for name in counties):
            raise ValueError('it has a blank name. List each county, as in ["Banks", "Clay, NC"]')
        return counties
