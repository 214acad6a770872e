"""The scorecard in plain sentences."""

import math

from foodbank.report.counties.scorecard import CountyScore, Scorecard
from foodbank.words import count, some, whole

# Below this, whole pounds per person would hide the differences between counties.
_LEAST_WHOLE_RATE = 20
_MOST_NAMED = 8
CURES = {
    "none": "",
    "move": "Food",
    "move-untried": "Food, if it has room",
    "move-and-capacity": "Food and capacity",
    "capacity": "Capacity",
    "agency": "An agency",
}


def rate(lb_per_person: float, mean: float) -> str:
    """Return pounds per person, with as many decimals as the area's mean calls for."""
    decimals = 0 if mean >= _LEAST_WHOLE_RATE else 1 if mean >= 1 else 2
    return f"{lb_per_person:,.{decimals}f}"


def span(card: Scorecard) -> str:
    """Return such as "July 2024 to June 2025", or "March 2024 so far"."""
    first, last = card.months[0], card.months[-1]
    until = f"{last.period:%B %Y}{'' if last.is_finished else ' so far'}"
    return until if first is last else f"{first.period:%B %Y} to {until}"


def findings(card: Scorecard) -> list[str]:
    """Return what a director should know, by paragraph: the spread, who is behind, and the cure."""
    said = [_spread(card)]
    if len(card.counties) > 1:
        said += [_furthest_behind(card), _others_behind(card)]
    return [paragraph for paragraph in [*said, _against_goal(card)] if paragraph]


def _spread(card: Scorecard) -> str:
    lowest, highest, mean = card.counties[0], card.counties[-1], card.mean
    when = f"{'In' if len(card.months) == 1 else 'From'} {span(card)}"
    went = "were allocated" if not card.shipped_months else "went"
    where = lowest.name if lowest is highest else count(len(card.counties), "county", "counties")
    each = f"{rate(mean, mean)} lb per {card.unit}"
    said = f"{when}, {whole(card.pounds)} lb {went} to {where}: {each}."
    if rate(lowest.rate, mean) == rate(highest.rate, mean):
        return said
    return (
        f"{said} That ran from {rate(lowest.rate, mean)} lb in {lowest.name} to "
        f"{rate(highest.rate, mean)} lb in {highest.name}."
    )


def _furthest_behind(card: Scorecard) -> str:
    county = card.counties[0]
    if county.cure == "none":
        return "No county is behind: all got the same share of their need."
    gap = f"{county.against_mean:.0%} of the area's mean, and is {whole(county.short_lb)} lb short"
    if not county.is_behind:
        return (
            f"No county is clearly behind. The lowest, {county.name}, got {gap}. A gap that small "
            "may be no more than the error in its count of need."
        )
    if not county.pounds:
        gap = f"nothing, and is {whole(county.short_lb)} lb short of the area's mean"
    return f"{county.name} is furthest behind. It got {gap}. {cure_of(county)}"


def cure_of(county: CountyScore) -> str:
    """Return whether moving food can close a county's gap, or what else it needs."""
    fair = f"{whole(county.fair_month_lb)} lb a month"
    can_take = f"{whole(county.capacity_lb)} lb a month"
    lacking = f"{whole(county.lacking_capacity_lb)} lb a month more capacity"
    return {
        "none": "",
        "move": (
            f"Moving food can mend that: it would get {fair}, and its agencies have room for "
            f"{whole(county.capacity_lb)}."
        ),
        "move-untried": (
            f"Moving food can mend that if its agencies can take {fair}. Their capacity is not "
            "known yet."
        ),
        "move-and-capacity": (
            f"Moving food can mend {whole(county.movable_lb)} lb of that, since its agencies can "
            f"take only {can_take}. For the rest it needs {lacking}."
        ),
        "capacity": (
            f"Moving food cannot mend that: its agencies are full at {can_take}. It needs "
            f"{lacking}."
        ),
        "agency": (
            f"Moving food cannot mend that: it has no agency{' now' if county.pounds else ''}. It "
            f"needs {'a new' if county.pounds else 'a first'} one, for {fair}."
        ),
    }[county.cure]


def _others_behind(card: Scorecard) -> str:
    behind = card.behind
    if len(behind) < 2:
        return ""
    names = [county.name for county in behind[1:]]
    short_lb = math.fsum(county.short_lb for county in behind)
    movable_lb = math.fsum(county.movable_lb for county in behind)
    said = (
        f"{some(names, _MOST_NAMED)} {'is' if len(names) == 1 else 'are'} behind too. Together the "
        f"{len(behind):,} are {whole(short_lb)} lb short"
    )
    if any(county.capacity_lb is None for county in behind):
        return f"{said}."
    if whole(movable_lb) == whole(short_lb):
        return f"{said}, and moving food can mend all of that."
    if not round(movable_lb):
        return f"{said}, and none of them has room for more."
    return f"{said}, and moving food can mend {whole(movable_lb)} lb of that."


def _against_goal(card: Scorecard) -> str:
    if card.goal is None:
        return ""
    goal = f"the goal of {rate(card.goal, card.mean)} lb per person"
    if len(card.months) < 12:
        goal += f" for {count(len(card.months), 'month')}"
    gaps_lb = [card.goal * county.size - county.pounds for county in card.counties]
    under = [gap_lb for gap_lb in gaps_lb if gap_lb >= 1]
    if not under:
        return f"{'Every county' if gaps_lb[1:] else 'It'} reached {goal}."
    if len(gaps_lb) == 1:
        return f"It is {whole(under[0])} lb short of {goal}."
    reached = len(gaps_lb) - len(under)
    who = f"{reached:,} of the {len(gaps_lb):,} counties" if reached else "No county"
    lacking = "They lack" if not reached else "The others lack" if under[1:] else "The other lacks"
    said = f"{who} reached {goal}. {lacking} {whole(sum(under))} lb"
    if card.mean >= card.goal:
        return f"{said}, though the area had food enough for all to reach it."
    more_lb = card.pounds * (card.goal / card.mean - 1)
    return f"{said}. Even if shared evenly, that takes {whole(more_lb)} lb more than the area had."
