"""Which months are allocated, on what, and what stays on record."""

from datetime import UTC, date, datetime

import pytest
from support import CENSUS, MARCH

from foodbank.errors import DataError
from foodbank.jobs import allocate
from foodbank.model.allocation import Solution
from foodbank.planning.terms import Request

MORE = "date,pounds\n2024-03-30,300\n"


def runs(bank):
    rows = bank.rows("select policy, supply_lb, is_current from run_history order by run_id")
    return [tuple(row.values()) for row in rows]


def test_running_again_changes_nothing_and_says_so(any_bank):
    any_bank.with_march().run()
    before = any_bank.views()
    assert any_bank.run().notices == ["Nothing new in the inbox.", "Nothing new to allocate."]
    assert any_bank.views() == before


def test_a_changed_input_supersedes_the_run_and_the_month_keeps_its_policy(any_bank):
    any_bank.with_march().run()
    any_bank.configure('policy = "equitable"')
    assert not any_bank.run().months
    any_bank.put("donations/more.csv", f"{MORE}2024-04-01,900\n")
    any_bank.run()
    any_bank.cli("allocate", "--period", "2024-03", "--theta", "0")
    assert runs(any_bank) == [
        ("no-waste", 1000, False),
        ("no-waste", 1300, False),
        ("equitable", 900, True),
        ("theta=0", 1300, True),
    ]
    first = "select agency_id, order_lb from allocation_history where run_id = 1"
    assert any_bank.pairs(first) == {"N": 100, "S": 300, "W": 600}


def test_a_month_with_no_census_is_an_error_and_the_others_go_through(bank):
    bank.put("census/2024-03.csv", CENSUS)
    bank.put("donations/a.csv", f"{MARCH}2024-02-01,700,Farm\n")
    bank.ingest()
    assert "2024-02 has donations and no census" in bank.cli("allocate", status=1).stderr
    assert [month["state"] for month in bank.json("status")["months"]] == ["no census", "allocated"]


def test_a_month_not_yet_over_waits_unless_it_is_named(bank):
    bank.put("census/a.csv", CENSUS)
    bank.put("donations/a.csv", "date,pounds\n2099-01-01,1000\n")
    assert "2099-01 is not over" in " ".join(bank.run().notices)
    assert bank.orders() == {}
    bank.cli("allocate", "--period", "2099-01")
    assert sum(bank.orders().values()) == 1000


def test_a_month_uses_the_latest_census_on_or_before_it_as_a_whole_list(bank):
    for name, agency in (("standing", "S"), ("2024-02", "F"), ("2024-04", "A")):
        bank.put(f"census/{name}.csv", f"agency,people\n{agency},10\n")
    bank.put("donations/a.csv", "date,pounds\n" + "".join(f"2024-0{m}-01,9\n" for m in "1234"))
    bank.run()
    rows = bank.rows("select agency_id, demand_lb from current_allocations order by period")
    assert [tuple(row.values()) for row in rows] == [("S", 372), ("F", 348), ("F", 372), ("A", 360)]


def test_a_blank_capacity_is_the_most_handed_out_in_twelve_months(any_bank):
    any_bank.with_march().put(
        "census/agencies.csv",
        "month,agency,people,capacity,distributed\n2023-03,A,9,,999\n2023-04,A,9,,70\n"
        "2024-03,A,9,,50\n2024-04,A,9,,888\n2024-03,B,9,5,60\n2024-03,C,9,,\n",
    )
    any_bank.run()
    found = any_bank.pairs("select capacity_source, capacity_lb from current_allocations")
    assert found == {"estimated": 70, "stated": 5, "unknown": None}


def test_an_allocation_that_passes_a_limit_is_never_stored(bank, monkeypatch):
    bank.with_march().ingest()
    monkeypatch.setattr(Solution, "order_lb", lambda self, _: self.allocated_lb()[::-1])
    assert "agency N: passes a demand or a capacity" in bank.cli("allocate", status=1).stderr
    assert bank.orders() == {}


def test_inputs_that_change_between_solving_and_storing_are_solved_again(any_bank):
    any_bank.with_march().ingest()
    draft = allocate.draft(any_bank.workspace, Request(), date(2024, 3, 1))
    any_bank.put("donations/more.csv", MORE)
    any_bank.ingest()
    for _ in range(2):
        allocate.store(any_bank.workspace, Request(), draft)
    assert runs(any_bank) == [("no-waste", 1300, True)]


def test_an_approved_month_stands_and_shows_the_difference(any_bank):
    any_bank.with_march().run()
    any_bank.cli("approve", "2024-03", "--by", "director")
    any_bank.put("donations/more.csv", MORE)
    any_bank.put("census/agencies.csv", CENSUS.replace("2000,1500", "1900,1500"))
    assert "2024-03 is approved" in " ".join(any_bank.run().notices)
    changed = ("allocate", "--period", "2024-03", "--policy", "efficient")
    assert "foodbank reopen 2024-03" in any_bank.cli(*changed, status=1).stderr
    assert runs(any_bank) == [("no-waste", 1000, True)]
    assert "supply +300 lb, demand -100 lb" in any_bank.cli("status").stdout
    (kpis,) = any_bank.rows("select * from monthly_kpis")
    assert (kpis["approved_by"], kpis["supply_change_lb"]) == ("director", 300)

    any_bank.cli("reopen", "2024-03", "--by", "analyst")
    any_bank.run()
    assert runs(any_bank) == [("no-waste", 1000, False), ("no-waste", 1300, True)]
    history = any_bank.pairs("select action, person from approval_history")
    assert history == {"approve": "director", "reopen": "analyst"}


def test_an_approved_month_outlives_its_files(bank):
    bank.with_march().run()
    bank.cli("approve", "2024-03")
    bank.cli("forget", "march.csv", "agencies.csv")
    bank.run()
    assert sum(bank.orders().values()) == 1000
    assert bank.column("select supply_change_lb from monthly_kpis") == [-1000]


def test_the_month_just_ended_is_that_of_the_settings_zone(bank):
    bank.with_march().run()
    due_at = datetime(2024, 3, 31, 19, tzinfo=UTC)
    bank.configure('timezone = "Australia/Sydney"')
    allocate.require_month_just_ended(bank.workspace, due_at)
    bank.configure('timezone = "UTC"')
    with pytest.raises(DataError, match="no donations for 2024-02, the month just ended"):
        allocate.require_month_just_ended(bank.workspace, due_at)


def test_compare_sets_policies_beside_the_spreadsheet_and_stores_nothing(bank):
    census = CENSUS.replace("people", "distributed_lb").replace(",50,", ",70,")
    bank.with_march().put("census/2024-03.csv", census)
    bank.run()
    before = bank.views()
    result = bank.json("compare", "--period", "2024-03", "equitable", "theta=0")
    ways = ("equitable", "theta=0", "spreadsheet", "actual")
    assert {way: [agency[way] for agency in result["agencies"]] for way in ways} == {
        "equitable": [100, 100, 200],
        "theta=0": [100, 900, 0],
        "spreadsheet": [100, 250, 500],
        "actual": [10, 20, 70],
    }
    left = {way["policy"]: way["leftover_lb"] for way in result["policies"]}
    assert (left["spreadsheet"], left["benchmark"]) == (150, 0)
    assert (
        "the most equitable of its many optima" in bank.cli("compare", "--period", "2024-03").stdout
    )
    assert bank.views() == before
