from datetime import date

import pytest

from foodbank.delivery_days import Closure, DeliveryDays, parse_closed, parse_delivery_days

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
        ("Every other Tuesday, starting 2024-01-09", FORTNIGHTLY),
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
        "every 0 weeks from 2024-01-09",
        "every 2 months from 2024-01-09",
        "every other Monday from 2024-01-09",
        "1st Monday and Thursday",
        "monthly on Tuesday",
        "not Monday",
        "weekly",
    ],
)
def test_delivery_days_that_leave_a_doubt_are_refused_with_examples(text):
    with pytest.raises(ValueError, match=f'"{text}" .* "1st and 3rd Tuesday"'):
        parse_delivery_days(text)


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
