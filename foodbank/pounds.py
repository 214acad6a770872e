"""Add up pounds so that every machine and database gets the same total."""

import math
from collections.abc import Iterable


def total_lb(pounds: Iterable[float]) -> float:
    """Return the sum to a millionth of a pound, the same whatever the order of the rows."""
    return round(math.fsum(pounds), 6) + 0.0  # Adding zero turns -0.0 into 0.0.
