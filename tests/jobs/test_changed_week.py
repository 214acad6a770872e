"""Recalls, late trucks, closures and declined food, after the week's lists are printed."""

import shutil

import pytest
from support import page_text
from warehouses import DELIVERIES, RICE, TWO_AGENCIES, Warehouse

PEANUTS = "2024-03-01,PNUT,Canned,20,10,200"
HOLD = f'{DELIVERIES}held_items = ["pnut"]'
STRAWBERRIES = "2024-03-05,BERRY,Produce,60,10,600,,2024-03-09"


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    house = Warehouse(tmp_path_factory.mktemp("printed")).open()
    house.save("donations/1", RICE, PEANUTS)
    house.round("03-03")
    return house.home


@pytest.fixture
def house(printed, tmp_path):
    """A has a list of 600 lb for Tuesday 5 March, and B one for Thursday. A's has the peanuts."""
    return Warehouse(shutil.copytree(printed, tmp_path / "bank"))


def items(house, day):
    query = f"select item, sum(pounds) from delivery_lines where delivery_date = '2024-{day}'"
    return house.pairs(f"{query} group by item")


def trace(house, item="PNUT"):
    rows = house.json("query", "item_recipients", "--item", item)
    return [(row["agency_id"], row["pounds"], row["source"]) for row in rows]


def changes(outcome):
    return {row["agency_id"]: row["change"] for row in outcome["rounds"][0]["replaced"]}


def test_a_recall_keeps_every_list_in_the_trace_and_the_item_off_new_ones(any_bank):
    house = Warehouse(any_bank.home, any_bank.url).open()
    house.save("donations/1", "2024-03-01,PNUT,Canned,100,10,1000")
    house.round("03-03")
    house.configure(HOLD)
    house.save("donations/2", "2024-03-05,OATS,Cereal,10,10,100")
    (change,) = house.round("03-05", "--replace")["rounds"][0]["replaced"]

    assert (change["agency_id"], change["lb_by_item"]) == ("B", {"OATS": 100, "PNUT": -500})
    assert (house.lists("03-03"), house.lists("03-05")) == ({"03-05 A": 500}, {"03-07 B": 100})
    assert trace(house) == [
        ("A", 500, "pick list, not read back"),
        ("B", 500, "withdrawn pick list"),
    ]
    assert (house.ordered("03-05"), house.owed()) == (0, {"B": 400})
    (dry,) = house.json("stock")["kinds"]
    assert (dry["on_hand_lb"], dry["held_lb"], dry["free_lb"]) == (600, 500, 0)

    assert "Withdrawn. Do not pick from this list. Birch" in page_text(
        house, "deliveries/2024-03-03/pick-lists.html"
    )
    assert "Birch" not in (house.home / "reports/deliveries/2024-03-03/deliveries.csv").read_text()


def test_held_food_is_not_offered_by_the_run_that_closes_a_month_and_is_once_released(house):
    house.save("donations/2", "2024-03-20,PNUT,Canned,30,10,300")
    house.configure(HOLD)
    house.round("04-07")
    assert (house.owed(), house.lists("04-07"), house.on_hand()) == ({}, {}, {"PNUT": 300})
    house.configure(DELIVERIES)
    house.round("04-14")
    assert house.lists("04-14") == {"04-16 A": 150, "04-18 B": 150}


def test_a_mistyped_hold_stops_the_round_and_names_the_nearest_item(house):
    house.configure(f'{DELIVERIES}held_items = ["RICE", "PNTU"]')
    said = house.cli("round", "--through", "2024-03-05", "--replace", status=2).stderr
    assert 'held_items has "PNTU"' in said
    assert 'The nearest is "PNUT"' in said
    assert len(house.lists("03-03")) == 2
    house.configure('held_items = ["PNUT"]')
    assert "needs deliveries = true" in house.cli("round", status=2).stderr


def test_a_hold_before_anything_is_picked_takes_the_rounds_place_once(house):
    house.configure(HOLD)
    (warning,) = house.round("03-03")["urgent"]
    assert "food that is held" in warning
    assert "`foodbank round --through 2024-03-03 --replace`" in warning
    outcome = house.round("03-03", "--replace")
    assert (items(house, "03-05"), items(house, "03-07")) == ({"RICE": 500}, {"RICE": 500})
    assert ({source for *_, source in trace(house)}, outcome["urgent"]) == (
        {"withdrawn pick list"},
        [],
    )
    before = house.views()
    assert "no list would change" in house.round("03-03", "--replace")["notices"][-1]
    assert house.views() == before


def test_a_round_that_finds_a_late_truck_gives_the_command_that_ships_it(house):
    house.save("donations/truck", STRAWBERRIES)
    (warning,) = house.round("03-05")["warnings"]
    assert warning.startswith(
        "600 lb of BERRY will pass their date on no list, and 1 open pick list"
    )
    said = house.cli(*warning.split("`")[1].split()[1:]).stdout
    assert "Thu 2024-03-07 Birch Kitchen changed 600 1,200 BERRY +600" in " ".join(said.split())
    assert items(house, "03-07")["BERRY"] == 600
    assert house.owed() == {"A": 300, "B": -300}


def test_a_missed_lists_food_goes_to_those_who_come_later_that_week(tmp_path):
    house = Warehouse(tmp_path).open()
    house.save("donations/1", STRAWBERRIES.replace("03-05", "03-01"))
    house.round("03-03")
    house.save("shipments/1", "2024-03-05,A,BERRY,,0")
    house.round("03-06", "--replace")
    assert house.lists("03-06") == {"03-07 B": 600}


def test_a_list_that_shipments_confirm_stands(house):
    house.save("shipments/1", "2024-03-05,A,RICE,,500")
    assert "Give --through 2024-03-05" in house.round("03-03", "--replace", status=1)["errors"][0]
    assert list(changes(house.round("03-04", "--replace"))) == ["B"]
    assert list(house.lists("03-03")) == ["03-05 A"]


def test_there_must_be_served_days_to_replace(house):
    assert "nothing to replace" in house.round("03-10", "--replace", status=1)["errors"][0]
    assert "not both" in house.cli("round", "--cancel", "--replace", status=2).stderr


def test_cancelling_warns_of_lists_whose_day_has_passed_and_keeps_them_in_the_trace(house):
    before = trace(house)
    (warning,) = house.json("round", "--cancel")["warnings"]
    assert "passed for 2 withdrawn pick lists: 2024-03-05 and 2024-03-07" in warning
    assert "--replace" in warning
    assert trace(house) == [(agency, lb, "withdrawn pick list") for agency, lb, _ in before] != []


def test_a_snow_day_moves_its_deliveries_and_a_single_date_moves_one_agencys(house):
    house.configure(f"{DELIVERIES}closed_days = [2024-03-07]")
    assert "is shut on 2024-03-07" in house.round("03-03")["urgent"][0]
    house.put(
        "census/agencies.csv", TWO_AGENCIES.replace("Tuesday,", "Tuesday; 2024-03-06,2024-03-05")
    )
    house.round("03-04", "--replace")
    assert house.lists("03-04") == {"03-06 A": 600, "03-08 B": 600}


def test_an_agency_that_names_no_days_gets_no_second_delivery(tmp_path):
    house = Warehouse(tmp_path).open(TWO_AGENCIES.replace("Tuesday", ""))
    house.save("donations/1", RICE)
    house.round("03-03")
    house.save("donations/truck", STRAWBERRIES)
    assert changes(house.round("03-05", "--replace")) == {"B": "changed"}


def test_a_week_is_replaced_in_front_of_the_run_that_closed_its_month(house):
    house.save("donations/2", "2024-03-20,RICE,Rice,8,25,200", "2024-03-20,PNUT,Canned,20,10,200")
    house.round("03-24")
    house.cli("allocate")
    house.configure(HOLD)
    for day in ("03-24", "03-26"):
        assert [month["period"] for month in house.round(day, "--replace")["months"]] == [
            "2024-03-01"
        ]
    assert (house.on_hand(), house.owed()) == ({"PNUT": 200}, {})


def test_a_declined_item_stays_off_the_list_and_check_says_which_it_is(house):
    census = (
        "agency_id,demand_lb,delivery_days,declines\nA,100000,Tue,canned; pork\nB,100000,Thu,\n"
    )
    path = house.put("census/agencies.csv", census)
    said = house.cli("check", path, "--kind", "census").stdout
    assert '"canned", declined by A, matches PNUT.' in said
    assert '"pork", declined by A, matches nothing in stock.' in said
    assert "food that is declined" in house.round("03-03")["urgent"][0]
    house.round("03-03", "--replace")
    assert (items(house, "03-07"), items(house, "03-05")) == (
        {"PNUT": 200, "RICE": 400},
        {"RICE": 600},
    )


def test_four_cases_of_a_grant_go_as_advances_after_four_weeks(tmp_path):
    rows = [
        f"{name},{need},Tuesday,TEFAP"
        for name, need in zip("ABCDE", range(2400, 1500, -200), strict=True)
    ]
    house = Warehouse(tmp_path).open(
        "\n".join(["agency_id,demand_lb,delivery_days,programs", *rows])
    )
    house.save("donations/1", "2024-03-03,BEANS,Canned,4,25,100,TEFAP")
    for day in ("03-03", "03-30", "03-31"):
        house.round(day)
    assert house.lists("03-03") == house.lists("03-30") == {}
    assert house.lists("03-31") == {f"04-02 {name}": 25 for name in "ABCD"}


def test_a_mobile_stop_that_is_added_in_the_week_gets_its_minimum_and_is_then_named(house):
    census = "agency_id,demand_lb,delivery_days,minimum_lb\nA,100000,Tue,\nB,100000,Thu,\n"
    house.put("census/agencies.csv", f"{census}Stop,1000,2024-03-06,250\n")
    house.round("03-05", "--replace")
    assert house.lists("03-05") == {"03-06 Stop": 250, "03-07 B": 350}
    assert "set aside for Stop" in " ".join(house.round("04-07")["warnings"])
