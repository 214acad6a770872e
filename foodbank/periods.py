"""A period is a calendar month, held as the date of its first day."""

import calendar
import re
from datetime import date

from foodbank.errors import SettingsError

PERIOD_PATTERN = r"^(19|2[01])[0-9]{2}-(0[1-9]|1[0-2])$"


def parse_period(text: str) -> date:
    """Return the period written as YYYY-MM, or raise a SettingsError."""
    if not re.fullmatch(PERIOD_PATTERN, text):
        raise SettingsError(f'"{text}" is not a month. Write it as YYYY-MM, such as 2020-10.')
    return date(int(text[:4]), int(text[5:]), 1)


def add_months(period: date, months: int) -> date:
    """Return the period that is `months` later than the date's, or earlier if it is negative."""
    year, month = divmod(period.year * 12 + period.month - 1 + months, 12)
    return date(year, month + 1, 1)


def days_in(period: date) -> int:
    """Return the number of days in the period."""
    return calendar.monthrange(period.year, period.month)[1]


def last_day(period: date) -> date:
    """Return the date of the period's last day."""
    return period.replace(day=days_in(period))


def parse_day(text: str) -> date:
    """Return the date written as YYYY-MM-DD, or raise a SettingsError."""
    try:
        if re.fullmatch(PERIOD_PATTERN, text[:7]):
            return date.fromisoformat(text)
    except ValueError:
        pass
    raise SettingsError(f'"{text}" is not a date. Write it as YYYY-MM-DD, such as 2020-10-04.')
