"""Shipments that were stored before their day came. Most have a mistyped date.

Such a row cannot say what became of a pick list. It counts on its day like any other, in place of
its own agency's line of that item, but it confirms no list, not even once that day has passed. Its
file is trusted again when it has gained rows for those days, since it is then a newer export.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from foodbank.errors import Problem
from foodbank.reconcile.items import item_key
from foodbank.records import DataWarning
from foodbank.warehouse_records import PickList, RowsAhead, StockRow
from foodbank.words import count, some

DATED_AHEAD = "dated-ahead"


def stray_files(
    rows: pd.DataFrame, day: date, lists: Sequence[PickList], agencies_on_census: int
) -> list[RowsAhead]:
    """Return the files whose `rows`, which are all dated after `day`, may confirm no list.

    Rows for most of the census are no slip, but an export of days for which rounds are being
    issued late. And a file that repeats a line of the `lists` for those days was made from them.
    """
    if rows.agency_id.nunique() > max(agencies_on_census / 2, 1):
        return []
    listed = {
        (each.day, item_key(line.lot.item), line.pounds) for each in lists for line in each.lines
    }
    return [
        RowsAhead(name, day, len(of_file))
        for name, of_file in rows.groupby("file_name")
        if listed.isdisjoint(
            zip(of_file.date, of_file["item"].fillna("").map(item_key), of_file.pounds, strict=True)
        )
    ]


def is_still_stray(noted: RowsAhead, row_count: int) -> bool:
    """Say whether a file that now has so many rows after the noted day is still not trusted."""
    return 0 < row_count <= noted.row_count


def without_lines_shipped(standing: PickList, rows: Iterable[StockRow]) -> PickList:
    """Return a list that stands as written, less what its day's rows show for its own agency.

    Only rows that were dated ahead can stand beside it. One with no item may be of any line.
    """
    shipped = {
        item_key(row.item)
        for row in rows
        if row.agency_id == standing.agency_id and row.pounds >= 0
    }
    if "" in shipped:
        return replace(standing, lines=())
    lines = (line for line in standing.lines if item_key(line.lot.item) not in shipped)
    return replace(standing, lines=tuple(lines))


def ahead_warnings(
    rows: pd.DataFrame, through: date, stray: Iterable[RowsAhead]
) -> Iterator[DataWarning]:
    """Yield a warning for each file among these rows, which are dated after a round's last day."""
    stray_names = {each.file_name for each in stray}
    for name, of_file in rows.groupby("file_name"):
        first = of_file.iloc[0]
        days = some([str(day) for day in sorted(set(of_file.date))])
        subject = "this shipment is"
        if len(of_file) > 1:
            subject = f"this shipment and {count(len(of_file) - 1, 'more row')} are"
        effect = "take the place of the pick lists for those days"
        if name in stray_names:
            effect = "count on their day, and leave the other agencies' pick lists as they are"
        message = (
            f"{subject} dated {days}, after the round's last day, {through}. Such rows {effect}. "
            "If a date is mistyped, correct the file. If the food has left, run `foodbank round "
            "--replace` with that day as --through."
        )
        placed = Problem(message, first.sheet, first.row_number).at(name)
        yield DataWarning(through.replace(day=1), DATED_AHEAD, placed, batch_id=first.batch_id)
