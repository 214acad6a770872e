import numpy as np
import pytest

from foodbank.model.water_filling import water_fill, water_levels

INF = np.inf


@pytest.mark.parametrize(
    ("total", "weight", "most", "ahead", "shares"),
    [
        (600, [1, 2, 3], [INF, INF, INF], 0, [100, 200, 300]),
        (600, [1, 2, 3], [INF, INF, 150], 0, [150, 300, 150]),
        (600, [1, 2, 0], [10, 20, 500], 0, [10, 20, 0]),
        (350, [1, 1, 1], [INF, INF, INF], [100, 0, 0], [50, 150, 150]),
        (100, [1, 1], [INF, INF], [500, 0], [0, 100]),
        (0, [1, 1], [5, INF], [3, 0], [0, 0]),
        (10, [], [], 0, []),
    ],
)
def test_one_level_rises_for_all_until_each_is_full(total, weight, most, ahead, shares):
    arrays = (np.array(values, float) for values in (weight, most, ahead))
    assert water_fill(total, *arrays) == pytest.approx(shares)


def test_many_totals_at_once_are_shared_as_each_is_alone():
    random = np.random.default_rng(1)
    totals, group = random.lognormal(6, 3, 60), random.integers(0, 60, 200)
    weight = random.lognormal(0, 2, 200) * (random.random(200) < 0.9)
    most = random.choice([0, 10, 10, 300, INF], 200)
    ahead = random.choice([0, 0, 50.0], 200)
    shares = water_fill(totals, weight, most, ahead, group)
    for number, total in enumerate(totals):
        members = [values[group == number] for values in (weight, most, ahead)]
        assert shares[group == number] == pytest.approx(water_fill(total, *members))
        could_take = members[1][members[0] > 0].sum()
        assert shares[group == number].sum() == pytest.approx(min(total, could_take))


def test_with_too_much_the_level_is_the_one_that_fills_the_last_member():
    assert water_levels(99.0, np.array([10.0, 10]), np.array([2.0, 7])) == [0.7]
