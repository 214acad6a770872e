"""Program food goes only where it may, and a month that has gone out gains no agency."""

import pytest
from warehouses import DELIVERIES, RICE, TWO_AGENCIES, Warehouse

BOTH_WAYS = ("2024-03-01,RICE,Rice,16,25,400", "2024-03-02,RICE,Rice,16,25,400,TEFAP")
# Only B is in the grant's counties.
GRANT_CENSUS = TWO_AGENCIES.replace(",TEFAP,", ",GRANT,")
SHIPPED = "select agency_id || ' ' || kind || ' ' || coalesce(program, '-'), shipped_lb"
NEWCOMER = "C,Cedar Hall,100000,100000,,Friday,\n"


def list_the_grant(house, settings=DELIVERIES):
    house.configure(settings.replace('"TEFAP"', '"TEFAP", "GRANT"'))


def ordered(house, through):
    where = f"through_date = '2024-{through}'"
    query = "select agency_id || ' ' || coalesce(program, '-'), order_lb from round_orders"
    return house.pairs(f"{query} where {where}")


def test_shipments_that_name_no_program_are_of_the_program_that_was_picked(any_bank):
    house = Warehouse(any_bank.home, any_bank.url).open()
    house.save("donations/1", *BOTH_WAYS)
    house.round("03-03")
    house.save("shipments/1", "2024-03-05,A,RICE,,400", "2024-03-07,B,RICE,,400")
    for step in (house.ingest, lambda: house.round("03-10")):
        step()
        assert house.pairs(f"{SHIPPED} from agency_shipments") == {
            "A dry -": 400,
            "B dry TEFAP": 400,
        }
        assert house.warnings("wrong-program") == []


def test_with_no_round_such_a_shipment_is_taken_for_ordinary_food(house):
    house.open().save("donations/1", *BOTH_WAYS)
    house.save("shipments/1", "2024-03-05,A,rice,,400")
    house.ingest()
    assert house.pairs(f"{SHIPPED} from agency_shipments") == {"A dry -": 400}


def test_program_food_for_an_agency_without_that_program_gets_a_warning(house):
    house.open().save("donations/1", f"{RICE},TEFAP")
    house.round("03-03")
    house.save("shipments/1", "2024-03-07,B,RICE,,900", "2024-03-07,A,RICE,,100")
    (warning,) = house.json("ingest")["warnings"]
    assert warning.startswith("1.csv, 2024-03: TEFAP food went to agencies that the census does")
    assert "for it: Ash Pantry (100 lb, row 3). " in warning
    house.put("census/agencies.csv", TWO_AGENCIES.replace(",,Tuesday", ",TEFAP,Tuesday"))
    house.ingest()
    assert house.warnings("wrong-program") == []


def test_that_warning_needs_no_deliveries(bank):
    bank.with_kinds().put("shipments/1.csv", "date,agency_id,pounds,program\n2024-03-20,S,50,TEFAP")
    assert "for it: South (50 lb, row 2). " in " ".join(bank.ingest().warnings)


def test_a_program_listed_in_the_middle_of_a_month_restricts_the_next_round(house):
    house.open(GRANT_CENSUS).save("donations/1", RICE)
    house.round("03-03")
    list_the_grant(house)
    house.save("donations/2", "2024-03-08,OATS,Rice,16,25,400,GRANT")
    notices = house.round("03-10")["notices"]
    assert house.lists("03-10") == {"03-14 B": 400}
    assert "keeps the settings" not in " ".join(notices)


def test_a_new_program_restricts_what_earlier_months_left_on_the_floor(house):
    census = GRANT_CENSUS.replace("Tuesday", "3rd Tuesday").replace("Thursday", "3rd Thursday")
    house.open(census).save("donations/1", "2024-03-25,OATS,Rice,16,25,400,GRANT")
    house.round("03-31")
    house.round("04-07")
    list_the_grant(house)
    house.round("04-14")
    assert house.lists("04-14") == {"04-18 B": 400}
    by_month = "select period || ' ' || coalesce(program, '-'), sum(pounds) from stock_movements"
    assert house.pairs(f"{by_month} group by 1") == {
        "2024-03-01 -": 400,
        "2024-04-01 -": -400,
        "2024-04-01 GRANT": 400,
    }


def test_without_deliveries_what_was_ordered_before_the_program_is_not_ordered_again(house):
    by_kind = 'by_kind = true\ncarry_over = true\nprograms = ["TEFAP"]\n'
    house.open(GRANT_CENSUS.replace("100000,100000", "100000,3100")).configure(by_kind)
    house.save("donations/1", f"{RICE},GRANT")
    house.round("03-03")
    assert ordered(house, "03-03") == {"A -": 300, "B -": 300}
    list_the_grant(house, by_kind)
    house.round("03-10")
    assert ordered(house, "03-10") == {"B GRANT": 400}
    house.round("04-07")
    assert house.ledger(3) == {"received": 1000, "shipped": 1000}
    assert house.json("allocate", "--period", "2024-03")["months"] == []


def test_without_deliveries_carried_food_of_a_new_program_gets_a_warning(house):
    by_kind = 'by_kind = true\ncarry_over = true\nprograms = ["TEFAP"]\n'
    house.open(GRANT_CENSUS.replace("100000,100000", "100000,310")).configure(by_kind)
    house.save("donations/1", f"{RICE},GRANT")
    house.run()
    list_the_grant(house, by_kind)
    said = " ".join(house.round("04-07")["warnings"])
    assert "up to 380 lb of the opening stock came as GRANT before that was listed" in said


@pytest.mark.parametrize("joins_after", ["04-28", "05-05"])
def test_a_month_that_has_gone_onto_lists_gains_no_agency(house, joins_after):
    april = ("2024-04-01,RICE,Rice,40,25,1000", "2024-04-29,OATS,Rice,48,25,1200")
    house.open().save("donations/1", *april)
    for through in sorted({"04-28", joins_after}):
        house.round(through)
    house.put("census/agencies.csv", TWO_AGENCIES + NEWCOMER)
    house.save("shipments/1", "2024-04-30,A,RICE,,500")
    house.save("donations/2", "2024-05-08,PEAS,Rice,36,25,900")
    house.round("05-12")
    assert house.orders() == {"A": 1100, "B": 1100}
    assert ordered(house, "05-12") == {"A -": 300, "B -": 300, "C -": 300}
    assert house.column("select agencies from actual_kpis") == [2]
