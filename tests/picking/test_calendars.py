from datetime import date

import pandas as pd
import pytest

from foodbank.delivery_days import parse_closed
from foodbank.picking.calendars import Span, deliveries_due, stops_that_are_over

MARCH, APRIL = date(2024, 3, 1), date(2024, 4, 1)


def agency(delivery_days, closed=None):
    limits = {"capacity_lb": 1200.0, "chilled_capacity_lb": 600.0, "frozen_capacity_lb": 0.0}
    known = {"agency_id": "A", "agency_name": "Ash", "demand_lb": 6000.0, "programs": None}
    known |= {"declines": None, "minimum_lb": 900.0}
    calendar = {"delivery_days": delivery_days, "closed": closed, "dry_capacity_lb": float("nan")}
    return pd.DataFrame([known | limits | calendar])


def due_in(span, months):
    return deliveries_due(months, span, declined_by=lambda _: frozenset())


def in_march(*calendar, shut=""):
    return due_in(Span.after(date(2024, 2, 29), 31, parse_closed(shut)), {MARCH: agency(*calendar)})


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
        ("2024-03-13; 2024-04-02", [13]),
        ("last Friday; 2024-03-13; 2024-03-29", [13, 29]),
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
    due = due_in(Span.after(date(2024, 3, 27), 7), months)
    assert [(str(each.day), each.most_lb) for each in due] == [
        ("2024-03-29", 240),
        ("2024-04-02", 240),
    ]


def test_a_day_that_is_moved_once_keeps_every_deliverys_size():
    due = in_march("Thursday; 2024-03-13", "2024-03-14")
    assert [(each.day.day, each.most_lb) for each in due] == [(day, 300) for day in (7, 13, 21, 28)]


@pytest.mark.parametrize(
    ("calendar", "shut", "days"),
    [
        (["Tuesday"], "2024-03-12", [5, 13, 19, 26]),
        (["2nd Friday"], "2024-03-08", [11]),
        (["2nd Friday"], "2024-03-08 to 2024-03-11", [12]),
        (["2nd Friday", "2024-03-11"], "2024-03-08", [12]),
        (["2nd Friday", "2024-03-08"], "2024-03-08", []),
        (["2nd Saturday"], "2024-03-08", [9]),
        (["2024-03-11; 2024-03-12"], "2024-03-11", [12]),
        ([None], "2024-03-01", [4]),
        (["Tuesday"], "2024-03-10 to 9999-12-31", [5]),
    ],
)
def test_a_delivery_on_a_closed_day_moves_to_the_next_open_weekday(calendar, shut, days):
    assert [each.day.day for each in in_march(*calendar, shut=shut)] == days


def test_a_delivery_that_moves_past_its_round_and_its_month_is_served_by_the_next():
    months, shut = dict.fromkeys((MARCH, APRIL), agency("last Friday")), parse_closed("2024-03-29")
    assert due_in(Span.after(date(2024, 3, 24), 7, shut), {MARCH: months[MARCH]}) == []
    (moved,) = due_in(Span.after(date(2024, 3, 31), 7, shut), {APRIL: months[APRIL]})
    assert (moved.day, moved.most_lb) == (APRIL, 1200)
    assert due_in(Span.after(date(2024, 4, 7), 7, shut), {APRIL: months[APRIL]}) == []


@pytest.mark.parametrize(
    ("text", "least_lb"),
    [("2024-03-13", 900), ("2024-03-13; 2024-03-27", 450), ("Monday; 2024-03-13", 0), (None, 0)],
)
def test_an_agency_with_nothing_but_single_dates_is_promised_its_minimum(text, least_lb):
    assert in_march(text)[0].least_lb == least_lb


@pytest.mark.parametrize("through", [date(2024, 3, 31), APRIL])
def test_a_months_only_delivery_is_promised_in_whichever_month_it_is_listed(through):
    (only,) = due_in(Span.after(through, 7), {APRIL: agency("1st Friday")})
    assert only.least_lb == 900


@pytest.mark.parametrize(
    ("text", "is_over"), [("2024-03-13", True), ("2024-04-01", False), ("Mon; 2024-03-13", False)]
)
def test_a_stop_is_over_in_the_month_after_its_last_date(text, is_over):
    assert stops_that_are_over(agency(text), APRIL) == ["Ash"] * is_over
