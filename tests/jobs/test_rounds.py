"""Rounds, stock and expiry."""

import csv
import re
from datetime import date, timedelta

import pytest
from support import BY_KIND, CENSUS

from foodbank.errors import DataError
from foodbank.jobs import round as job

CARRY = f"{BY_KIND}carry_over = true\n"
# In April and June, 10 lb a day of capacity.
ONE_PANTRY = "agency,demand_lb,capacity_lb\nA,9000,300\n"


def give(bank, name, *receipts):
    bank.put(f"donations/{name}.csv", "\n".join(["date,pounds,category,donor", *receipts, ""]))


def issue(bank, day):
    """The round's pounds by agency."""
    assert not bank.ingest().errors
    (issued,) = job.issue(bank.workspace, date.fromisoformat(f"2024-{day}")).rounds
    pounds = {}
    for row in issued["orders"]:
        pounds[row["agency_id"]] = pounds.get(row["agency_id"], 0) + row["order_lb"]
    return pounds


def ledger(bank):
    """By month and kind: opening, received, short, shipped, expired, closing."""
    rows = bank.rows("select * from stock_ledger")
    assert not any(row.pop("adjusted_lb") for row in rows)
    return {(row["period"].month, row["kind"]): tuple(row.values())[3:] for row in rows}


@pytest.fixture
def pantry(bank):
    bank.configure(CARRY)
    bank.put("census/a.csv", ONE_PANTRY)
    return bank


def test_a_months_views_and_sheet_add_up_its_rounds(any_bank):
    any_bank.put("census/a.csv", CENSUS)
    give(any_bank, "a", "2024-04-02,200,,", "2024-04-20,800,,")
    assert issue(any_bank, "04-06") == {"N": 20, "S": 60, "W": 120}
    assert any_bank.orders() == {}
    any_bank.run()
    assert any_bank.orders() == {"N": 100, "S": 300, "W": 600}
    in_rounds = "select agency_id, sum(order_lb) as lb from round_orders group by agency_id"
    assert any_bank.pairs(in_rounds) == any_bank.orders()
    (kpis,) = any_bank.rows("select * from monthly_kpis")
    assert (kpis["rounds"], kpis["hindsight_equity"]) == (2, pytest.approx(1 - 0.4 / 2.1))
    assert any_bank.column("select count(*) from run_history") == [1]
    any_bank.cli("report")
    with (any_bank.home / "reports/2024-04/allocations.csv").open() as rows:
        assert [row["to_ship_lb"] for row in csv.DictReader(rows)] == ["80", "240", "480"]


def test_a_round_takes_late_receipts_and_none_from_after_its_day(pantry):
    give(pantry, "a", "2024-04-02,20,Meat,")
    assert issue(pantry, "04-07") == {"A": 20}
    give(pantry, "late", "2024-04-03,100,Rice,Mill", "2024-04-20,999,Rice,Mill")
    assert issue(pantry, "04-14") == {"A": 100}


def test_the_same_day_issues_nothing_and_an_earlier_or_future_one_is_refused(pantry):
    give(pantry, "a", "2024-04-02,50,Rice,")
    issue(pantry, "04-07")
    before = pantry.views()
    assert "Nothing was issued" in pantry.cli("round", "--through", "2024-04-07").stdout
    assert "--cancel" in pantry.cli("round", "--through", "2024-04-06", status=1).stderr
    assert "in the future" in pantry.cli("round", "--through", "2099-01-01", status=1).stderr
    assert "YYYY-MM-DD" in pantry.cli("round", "--through", "2024-02-30", status=2).stderr
    assert pantry.views() == before


def test_a_round_is_through_yesterday_unless_told(pantry):
    yesterday = pantry.workspace.settings.today() - timedelta(1)
    give(pantry, "a", f"{yesterday},5,Rice,")
    (issued,) = pantry.json("round")["rounds"]
    assert (issued["through_date"], issued["order_lb"]) == (str(yesterday), 5)


def test_a_dry_run_shows_the_round_and_neither_issues_nor_closes(any_bank):
    any_bank.with_march().put("donations/april.csv", "date,pounds\n2024-04-01,10\n")
    any_bank.ingest()
    before = any_bank.views()
    (tried,) = any_bank.json("round", "--through", "2024-04-07", "--dry-run")["rounds"]
    assert any_bank.views() == before
    assert not list(any_bank.home.glob("reports/*"))
    assert (
        any_bank.json("round", "--through", "2024-04-07")["rounds"][0]["orders"] == tried["orders"]
    )
    assert sum(any_bank.orders().values()) == 1000


def test_a_cancelled_round_stays_in_the_history_and_loses_its_sheets(pantry):
    give(pantry, "a", "2024-04-02,500,Rice,")
    for day in ("07", "14"):
        pantry.cli("round", "--through", f"2024-04-{day}")
    with (pantry.home / "reports/2024-04/round-2/orders.csv").open() as rows:
        assert [row["order_lb"] for row in csv.DictReader(rows)] == ["70"]
    pantry.cli("round", "--cancel", "--dry-run")
    assert ledger(pantry)[4, "dry"] == (0, 500, 0, 140, 0, 360)
    pantry.cli("round", "--cancel")
    assert not (pantry.home / "reports/2024-04/round-2").exists()
    assert ledger(pantry)[4, "dry"] == (0, 500, 0, 70, 0, 430)
    assert issue(pantry, "04-10") == {"A": 30}
    history = pantry.column("select is_in_force from round_history order by run_id")
    assert history == [True, False, True]


def test_cancelling_in_a_closed_month_solves_its_last_round_again_unless_approved(pantry):
    give(pantry, "a", "2024-04-02,500,Rice,")
    issue(pantry, "04-07")
    pantry.run()
    pantry.cli("approve", "2024-04")
    assert "foodbank reopen 2024-04" in pantry.cli("round", "--cancel", status=1).stderr
    pantry.cli("reopen", "2024-04")
    pantry.cli("round", "--cancel")
    assert pantry.pairs("select earlier_lb, to_ship_lb from current_orders") == {0: 300}
    assert "none to cancel" in pantry.cli("round", "--cancel", status=1).stderr


def test_a_month_closed_early_can_be_withdrawn_to_go_on_with_rounds(pantry):
    today = pantry.workspace.settings.today()
    give(pantry, "a", f"{today},5,Rice,")
    pantry.ingest()
    pantry.cli("allocate", "--period", f"{today:%Y-%m}")
    pantry.cli("round", "--cancel")
    assert pantry.orders() == {}
    assert pantry.json("round", "--through", today)["rounds"][0]["order_lb"] == 5


def test_food_is_in_date_when_first_seen_and_expires_after_that(any_bank):
    any_bank.configure(CARRY)
    any_bank.put("census/a.csv", ONE_PANTRY)
    give(any_bank, "a", "2024-04-01,300,Bread,Bakery", "2024-04-01,100,Bread,Shop")
    assert issue(any_bank, "04-10") == {"A": 100}
    assert any_bank.json("status")["stock"] == [
        {"kind": "bakery", "program": None, "on_hand_lb": 300, "expiring_lb": 300}
    ]
    assert issue(any_bank, "04-17") == {}
    any_bank.run()
    assert ledger(any_bank) == {(4, "bakery"): (0, 400, 0, 100, 300, 0)}
    assert any_bank.column("select efficiency from monthly_kpis") == [0.25]
    by_donor = [tuple(row.values()) for row in any_bank.json("query", "expiry_by_donor")]
    assert by_donor == [("Bakery", 300, 225, 0.75), ("Shop", 100, 75, 0.75)]
    assert [tuple(row.values()) for row in any_bank.json("query", "expiry_by_kind")] == [
        ("bakery", 400, 300, 0.75)
    ]


def test_the_earliest_dates_ship_first_and_the_rest_opens_the_next_month(pantry):
    give(pantry, "a", "2024-04-29,200,Dairy,", "2024-04-01,250,Rice,", "2024-06-01,50,Meat,")
    pantry.run()
    assert ledger(pantry) == {
        (4, "chilled"): (0, 200, 0, 200, 0, 0),
        (4, "dry"): (0, 250, 0, 100, 0, 150),
        (5, "dry"): (150, 0, 0, 0, 0, 150),
        (6, "dry"): (150, 0, 0, 150, 0, 0),
        (6, "frozen"): (0, 50, 0, 50, 0, 0),
    }
    june = pantry.rows("select supply_lb, available_lb, efficiency from monthly_kpis")[-1]
    assert tuple(june.values()) == (50, 200, 1)
    assert re.search(r"Available lb(?s:.*)2024-06 .* 50 +200 +0 ", pantry.cli("status").stdout)


def test_opening_stock_past_its_date_does_not_count_against_efficiency(pantry):
    give(pantry, "a", "2024-04-29,400,Bread,", "2024-05-01,50,Rice,")
    pantry.run()
    assert ledger(pantry)[5, "bakery"] == (100, 0, 0, 0, 100, 0)
    assert pantry.column("select efficiency from monthly_kpis order by period") == [0.75, 1]


def test_without_carry_over_a_month_opens_with_nothing(pantry):
    pantry.configure(BY_KIND)
    give(pantry, "a", "2024-04-29,400,Rice,", "2024-05-01,50,Rice,")
    pantry.run()
    assert ledger(pantry)[5, "dry"] == (0, 50, 0, 50, 0, 0)
    assert "Available" not in pantry.cli("status").stdout


def test_a_corrected_month_makes_later_open_months_due(pantry):
    give(pantry, "a", "2024-04-01,400,Rice,")
    give(pantry, "b", "2024-05-01,50,Rice,")
    pantry.run()
    give(pantry, "a", "2024-04-01,320,Rice,")
    assert [month["order_lb"] for month in pantry.run().months] == [300, 70]
    assert not pantry.run().months


def test_an_approved_months_difference_goes_into_the_next_open_one(pantry):
    give(pantry, "a", "2024-04-01,100,Rice,")
    give(pantry, "b", "2024-05-01,50,Rice,")
    pantry.run()
    pantry.cli("approve", "2024-04")
    give(pantry, "late", "2024-04-02,30,Bread,")
    assert [month["order_lb"] for month in pantry.run().months] == [80]
    assert ledger(pantry)[4, "bakery"] == (0, 30, 0, 0, 0, 30)


def test_food_withdrawn_after_it_shipped_is_short_and_never_a_negative_order(pantry):
    give(pantry, "a", "2024-04-01,60,Rice,")
    issue(pantry, "04-07")
    pantry.cli("forget", "donations/a.csv")
    assert "the stock of dry is 60 lb short" in " ".join(pantry.run().warnings)
    assert ledger(pantry) == {(4, "dry"): (0, 0, 60, 60, 0, 0)}
    assert pantry.pairs("select order_lb, to_ship_lb from current_orders") == {60: 0}


def test_stock_that_a_later_round_shipped_is_not_shipped_again(pantry):
    give(pantry, "a", "2024-04-01,400,Rice,")
    assert issue(pantry, "05-31") == {"A": 100}
    pantry.put("census/a.csv", ONE_PANTRY.replace("300", "900"))
    pantry.run()
    assert ledger(pantry) == {
        (4, "dry"): (0, 400, 0, 300, 0, 100),
        (5, "dry"): (100, 0, 0, 100, 0, 0),
    }


def test_a_refused_file_holds_up_the_round(pantry):
    give(pantry, "a", "2024-04-01,lots,Rice,")
    assert "row 2" in pantry.cli("round", "--through", "2024-04-07", status=1).stderr
    assert pantry.rows("select * from round_history") == []


def test_a_week_with_no_donations_is_noticed(pantry):
    give(pantry, "a", "2024-04-01,5,Rice,")
    pantry.ingest()
    job.require_recent_donations(pantry.workspace, date(2024, 4, 7))
    with pytest.raises(DataError, match="No donation is dated in the 7 days through 2024-04-08"):
        job.require_recent_donations(pantry.workspace, date(2024, 4, 8))
