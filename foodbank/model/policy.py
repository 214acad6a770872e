"""This module turns the settings that name a policy into a point of the frontier."""

import math
from dataclasses import dataclass
from numbers import Real

from foodbank.errors import SettingsError
from foodbank.model.frontier import Frontier
from foodbank.model.month import TIE

NAMED = ("no-waste", "efficient", "equitable")
# The highest value that each setting may have.
_LIMITS = {"policy": 1.0, "theta": math.inf, "min_efficiency": 1.0}


@dataclass(frozen=True)
class Policy:
    """A policy is one of the settings `policy`, `theta` and `min_efficiency`, with its value."""

    setting: str = "policy"
    value: str | float = "no-waste"

    @classmethod
    def one_of(
        cls,
        policy: str | float | None = None,
        theta: float | None = None,
        min_efficiency: float | None = None,
    ) -> "Policy | None":
        """Return the policy that the one given setting names, or None if none is given."""
        given = {"policy": policy, "theta": theta, "min_efficiency": min_efficiency}
        chosen = [cls._checked(name, value) for name, value in given.items() if value is not None]
        if len(chosen) > 1:
            names = " and ".join(each.setting for each in chosen)
            raise SettingsError(f"{names} each choose the policy. Give only one of them.")
        return chosen[0] if chosen else None

    @classmethod
    def parse(cls, text: str) -> "Policy":
        """Return the policy written as `no-waste`, `0.35`, `theta=2.5` or `min_efficiency=0.95`.

        This is the inverse of `str`.
        """
        name, _, value = text.rpartition("=")
        name = name.strip().replace("-", "_") or "policy"
        if name not in _LIMITS:
            raise SettingsError(f'"{text}" is not a policy. Try theta=2.5 or min_efficiency=0.95.')
        return cls._checked(name, value.strip())

    @classmethod
    def _checked(cls, setting: str, value: str | float) -> "Policy":
        """Return the policy, or raise a SettingsError that says which values are allowed."""
        if setting == "policy" and value in NAMED:
            return cls(setting, value)
        try:
            readable = isinstance(value, str | Real) and not isinstance(value, bool)
            number = float(value) if readable else math.nan
        except ValueError:
            number = math.nan
        if not (math.isfinite(number) and 0 <= number <= _LIMITS[setting]):
            allowed = {
                "policy": f"{', '.join(NAMED)} or a position from 0 to 1",
                "theta": "a number, 0 or more",
                "min_efficiency": "a share from 0 to 1, such as 0.95",
            }
            raise SettingsError(f'{setting} must be {allowed[setting]}, not "{value}".')
        return cls(setting, number)

    def __str__(self) -> str:
        value = str(self.value).removesuffix(".0")
        return value if self.setting == "policy" else f"{self.setting}={value}"

    def choose(self, frontier: Frontier) -> tuple[int, float | None]:
        """Return the point that this policy selects, and its θ (None with no trade-off)."""
        if len(frontier) == 1:
            return 0, None
        if self.value == "no-waste":
            return _with_middle_theta(frontier, frontier.no_waste)
        value = float({"efficient": 0, "equitable": 1}.get(str(self.value), self.value))
        if self.setting == "min_efficiency":
            enough = frontier.efficiency >= value * (1 - TIE / 2)
            return _with_middle_theta(
                frontier, int(enough.argmax()) if enough.any() else frontier.no_waste
            )
        if self.setting == "theta":
            return int(frontier.at_theta(value)), value
        if value == 0:
            return len(frontier) - 1, frontier.theta_lower
        theta = (1 - value) * frontier.theta_lower + value * frontier.theta_upper
        return int(frontier.at_theta(theta)), theta


def selecting(frontier: Frontier, point: int) -> Policy:
    """Return the plainest policy that selects a point: a name, or the θ of fewest digits."""
    names = {0: "equitable", len(frontier) - 1: "efficient", frontier.no_waste: "no-waste"}
    if point in names:
        return Policy("policy", names[point])
    middle = frontier.inner_theta(point)
    short = (float(f"{middle:.{digits}g}") for digits in range(2, 17))
    selecting_it = (theta for theta in short if frontier.at_theta(theta) == point)
    return Policy("theta", next(selecting_it, middle))


def _with_middle_theta(frontier: Frontier, point: int) -> tuple[int, float]:
    """Return the point with the middle of its interval, or θ_U at the equitable end."""
    if point == 0:
        return point, frontier.theta_upper
    return point, float(frontier.theta_from[point] + frontier.theta_to[point]) / 2
