from dataclasses import replace
from datetime import date

import pytest

from foodbank.delivery_days import Closure, DeliveryDays, parse_closed, parse_delivery_days

MARCH_13 = date(2024, 3, 13)
FORTNIGHTLY = DeliveryDays(weeks_apart=2, first_day=date(2024, 1, 9))


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Tuesday", DeliveryDays((1,))),
        ("every TUESDAYS ", DeliveryDays((1,))),
        ("Mon, Thu", DeliveryDays((0, 3))),
        ("Tues./Thurs.", DeliveryDays((1, 3))),
        ("Weds & Sat", DeliveryDays((2, 5))),
        ("Mon - Wed", DeliveryDays((0, 1, 2))),
        ("weekdays", DeliveryDays((0, 1, 2, 3, 4))),
        ("1st and 3rd Tuesday", DeliveryDays(monthly=((1, 1), (3, 1)))),
        ("First & third Tue of the month", DeliveryDays(monthly=((1, 1), (3, 1)))),
        ("last Friday", DeliveryDays(monthly=((-1, 4),))),
        ("1st Monday, 3rd Thursday", DeliveryDays(monthly=((1, 0), (3, 3)))),
        ("Monday and 2nd Friday", DeliveryDays((0,), ((2, 4),))),
        ("every 2 weeks from 2024-01-09", FORTNIGHTLY),
        ("every second Tuesday from 2024-01-09", FORTNIGHTLY),
        ("every second Tuesday of the month", DeliveryDays(monthly=((2, 1),))),
        ("every 2nd and 4th Tuesday", DeliveryDays(monthly=((2, 1), (4, 1)))),
        ("every first Monday", DeliveryDays(monthly=((1, 0),))),
        ("second last Friday", DeliveryDays(monthly=((-2, 4),))),
        ("2nd-to-last Friday", DeliveryDays(monthly=((-2, 4),))),
        ("every third last Friday", DeliveryDays(monthly=((-3, 4),))),
        ("1st and next to last Friday", DeliveryDays(monthly=((-2, 4), (1, 4)))),
        ("second and last Friday", DeliveryDays(monthly=((-1, 4), (2, 4)))),
        ("Every other Tuesday, starting 2024-01-09", FORTNIGHTLY),
        ("2024-03-13", DeliveryDays(dates=(MARCH_13,))),
        ("2024-03-13 00:00:00", DeliveryDays(dates=(MARCH_13,))),
        ("3/13/2024, 9am-11am", DeliveryDays(dates=(MARCH_13,))),
        ("2024-03-27 and 2024-03-13", DeliveryDays(dates=(MARCH_13, date(2024, 3, 27)))),
        ("Thursday; 2024-03-13", DeliveryDays((3,), dates=(MARCH_13,))),
        ("2024-03-13 and weekdays", DeliveryDays((0, 1, 2, 3, 4), dates=(MARCH_13,))),
        ("every 2 weeks from 2024-01-09; 2024-03-13", replace(FORTNIGHTLY, dates=(MARCH_13,))),
    ],
)
def test_delivery_days_are_read_as_people_write_them(text, days):
    assert parse_delivery_days(text) == days


@pytest.mark.parametrize(
    "text",
    [
        "T",
        "1st and 3rd",
        "6th Monday",
        "every other Tuesday",
        "every 2 weeks",
        "every second Tuesday",
        "Every 3rd Thu 9am",
        "9am-11am",
        "1-3 Monday",
        "Monday 1 & 3",
        "Monday 9am - Wednesday 5pm",
        "every 0 weeks from 2024-01-09",
        "every 2 months from 2024-01-09",
        "every other Monday from 2024-01-09",
        "1st Monday and Thursday",
        "monthly on Tuesday",
        "not Monday",
        "weekly",
        "Wednesday, 2024-03-13",
        "Wednesday 2024-03-13",
        "Thursday except 2024-03-14",
        "Thursday from 2024-03-14",
        "2024-03-13 to 2024-03-15",
        "Thursday; 3/4/2024",
    ],
)
def test_delivery_days_that_leave_a_doubt_are_refused_with_examples(text):
    with pytest.raises(ValueError, match=f'"{text}" .* "1st and 3rd Tuesday"'):
        parse_delivery_days(text)


@pytest.mark.parametrize(
    "hours",
    [
        " 9:30 am - 11:00 am",
        " 2pm-4pm",
        ", 9-11 a.m.",
        ": 10:00–12:00",
        " (9am to noon)",
        " from 10 to 12",
        " 9-11",
        " 9:30-11",
        " - 9a-12p",
        " 0900-1130",
        " @ 5:30PM",
        " between 1 and 3 pm",
        " 9am-12pm & 1pm-3pm",
        " mornings",
        "\n9.30am - 12 noon",
    ],
)
def test_hours_change_no_day(hours):
    for days in ("Thursdays", "1st & 3rd Monday", "Mon-Fri", "weekdays", "last Fri of the month"):
        assert parse_delivery_days(days + hours) == parse_delivery_days(days)
    assert parse_delivery_days(f"Mon{hours}; 2nd Thu{hours}") == DeliveryDays((0,), ((2, 3),))


def test_hours_may_follow_a_first_day():
    assert parse_delivery_days("every 2 weeks from 2024-01-09, 9am-11am") == FORTNIGHTLY


def test_closures_are_days_or_ranges():
    july, christmas = date(2024, 7, 4), date(2024, 12, 25)
    assert parse_closed("2024-07-04; 2024-12-23 to 2025-01-03") == (
        Closure(july, july),
        Closure(date(2024, 12, 23), date(2025, 1, 3)),
    )
    for text in ("12/25/2024", "25/12/2024", "2024-12-25 00:00:00"):
        assert parse_closed(text) == (Closure(christmas, christmas),)


@pytest.mark.parametrize("text", ["7/4/2024", "2024-02-30", "2025-01-03 to 2024-12-23", "Easter"])
def test_a_closure_that_leaves_a_doubt_is_refused_with_examples(text):
    with pytest.raises(ValueError, match="2024-12-23 to 2025-01-03"):
        parse_closed(text)
