"""Ordinary events between rounds: closures, old food, corrections, returns and census edits.

These tests use only the commands, as a user does.
"""

import csv

import pytest
from support import BY_KIND

CARRY = f"{BY_KIND}carry_over = true\n"
HEADER = "date,pounds,donor,category,program,storage,best_before,receipt_id"
# Over June's 30 days, each needs 1,000 lb a day. Only A takes TEFAP, and B has no freezer.
TWO = "agency,demand_lb,frozen_capacity_lb,programs\nA,30000,,TEFAP\nB,30000,0,\n"


def give(bank, name, *receipts):
    rows = [row + "," * (HEADER.count(",") - row.count(",")) for row in receipts]
    bank.put(f"donations/{name}.csv", "\n".join([HEADER, *rows, ""]))


def issue(bank, day, *flags):
    return bank.json("round", "--through", f"2024-{day}", *flags)


def by_line(outcome):
    """Return a round's pounds by kind and program."""
    pounds = {}
    for row in outcome["rounds"][0]["orders"]:
        line = f"{row['kind']} {row['program'] or ''}".strip()
        pounds[line] = pounds.get(line, 0) + row["order_lb"]
    return pounds


def ledger(bank, column):
    rows = bank.rows("select * from stock_ledger")
    return {
        f"{row['period']:%m} {row['kind']} {row['program'] or ''}".strip(): row[column]
        for row in rows
        if row[column]
    }


def said(outcome):
    return " ".join(outcome["warnings"] + outcome["notices"])


@pytest.fixture
def two(bank):
    bank.configure(CARRY)
    bank.put("census/a.csv", TWO)
    return bank


THREE = "agency,demand_lb,capacity_lb,status\nA,3000,2400,Active\nB,3000,2400,Active\n"
WITH_C = f"{THREE}C,3000,2400,Active\n"


@pytest.mark.parametrize(
    "without_c",
    [f"{THREE}C,3000,2400,Suspended\n", THREE, f"{THREE}C,0,2400,Active\n"],
    ids=["suspended", "dropped", "no need"],
)
def test_an_agency_that_leaves_keeps_its_need_for_the_days_it_was_listed(bank, without_c):
    bank.put("census/a.csv", WITH_C)
    give(bank, "june", "2024-06-01,1500", "2024-06-15,400", "2024-06-25,600")
    issue(bank, "06-10")
    bank.put("census/a.csv", without_c)
    assert {row["agency_id"] for row in issue(bank, "06-20")["rounds"][0]["orders"]} == {"A", "B"}
    (month,) = bank.json("allocate")["months"]

    query = "select demand_lb, capacity_lb, order_lb, fill_rate from current_allocations"
    assert tuple(bank.rows(f"{query} where agency_id = 'C'")[0].values()) == (1000, 800, 500, 0.5)
    assert bank.pairs("select agency_id, fill_rate from agency_year_to_date")["C"] == 0.5
    # The fill rates are 1/3, 1/3 and 1/2.
    assert (month["demand_lb"], month["equity"]) == (7000, pytest.approx(1 - 2 / 21))
    with (bank.home / "reports/2024-06/allocations.csv").open(encoding="utf-8") as rows:
        assert "It left" in list(csv.DictReader(rows))[2]["reason"]
    bank.cli("approve", "2024-06")
    changes = bank.rows("select demand_change_lb, capacity_change_lb from monthly_kpis")[0]
    assert not any(changes.values())


def test_an_agency_that_left_with_nothing_counts_and_lowers_nobodys_share(any_bank):
    any_bank.configure('policy = "equitable"')
    any_bank.put("census/a.csv", WITH_C)
    give(any_bank, "june", "2024-06-15,1200")
    issue(any_bank, "06-10")
    any_bank.put("census/a.csv", THREE)
    any_bank.cli("ingest")
    (month,) = any_bank.json("allocate")["months"]
    assert any_bank.orders() == {"A": 600, "B": 600, "C": 0}
    assert (month["demand_lb"], month["agencies_unserved"]) == (7000, 1)


def test_an_agency_that_comes_back_catches_up_and_may_leave_again(bank):
    bank.put("census/a.csv", WITH_C)
    give(bank, "june", "2024-06-01,300", "2024-06-08,200", "2024-06-15,400", "2024-06-25,100")
    for day, census in (("05", WITH_C), ("10", THREE), ("20", WITH_C), ("26", THREE)):
        bank.put("census/a.csv", census)
        issue(bank, f"06-{day}")
    bank.cli("allocate")
    assert bank.orders() == {"A": 350, "B": 350, "C": 300}
    assert bank.pairs("select agency_id, demand_lb from current_allocations")["C"] == 2000


@pytest.mark.parametrize("old_food", ["Milk", "Bread"], ids=["same kind", "another kind"])
def test_food_past_its_stated_date_never_displaces_food_in_date(bank, old_food):
    bank.configure(CARRY)
    bank.put("census/a.csv", "agency,demand_lb,capacity_lb\nA,90000,4340\n")  # 140 lb a day
    give(
        bank,
        "july",
        f"2024-07-01,700,Careless,{old_food},,,2024-06-20",
        "2024-07-02,700,Good,Milk,,,2024-07-09",
    )
    first = issue(bank, "07-05")
    assert by_line(first) == {"chilled": 700}
    assert "past their stated date" not in said(first)
    assert by_line(issue(bank, "07-12")) == {}
    assert bank.pairs("select donor, expired_lb from expired_stock") == {"Careless": 700}


def test_a_round_that_ships_food_past_its_stated_date_gives_the_pounds(any_bank):
    any_bank.configure(CARRY)
    any_bank.put("census/a.csv", "agency,demand_lb,capacity_lb\nA,90000,4340\n")
    give(
        any_bank,
        "july",
        "2024-07-01,700,Careless,Milk,,,2024-06-20",
        "2024-07-02,450,Good,Milk,,,2024-07-09",
    )
    warning = "250 lb that are past their stated date: 250 lb of chilled dated 2024-06-20"
    assert warning in said(issue(any_bank, "07-05"))
    assert warning not in said(issue(any_bank, "07-06"))
    assert warning in said(any_bank.json("status"))
    for _ in range(2):
        any_bank.cli("round", "--cancel")
    assert warning not in said(any_bank.json("status"))


def test_food_past_an_assumed_shelf_life_still_goes_first_and_gets_no_warning(bank):
    bank.configure(CARRY)
    bank.put("census/a.csv", "agency,demand_lb,capacity_lb\nA,90000,310\n")
    give(bank, "july", "2024-07-01,500,,Bread", "2024-07-02,500,,Rice")
    outcome = issue(bank, "07-20")
    assert (by_line(outcome), outcome["warnings"]) == ({"bakery": 200}, [])


SHIPPED = "2024-06-01,4000,Farm,Rice,Donated"
ON_THE_SHELF = "2024-06-09,3000,Mill,Rice,Donated"


@pytest.mark.parametrize(
    ("corrected", "line", "named"),
    [
        ("2024-06-01,4000,Farm,Rice,TEFAP", "dry TEFAP", "that do not take TEFAP: B."),
        ("2024-06-01,4000,Farm,Meat,Donated", "frozen", "that take no frozen food: B."),
        ("2024-06-01,4000,Farm,Rice,Donated,Cooler", "chilled", "are not ordered again."),
    ],
    ids=["program", "category", "storage"],
)
def test_shipped_pounds_follow_a_corrected_label(two, corrected, line, named):
    give(two, "june", SHIPPED)
    first = issue(two, "06-07")
    give(two, "june", corrected, ON_THE_SHELF)
    second = issue(two, "06-14")
    assert by_line(second) == {"dry": 3000}
    (warning,) = second["warnings"]
    assert "4,000 lb that shipped as dry in 2024-06" in warning
    assert warning.endswith(named)

    assert by_line(issue(two, "06-21")) == {}
    two.cli("allocate")
    assert ledger(two, "shipped_lb") == {f"06 {line}": 4000, "06 dry": 3000}
    assert ledger(two, "short_lb") == ledger(two, "closing_lb") == {}
    still = two.column("select order_lb from round_orders where round_number = 1")
    assert still == [row["order_lb"] for row in first["rounds"][0]["orders"]]


@pytest.mark.parametrize(
    "corrected",
    [
        "2024-06-13,4000,Farm,Bread",
        "2024-06-17,4000,Farm,Bread",
        "2024-06-01,4000,Farm,Bread,,,2024-06-30",
    ],
    ids=["date", "date after the next round", "best_before"],
)
def test_shipped_pounds_follow_a_corrected_date(two, corrected):
    unchanged = ["2024-06-01,10,Shop,Rice", "2024-06-02,20,Shop,Rice"]
    give(two, "june", "2024-06-01,4000,Farm,Bread", *unchanged)
    issue(two, "06-07")
    give(two, "june", corrected, *unchanged, "2024-06-09,25000,Mill,Bread,,,2024-06-16")
    assert by_line(issue(two, "06-14")) == {"bakery": 23970}
    assert two.supply() == {"2024-06": 29030}
    # What is left is the Mill's and past its date. The Farm's would be in date, but it has gone.
    assert by_line(issue(two, "06-18")) == {}
    assert two.pairs("select donor, expired_lb from expired_stock") == {"Mill": 1030}


def test_a_receipt_is_followed_by_its_id_through_two_corrections_and_back(any_bank):
    any_bank.configure(CARRY)
    any_bank.put("census/a.csv", TWO)
    give(any_bank, "june", f"{SHIPPED},,,R1")
    issue(any_bank, "06-07")
    any_bank.cli("forget", "donations/june.csv")
    give(any_bank, "again", "2024-06-02,4000,USDA,Rice,TEFAP,,,R1", ON_THE_SHELF)
    assert by_line(issue(any_bank, "06-14")) == {"dry": 3000}
    give(any_bank, "again", "2024-06-02,4100,USDA,Meat,TEFAP,,,R1", ON_THE_SHELF)
    assert by_line(issue(any_bank, "06-15")) == {"frozen TEFAP": 100}
    give(any_bank, "again", "2024-06-01,4100,Farm,Rice,Donated,,,R1", ON_THE_SHELF)
    assert by_line(issue(any_bank, "06-16")) == {}
    assert ledger(any_bank, "shipped_lb") == {"06 dry": 7100}


def test_a_later_receipt_in_the_same_lot_does_not_hide_a_correction(two):
    give(two, "june", f"{SHIPPED},,2025-01-01")
    issue(two, "06-07")
    corrected = "2024-06-01,4000,Farm,Rice,TEFAP,,2025-01-01"
    give(two, "june", corrected, "2024-06-09,4000,Mill,Rice,Donated,,2025-01-01")
    assert by_line(issue(two, "06-14")) == {"dry": 4000}


def test_a_correction_before_the_round_moves_nothing(two):
    give(two, "june", SHIPPED, "2024-06-01,500,Mill,Rice,Donated")
    two.cli("ingest")
    give(two, "june", "2024-06-01,4000,Farm,Rice,TEFAP", "2024-06-01,500,Mill,Rice,Donated")
    assert by_line(issue(two, "06-09")) == {"dry": 500, "dry TEFAP": 4000}
    give(two, "more", "2024-06-10,10,Shop,Rice")
    assert "corrected" not in said(issue(two, "06-14"))


def test_a_withdrawn_round_takes_its_moved_pounds_with_it(two):
    give(two, "june", SHIPPED)
    issue(two, "06-07")
    give(two, "june", "2024-06-01,4000,Farm,Rice,TEFAP")
    two.cli("ingest")
    two.cli("round", "--cancel")
    assert "corrected" not in said(two.json("status"))
    assert by_line(issue(two, "06-07")) == {"dry TEFAP": 4000}


def test_expired_food_does_not_come_back_under_a_corrected_label(bank):
    bank.configure(CARRY)
    bank.put("census/a.csv", "agency,demand_lb,capacity_lb,programs\nA,9000,300,TEFAP\n")
    give(bank, "june", "2024-06-01,500,Farm,Bread")
    assert [by_line(issue(bank, day)) for day in ("06-07", "06-14")] == [{"bakery": 70}, {}]
    give(bank, "june", "2024-06-01,500,Farm,Bread,TEFAP")
    assert by_line(issue(bank, "06-21")) == {}
    assert ledger(bank, "expired_lb") == {"06 bakery TEFAP": 430}


@pytest.mark.parametrize("is_approved", [True, False], ids=["approved", "open"])
def test_carried_stock_follows_a_correction_in_the_month_it_came(bank, is_approved):
    bank.configure(CARRY)
    bank.put("census/a.csv", "agency,demand_lb,capacity_lb,programs\nA,90000,3100,TEFAP\n")
    give(bank, "june", SHIPPED)
    assert by_line(issue(bank, "07-10")) == {"dry": 900}
    if is_approved:
        bank.cli("approve", "2024-06")
    give(bank, "june", "2024-06-01,4000,Farm,Rice,TEFAP")
    give(bank, "july", "2024-07-11,600,Mill,Rice")
    assert by_line(issue(bank, "07-20")) == {"dry": 600}
    shipped = {"06 dry TEFAP": 3100, "07 dry TEFAP": 900, "07 dry": 600}
    assert (ledger(bank, "shipped_lb"), ledger(bank, "short_lb")) == (shipped, {})


@pytest.mark.parametrize("settings", [CARRY, BY_KIND, ""], ids=["carried", "by kind", "plain"])
@pytest.mark.parametrize(
    ("shipped_on", "corrected_to"), [("06-28", "07-02"), ("07-02", "06-28")], ids=["on", "back"]
)
def test_a_receipt_moved_to_another_month_ships_once(two, settings, shipped_on, corrected_to):
    two.configure(settings)
    others = ["2024-06-03,100,Mill,Meat", "2024-07-01,200,Mill,Meat"]
    give(two, "all", f"2024-{shipped_on},4000,Farm,Rice", *others)
    issue(two, shipped_on)
    give(two, "all", f"2024-{corrected_to},4000,Farm,Rice", *others)
    assert f"corrected to a date in 2024-{corrected_to[:2]}" in said(issue(two, "07-09"))
    two.cli("allocate")
    assert sum(two.column("select order_lb from current_orders")) == 4300
    assert (ledger(two, "short_lb"), sum(ledger(two, "shipped_lb").values())) == ({}, 4300)


@pytest.mark.parametrize("june_is_allocated", [True, False])
def test_a_return_early_in_a_month_comes_out_of_carried_stock(any_bank, june_is_allocated):
    any_bank.configure(CARRY)
    any_bank.put("census/a.csv", "agency,demand_lb,capacity_lb\nA,90000,3100\n")
    give(any_bank, "june", "2024-06-01,4500,Farm,Rice")
    if june_is_allocated:
        issue(any_bank, "06-30")
    give(any_bank, "july", "2024-07-02,-1200,Farm,Rice")
    any_bank.cli("check", any_bank.home / "inbox/donations/july.csv", "--kind", "donations")
    assert by_line(issue(any_bank, "07-05")) == {"dry": 200}
    any_bank.cli("allocate")
    assert any_bank.supply() == {"2024-06": 4500, "2024-07": -1200}
    assert ledger(any_bank, "short_lb") == {}
    assert any_bank.column("select efficiency from monthly_kpis order by period")[1] == 1


@pytest.mark.parametrize(("settings", "pounds"), [(CARRY, -4600), (BY_KIND, -1200)])
def test_returns_that_no_earlier_food_covers_are_still_refused(two, settings, pounds):
    two.configure(settings)
    give(two, "june", "2024-06-01,4500,Farm,Rice")
    give(two, "july", f"2024-07-02,{pounds},Farm,Rice")
    assert "below zero" in two.cli("round", "--through", "2024-07-05", status=1).stderr


def test_a_receipt_is_never_refused_for_its_months_earlier_returns(two):
    give(two, "june", "2024-06-01,4500,Farm,Rice")
    give(two, "july", "2024-07-02,-1200,Farm,Rice")
    two.cli("ingest")
    two.cli("forget", "donations/june.csv")
    give(two, "more", "2024-07-03,100,Mill,Rice")
    assert "1,100 lb short" in said(issue(two, "07-05"))


@pytest.mark.parametrize("command", [("round", "--through", "2024-07-09"), ("allocate",)])
def test_a_last_round_solved_again_says_whose_orders_changed(bank, command):
    bank.put("census/a.csv", "agency,demand_lb\nA,30000\nB,30000\n")
    give(bank, "june", "2024-06-01,4000", "2024-06-28,3000")
    issue(bank, "06-23")
    issue(bank, "07-02")
    bank.put("census/a.csv", "agency,demand_lb\nA,30000\nB,30000\nC,30000\n")
    bank.cli("ingest")
    (warning,) = (each for each in bank.json(*command)["warnings"] if "allocated again" in each)
    assert "The orders of 3 agencies changed: 2,333 lb were added and 2,333 lb taken off" in warning
    assert "C goes from 0 to 2,333 lb, B goes from 1,500 to 333 lb" in warning


def test_orders_that_change_only_in_kind_count_as_changed_and_a_new_name_does_not(two):
    give(two, "june", "2024-06-01,400,Farm,Rice")
    issue(two, "07-02")
    give(two, "june", "2024-06-01,400,Farm,Bread")
    assert "A gets other food for its 200 lb" in said(issue(two, "07-03"))
    two.put("census/a.csv", TWO.replace("\nA,", "\na,"))
    assert "No agency's order changed" in said(issue(two, "07-04"))


@pytest.mark.parametrize(
    ("settings", "had_a_round", "sheet"),
    [
        (CARRY, True, "pick-slips.html"),
        (CARRY, False, "pick-slips.html"),
        ("", False, "allocations.xlsx"),
    ],
)
def test_a_round_that_closes_a_month_names_its_slips_and_pounds(two, settings, had_a_round, sheet):
    two.configure(settings)
    give(two, "june", "2024-06-30,12150,Farm,Rice")
    if had_a_round:
        issue(two, "06-23")
    words = (
        f"12,150 lb, for 2 agencies, are not in this round. Ship them from reports/2024-06/{sheet}"
    )
    assert f"2024-06 would be closed. Its last {words}" in said(issue(two, "07-07", "--dry-run"))
    assert f"2024-06 was closed. Its last {words}" in said(issue(two, "07-07"))
    assert (two.home / "reports/2024-06" / sheet).is_file()


def test_closing_a_month_says_what_leaves_the_books_without_carry_over(two):
    two.configure(BY_KIND)
    give(two, "june", "2024-06-30,61000,Farm,Rice")
    assert "1,000 lb were not ordered and leave the books" in said(issue(two, "07-07"))


@pytest.mark.parametrize(
    ("name", "first_round"),
    [("a", "07-02"), ("a", "06-23"), ("2024-07", "06-23"), ("2024-07", None)],
)
def test_a_round_on_a_census_that_lost_most_agencies_says_so_first(bank, name, first_round):
    bank.put("census/a.csv", "agency,demand_lb\n" + "".join(f"P{n},900\n" for n in range(30)))
    give(bank, "july", "2024-07-01,300", "2024-07-04,300")
    if first_round:
        issue(bank, first_round)
    bank.put(f"census/{name}.csv", "agency,demand_lb\nP0,900\nP1,900\n")
    assert "28 of" in issue(bank, "07-07", "--dry-run")["warnings"][0]
    printed = bank.cli("round", "--through", "2024-07-07").stdout.splitlines()[0]
    assert "28 of" in printed
    assert "add the rest to inbox/census" in printed
    assert "foodbank round --cancel" in printed


def test_status_does_not_call_a_month_due_while_its_rounds_go_on(two):
    give(two, "june", SHIPPED)
    issue(two, "06-07")
    assert [month["state"] for month in two.json("status")["months"]] == ["in rounds"]
    issue(two, "07-07")
    assert [month["state"] for month in two.json("status")["months"]] == ["allocated", "in rounds"]


def test_late_stock_that_covers_a_later_months_withdrawn_food_is_not_ordered_again(two):
    give(two, "june", "2024-06-03,100,Mill,Rice")
    give(two, "july", "2024-07-02,300,Farm,Rice")
    issue(two, "07-07")
    two.cli("forget", "donations/july.csv")
    give(two, "late", "2024-06-20,500,Shop,Rice")
    issue(two, "07-14")
    assert ledger(two, "shipped_lb") == {"06 dry": 300, "07 dry": 300}
    assert ledger(two, "short_lb") == {}
