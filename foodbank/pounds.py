import math
from collections.abc import Iterable


def total_lb(pounds: Iterable[float]) -> float:
    """The same sum in any row order, and so on any database."""
    return round(math.fsum(pounds), 6) + 0.0
