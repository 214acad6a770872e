"""Which of several dates is a row's. The day that food moved beats the day that it was typed in."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from foodbank.intake import meanings
from foodbank.intake.formats.cells import Column, text
from foodbank.intake.infer.drafts import Draft
from foodbank.intake.table import Table
from foodbank.intake.values.dates import date_order, is_date, read_date

_CELLS_LOOKED_AT = 20
# A second date that is usually further from ours than this is of another event, such as an expiry.
_MOST_DAYS_APART = 31
_ANOTHER_EVENT = meanings.any_of(meanings.OTHER_EVENT, meanings.TYPED_IN)


def with_date_column(draft: Draft) -> Draft:
    """Return the draft with its date column chosen, or refuse if two give different months."""
    table = draft.table
    if "date" not in table and table.layout.form != "months":
        _require_no_dates(table)
    if "date" not in table or table.is_mapped("date"):
        return draft
    known = draft.undecided.get("date", [table.positions["date"]])
    known = [at for at in known if not meanings.TYPED_IN.within(table.headers[at])] or known
    return draft if len(known) > 1 else _against_other_dates(draft.choose("date", known[0]))


def with_period_column(draft: Draft) -> Draft:
    """Return a census with a column of dates as its period, if each month has one day in it.

    That is so where an agency has a row for each month's last day. A census that lists each agency
    once stays a standing one, since its dates may be those on which the agencies joined.
    """
    table = draft.table
    agency = table.get("agency_id") or table.get("agency_name")
    is_open = "period" not in table and "period" not in table.options.columns
    if draft.is_stored or not (is_open and agency) or table.layout.form == "months":
        return draft
    fitting = []
    for at, column in table.unclaimed().items():
        if _holds_dates(column) and not meanings.EDITED.within(column.header):
            rows = pd.DataFrame({"agency": agency.texts(), "day": _days(table, column)}).dropna()
            days = rows.day.drop_duplicates()
            is_monthly = not days.dt.to_period("M").duplicated().any()
            if is_monthly and rows.drop_duplicates().agency.duplicated().any():
                fitting.append(at)
    # A month's first and last day may both be given. They name the same month.
    months = {_days(table, table.columns[at]).astype("datetime64[M]").tobytes() for at in fitting}
    return draft.choose("period", fitting[0]) if len(months) == 1 else draft


def _against_other_dates(draft: Draft) -> Draft:
    table, event = draft.table, draft.table.file_type.words.event
    if event.within(table["date"].header) or table.layout.by_month:
        return draft
    rivals = _other_dates(table)
    of_the_event = [at for at in rivals if event.within(table.headers[at])]
    is_typed_in = meanings.TYPED_IN.within(table["date"].header)
    if is_typed_in and len(of_the_event) == 1 and not draft.is_stored:
        draft = draft.leave(table.positions["date"], "it is when the row was typed in")
        return draft.choose("date", of_the_event[0])
    for at in rivals:
        _require_the_same_months(table, at, is_typed_in)
    return draft


def _require_no_dates(table: Table) -> None:
    """Refuse a table that takes its month from its name, if a column now holds dates after all."""
    for at in _other_dates(table):
        raise table.doubt(
            f'"{table.headers[at]}" holds dates, but earlier files with these headers took their '
            "month from their names. To use the dates, in foodbank.toml: under [columns], "
            f"date = {table.as_setting(at)}."
        )


def _other_dates(table: Table) -> list[int]:
    """Return the other columns of dates that could be the day on which the food moved."""
    file_type = table.file_type
    # Where the type ranks its headers, those that lost are known to be the lesser dates.
    is_ranked = bool(file_type.by_name["date"].ranked)
    return [
        at
        for at, column in table.others().items()
        if not _ANOTHER_EVENT.within(column.header)
        and (not is_ranked or file_type.words.event.within(column.header))
        and _holds_dates(column)
    ]


def _holds_dates(column: Column) -> bool:
    cells = [cell for cell in column.values[:_CELLS_LOOKED_AT] if text(cell)]
    if meanings.WHEN.within(column.header):
        dates = [cell for cell in cells if any(read_date(cell).values())]
    else:
        dates = [cell for cell in cells if not text(cell).isdigit() and is_date(cell)]
    return len(dates) > len(cells) / 2


def _require_the_same_months(table: Table, other: int, is_typed_in: bool) -> None:
    ours, theirs = (_days(table, column) for column in (table["date"], table.columns[other]))
    apart = np.abs(ours - theirs) / np.timedelta64(1, "D")
    moved = (ours.astype("datetime64[M]") != theirs.astype("datetime64[M]")) & ~np.isnan(apart)
    if moved.any() and (is_typed_in or np.nanmedian(apart) <= _MOST_DAYS_APART):
        either = table.either([other, table.positions["date"]], "date")
        raise table.doubt(f"the row's dates fall in two months. {either}", int(moved.argmax()))


def _days(table: Table, column: Column) -> NDArray[np.datetime64]:
    column, options = table.dated(column), table.options
    readings = {cell: read_date(cell) for cell in column.values}
    order = date_order(readings.values(), options.file_name, options.date_order) or "mdy"
    return column.map(lambda cell: readings[cell][order], "datetime64[D]")
