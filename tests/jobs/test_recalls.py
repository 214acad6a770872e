"""A recall finds every agency that has an item, however the files spell it."""

from warehouses import RICE, Warehouse


def recipients(house, item):
    rows = house.json("query", "item_recipients", "--item", item)
    return sorted((row["agency_id"], row["item"], row["pounds"], row["source"]) for row in rows)


def test_a_recall_finds_an_item_however_a_file_or_the_caller_spells_it(any_bank):
    house = Warehouse(any_bank.home, any_bank.url).open()
    house.save("donations/1", RICE.replace("RICE", "004512"), "2024-03-01,JALAPEÑOS,Canned,4,10,40")
    house.round("03-03")
    assert recipients(house, "jalapeños") == [("A", "JALAPEÑOS", 40, "open pick list")]
    house.save("shipments/1", "2024-03-05,A,4512,,500", "2024-03-07,B,4512,,500")
    house.cli("ingest")
    shipped = [("A", "004512", 500, "shipments"), ("B", "004512", 500, "shipments")]
    assert recipients(house, "004512") == recipients(house, "4512") == shipped
    house.round("03-10")
    assert recipients(house, "4512") == shipped


def test_a_list_stays_in_a_recall_until_its_own_agencys_shipments_name_their_items(house):
    house.open().save("donations/1", RICE)
    house.round("03-03")
    house.save("shipments/1", "2024-03-07,B,,Rice,500")
    house.cli("ingest")
    assert [row[0] for row in recipients(house, "RICE")] == ["A", "B"]


def test_an_item_that_only_shipments_name_is_still_found_after_the_next_round(house):
    house.open().save("donations/1", "2024-03-01,,Canned,,,1000")
    house.round("03-03")
    house.save("shipments/1", "2024-03-05,A,PNUT,Canned,500", "2024-03-07,B,PEAS,Canned,500")
    house.round("03-10")
    assert recipients(house, "PNUT") == [("A", "PNUT", 500, "shipments")]
