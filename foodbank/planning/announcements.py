"""What a run or a round must tell the people who ship from its sheets."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from foodbank.planning.rounds import Draft
from foodbank.pounds import total_lb
from foodbank.reconcile.identity import spelled_as
from foodbank.records import Lot, Run
from foodbank.words import LEAST_SHOWN_LB, amount, count, some

_MOST_CHANGES_SHOWN = 3
SHRUNK_CENSUS_CURE = (
    "If the census is only a part of the list, add the rest to inbox/census before you ship. A "
    "round that was issued on it is withdrawn with `foodbank round --cancel`."
)


def shrunk_census(before: pd.DataFrame, now: pd.DataFrame) -> str | None:
    """Return a warning if most of the agencies that had a need `before` have none `now`."""
    now = spelled_as(now, before)
    served = before.agency_id[before.demand_lb > 0]
    still_listed = now.agency_id[(now.demand_lb > 0) & ~now.has_left]
    lost = int((~served.isin(still_listed)).sum())
    if lost <= len(served) / 2:
        return None
    return (
        f"The census has lost {lost:,} of its {len(served):,} agencies, so this round's food goes "
        f"to {count(len(still_listed), 'agency', 'agencies')} only. {SHRUNK_CENSUS_CURE}"
    )


def changed_orders(agencies_before: pd.DataFrame, before: pd.DataFrame, draft: Draft) -> str | None:
    """Return how a draft's pounds to ship differ from the orders `before`, if they do."""
    agencies = draft.solved.table
    respelled = spelled_as(agencies_before.assign(old_id=agencies_before.agency_id), agencies)
    before = before.assign(agency_id=before.agency_id.map(respelled.set_index("old_id").agency_id))
    by_line = pd.concat(
        {
            name: orders.set_index(["agency_id", "kind", "program"]).to_ship_lb
            for name, orders in (("old_lb", before), ("new_lb", draft.solved.orders))
        },
        axis=1,
    ).fillna(0.0)
    change_lb = by_line.new_lb - by_line.old_lb
    moved_lb = change_lb.abs().groupby("agency_id").sum()
    changed = moved_lb[moved_lb >= LEAST_SHOWN_LB].sort_values(ascending=False, kind="stable").index
    if changed.empty:
        return None

    totals = by_line.groupby("agency_id").sum()
    names = pd.concat([agencies, respelled]).groupby("agency_id").agency_name.first()
    largest = [
        _one_change(names[agency], totals.old_lb[agency], totals.new_lb[agency])
        for agency in changed[:_MOST_CHANGES_SHOWN]
    ]
    return (
        f"The orders of {count(len(changed), 'agency', 'agencies')} changed: "
        f"{amount(total_lb(change_lb[change_lb > 0]))} lb were added and "
        f"{amount(-total_lb(change_lb[change_lb < 0]))} lb taken off. Most of all, {some(largest)}."
    )


def _one_change(name: str, old_lb: float, new_lb: float) -> str:
    if abs(new_lb - old_lb) < LEAST_SHOWN_LB:
        return f"{name} gets other food for its {amount(new_lb)} lb"
    return f"{name} goes from {amount(old_lb)} to {amount(new_lb)} lb"


def closed_month(
    period: date, orders: pd.DataFrame, sheet: str, dropped: Sequence[Lot], dry_run: bool
) -> str:
    """Return what closing a month leaves to ship, and from which sheet.

    `dropped` is the month's ledger if its closing stock is not carried over.
    """
    name, to_ship = f"{period:%Y-%m}", orders[orders.to_ship_lb > 0]
    sentences = [f"{name} would be closed." if dry_run else f"{name} was closed."]
    if len(to_ship):
        sentences.append(
            f"Its last {amount(total_lb(to_ship.to_ship_lb))} lb, for "
            f"{count(to_ship.agency_id.nunique(), 'agency', 'agencies')}, are not in this round. "
            f"Ship them from reports/{name}/{sheet}, and then run `foodbank approve {name}`."
        )
    else:
        sentences.append(f"It has nothing more to ship, so run `foodbank approve {name}`.")
    if (left_lb := total_lb(lot.closing_lb for lot in dropped)) >= LEAST_SHOWN_LB:
        sentences.append(
            f"{amount(left_lb)} lb were not ordered and leave the books, as carry_over is off."
        )
    return " ".join(sentences)


def closed_into_balances(run: Run, orders: pd.DataFrame, dry_run: bool) -> str:
    """Return what closing a month with `deliveries` adds to the agencies' balances."""
    name, pounds = f"{run.period:%Y-%m}", total_lb(orders.to_ship_lb)
    sentences = [f"{name} would be closed." if dry_run else f"{name} was closed."]
    if pounds:
        sentences.append(f"Its last {amount(pounds)} lb are owed, and go out on pick lists.")
    if pounds and run.round_number == 1:
        sentences.append(
            "It had no rounds, so all its food counts as still on hand. If that has left, put its "
            "shipments or a count in the inbox."
        )
    return " ".join(sentences)
