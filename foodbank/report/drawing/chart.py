"""A chart as plain values, for either way of drawing it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

GREEN, ORANGE, BLUE, GRID = "#1d6b4f", "#b8530f", "#2f63a8", "#e5e8e6"
WIDTH, HEIGHT = 331.2, 237.6  # All sizes are in points.
Labels = Callable[[Sequence[float]], list[str]]


@dataclass(frozen=True, eq=False)
class Series:
    """Styles have matplotlib's names. A NaN is a gap in the line."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    label: str = ""  # in the legend
    line: Literal["", "-", "--", ":"] = ""
    marker: Literal["", "o", "s", "^"] = ""
    size: float = 4
    hollow: bool = False
    shaded: bool = False  # down to 0
    id: str = ""  # for a page's script


def plain(ticks: Sequence[float]) -> list[str]:
    """All with the fewest decimals that show each one whole."""
    places = max(len(f"{tick:.12f}".rstrip("0").partition(".")[2]) for tick in ticks)
    return [f"{tick:.{places}f}" for tick in ticks]


def percents(ticks: Sequence[float]) -> list[str]:
    return [f"{text}%" for text in plain([100 * tick for tick in ticks])]


def short(ticks: Sequence[float]) -> list[str]:
    """Such as 500k and 2.5M."""
    units = ((1e9, "G"), (1e6, "M"), (1e3, "k"))
    return [
        next((f"{tick / size:g}{unit}" for size, unit in units if tick >= size), f"{tick:g}")
        for tick in ticks
    ]


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    ticks: dict[float, str]

    @classmethod
    def over(
        cls,
        label: str,
        values: ArrayLike,
        labels: Labels = plain,
        *,
        steps: int = 9,
        from_zero: bool = False,
    ) -> "Axis":
        """With a margin around the values, and at most that many steps between round ticks."""
        known = np.asarray(values, float)
        known = known[~np.isnan(known)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        if from_zero:
            low, high = 0, high or 1
        margin = (high - low if high - low > 1e-8 * high else high or 1) / 20
        low, high = 0 if from_zero else low - margin, high + margin
        power = 10.0 ** math.floor(math.log10((high - low) / steps))
        step = next(s * power for s in (1, 2, 2.5, 5, 10) if s * power * steps >= high - low)
        ticks = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return cls(label, low, high, dict(zip(ticks, labels(ticks), strict=True)))


@dataclass(frozen=True, eq=False)
class Chart:
    x: Axis
    y: Axis
    series: Sequence[Series]
    legend_above: bool = False  # else inside, at the lower left

    @property
    def frame(self) -> tuple[float, float, float, float]:
        """The plot's left, top, right and bottom, with room for the text around it."""
        left = 24 + max(map(text_width, self.y.ticks.values()))
        tick, text = max(self.x.ticks.items())
        share = (tick - self.x.low) / (self.x.high - self.x.low)
        right = min(WIDTH - 3, left + (WIDTH - 3 - text_width(text) / 2 - left) / share)
        return left, 27 if self.legend_above else 6, right, HEIGHT - (35 if self.x.label else 21)


def text_width(text: str) -> float:
    """Near enough, in DejaVu Sans or Verdana of 10 points."""
    return sum(3.4 if c in " .,'-filjrt" else 9.5 if c in "%Mmw" else 6.4 for c in text)
