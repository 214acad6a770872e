"""Means over the draws, and the standard error of anything computed from them, by bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from foodbank.model.month import Floats
from foodbank.study.design import LEAST_SHARE_KEPT
from foodbank.study.sweep import Sweeps

RESAMPLES = 200
Means = dict[str, Sweeps]  # by level of variability, with no axis for the draw


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float

    @property
    def positive(self) -> bool:
        """By more than two standard errors, and more than rounding."""
        return self.value > 2 * self.standard_error + 1e-9

    @property
    def negative(self) -> bool:
        return self.value < -2 * self.standard_error - 1e-9


class Sample:
    def __init__(self, sweeps: dict[str, Sweeps], seed: int) -> None:
        self.sweeps = sweeps
        random = np.random.default_rng([seed, 2])
        means: dict[str, list[Sweeps]] = {}
        for level, drawn in sweeps.items():
            n = len(drawn.price)
            weights = np.vstack([np.ones(n), random.multinomial(n, np.full(n, 1 / n), RESAMPLES)])
            fields = [_weighted_means(values, weights) for values in vars(drawn).values()]
            means[level] = [Sweeps(*row) for row in zip(*fields, strict=True)]
        self.means, *self._resampled = (
            dict(zip(means, row, strict=True)) for row in zip(*means.values(), strict=True)
        )

    def estimate(self, statistic: Callable[[Means], float | Floats]) -> Estimate:
        again = np.array([statistic(means) for means in self._resampled], float)
        again = again[~np.isnan(again)]
        return Estimate(
            float(statistic(self.means)), float(again.std(ddof=1)) if len(again) > 1 else np.nan
        )


def _weighted_means(values: Floats, weights: Floats) -> Floats:
    """NaN where too few of the draws have a value."""
    known = ~np.isnan(values)
    enough = known.sum(0) >= max(2, LEAST_SHARE_KEPT * len(values))
    # einsum sums in one fixed order, where a threaded matrix product might not.
    counts = np.einsum("rd,d...->r...", weights, known.astype(float))
    totals: Floats = np.einsum("rd,d...->r...", weights, np.nan_to_num(values))
    return totals / np.where(enough & (counts > 0), counts, np.nan)
