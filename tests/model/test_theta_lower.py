"""θ_L jumps at some supplies. Both ways of finding it are held to exact fractions there."""

from fractions import Fraction
from itertools import groupby

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from foodbank.model import ends
from foodbank.model.frontier import exact_frontier
from foodbank.model.month import Month


def by_definition(supply, agencies):
    """From the slope of the sum of fill rates, just under the efficient end's ceiling."""

    def fill_rates(ceiling):
        left, rates = supply, []
        for demand, group in groupby(agencies, lambda agency: agency[0]):
            tops = [min(top, ceiling) for _, top in group]
            for served, top in enumerate(tops):
                rates.append(min(top, left / demand / (len(tops) - served)))
                left -= rates[-1] * demand
        return rates

    efficient, step = fill_rates(Fraction(1)), Fraction(1, 10**60)
    slope = (sum(efficient) - sum(fill_rates(max(efficient) - step))) / step
    return pytest.approx(float(slope / (len(agencies) - slope)), rel=1e-6)


def month_of(supply, agencies):
    return Month.of(float(supply), [d for d, _ in agencies], [float(d * t) for d, t in agencies])


@st.composite
def jumps(draw):
    """A supply that runs out just as an agency reaches its own top fill rate, or another's."""
    demands = st.sampled_from([10, 20, 50]) | st.integers(1, 10**7)
    tops = st.sampled_from([100, 250, 1000]) | st.integers(1, 1000)
    pairs = st.tuples(demands, tops.map(lambda thousandths: Fraction(thousandths, 1000)))
    agencies = sorted(draw(st.lists(pairs, min_size=3, max_size=8)))
    *served, (demand, top) = agencies[: draw(st.integers(2, len(agencies)))]
    reached = min(top, draw(st.sampled_from(agencies))[1])
    # A large agency with almost no room makes nearly every such month constrained.
    agencies += [(2 * 10**7, Fraction(1, 10**9))] * draw(st.sampled_from([1, 1, 0]))
    return sum(d * t for d, t in served) + demand * reached, agencies


@given(jumps(), st.sampled_from([0, 1e-9, -1e-9]))
def test_both_are_exact_at_a_jump_and_a_billionth_away(jump, away):
    supply, agencies = jump[0] * (1 + Fraction(away)), jump[1]
    month = month_of(supply, agencies)
    assume(month.regime == "constrained")
    assert exact_frontier(month).theta_lower == by_definition(supply, agencies)
    assert ends.theta_lower(month) == by_definition(supply, agencies)


@given(jumps(), st.sampled_from([5e-13, -5e-13]))
def test_the_frontier_is_exact_within_a_trillionth_of_a_jump(jump, away):
    supply, agencies = jump[0] * (1 + Fraction(away)), jump[1]
    month = month_of(supply, agencies)
    assume(month.regime == "constrained")
    assert exact_frontier(month).theta_lower == by_definition(supply, agencies)
    assert ends.theta_lower(month) in [by_definition(lb, agencies) for lb in (supply, jump[0])]


def test_the_closed_form_takes_so_near_a_supply_for_the_jump_itself():
    at, under = (Month.of(lb, [10, 20, 40], [10, 10, 4]) for lb in (20, 20 - 1e-11))
    assert exact_frontier(at).theta_lower == pytest.approx(1 / 3)
    assert exact_frontier(under).theta_lower == pytest.approx(1 / 5)
    assert ends.theta_lower(under) == pytest.approx(1 / 3)
    assert ends.efficient_end(under) == pytest.approx(ends.efficient_end(at), abs=1e-11)
