"""The reserve and the usual supply, on their pure functions."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from months_in_memory import April

from foodbank.columns import AGENCY_COLUMNS
from foodbank.model.policy import Policy
from foodbank.periods import add_months, last_day
from foodbank.planning.agencies import agencies_for
from foodbank.planning.planned_donations import scaled_to, still_to_come
from foodbank.planning.rounds import RoundInputs, draft_of
from foodbank.planning.terms import Terms
from foodbank.planning.usual_supply import Outlook, outlook_for, past_forecasts
from foodbank.records import Lot, LotKey
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings
from foodbank.stock.ledger.month_ledger import month_ledger, opening_lots
from foodbank.stock.ledger.offer import make_offer

APRIL = date(2024, 4, 1)
INVENTORY = InventorySettings(STANDARD_KINDS, ("TEFAP",), carry_over=True)
TERMS = Terms(Policy(), 1.2, 1, 1.0, inventory=INVENTORY, spread_months=3)
STORAGE = {kind.name: kind.storage for kind in STANDARD_KINDS}


def lot(kind, pounds, days=365, period=APRIL, program=""):
    key = LotKey(kind, program, period + timedelta(days), period)
    return Lot.received(key, STORAGE[kind], float(pounds))


def census(**columns):
    rows = pd.DataFrame(columns)
    ids = [f"A{number}" for number in range(len(rows))]
    blank = {each.name: np.nan if each.is_number else None for each in AGENCY_COLUMNS}
    rows = rows.assign(**blank | columns | {"agency_id": ids, "agency_name": ids, "period": None})
    numbers = [each.name for each in AGENCY_COLUMNS if each.is_number]
    return agencies_for(APRIL, None, rows.astype(dict.fromkeys(numbers, float)))


TWO = census(demand_lb=[10_000, 30_000])


def month(lots, agencies=TWO, usual_lb=1000.0, terms=TERMS, period=APRIL, through=None, **offer):
    through = through or last_day(period)
    return draft_of(
        RoundInputs(
            period=period,
            through=through,
            closes_month=through == last_day(period),
            terms=terms,
            supply_lb=sum(each.received_lb for each in lots),
            census_period=None,
            agencies=agencies,
            batch_ids=set(),
            lots=lots,
            earlier=None,
            moved=[],
            offer=replace(make_offer(lots, [], [], {}, through, through), **offer),
            usual_supply_lb=usual_lb,
        )
    )


def by_kind(draft):
    return draft.solved.orders.groupby("kind").order_lb.sum().to_dict()


def supplies(*pounds):
    return {add_months(APRIL, at - len(pounds)): lb for at, lb in enumerate(pounds)}


def test_the_usual_supply_is_the_median_of_the_last_twelve_months():
    history = supplies(9000, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12) | {APRIL: 9000}
    assert outlook_for(APRIL, history) == Outlook(usual_lb=6.5, lean_lb=2, rich_lb=11)


def test_two_months_give_no_usual_supply_unless_one_is_stated():
    assert outlook_for(APRIL, supplies(1, 2)) is None
    assert outlook_for(APRIL, supplies(1, 2), stated_lb=5) == Outlook(5)


def test_a_stated_supply_is_never_leaner_than_lean_or_richer_than_rich():
    assert outlook_for(APRIL, supplies(1, 2, 3, 4), stated_lb=9) == Outlook(9, 2, 9)


def test_a_forecast_uses_only_the_months_before_it():
    forecasts = past_forecasts(supplies(100, 100, 100, 400, 0), None)
    assert [(each.usual_lb, each.miss) for each in forecasts] == [(100, 0.75), (100, None)]


def test_planned_donations_keep_the_mix_and_count_what_has_come():
    planned = scaled_to(1000, [lot("dry", 1), lot("dry", 1, 300), lot("frozen", 2)])
    assert [each.received_lb for each in planned] == [250, 250, 500]
    coming = still_to_come(planned, [lot("frozen", 700)])
    assert [(each.kind, each.received_lb) for each in coming] == [("dry", 150), ("dry", 150)]
    assert still_to_come(planned, [lot("frozen", 1700)]) == []


def test_the_reserve_is_neither_left_over_nor_a_loss_of_efficiency():
    draft = month([lot("dry", 4000)])
    assert draft.solved.table.order_lb.tolist() == [500, 1500]
    kpis = draft.kpis
    assert (draft.reserve_lb, kpis.available_lb, kpis.leftover_lb) == (2000, 4000, 0)
    assert kpis.efficiency == 1


@pytest.mark.parametrize(("days", "held_lb"), [(120, 0), (121, 2000)])
def test_only_food_in_date_through_the_end_of_july_is_held_in_april(days, held_lb):
    assert month([lot("dry", 4000, days)]).reserve_lb == held_lb


def test_all_the_fresh_food_ships_and_the_food_that_lasts_longest_stays():
    draft = month([lot("produce", 1500, 10), lot("frozen", 1000, 180), lot("dry", 1500)])
    assert by_kind(draft) == {"produce": 1500, "frozen": 500}


def test_the_ceiling_stays_high_enough_for_the_one_agency_with_a_cooler():
    agencies = census(demand_lb=[10_000, 30_000], chilled_capacity_lb=[np.nan, 0])
    draft = month([lot("produce", 800, 10), lot("dry", 3200)], agencies)
    assert draft.solved.table.order_lb.tolist() == [800, 2400]
    assert draft.reserve_lb == 800


def test_food_past_its_date_is_not_what_stays():
    old = lot("dry", 100, -5)
    draft = month([old, lot("dry", 3900)], past_date_lb={old.key: 100})
    assert [each.shipped_lb for each in sorted(draft.draws, key=lambda d: d.key)] == [100, 1900]


def test_of_a_line_in_the_warehouse_only_the_lots_that_last_are_held():
    line = lot("dry", 4000)
    dated_lb = {line.key: [(date(2024, 5, 9), 3500), (line.last_day, 500)]}
    assert month([line], dated_lb=dated_lb).reserve_lb == 500


def test_in_a_round_the_usual_supply_counts_for_the_days_so_far():
    assert month([lot("dry", 3200)], through=date(2024, 4, 6)).kpis.order_lb == 200 + 1000


@pytest.mark.parametrize("policy", ["efficient", "no-waste", "0.2"])
def test_the_reserve_lowers_the_ceiling_of_any_policy(policy):
    agencies = census(demand_lb=[1000, 3000, 6000], capacity_lb=[1000, 3000, 900])
    draft = month([lot("dry", 4000)], agencies, terms=replace(TERMS, policy=Policy.parse(policy)))
    assert draft.solved.table.order_lb.tolist() == [275, 825, 900]
    assert draft.kpis.policy == policy


def test_a_policy_that_ships_less_by_itself_holds_no_reserve():
    agencies = census(demand_lb=[1000, 3000, 6000], capacity_lb=[1000, 3000, 900])
    terms = replace(TERMS, policy=Policy.parse("equitable"))
    draft = month([lot("dry", 4000)], agencies, terms=terms)
    assert (draft.kpis.order_lb, draft.reserve_lb) == (1500, 0)


def test_minimums_come_before_the_reserve():
    agencies = census(demand_lb=[10_000, 30_000], minimum_lb=[2500, np.nan])
    draft = month([lot("dry", 4000)], agencies)
    assert (draft.solved.table.order_lb.tolist(), draft.reserve_lb) == ([2500, 0], 1500)


def test_keep_share_is_a_part_of_what_ships():
    terms = replace(TERMS, keep_share=0.75)
    draft = month([lot("dry", 4000)], TWO.assign(usual_lb=[900.0, 100.0]), terms=terms)
    assert (draft.solved.table.order_lb.tolist(), draft.reserve_lb) == ([1350, 650], 2000)


@pytest.mark.parametrize("seed", range(6))
def test_random_rounds_end_on_the_months_part_and_lose_no_fresh_food(seed):
    random = np.random.default_rng(seed)
    agencies = "agency_id,demand_lb,frozen_capacity_lb,minimum_lb\nA,9e4,0,300\nB,7e4,,\nC,5e4,,"
    april = April(agencies, inventory=INVENTORY, spread_months=3)
    for day in (7, 14, 21, 30):
        for kind, most_lb in (("produce", 200), ("frozen", 400), ("dry", 2000)):
            april.receive(int(random.integers(1, most_lb)), kind, day=day)
        april.round(day, usual_supply_lb=1000.0)
        draft = april.drafts[-1]
        usual_lb, available_lb = 1000 * day / 30, draft.inputs.supply_lb
        assert draft.kpis.order_lb == pytest.approx(usual_lb + (available_lb - usual_lb) / 3, abs=2)
        assert draft.kpis.order_lb + draft.reserve_lb == pytest.approx(available_lb, abs=2)
        assert april.column("order_lb")["A"] >= 300 * day / 30
        fresh_lb = sum(each.received_lb for each in april.lots.values() if each.kind == "produce")
        assert by_kind(draft)["produce"] == pytest.approx(fresh_lb, abs=1)


def random_year(seed, terms, is_roomy):
    """Yield each month's draft, ledger and usual supply, beside the same month with no reserve."""
    random = np.random.default_rng(seed)
    demand_lb = random.integers(1, 9, 4) * (20_000 if is_roomy else 500)
    agencies = census(
        demand_lb=demand_lb,
        capacity_lb=demand_lb * random.uniform(0.3, 1, 4).round(2),
        chilled_capacity_lb=[np.nan, *random.choice([0, 200, np.nan], 3)],
        frozen_capacity_lb=[np.nan, *random.choice([0, 300, np.nan], 3)],
        programs=["TEFAP", *random.choice(["", "TEFAP"], 3)],
    )
    donated, ledger = {}, []
    for period in (add_months(APRIL, step) for step in range(8)):
        size = random.choice([150, 400, 400, 1500])
        foods = [("produce", 10, ""), ("frozen", 150, ""), ("dry", 200, "TEFAP"), ("dry", 130, "")]
        lots = opening_lots(ledger, INVENTORY) + [
            lot(kind, random.integers(1, size), days, period, program)
            for kind, days, program in foods
        ]
        outlook = outlook_for(period, donated)
        usual_lb = outlook and outlook.usual_lb
        draft = month(lots, agencies, usual_lb, terms, period)
        without = month(lots, agencies, None, replace(terms, spread_months=1), period)
        ledger = month_ledger(lots, draft.draws)
        donated[period] = draft.inputs.supply_lb
        yield draft, without, ledger, usual_lb


@pytest.mark.parametrize("seed", range(10))
def test_random_months_balance_and_hold_only_what_keeps_beyond_the_usual(seed):
    is_roomy, months_with_a_reserve = seed % 2 == 0, 0
    terms = replace(TERMS, spread_months=2 + seed % 3)
    for draft, without, ledger, usual_lb in random_year(seed, terms, is_roomy):
        for row in ledger:
            went_lb = row.shipped_lb + row.expired_lb + row.closing_lb
            assert row.opening_lb + row.received_lb == pytest.approx(went_lb)
        kpis = draft.kpis
        assert sum(row.shipped_lb for row in ledger) == pytest.approx(kpis.order_lb)
        assert kpis.allocated_lb + kpis.leftover_lb + draft.reserve_lb == pytest.approx(
            kpis.available_lb
        )
        if usual_lb is None or kpis.available_lb <= usual_lb:
            assert draft.reserve_lb == 0
        if not draft.reserve_lb:
            assert draft.solved.table.order_lb.equals(without.solved.table.order_lb)
            continue
        months_with_a_reserve += 1
        part_lb = usual_lb + (kpis.available_lb - usual_lb) / terms.spread_months
        assert part_lb - 3 <= kpis.order_lb < without.kpis.order_lb
        assert kpis.ceiling <= without.kpis.ceiling
        lasts_to = last_day(add_months(draft.inputs.period, terms.spread_months))
        short_lived = [
            sum(each.shipped_lb for each in one.draws if each.last_day < lasts_to)
            for one in (draft, without)
        ]
        assert short_lived[0] >= short_lived[1] - 3  # Each line may be rounded down.
        lasting_lb = sum(row.closing_lb for row in ledger if row.last_day >= lasts_to)
        assert draft.reserve_lb <= lasting_lb + 1e-6
        if is_roomy:
            assert not any(row.expired_lb for row in ledger)
    assert months_with_a_reserve
