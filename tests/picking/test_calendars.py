from datetime import date

import pandas as pd
import pytest

from foodbank.picking.calendars import deliveries_due

MARCH, APRIL = date(2024, 3, 1), date(2024, 4, 1)


def agency(delivery_days, closed=None):
    limits = {"capacity_lb": 1200.0, "chilled_capacity_lb": 600.0, "frozen_capacity_lb": 0.0}
    known = {"agency_id": "A", "agency_name": "Ash", "demand_lb": 6000.0, "programs": None}
    calendar = {"delivery_days": delivery_days, "closed": closed, "dry_capacity_lb": float("nan")}
    return pd.DataFrame([known | limits | calendar])


def in_march(*calendar):
    return deliveries_due({MARCH: agency(*calendar)}, date(2024, 2, 29), date(2024, 3, 31))


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Tuesday", [5, 12, 19, 26]),
        ("Mon, Thu", [4, 7, 11, 14, 18, 21, 25, 28]),
        ("1st and 3rd Tuesday", [5, 19]),
        ("last Friday", [29]),
        ("5th Monday", []),
        ("Monday and 2nd Friday", [4, 8, 11, 18, 25]),
        ("every 2 weeks from 2024-01-09", [5, 19]),
        ("every 2 weeks from 2024-03-12", [12, 26]),
        (None, [1]),
    ],
)
def test_an_agency_comes_on_its_own_days(text, days):
    assert [delivery.day.day for delivery in in_march(text)] == days


@pytest.mark.parametrize(("text", "parts"), [("Friday", 5), ("2nd Monday", 1), (None, 4)])
def test_one_delivery_holds_the_months_limits_over_its_delivery_days(text, parts):
    first = in_march(text)[0]
    assert (first.most_lb, first.need_lb) == (1200 / parts, 6000 / parts)
    limits = {"dry": float("inf"), "chilled": 600 / parts, "frozen": 0}
    assert first.most_lb_by_storage == limits


def test_a_closure_drops_its_days_and_makes_no_other_delivery_larger():
    due = in_march("Tuesday", "2024-03-05; 2024-03-11 to 2024-03-19")
    assert [(delivery.day.day, delivery.most_lb) for delivery in due] == [(26, 300)]


def test_a_day_in_the_next_month_goes_by_that_months_census():
    months = {MARCH: agency("Friday"), APRIL: agency("Tuesday")}
    due = deliveries_due(months, date(2024, 3, 27), date(2024, 4, 3))
    assert [(str(each.day), each.most_lb) for each in due] == [
        ("2024-03-29", 240),
        ("2024-04-02", 240),
    ]
