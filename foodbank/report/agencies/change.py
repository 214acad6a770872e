"""The change in each agency's pounds from one month to the next, with its causes in words."""

import math
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from foodbank.columns import STORAGE_COLUMNS
from foodbank.picking.short_takers import Pickup
from foodbank.planning.month_change import SharedMonth, parts_of_change, unchanged_need_lb
from foodbank.pounds import total_lb
from foodbank.report.agencies.whole_month import WholeMonth
from foodbank.stock.journal.history import has_deliveries
from foodbank.words import percent, some, whole

# No scale could show less than this.
LEAST_CHANGE_LB = 1.0
# A cause under this part of the largest would only distract from it.
_LEAST_SHARE_OF_LARGEST = 0.05


class Cause(NamedTuple):
    """One cause of a change, with its part of the pounds."""

    cause: str  # a word for programs, as docs/reports.md lists them
    pounds: float
    words: str  # a sentence with no full stop


@dataclass(frozen=True)
class Change:
    """How an agency's pounds differ from those of the month before."""

    pounds: float
    is_of_shipments: bool  # whether the later month's pounds are those shipped, or those ordered
    causes: list[Cause]  # the largest first; none if nothing changed


def changes(
    before: WholeMonth, after: WholeMonth, agency_ids: Collection[str]
) -> dict[str, Change]:
    """Return the change of each of these agencies that is in both months.

    A month that is not over cannot be set against a whole one, and has no changes.
    """
    if before.is_partial or after.is_partial:
        return {}
    found = _changes_by_need(before, after, agency_ids)
    old, new = before.gone_out, after.gone_out
    if min(old.total_lb, new.total_lb) <= 0:  # Nobody has a share of no food.
        return found
    for agency_id in agency_ids:
        if agency_id not in found and agency_id in old.agencies and agency_id in new.agencies:
            found[agency_id] = _change_of_share(before, after, agency_id)
    return found


def _change_of_share(before: WholeMonth, after: WholeMonth, agency_id: str) -> Change:
    """With no need to go by in one of the months, all that is known is its share of the food."""
    old, new = before.gone_out, after.gone_out
    old_lb, new_lb = old.agencies[agency_id].pounds, new.agencies[agency_id].pounds
    old_share, new_share = old_lb / old.total_lb, new_lb / new.total_lb
    for_food_lb, change_lb = old_share * new.total_lb - old_lb, total_lb([new_lb, -old_lb])
    food = f"{'Less' if for_food_lb < 0 else 'More'} food went out"
    share = f"its share of all the food {'fell' if new_share < old_share else 'rose'}"
    share += f" from {percent(old_share)} to {percent(new_share)}"
    if after.run and not before.run:
        need = "each county's need" if after.run.service_area else "need"
        share = f"food is now shared by {need}, and {share}"
    causes = [
        Cause("food", for_food_lb, f"{food}: {_against(new.total_lb, old.total_lb, ' in all')}"),
        Cause("share", change_lb - for_food_lb, share[0].upper() + share[1:]),
    ]
    is_change = abs(change_lb) >= LEAST_CHANGE_LB
    return Change(
        change_lb, new is after.shipped, _worth_naming(causes, change_lb) if is_change else []
    )


def _changes_by_need(
    before: WholeMonth, after: WholeMonth, agency_ids: Collection[str]
) -> dict[str, Change]:
    """Return the changes of those agencies whose need is known in both months."""
    old, new = before.as_planned(), after.as_planned()
    is_planned = bool(old and new)
    if not is_planned:
        old, new = before.as_fair_shares(), after.as_fair_shares()
    if not (old and new):
        return {}
    months = _TwoMonths(before, after, old, new, is_planned, unchanged_need_lb(old, new).to_dict())
    parts = parts_of_change(old, new)
    parts = parts[parts.index.isin(agency_ids)]
    return {
        agency_id: months.change(agency_id, dict(zip(parts.columns, its_parts, strict=True)))
        for agency_id, its_parts in zip(
            parts.index.tolist(), parts.to_numpy().tolist(), strict=True
        )
    }


def uncollected(pickups: Sequence[Pickup]) -> str:
    """Return a sentence, with no full stop, on the lists that were not taken in full, or ""."""
    missed = [pickup for pickup in pickups if pickup.taken_lb <= 0]
    short = [pickup for pickup in pickups if pickup.is_short and pickup.taken_lb > 0]
    said = []
    if missed:
        listed_lb = whole(sum(pickup.listed_lb for pickup in missed))
        said.append(f"did not collect {_lists_of(missed)} ({listed_lb} lb)")
    if short:
        listed_lb = whole(sum(pickup.listed_lb for pickup in short))
        taken_lb = whole(sum(pickup.taken_lb for pickup in short))
        said.append(f"took only {taken_lb} of the {listed_lb} lb on {_lists_of(short)}")
    if not said:
        return ""
    return f"It {some(said)}, and what it left stayed owed to it"


def _lists_of(pickups: Sequence[Pickup]) -> str:
    days = some([str(pickup.day.day) for pickup in pickups], most=len(pickups))
    return f"its list{'s' if pickups[1:] else ''} of {days} {pickups[0].day:%B}"


def _left_behind_lb(pickups: Sequence[Pickup]) -> float:
    return total_lb(pickup.listed_lb - pickup.taken_lb for pickup in pickups if pickup.is_short)


@dataclass(frozen=True, eq=False)
class _TwoMonths:
    """Two months in a row, with how the pounds that were due in each came about."""

    before: WholeMonth
    after: WholeMonth
    old: SharedMonth
    new: SharedMonth
    is_planned: bool  # whether the pounds due are orders, or else fair shares of the shipments
    unchanged_need_lb: dict[Hashable, float]  # by agency

    def change(self, agency_id: str, parts: dict[str, float]) -> Change:
        """Return an agency's change, given the parts of the change in the pounds due to it."""
        old, new = (self._row(month, agency_id) for month in (self.before, self.after))
        sent = [
            month.shipped.agencies[agency_id].pounds
            for month in (self.before, self.after)
            if month.shipped and agency_id in month.shipped.agencies
        ]
        is_of_shipments = len(sent) == 2
        due = [row.pounds if self.is_planned else row.best_lb for row in (old, new)]
        first_lb, second_lb = sent if is_of_shipments else due
        if abs(second_lb - first_lb) < LEAST_CHANGE_LB:
            return Change(second_lb - first_lb, is_of_shipments, [])
        causes = [
            Cause(cause, pounds, self._words(cause, pounds, old, new))
            for cause, pounds in self._by_county(parts, old, new).items()
            if round(pounds)
        ]
        if is_of_shipments:
            causes += self._of_shipping(agency_id, sent[0] - due[0], sent[1] - due[1])
        change_lb = total_lb([second_lb, -first_lb])
        return Change(change_lb, is_of_shipments, _worth_naming(causes, change_lb))

    @property
    def _areas(self) -> list[str | None]:
        """Each month's service area, or None where its need was that of the census."""
        runs = (self.before.run, self.after.run)
        return [run.service_area if run and self.is_planned else None for run in runs]

    def _by_county(self, parts: dict[str, float], old: Any, new: Any) -> dict[str, float]:
        """Return the parts under their true causes, where need is divided from a county's.

        Every need changes with the way of dividing it, and an agency's part of its county's need
        follows its capacity.
        """
        old_area, new_area = self._areas
        if old_area != new_area:
            moved, cause = ("need", "others"), "counties"
        elif (
            new_area
            and old.capacity_lb != new.capacity_lb
            and "capacity" in (old.limited_by, new.limited_by)
        ):
            moved, cause = ("need", "capacity"), "capacity"
        else:
            return parts
        kept = {name: pounds for name, pounds in parts.items() if name not in moved}
        return kept | {cause: sum(parts[name] for name in moved)}

    def _row(self, month: WholeMonth, agency_id: str) -> Any:
        pounds = month.ordered if self.is_planned else month.shipped
        assert pounds, "The month would have no pounds due."
        return pounds.agencies[agency_id]

    def _words(self, cause: str, pounds: float, old: Any, new: Any) -> str:
        match cause:
            case "food":
                return self._on_food()
            case "reserve":
                figures = _against(self.new.reserve_lb, self.old.reserve_lb)
                return f"The reserve for leaner months held {figures}"
            case "days":
                return f"The month had {self.new.days} days of need, against {self.old.days}"
            case "need":
                return self._on_need(old, new)
            case "capacity":
                return self._on_capacity(pounds, old, new)
            case "others" if all(self._areas):
                return "What other agencies and counties need or can take changed"
            case "others":
                return "Other agencies' needs or capacities changed"
            case "minimum":
                return _on_minimums(old, new)
            case "counties":
                return self._on_counties()
            case "policy":
                return f"The policy changed from {self.old.policy} to {self.new.policy}"
        return self._on_the_rest(old, new)

    def _on_food(self) -> str:
        is_less = self.new.available_lb < self.old.available_lb
        figures = _against(self.new.available_lb, self.old.available_lb, " in all")
        old_run, new_run = self.before.run, self.after.run
        if not (self.is_planned and old_run and new_run):
            what = "went out"
        elif new_run.supply_lb != old_run.supply_lb and is_less == (
            new_run.supply_lb < old_run.supply_lb
        ):
            what = "came"
        else:
            what = "was in stock"
        return f"{'Less' if is_less else 'More'} food {what}: {figures}"

    def _on_counties(self) -> str:
        old_area, new_area = self._areas
        if old_area and new_area:
            return "The counties that the food bank serves changed"
        return f"Food is {'now' if new_area else 'no longer'} shared by each county's need"

    def _on_need(self, old: Any, new: Any) -> str:
        if self.is_planned and old.people > 0 and new.people > 0 and old.people != new.people:
            return f"Its need {_moved(old.people, new.people)} people"
        old_lb = self.unchanged_need_lb[old.Index]
        growth = new.demand_lb / old_lb - 1 if old_lb else math.inf
        moved = f"{'fell' if growth < 0 else 'rose'} by {percent(abs(growth))}"
        if old_lb and all(self._areas):
            return f"Its part of its county's need {moved}"
        if old_lb == old.demand_lb:
            return f"Its need {_moved(old.demand_lb, new.demand_lb)} lb"
        return f"Its need for each day {moved}"

    def _on_capacity(self, pounds: float, old: Any, new: Any) -> str:
        if self.is_planned and (old.is_held_by_kind or new.is_held_by_kind):
            if _limits_of(old) != _limits_of(new):
                return "Its capacity, storage limits or programs changed"
            return f"{'Less' if pounds < 0 else 'More'} of the food suited its storage and programs"
        if math.isnan(old.capacity_lb):
            return f"Its capacity, which was not known, is {whole(new.capacity_lb)} lb"
        if math.isnan(new.capacity_lb):
            return f"Its capacity of {whole(old.capacity_lb)} lb no longer limits it"
        is_estimated = self.is_planned and new.capacity_source == "estimated"
        capacity = "estimated capacity" if is_estimated else "capacity"
        return f"Its {capacity} {_moved(old.capacity_lb, new.capacity_lb)} lb"

    def _on_the_rest(self, old: Any, new: Any) -> str:
        runs = [month.run for month in (self.before, self.after) if month.run and self.is_planned]
        if any(run.stocking or run.round_number > 1 for run in runs):
            return "The kinds of food, and the days on which they came, were different"
        return "Orders are rounded"

    def _of_shipping(self, agency_id: str, old_gap_lb: float, new_gap_lb: float) -> Iterator[Cause]:
        """Yield the causes that lie between what was due and what was sent: the two gaps."""
        pickups = [month.pickups.get(agency_id, []) for month in (self.before, self.after)]
        # What a later list of the same month made up for is no part of its gap.
        old_left_lb, new_left_lb = (
            min(_left_behind_lb(its_pickups), max(-gap_lb, 0.0))
            for its_pickups, gap_lb in zip(pickups, (old_gap_lb, new_gap_lb), strict=True)
        )
        pounds = new_gap_lb - old_gap_lb
        if new_left_lb > old_left_lb:
            yield Cause("uncollected", old_left_lb - new_left_lb, uncollected(pickups[1]))
            pounds -= old_left_lb - new_left_lb
        if self.is_planned and self.after.run and has_deliveries(self.after.run):
            words = "More of its orders waited for a later delivery"
            if pounds > 0:
                words = "It collected more of what it was owed"
        else:
            due = "order" if self.is_planned else "fair share"
            words = (
                f"It was sent {against_due(new_gap_lb)} its {due}, and in {self.before.period:%B} "
                f"{against_due(old_gap_lb)} it"
            )
        yield Cause("shipping", pounds, words)


def _worth_naming(causes: Sequence[Cause], change_lb: float) -> list[Cause]:
    """Return the larger causes in whole pounds. The first and largest takes in the small ones."""
    if not causes:
        return []
    largest, *others = sorted(causes, key=lambda cause: -abs(cause.pounds))
    least_lb = max(abs(largest.pounds) * _LEAST_SHARE_OF_LARGEST, LEAST_CHANGE_LB)
    named = [
        each._replace(pounds=round(each.pounds)) for each in others if abs(each.pounds) >= least_lb
    ]
    named.insert(0, largest._replace(pounds=round(change_lb) - sum(each.pounds for each in named)))
    return sorted(named, key=lambda cause: -abs(cause.pounds))


def against_due(gap_lb: float) -> str:
    """Return such as "400 lb less than", or "all of", for pounds sent less pounds due."""
    if abs(gap_lb) < LEAST_CHANGE_LB:
        return "all of"
    return f"{whole(abs(gap_lb))} lb {'less' if gap_lb < 0 else 'more'} than"


def _on_minimums(old: Any, new: Any) -> str:
    old_lb, new_lb = (0.0 if math.isnan(row.minimum_lb) else row.minimum_lb for row in (old, new))
    if "minimum" not in (old.limited_by, new.limited_by) or round(old_lb) == round(new_lb):
        return "The minimums that other agencies are promised changed"
    if not old_lb:
        return f"It now has a minimum of {whole(new_lb)} lb"
    if not new_lb:
        return f"It no longer has its minimum of {whole(old_lb)} lb"
    return f"Its minimum {_moved(old_lb, new_lb)} lb"


def _against(new_lb: float, old_lb: float, whose: str = "") -> str:
    return f"{whole(new_lb)} lb{whose}, against {whole(old_lb)}"


def _moved(old: float, new: float) -> str:
    return f"{'fell' if new < old else 'rose'} from {whole(old)} to {whole(new)}"


def _limits_of(row: Any) -> list[str]:
    return [str(getattr(row, name)) for name in ("capacity_lb", *STORAGE_COLUMNS, "programs")]
