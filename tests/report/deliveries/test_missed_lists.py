"""An agency's page says when a list was not collected."""

from datetime import date, timedelta

from support import page_text

from foodbank.picking.short_takers import Pickup
from foodbank.report.agencies.change import uncollected


def test_lists_that_were_missed_or_taken_in_part_are_named_by_their_days():
    taken = {5: 0, 12: 95, 19: 40, 26: 0}
    pickups = [Pickup(date(2024, 3, day), 100, pounds) for day, pounds in taken.items()]
    assert uncollected(pickups) == (
        "It did not collect its lists of 5 and 26 March (200 lb) and took only 40 of the 100 lb on "
        "its list of 19 March, and what it left stayed owed to it"
    )
    assert uncollected(pickups[1:2]) == ""


def test_a_missed_pickup_is_the_reason_while_its_month_runs_and_once_it_is_closed(warehouse):
    census = "agency_id,agency_name,demand_lb,delivery_days\nN,North,9000,Tue\nS,South,9000,Tue\n"
    warehouse.put("census/agencies.csv", census)
    rice = "".join(f"2024-{month}-01,R1,Rice,10,400\n" for month in ("03", "04", "05"))
    warehouse.put("donations/march.csv", f"date,item,category,case_lb,pounds\n{rice}")
    for through, who_came in ((date(2024, 3, 3), "NS"), (date(2024, 4, 7), "S")):
        warehouse.cli("round", "--through", through)
        rows = "".join(f"{through + timedelta(2)},{each},R1,200\n" for each in who_came)
        warehouse.put(f"shipments/{through}.csv", f"date,agency_id,item,pounds\n{rows}")
    missed = "It did not collect its list of 9 April (200 lb), and what it left stayed owed to it"
    warehouse.cli("round", "--through", "2024-04-28")
    assert missed in page_text(warehouse, "agencies/N.html")
    assert "not collect" not in page_text(warehouse, "agencies/S.html")

    warehouse.cli("round", "--through", "2024-05-05")
    april = warehouse.json("agency", "N")["months"][1]
    assert april["causes"] == [{"cause": "uncollected", "pounds": -200, "words": missed}]
    assert "it is still owed" not in page_text(warehouse, "agencies/S.html")
