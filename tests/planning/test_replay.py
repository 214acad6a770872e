"""Past months, played again."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from foodbank.model.policy import Policy
from foodbank.periods import last_day
from foodbank.planning.networks import without_limits
from foodbank.planning.replay import Limit, PastMonth, Replay
from foodbank.records import Draw

EQUITABLE, NO_WASTE = Policy.parse("equitable"), Policy()


def agencies(capacity=(100, 900, 1500), **limits):
    columns = {"agency_id": list("NSW"), "agency_name": list("NSW"), "capacity_lb": capacity}
    table = without_limits(pd.DataFrame(columns | {"demand_lb": [1000.0, 1000, 2000]}))
    return table.assign(**limits)


def lot(pounds, good_until=date.max, kind="dry"):
    return Draw(kind, "", good_until, date.min, kind, offered_lb=pounds)


def month(number, *arrivals, opening=(), carries=True, policy=NO_WASTE, who=None):
    period = date(2024, number, 1)
    table = agencies() if who is None else who
    shared_on = last_day(period) if carries else None
    return PastMonth(period, policy, table, list(opening), list(arrivals), shared_on)


def shipped(months, policy):
    return [round(each.pounds.sum()) for each in Replay(months).under(policy)]


def test_what_one_policy_left_is_not_shared_twice_by_another():
    """The equitable policy really left 600 lb, which opened February."""
    months = [month(1, lot(1000), policy=EQUITABLE), month(2, lot(100), opening=[lot(600)])]
    assert shipped(months, NO_WASTE) == [1000, 100]
    assert shipped(months, None) == [400, 700]
    assert Replay(months).food_lb == 1100


def test_only_food_in_date_is_carried_and_only_where_months_carry_over():
    arrivals = lot(700, date(2024, 2, 3), "chilled"), lot(300)
    for carries, february_lb in ((True, 300), (False, 0)):
        months = [month(1, *arrivals, policy=EQUITABLE), month(2, carries=carries)]
        assert shipped(months, None) == [400, february_lb]


def test_the_first_month_has_its_real_opening_stock_and_a_loss_comes_out_of_it():
    months = [month(3, lot(-50), opening=[lot(200), lot(70, date(2024, 3, 2), "chilled")])]
    assert shipped(months, None) == [150]


def test_a_capacity_is_judged_by_the_whole_year():
    months = [month(number, lot(pounds)) for number, pounds in ((1, 1000), (2, 400), (3, 2000))]
    (gain,) = Replay(months).best_limits_to_lift()
    assert (gain.limit, gain.months_held) == (Limit("N", None), 2)
    # North would have had 250, 100 and 500 lb, and every fill rate would be the same.
    assert gain[2:5] == pytest.approx((400, 550, 0))
    rates = np.array([300 / 3000, 3100 / 9000, 3100 / 9000])
    assert gain.equity_gain == pytest.approx(2 * (rates[1] - rates[0]) / (3 * rates.sum()))


def test_frozen_food_that_was_carried_all_year_is_gained_once_by_a_freezer():
    who = agencies([np.nan] * 3, frozen_capacity_lb=[0.0, 0, 10])
    months = [month(1, lot(500, kind="frozen"), who=who), month(2, who=who), month(3, who=who)]
    gain = Replay(months).best_limits_to_lift()[0]
    assert (gain.limit.storage, gain.shipped_gain_lb) == ("frozen", pytest.approx(470))
