"""Pounds that a warehouse can pick."""

import math

import numpy as np

from foodbank.model.month import Floats

_NOISE = 1e-13


def round_orders(pounds: Floats, limit_lb: Floats, supply_lb: float, step_lb: float) -> Floats:
    """Whole multiples of `step_lb` by largest remainder, within each limit and the supply.

    Among equal remainders the smaller allocation goes first, then the earlier row.
    """
    exact = pounds / step_lb
    most = np.floor(limit_lb / step_lb * (1 + _NOISE))
    steps = np.minimum(np.floor(exact), most)
    total = min(math.fsum(exact.tolist()) * (1 + 100 * _NOISE), supply_lb / step_lb * (1 + _NOISE))
    remainder = (exact - steps).round(7)
    queue = np.lexsort((exact.round(7), -remainder))
    queue = queue[((remainder > 0) & (steps < most))[queue]]
    steps[queue[: max(int(total - steps.sum()), 0)]] += 1
    return np.minimum((steps * step_lb).round(9), limit_lb)
