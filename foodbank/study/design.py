"""This module says which months a study draws, and over which grids it solves them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri

from foodbank.errors import DataError
from foodbank.model.month import Floats, Month

LEVELS = ("low", "high")
SPREADS = ("around_nominal", "between_agencies")
# The paper cuts the ranges of θ and of K into 50 equal pieces.
POSITIONS = np.linspace(0, 1, 51)
# Figure 7 runs from half to twice the nominal capacities, and Figure 6 over 19 supplies.
CAPACITY_FACTORS = np.linspace(0.5, 2, 16)
SUPPLY_POINTS = 19
# Why a draw has no trade-off, by its regime.
_WITHOUT_TRADE_OFF = {
    "utopian": "in which equal shares fit",
    "abundant": "with enough for all",
    "no-supply": "with no food",
}
# A mean over fewer of the draws than this would describe the odd ones, not the food bank.
LEAST_SHARE_KEPT = 0.25
SpreadOf = Literal["vector", "agency"]


@dataclass(frozen=True, eq=False)
class Design:
    """A design holds a study's nominal month and how demands are drawn around it.

    Before the cut-off and the scaling, a draw's standard deviation is the level's spread times that
    of the nominal demands (`vector`), or that figure scaled to each agency's own size (`agency`).
    """

    nominal: Month
    draws: int
    seed: int
    low_spread: float
    high_spread: float
    spread_of: SpreadOf

    def draw(self, level: str, number: int) -> Month:
        """Return a month whose demands are drawn from a truncated normal, by inverse transform.

        Each draw has its own generator, so it is the same on any worker and in any batch.
        """
        random = np.random.default_rng([self.seed, LEVELS.index(level), number])
        mean = self.nominal.demand_lb
        deviation = (self.low_spread if level == "low" else self.high_spread) * mean.std()
        if self.spread_of == "agency":
            deviation = deviation * mean / mean.mean()
        # Cut off above zero: a demand near 0 would give the benchmark a fill rate without bound.
        cut_off = ndtr((mean.min() / 10 - mean) / deviation)
        demand = mean + deviation * ndtri(cut_off + (1 - cut_off) * random.random(len(mean)))
        # As in the paper, the mean demand stays the same, and so does each ratio of capacity to it.
        demand *= mean.sum() / demand.sum()
        return Month.of(self.nominal.supply_lb, demand, self.nominal.capacity_lb / mean * demand)

    def spreads(self, drawn: Month) -> Floats:
        """Return what a draw really has of each of SPREADS, over the nominal deviation."""
        mean, demand = self.nominal.demand_lb, drawn.in_row_order(drawn.demand_lb)
        spreads: Floats = np.array([(demand - mean).std(), demand.std()]) / mean.std()
        return spreads

    @cached_property
    def supplies_lb(self) -> Floats:
        """Return evenly spaced supplies at which the nominal month is constrained."""
        month = self.nominal
        least = month.top_fill_rate.min() * month.demand_lb.sum()
        return np.linspace(least, month.effective_lb.sum(), SUPPLY_POINTS + 2)[1:-1]

    def constrained_draws(self, level: str) -> list[int]:
        """Return the numbers of the draws that have a trade-off, or fail if few do."""
        if self.nominal.n < 2 or not self.nominal.demand_lb.std():
            raise DataError(
                "A study needs at least two agencies with a capacity and unlike demands."
            )
        regimes = [self.draw(level, number).regime for number in range(self.draws)]
        kept = [number for number, regime in enumerate(regimes) if regime == "constrained"]
        if len(kept) < max(2, LEAST_SHARE_KEPT * self.draws):
            others = ", ".join(
                f"{regimes.count(regime):,} {_WITHOUT_TRADE_OFF[regime]}"
                for regime in sorted({*regimes} - {"constrained"})
            )
            raise DataError(
                f"Only {len(kept):,} of {self.draws:,} draws of {level} variability have a "
                f"trade-off, and a study needs a quarter. The rest have none ({others}). "
                f"The nominal month has one between {self.supplies_lb[0]:,.0f} and "
                f"{self.supplies_lb[-1]:,.0f} lb; try such a supply, or a smaller spread."
                if np.ptp(self.nominal.top_fill_rate)
                else f"Only {len(kept):,} of {self.draws:,} draws have a trade-off: no agency's "
                "capacity is tighter than another's. Give capacity_lb in the census."
            )
        return kept
