"""When figures count as equal, though each was rounded and a few were mistyped."""

import numpy as np

from foodbank.intake.formats.cells import Figures, Mask

SAMPLE_ROWS = 2000  # A relation that holds on these holds on the rest, and a million stay quick.
NEARLY_ALL = 0.9  # of the rows. The rest may be typing errors or corrections.
ROUNDING = 0.02  # Two figures with two decimals each may be rounded this far apart.


def is_close(total: float, value: float) -> bool:
    """Say whether a sum equals a figure, apart from rounding."""
    return abs(total - value) <= ROUNDING + 1e-9 * abs(value)


def agree(left: Figures, right: Figures, telling: Mask) -> bool:
    """Say whether two columns are equal on nearly all telling rows, allowing for rounding.

    A whole number may be half a unit off and a decimal a twentieth, but neither more than 1%.
    """
    rows = telling & ~np.isnan(left) & ~np.isnan(right)
    is_whole = (left == left.round()) | (right == right.round())
    slack = np.maximum(0.011, np.minimum(np.where(is_whole, 0.5, 0.051), 0.01 * np.abs(left)))
    return bool(rows.any() and (np.abs(left - right) <= slack)[rows].mean() >= NEARLY_ALL)


def are_whole_cases(pounds: Figures, cases: Figures) -> bool:
    """Say whether the pounds are the cases times a case weight, in whole or half pounds."""
    case_lb = pounds / np.where(cases > 0, cases, np.nan)
    return agree(case_lb, (2 * case_lb).round() / 2, pounds != 0)
