"""What `--replace` changed in the lists, and why lists that are still open should be replaced."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from foodbank.picking.calendars import Span
from foodbank.pounds import total_lb
from foodbank.reconcile.items import item_key
from foodbank.warehouse_records import PickList
from foodbank.words import amount, count, some


@dataclass(frozen=True)
class ListChange:
    """What became of one agency's list for one day. The fields are keys of `round --json`."""

    delivery_date: date
    agency_id: str
    agency_name: str
    change: Literal["same", "changed", "new", "withdrawn"]
    before_lb: float
    after_lb: float
    lb_by_item: dict[str, float]  # more of each item than before, or less if negative


def list_changes(withdrawn: Iterable[PickList], issued: Iterable[PickList]) -> list[ListChange]:
    """Return a change for each agency and day that had a list or has one now, in order of day."""
    before = {(each.day, each.agency_id): each for each in withdrawn}
    after = {(each.day, each.agency_id): each for each in issued}
    changes = []
    for key, pick_list in sorted((before | after).items()):
        old, new = before.get(key), after.get(key)
        changes.append(
            ListChange(
                pick_list.day,
                pick_list.agency_id,
                pick_list.agency_name,
                change=_change(old, new),
                before_lb=old.pounds if old else 0.0,
                after_lb=new.pounds if new else 0.0,
                lb_by_item=_difference_by_item(old, new),
            )
        )
    return changes


def _change(
    old: PickList | None, new: PickList | None
) -> Literal["same", "changed", "new", "withdrawn"]:
    if old and new:
        return "same" if sorted(old.lines) == sorted(new.lines) else "changed"
    return "new" if new else "withdrawn"


def _difference_by_item(old: PickList | None, new: PickList | None) -> dict[str, float]:
    parts = defaultdict(list)
    for sign, pick_list in ((-1, old), (1, new)):
        for line in pick_list.lines if pick_list else ():
            parts[line.lot.item].append(sign * line.pounds)
    return {item: lb for item in sorted(parts) if (lb := total_lb(parts[item]))}


def lists_that_may_have_left(days: Iterable[date], before: date) -> str | None:
    """Return a sentence on the withdrawn lists of these days whose day has passed, if any has."""
    if not (passed := sorted(day for day in days if day < before)):
        return None
    named = some([str(day) for day in dict.fromkeys(passed)])
    return f"The day has passed for {count(len(passed), 'withdrawn pick list')}: {named}."


def replace_command(through: date) -> str:
    """Return the command that writes the lists after a day anew, as a message quotes it."""
    return f"`foodbank round --through {through} --replace`"


def broken_rules(
    open_lists: Sequence[PickList],
    span: Span,
    held: Collection[str],
    declined: Mapping[tuple[date, str], Collection[str]],
) -> Iterator[str]:
    """Yield a warning for each rule of the floor that lists written before it now break.

    `held` are the keys of the held items, and `declined` those that each list's agency declines,
    by day and agency.
    """
    cure = f"Do not pick it. Run {replace_command(span.through)}."
    barred = defaultdict(list)
    for each in sorted(open_lists, key=lambda each: (each.day, each.agency_id)):
        for lot, pounds in each.lines:
            named = f"{amount(pounds)} lb of {lot.item} for {each.agency_name} on {each.day}"
            if item_key(lot.item) in held:
                barred["held"].append(named)
            elif item_key(lot.item) in declined.get((each.day, each.agency_id), ()):
                barred["declined"].append(named)
    for why, lines in barred.items():
        yield f"Open pick lists still have food that is {why}: {some(lines)}. {cure}"
    if on_closed_days := [each for each in open_lists if span.is_closed(each.day)]:
        days = some(sorted({str(each.day) for each in on_closed_days}))
        yield (
            f"The warehouse is shut on {days}, and has {count(len(on_closed_days), 'pick list')} "
            f"for then. Run {replace_command(span.through)} to move the deliveries."
        )
