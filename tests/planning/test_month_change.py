"""The parts of a change from one month to the next, by cause."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from foodbank.model.allocation import solve
from foodbank.model.network import Network
from foodbank.model.policy import Policy
from foodbank.planning.month_change import SharedMonth, parts_of_change

NEED, CAPACITY = (1000, 1000, 2000), (100, 900, 1500)


def month(supply=1000, need=NEED, capacity=CAPACITY, policy="no-waste", days=31, ids="NSW", held=0):
    """By default North is held at 100 lb, and South and West get 300 and 600."""
    chosen = Policy.parse(policy)
    pounds = solve(Network.plain(supply - held, need, capacity), chosen).allocated_lb()
    columns = {"pounds": pounds, "demand_lb": need, "capacity_lb": capacity}
    return SharedMonth(days, supply, chosen, pd.DataFrame(columns, list(ids), dtype=float), held)


def causes(agency, after, before=None):
    parts = parts_of_change(before or month(), after).loc[agency]
    return {cause: round(pounds) for cause, pounds in parts.items() if round(pounds)}


@pytest.mark.parametrize(
    ("after", "north", "south", "west"),
    [
        (month(supply=700), {}, {"food": -100}, {"food": -200}),
        (month(held=300), {}, {"reserve": -100}, {"reserve": -200}),
        (month(policy="equitable"), {}, {"policy": -200}, {"policy": -400}),
        (month(need=(1000, 250, 2000)), {}, {"need": -200}, {"others": 200}),
        (month(capacity=(100, 150, 1500)), {}, {"capacity": -150}, {"others": 150}),
        (month(capacity=(900, 900, 1500)), {"capacity": 150}, {"others": -50}, {"others": -100}),
    ],
)
def test_one_change_is_the_only_cause(after, north, south, west):
    assert [causes(agency, after) for agency in "NSW"] == [north, south, west]


def test_a_new_agency_is_a_change_in_the_others_and_has_no_change_itself():
    after = month(need=(*NEED, 3000), capacity=(*CAPACITY, 3000), ids="NSWE")
    assert causes("S", after) == {"others": -150}
    assert "E" not in parts_of_change(month(), after).index


def test_a_minimum_is_a_cause_and_shields_its_agency_from_the_others():
    def with_minimum(plain, pounds):
        agencies = plain.agencies.assign(minimum_lb=[np.nan, 500, np.nan], pounds=pounds)
        return replace(plain, agencies=agencies)

    promised = with_minimum(month(), [100, 500, 400])
    assert [causes(each, promised) for each in "SW"] == [{"minimum": 200}, {"minimum": -200}]
    leaner = with_minimum(month(900, need=(1000, 800, 2000)), [100, 500, 300])
    assert [causes(each, leaner, promised) for each in "SW"] == [{}, {"food": -100}]


def test_an_agency_that_had_no_need_owes_all_its_pounds_to_its_need():
    before = month(need=(1000, 0, 1000))
    assert causes("S", month(), before) == {"need": 300}


def test_a_shorter_month_is_no_fall_in_an_agencys_need():
    february = month(700, [lb * 28 / 31 for lb in NEED], days=28)
    assert causes("S", february) == {"food": -100}
    plenty = {"supply": 9000, "capacity": (5000,) * 3}
    february = month(need=[lb * 28 / 31 for lb in NEED], days=28, **plenty)
    assert causes("S", february, month(**plenty)) == {"days": -97}


def test_the_tightest_agency_has_its_own_capacity_to_thank_under_the_equitable_policy():
    after = month(capacity=(150, 800, 1500), policy="equitable")
    before = month(policy="equitable")
    assert causes("N", after, before) == {"capacity": 50}
    assert causes("W", after, before) == {"others": 100}


@pytest.mark.parametrize("seed", range(20))
def test_plain_pounds_leave_nothing_unexplained_and_blame_nothing_that_stayed(seed):
    random = np.random.default_rng(seed)
    need, capacity = random.integers(100, 2000, (2, 2, 6)).astype(float)
    need[1, :3], capacity[1, 1:4] = need[0, :3], capacity[0, 1:4]
    policies = random.choice(["no-waste", "equitable", "efficient", "0.5"], 2)
    before, after = (
        month(float(random.integers(500, 5000)), need[at], capacity[at], policies[at], ids="ABCDEF")
        for at in (0, 1)
    )
    parts = parts_of_change(before, after)
    assert parts.rest.abs().max() < 1e-6
    assert parts.need.iloc[:3].abs().max() < 1e-6
    assert parts.capacity.iloc[1:4].abs().max() < 1e-6
