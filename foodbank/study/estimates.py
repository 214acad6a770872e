"""This module averages over the draws, and finds standard errors by the bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from foodbank.model.month import Floats
from foodbank.study.design import LEAST_SHARE_KEPT
from foodbank.study.sweep import Sweeps

# This many resamples give a standard error to within about 5%.
RESAMPLES = 200
# A value is clear of 0 beyond two standard errors (about 95% confidence), and beyond rounding.
_STANDARD_ERRORS = 2
_ROUNDING = 1e-9
Means = dict[str, Sweeps]  # by level of variability, with no axis for the draw


@dataclass(frozen=True)
class Estimate:
    """An estimate is a measured value with its standard error."""

    value: float
    standard_error: float

    @property
    def positive(self) -> bool:
        """Return whether the value is clearly above 0."""
        return self.value > _STANDARD_ERRORS * self.standard_error + _ROUNDING

    @property
    def negative(self) -> bool:
        """Return whether the value is clearly below 0."""
        return self.value < -_STANDARD_ERRORS * self.standard_error - _ROUNDING


class Sample:
    """A sample holds the means of a study's draws, and of many resamples of them.

    The bootstrap draws from the draws again, with replacement. How much a statistic varies between
    those resamples is its standard error.
    """

    def __init__(self, sweeps: dict[str, Sweeps], seed: int) -> None:
        self.sweeps = sweeps
        random = np.random.default_rng([seed, 2])  # The draws use 0 and 1, one for each level.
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
        """Return a statistic of the means, with its standard error."""
        again = np.array([statistic(means) for means in self._resampled], float)
        again = again[~np.isnan(again)]
        return Estimate(
            float(statistic(self.means)), float(again.std(ddof=1)) if len(again) > 1 else np.nan
        )


def _weighted_means(values: Floats, weights: Floats) -> Floats:
    """Return a mean for each row of weights, or NaN where too few draws have a value."""
    known = ~np.isnan(values)
    enough = known.sum(0) >= max(2, LEAST_SHARE_KEPT * len(values))
    # einsum sums in one fixed order, where a threaded matrix product might not.
    counts = np.einsum("rd,d...->r...", weights, known.astype(float))
    totals: Floats = np.einsum("rd,d...->r...", weights, np.nan_to_num(values))
    return totals / np.where(enough & (counts > 0), counts, np.nan)
