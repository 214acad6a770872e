"""An agency stays itself when its id loses its zeros or its name is retyped."""

from datetime import date

import pytest
from support import MARCH

from foodbank.jobs.round import issue

NUMBERED = "agency_id,agency_name,demand_lb,distributed_lb\n"
NAMED = "agency,demand_lb,distributed_lb\n"
SPELLINGS = {
    "zeros": (f"{NUMBERED}0042,Hill Pantry", f"{NUMBERED}42,Hill Pantry"),
    "zeros and name": (f"{NUMBERED}0042,Hill Pantry", f"{NUMBERED}42,HILL PANTRY"),
    "id's case": (f"{NUMBERED}ab-1,Hill Pantry", f"{NUMBERED}AB-1,Hill Pantry"),
    "name's case": (f"{NAMED}Église  St Paul", f"{NAMED}ÉGLISE ST PAUL"),
    "ids dropped": (f"{NUMBERED}0042,Hill Pantry", f"{NAMED}hill pantry"),
}
spellings = pytest.mark.parametrize(("one", "other"), SPELLINGS.values(), ids=SPELLINGS)


def kinds(bank):
    return sorted(bank.column("select kind from data_warnings"))


@spellings
def test_an_agency_keeps_its_record_and_its_year(any_bank, one, other):
    any_bank.put("census/2024-02.csv", f"{one},900,300\n")
    any_bank.put("census/2024-03.csv", f"{other},900,\n")
    any_bank.put("donations/a.csv", f"{MARCH}2024-02-05,250,Farm\n")
    any_bank.run()
    assert any_bank.column("select capacity_lb from current_allocations") == [300, 300]
    assert any_bank.column("select order_lb from agency_year_to_date order by period") == [250, 550]
    assert kinds(any_bank) == []
    (_, only) = any_bank.cli("query", "agency_year_to_date", "--csv").stdout.splitlines()
    assert ",550" in only


@spellings
def test_an_agency_retyped_between_rounds_is_not_sent_its_food_twice(bank, one, other):
    bank.put("census/2024-02.csv", f"{one},310,\n")
    bank.put("donations/a.csv", MARCH)
    bank.ingest()
    issue(bank.workspace, date(2024, 3, 10))
    bank.put("census/2024-03.csv", f"{other},310,\n")
    bank.run()
    assert list(bank.orders().values()) == [310]
    assert not bank.run().months


@spellings
def test_an_agency_in_two_files_of_a_month_is_never_doubled(bank, one, other):
    bank.put("donations/a.csv", MARCH)
    bank.put("census/east.csv", f"{one},400,\n")
    bank.put("census/west.csv", f"{other},400,\n")
    bank.run()
    assert list(bank.orders().values()) == [400]
    bank.put("census/west.csv", f"{other},450,\n")
    assert "east.csv, row 2, and west.csv, row 2" in bank.ingest().errors[0]


def test_like_ids_with_unlike_names_are_two_agencies(bank):
    bank.put("donations/a.csv", MARCH)
    bank.put("census/2024-02.csv", f"{NUMBERED}007,Hill Pantry,400,50\n")
    bank.put("census/east 2024-03.csv", f"{NUMBERED}007,Hill Pantry,400,\n")
    bank.put("census/west 2024-03.csv", f"{NUMBERED}7,Dale Pantry,400,\n")
    bank.run()
    assert bank.orders() == {"007": 50, "7": 400}


def test_two_agencies_may_share_a_name(bank):
    bank.put("donations/a.csv", MARCH)
    bank.put("census/east.csv", f"{NUMBERED}1,First Baptist,400,\n")
    bank.put("census/west.csv", f"{NUMBERED}2,First Baptist,300,\n")
    bank.run()
    assert bank.orders() == {"1": 400, "2": 300}


def listing(names):
    return NAMED + "".join(f"{name},100,\n" for name in names)


def test_a_census_that_lacks_most_agencies_gets_a_warning_until_the_rest_come(bank):
    bank.put("census/2024-02.csv", listing("ABCDE"))
    bank.put("census/2024-03.csv", listing("AB"))
    assert "3 of the 5 agencies listed in 2024-02 are off" in bank.ingest().warnings[0]
    bank.put("census/more 2024-03.csv", listing("CD"))
    bank.ingest()
    assert kinds(bank) == ["agency-dropped"]


def test_warnings_follow_a_census_that_comes_or_goes_between_two_others(bank):
    bank.put("census/2024-01.csv", listing("ABC"))
    bank.put("census/2024-04.csv", listing("AB"))
    months = "select period from data_warnings"
    bank.ingest()
    assert [period.month for period in bank.column(months)] == [4]
    bank.put("census/2024-02.csv", listing("AB"))
    bank.ingest()
    assert [period.month for period in bank.column(months)] == [2]
    bank.cli("forget", "2024-02.csv")
    assert [period.month for period in bank.column(months)] == [4]
