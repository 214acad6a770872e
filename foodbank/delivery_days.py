"""Read the census's `delivery_days` and `closed`, which people write in words.

The intake checks a cell with these functions, and the warehouse's calendars are built from what
they return. Text that could mean two things is refused, never guessed at.
"""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cache

from dateutil import rrule

from foodbank.periods import last_day

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SHORTEST_WEEKDAY = 3  # "Tue" is plain, and "T" is not.
_DAY_NAME = "|".join(name[:_SHORTEST_WEEKDAY] for name in _WEEKDAYS)
_LAST = -1
_ORDINALS = {
    **{"1st": 1, "2nd": 2, "3rd": 3, "4th": 4, "5th": 5, "last": _LAST},
    **{"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5},
    **{"2ndlast": -2, "3rdlast": -3, "4thlast": -4},
}
_FILLER_WORDS = {"and", "every", "each", "on", "of", "the", "in", "month", "monthly", "weekly"}
_SHORTHANDS = {"weekdays": "mon-fri", "daily": "mon-sun", "every day": "mon-sun"}
_NUMBER_WORDS = {"other": 2, "two": 2, "three": 3, "four": 4}
_MOST_WEEKS_APART = 52
_MONTHS_IN_A_YEAR = 12

_DAY = r"\d{4}-\d\d?-\d\d?|\d\d?/\d\d?/\d{4}"
# A spreadsheet's date cell may bring its time along.
_MIDNIGHT = re.compile(r"(?<=\d)[ t]00:00(:00)?")
_EVERY_FEW_WEEKS = re.compile(
    rf"every (?P<weeks>\w+) (?P<unit>[a-z]+),? (?:from|starting|starting on) (?P<start>{_DAY})"
)
# "Second last", "2nd-to-last" and "next to last" name one day. "Second and last" names two.
_FROM_THE_END = {
    "2ndlast": re.compile(
        r"\b(?:(?:second|2nd|next)[ -](?:(?:to|from)[ -](?:the )?)?last|last but one|penultimate)\b"
    ),
    "3rdlast": re.compile(r"\b(?:third|3rd)[ -](?:(?:to|from)[ -](?:the )?)?last\b"),
    "4thlast": re.compile(r"\b(?:fourth|4th)[ -](?:(?:to|from)[ -](?:the )?)?last\b"),
}
# "Every second Tuesday" is fortnightly to some people, and monthly to others.
_EVERY_NTH = re.compile(
    rf"\b(?:every|each) (?:second|third|fourth|fifth|2nd|3rd|4th|5th) (?:{_DAY_NAME})"
)

# A pick list is for a day, so the hours beside it are passed over.
_HOUR = r"(?:[01]?\d|2[0-4])(?:[:.]?[0-5]\d)?"
_CLOCK_TIME = (
    rf"(?:{_HOUR} ?(?:[ap]\.? ?m\b\.?|[ap]\b|noon|o'clock)|(?:[01]?\d|2[0-4]):[0-5]\d(?::00)?|noon)"
)
_UNTIL = r" ?(?:[-–—]|to|until|till?) ?"
_HOURS = re.compile(
    r"(?:\b(?:from|at|between|after|before|by|until) |@ ?)?(?<![\w/.])(?<!\d[-–])(?:"
    rf"(?:{_CLOCK_TIME}|{_HOUR})(?:{_UNTIL}| and ){_CLOCK_TIME}"
    rf"|{_CLOCK_TIME}(?:{_UNTIL}{_HOUR}(?![\w:]))?"
    r"|mornings?|afternoons?|evenings?|[ap]m\b)"
)
# Figures alone, as in 9-11, are hours only after a day. Before one they may be weeks of the month.
_BARE_HOURS = re.compile(
    rf"\b((?:{_DAY_NAME}|weekday|daily|month)[a-z]*)[.,:]? \(?(?:from )?"
    rf"{_HOUR}{_UNTIL}{_HOUR}(?![\w:/-]| ?[ap]\.?m\b| noon|\.\d)"
)
# Single dates stand apart from a rule. A date after "from" belongs to the rule.
_SINGLE_DATES = re.compile(rf"(?:^|[;,&]|\band )\s*((?:(?:{_DAY})\s*)+)(?=$|[;,&]|and )")
_CLOSURE = re.compile(rf"(?P<first>{_DAY})(?:\s*(?:to|through|-|–)\s*(?P<last>{_DAY}))?")

_DELIVERY_EXAMPLES = (
    'Write, for example, "Tuesday", "Mon, Thu", "1st and 3rd Tuesday", "last Friday", '
    '"every 2 weeks from 2024-01-09" or "Thursday; 2024-03-13".'
)
_CLOSED_EXAMPLES = (
    'Write days or ranges, for example "2024-07-04" or "2024-07-04; 2024-12-23 to 2025-01-03".'
)


@dataclass(frozen=True)
class DeliveryDays:
    """An agency's days, by a rule or as single dates. Weekdays count from 0 for Monday."""

    weekly: tuple[int, ...] = ()
    monthly: tuple[tuple[int, int], ...] = ()  # which one in the month (-1 is the last), weekday
    weeks_apart: int = 0
    first_day: date | None = None  # of a delivery every `weeks_apart` weeks
    dates: tuple[date, ...] = ()

    @property
    def has_rule(self) -> bool:
        """Return whether the agency comes regularly, and not only on single dates."""
        return bool(self.weekly or self.monthly or self.first_day)


@dataclass(frozen=True)
class Closure:
    """Days with no delivery, both ends included."""

    first_day: date
    last_day: date

    def covers(self, day: date) -> bool:
        """Return whether this is one of its days."""
        return self.first_day <= day <= self.last_day


@cache
def parse_delivery_days(text: str) -> DeliveryDays:
    """Return the days that the text names, or raise a ValueError that gives examples."""
    words = _without_hours(_MIDNIGHT.sub("", " ".join(text.casefold().split())))
    try:
        dates = sorted({_day(day) for part in _SINGLE_DATES.findall(words) for day in part.split()})
        rule = _SINGLE_DATES.sub("", words).strip(" ,;&").removeprefix("and ")
        days = DeliveryDays() if dates and not rule else _rule(rule)
        if ";" not in words and any(days.weekly == (day.weekday(),) for day in dates):
            raise ValueError("could be one day or every week. Leave out the weekday or the date")
        return replace(days, dates=tuple(dates))
    except ValueError as fault:
        raise ValueError(f'"{text}" {fault}. {_DELIVERY_EXAMPLES}') from None


@cache
def parse_closed(text: str) -> tuple[Closure, ...]:
    """Return the closures that the text lists, or raise a ValueError that gives examples."""
    parts = re.split(r"[;,\n]| and ", _MIDNIGHT.sub("", text.casefold()))
    try:
        return tuple(_closure(part.strip()) for part in parts if part.strip())
    except ValueError as fault:
        raise ValueError(f'"{text}" {fault}. {_CLOSED_EXAMPLES}') from None


def _rule(words: str) -> DeliveryDays:
    if found := _EVERY_FEW_WEEKS.fullmatch(words):
        return _every_few_weeks(found["weeks"], found["unit"], _day(found["start"]))
    return _weekly_and_monthly(_SHORTHANDS.get(words, words))


def _without_hours(text: str) -> str:
    """Return the text with a comma in place of each time of day, and none at either end."""
    marked = _HOURS.sub(",", _BARE_HOURS.sub(r"\1,", text))
    return re.sub(r" ?[-–—] ?,", ",", marked).strip(" ,;:.()&")


def _closure(text: str) -> Closure:
    if not (found := _CLOSURE.fullmatch(text)):
        raise ValueError("is not a list of days or ranges")
    closure = Closure(_day(found["first"]), _day(found["last"] or found["first"]))
    if closure.last_day < closure.first_day:
        raise ValueError("has a range that ends before it begins")
    return closure


def _day(text: str) -> date:
    """Read 2024-12-25, or 12/25/2024 where only one order of day and month is possible."""
    if "-" in text:
        year, month, day = map(int, text.split("-"))
    else:
        one, other, year = map(int, text.split("/"))
        month, day = sorted((one, other))
        if month != day and day <= _MONTHS_IN_A_YEAR:
            raise ValueError(f"has {text}, whose day and month could be either way round")
    try:
        return date(year, month, day)
    except ValueError:
        raise ValueError(f"has {text}, which is not a date") from None


def _weekday(word: str) -> int | None:
    """Return the weekday of a word such as Tue, Tues, Tuesday or Tuesdays."""
    stem = word.removesuffix("s")
    for number, name in enumerate(_WEEKDAYS):
        if len(stem) >= _SHORTEST_WEEKDAY and name.startswith(stem):
            return number
    return None


def _every_few_weeks(number: str, unit: str, first_day: date) -> DeliveryDays:
    weeks = int(number) if number.isdecimal() else _NUMBER_WORDS.get(number, 0)
    weekday = _weekday(unit)
    if number in _ORDINALS:  # With a first day, "every second Tuesday" counts weeks from it.
        weeks = _ORDINALS[number] if _ORDINALS[number] > 1 else 0
    if not 1 <= weeks <= _MOST_WEEKS_APART or (weekday is None and unit not in ("week", "weeks")):
        raise ValueError("does not say how many weeks apart its deliveries are")
    if weekday not in (None, first_day.weekday()):
        raise ValueError(f"starts on a {_WEEKDAYS[first_day.weekday()].title()}")
    return DeliveryDays(weeks_apart=weeks, first_day=first_day)


def _weekly_and_monthly(text: str) -> DeliveryDays:
    """Each weekday takes the ordinals that stand before it. With none, it comes every week."""
    if _EVERY_NTH.search(text) and "month" not in text:
        raise ValueError(
            'could mean a week of the month, or every few weeks. Add "of the month", or a first day'
        )
    for ordinal, phrase in _FROM_THE_END.items():
        text = phrase.sub(ordinal, text)
    weekly: set[int] = set()
    monthly: set[tuple[int, int]] = set()
    ordinals: list[int] = []
    for word in re.split(
        r"[\s,;/&+.:|()]+", re.sub(r"\s*(?:-|–|\bto\b|\bthrough\b)\s*", "-", text)
    ):
        if word in _ORDINALS:
            ordinals.append(_ORDINALS[word])
        elif word and word not in _FILLER_WORDS:
            weekdays = _weekdays(word)
            if ordinals:
                monthly |= {(ordinal, weekday) for ordinal in ordinals for weekday in weekdays}
            elif monthly:
                raise ValueError(
                    f"leaves open whether {word.title()} is every week. Put weekly days first"
                )
            else:
                weekly.update(weekdays)
            ordinals = []
    if ordinals or not (weekly or monthly):
        raise ValueError("does not end with a day of the week")
    if weekly and not monthly and "month" in text:
        raise ValueError("does not say which week of the month")
    return DeliveryDays(tuple(sorted(weekly)), tuple(sorted(monthly)))


def _weekdays(word: str) -> range:
    """Return one weekday, or those of a range such as Mon-Fri."""
    first_name, _, last_name = word.partition("-")
    first, last = _weekday(first_name), _weekday(last_name or first_name)
    if first is None or last is None or last < first:
        raise ValueError(f'has "{word}", which is not a day of the week or a week of the month')
    return range(first, last + 1)


def days_in_month(days: DeliveryDays, period: date) -> list[date]:
    """Return the days of a month that the rule or a single date gives, closed or not."""
    single_dates = (day for day in days.dates if day.replace(day=1) == period)
    return sorted({*regular_days(days, period), *single_dates})


@cache
def regular_days(days: DeliveryDays, period: date) -> tuple[date, ...]:
    """Return the days of a month on which the rule puts a delivery, closed or not."""
    first, last = _midnight(period), _midnight(last_day(period))
    rules = rrule.rruleset()
    if days.weekly:
        rules.rrule(rrule.rrule(rrule.WEEKLY, first, byweekday=days.weekly, until=last))
    if days.monthly:
        weekdays = [rrule.weekday(weekday, which) for which, weekday in days.monthly]
        rules.rrule(rrule.rrule(rrule.MONTHLY, first, byweekday=weekdays, until=last))
    if days.first_day:
        start = _midnight(days.first_day)
        rules.rrule(rrule.rrule(rrule.WEEKLY, start, interval=days.weeks_apart, until=last))
    return tuple(moment.date() for moment in rules.between(first, last, inc=True))


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
