"""Dates as people write them. Day-or-month order is decided once for a file."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from foodbank.intake.formats.cells import Cell, text
from foodbank.intake.values.months import MONTHS, calendar_date, full_year, months_named

ORDERS = ("mdy", "dmy", "ymd")
Readings = Mapping[str, date | None]

_EXCEL_DAY_ZERO = date(1899, 12, 30)
_EXCEL_DAYS = (32874, 73051)  # 1990 to 2099: any other number is likelier a stray figure
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(
    r"(?:t|,? (?:at )?)(?:[012]?\d:[0-5]\d(?::[0-6]\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?"
    r"|[01]?\d ?[ap]\.?m\.?|(?<=t)\d{4,6})"
    r" ?(?:[a-z]{1,5}|[a-z]+/[a-z_/]+)? ?(?:[+-]\d\d?(?::?\d\d)?)?(?: ?[(\[][a-z_/ ]+[)\]])?$"
    r"|(?<=\d)z$|(?<=\d{4}-\d\d-\d\d)[+-]\d\d:\d\d$",
    re.ASCII,
)
_FIGURES = re.compile(r"(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
_DAY_AND_MONTH = re.compile(
    r"\d\d?([-/])\d\d?|\d\d?(\.)\d\d?\.|\d\d?(?:st|nd|rd|th)?[-/. ]*(?:of )?[a-z]{3,9}\.?"
    r"|[a-z]{3,9}[-/. ]*\d\d?(?:st|nd|rd|th)?",
    re.ASCII,
)
# What databases and spreadsheets write for "no date" or "never": the first or last day they hold.
_PLACEHOLDER = re.compile(
    r"0+|2958465|(?:.*\D)?(?:9999|0000|0001|1753|1899|1900)(?:\D.*)?|99991231|1970-01-01.*"
    r"|(?:2[2-9]|[3-9]\d)\d\d\D(?:12\D31|0?1\D0?1)\b.*"
    r"|(?:12\D31|31\D12|0?1\D0?1)\D(?:2[2-9]|[3-9]\d)\d\d\b.*",
    re.ASCII,
)
NO_YEAR = 1972  # Stands in until a date's year is known. It has a 29 February.


def read_date(cell: Cell) -> Readings:
    """Return the cell's date under each order. The time of day and its zone are dropped."""
    words = _TIME.sub("", _WEEKDAY.sub("", re.sub("[‐‑–]", "-", text(cell)[:100].lower())))
    if found := _FIGURES.fullmatch(words):
        first, _, middle, last = found.groups()
        if len(first) == 4:
            return dict.fromkeys(ORDERS, calendar_date(int(first), int(middle), int(last)))
        if len(last) in (2, 4):
            year_first = len(first) == len(middle) == len(last) == 2
            return {
                "mdy": calendar_date(full_year(last), int(first), int(middle)),
                "dmy": calendar_date(full_year(last), int(middle), int(first)),
                "ymd": calendar_date(full_year(first), int(middle), int(last))
                if year_first
                else None,
            }
    return dict.fromkeys(ORDERS, _unambiguous(words))


def is_date(cell: Cell) -> bool:
    """Say whether a cell is written as a date, and not as a figure that could be one."""
    return not re.fullmatch(r"[\d.,]{,7}", text(cell)) and any(read_date(cell).values())


def is_placeholder(cell: Cell) -> bool:
    """Say whether a cell stands for no date at all, as 9999-12-31 and 1/1/1753 do."""
    return bool(_PLACEHOLDER.fullmatch(text(cell)[:100]))


def read_day(cell: Cell) -> Readings:
    """Return what `read_date` does, but take 4-Mar or 3/4 for a date too, in NO_YEAR."""
    words = _WEEKDAY.sub("", text(cell)[:100].lower())
    if found := _DAY_AND_MONTH.fullmatch(words):
        return read_date(f"{words.rstrip('.')}{found[1] or found[2] or ' '}{NO_YEAR}")
    return read_date(cell)


def _unambiguous(words: str) -> date | None:
    if re.fullmatch(r"\d{8}", words, re.ASCII):
        return calendar_date(int(words[:4]), int(words[4:6]), int(words[6:]))
    if re.fullmatch(r"\d{5}([.,]\d+)?", words, re.ASCII):
        days = int(words[:5])
        return (
            _EXCEL_DAY_ZERO + timedelta(days) if _EXCEL_DAYS[0] <= days < _EXCEL_DAYS[1] else None
        )
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", words))
    months = [MONTHS[part] for part in parts if part in MONTHS]
    figures = [part for part in parts if re.fullmatch("[0-9]{1,4}", part)]
    if (len(parts), len(months), len(figures)) != (3, 1, 2):
        return None
    year, day = figures if len(figures[0]) == 4 else figures[::-1]
    return calendar_date(full_year(year), months[0], int(day)) if len(year) in (2, 4) else None


def date_order(dates: Iterable[Readings], file_name: str, setting: str | None) -> str | None:
    """Return the order that the dates prove, else the file's name, else the setting, or None."""
    open_dates = [each for each in dates if len(set(each.values())) > 1]
    read = {order: [day for each in open_dates if (day := each[order])] for order in ORDERS}
    orders = _orders_that_read_most(read, setting)
    if all(read[order] == read[orders[0]] for order in orders):
        return orders[0]
    by_name = _order_by_name({order: read[order] for order in orders}, file_name)
    return by_name or (setting if setting in orders else None)


def _orders_that_read_most(read: Mapping[str, list[date]], setting: str | None) -> list[str]:
    orders = list(ORDERS)
    # 15/03/24 could be in 2015, but only a first figure that stays put looks like a year.
    years = {order: len({day.year for day in read[order]}) for order in ORDERS}
    if setting != "ymd" and years["ymd"] >= max(years["mdy"], years["dmy"], 1):
        orders.remove("ymd")
    most = max(len(read[order]) for order in orders)
    return [order for order in orders if len(read[order]) == most]


def _order_by_name(read: Mapping[str, list[date]], file_name: str) -> str | None:
    """Return the one order that puts most dates, and half or more, in the month of the name."""
    named = months_named(file_name, with_day=False)
    if len(named) != 1:
        return None
    ((year, month),) = named
    inside = {
        order: sum(day.month == month and (not year or day.year in (year, NO_YEAR)) for day in days)
        for order, days in read.items()
    }
    best = [order for order in read if inside[order] == max(inside.values())]
    return best[0] if len(best) == 1 and inside[best[0]] >= len(read[best[0]]) / 2 else None
