"""Which months are due, under which terms, and which round may be issued or withdrawn."""

from dataclasses import fields, replace
from datetime import date, datetime

import pytest

from foodbank.errors import DataError
from foodbank.model.policy import Policy
from foodbank.periods import last_day
from foodbank.planning.due import MonthState, months_due, months_to_examine
from foodbank.planning.round_order import comes_before_closing_run, round_ending_on, round_to_cancel
from foodbank.planning.snapshot import AllocationSnapshot
from foodbank.planning.terms import Request, Terms
from foodbank.records import Run
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings

MARCH, APRIL, MAY = (date(2024, month, 1) for month in (3, 4, 5))
TODAY = date(2024, 5, 20)
PLAIN = InventorySettings()
CARRY = InventorySettings(STANDARD_KINDS, carry_over=True)
DELIVERIES = replace(CARRY, deliveries=True)


def run(period, inventory=PLAIN, through=None, **others):
    """Return a month's closing run, or its round `through` a day of it."""
    return Run(
        **dict.fromkeys(field.name for field in fields(Run))
        | {"period": period, "policy": "no-waste", "stocking": inventory.as_json()}
        | {"inputs_sha256": "stored", "round_number": 1, "created_at": datetime(2024, 5, 19)}
        | {
            "is_round": bool(through),
            "through_date": period.replace(day=through or last_day(period).day),
        }
        | others
    )


def snapshot(*runs):
    return AllocationSnapshot(
        supplies=dict.fromkeys((MARCH, APRIL, MAY), 1.0),
        current_runs={each.period: each for each in runs if not each.is_round},
        last_rounds={each.period: each for each in runs if each.is_round},
    )


def state(stored, digest="stored"):
    return MonthState(stored.period, stored, Terms.of(stored), digest)


@pytest.mark.parametrize(("inventory", "due"), [(PLAIN, [MARCH]), (CARRY, [MARCH, APRIL])])
def test_a_changed_month_makes_later_ones_due_only_if_it_passes_stock_on(inventory, due):
    months = [state(run(MARCH, inventory), "changed"), state(run(APRIL, inventory))]
    assert months_due(Request(), TODAY, months).periods == due


def test_an_approved_month_is_never_due_and_asking_for_it_again_is_an_error():
    months = [state(run(MARCH, is_approved=True), "changed")]
    left_alone = months_due(Request(), TODAY, months)
    assert (left_alone.periods, left_alone.errors, len(left_alone.notices)) == ([], [], 1)
    asked = months_due(Request(MARCH, Policy.parse("efficient")), TODAY, months)
    assert (asked.periods, "foodbank reopen 2024-03" in asked.errors[0]) == ([], True)


@pytest.mark.parametrize(("named", "due"), [(None, []), (MAY, [MAY])])
def test_a_month_that_is_not_over_waits_unless_it_is_named(named, due):
    may = MonthState(MAY, None, Terms.of(run(MAY)), "new")
    assert months_due(Request(named), TODAY, [may]).periods == due


@pytest.mark.parametrize(("inventory", "examined"), [(PLAIN, [APRIL]), (CARRY, [MARCH, APRIL])])
def test_a_named_month_brings_those_that_pass_stock_to_it(inventory, examined):
    terms = dict.fromkeys((MARCH, APRIL, MAY), Terms.of(run(MARCH, inventory)))
    assert months_to_examine(Request(APRIL), snapshot(), terms) == examined


def test_a_month_keeps_its_terms_unless_it_is_named_with_a_policy():
    stored, efficient = run(MARCH), Policy.parse("efficient")
    settings = Terms.of(run(MARCH, CARRY, policy="equitable"))
    assert settings.for_month(Request(policy=efficient), stored) == Terms.of(stored)
    assert settings.for_month(Request(MARCH, efficient), stored) == replace(
        settings, policy=efficient
    )


@pytest.mark.parametrize(("own", "gains_them"), [(CARRY, True), (PLAIN, False)])
def test_a_running_month_gains_deliveries_only_if_it_has_kinds(own, gains_them):
    terms = Terms.of(run(MAY, own)).with_deliveries_of(Terms.of(run(MAY, DELIVERIES)))
    assert terms.inventory.deliveries == gains_them


def test_a_round_must_end_after_the_latest_one():
    latest = run(APRIL, through=14)
    assert round_ending_on(snapshot(latest), date(2024, 4, 15)) is None
    assert round_ending_on(snapshot(latest), date(2024, 4, 14)) == latest
    with pytest.raises(
        DataError, match="runs through 2024-04-14, so no round can end on 2024-03-31"
    ):
        round_ending_on(snapshot(latest), date(2024, 3, 31))


@pytest.mark.parametrize(
    ("runs", "goes_in_front"),
    [
        ([run(APRIL, DELIVERIES)], True),
        ([run(APRIL, CARRY)], False),
        ([run(APRIL, DELIVERIES), run(APRIL, DELIVERIES, through=28)], False),
        ([run(APRIL, DELIVERIES), run(MAY, DELIVERIES, through=5)], False),
    ],
)
def test_only_a_week_that_would_have_no_lists_goes_before_its_closing_run(runs, goes_in_front):
    assert comes_before_closing_run(snapshot(*runs), date(2024, 4, 28), TODAY) == goes_in_front


def test_a_month_that_was_closed_early_is_withdrawn_before_its_rounds():
    last_round, closing_run = run(MAY, through=12), run(MAY)
    assert round_to_cancel(snapshot(last_round), TODAY) == last_round
    assert round_to_cancel(snapshot(last_round, closing_run), TODAY) == closing_run
