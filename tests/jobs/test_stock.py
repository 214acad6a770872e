"""Shipments that are read back, discards and counts."""

import csv
import io
from datetime import date
from itertools import permutations

import openpyxl
import pytest
from warehouses import NOBODY_COMES, RICE, TWO_AGENCIES, Warehouse

from foodbank.errors import DataError
from foodbank.jobs import round

BOTH_CAME = ("2024-03-05,A,RICE,,500", "2024-03-07,B,RICE,,500")


@pytest.fixture
def issued(house):
    """Each agency has a list for 500 lb of rice: A on Tuesday 5 March, and B on Thursday."""
    house.open().save("donations/rice", RICE)
    house.round("03-03")
    return house


@pytest.fixture
def held(house):
    """1,000 lb of rice and 200 lb of oats are owed, and nobody comes before 26 March."""
    house.open(NOBODY_COMES).save("donations/dry", RICE, "2024-03-02,OATS,Cereal,20,10,200")
    house.round("03-03")
    return house


def test_a_missed_pickup_is_still_owed_and_is_not_ordered_again(any_bank):
    house = Warehouse(any_bank.home, any_bank.url).open()
    house.save("donations/rice", RICE)
    house.round("03-03")
    house.save("shipments/1", "2024-03-07,B,RICE,,300")
    house.round("03-10")
    assert (house.ordered("03-10"), house.lists("03-10")) == (0, {"03-12 A": 500, "03-14 B": 200})
    confirmed = house.pairs("select delivery_date, is_confirmed from delivery_lines")
    assert [day.day for day, is_confirmed in sorted(confirmed.items()) if is_confirmed] == [5, 7]
    (shipped,) = house.rows("select * from stock_movements where movement = 'shipped'")
    assert [shipped[name] for name in ("pounds", "cases", "file_name", "row_number")] == [
        -300,
        -12,
        "1.csv",
        2,
    ]


def test_a_list_after_the_latest_shipment_stands_until_a_later_one_comes(issued):
    issued.save("shipments/1", "2024-03-05,A,RICE,,500")
    issued.round("03-10")
    assert (issued.on_hand(), issued.lists("03-10")) == ({}, {})
    issued.save("shipments/2", "2024-03-12,A,RICE,,0")
    issued.round("03-17")
    assert issued.lists("03-17") == {"03-21 B": 500}


def test_a_forgotten_export_offers_nothing_twice_and_says_so(issued):
    issued.save("shipments/1", *BOTH_CAME)
    for day, through in (("03-08", "03-10"), ("03-15", "03-17")):
        issued.save(f"donations/{day}", f"2024-{day},RICE,Rice,8,25,200")
        outcome = issued.round(through)
    said = "No shipment is dated from 2024-03-12 to 2024-03-14"
    assert said in " ".join(outcome["warnings"])
    with pytest.raises(DataError, match=said):
        round.require_last_shipments(issued.workspace, date(2024, 3, 17))
    issued.save("shipments/3", "2024-03-19,A,RICE,,100", "2024-03-21,B,RICE,,100")
    issued.round("03-24")
    round.require_last_shipments(issued.workspace, date(2024, 3, 24))
    assert (issued.lists("03-24"), issued.on_hand(), issued.owed()) == ({}, {}, {})
    issued.save("shipments/2", "2024-03-14,B,RICE,,100")
    issued.round("03-31")
    assert (issued.lists("03-31"), issued.warnings("no-shipments")) == ({"04-02 A": 100}, [])


def test_no_warning_comes_while_shipments_are_not_in_use(issued):
    assert issued.round("03-10")["warnings"] == []
    round.require_last_shipments(issued.workspace, date(2024, 3, 10))


def test_a_late_row_corrects_the_books_and_no_issued_list(issued):
    issued.save("shipments/1", BOTH_CAME[1])
    issued.round("03-10")
    issued.save("shipments/late", BOTH_CAME[0])
    issued.cli("ingest")
    assert (issued.lists("03-10"), issued.on_hand()) == ({"03-12 A": 500}, {})
    issued.save("shipments/2", "2024-03-12,A,RICE,,0")
    issued.round("03-17")
    assert (issued.owed(), issued.moved()) == ({}, {"received": 1000, "shipped": -1000})


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_rounds_own_sheet_is_a_shipments_file(issued, suffix):
    sheet = issued.home / f"reports/deliveries/2024-03-03/deliveries.{suffix}"
    issued.put(f"shipments/week.{suffix}", sheet.read_bytes())
    outcome = issued.round("03-10")
    assert issued.column("select is_confirmed from pick_lists") == [True, True]
    assert (issued.on_hand(), issued.owed(), outcome["warnings"]) == ({}, {}, [])


def test_a_round_cannot_be_cancelled_once_shipments_confirm_it(issued):
    issued.save("shipments/1", *BOTH_CAME)
    issued.cli("ingest")
    assert "cannot be withdrawn" in issued.cli("round", "--cancel", status=1).stderr
    issued.cli("forget", "shipments/1.csv")
    issued.cli("round", "--cancel")
    assert issued.lists("03-03") == {}


def test_a_shipment_that_no_list_asked_for_counts_against_the_balance(held):
    held.save("shipments/1", "2024-03-06,Ash Pantry,RICE,,750", "2024-03-06,Stranger,OATS,,50")
    held.round("03-10")
    assert held.owed() == {"A": -150, "B": 600, "Stranger": -50}
    assert (held.on_hand(), held.ordered("03-10")) == ({"RICE": 250, "OATS": 150}, 0)


def test_a_shipment_finds_its_agency_in_its_own_months_census(held):
    held.put("census/2024-03.csv", NOBODY_COMES.replace("Ash Pantry", "Ash Hall"))
    held.save("shipments/1", "2024-03-06,Ash Hall,RICE,,250")
    held.round("03-10")
    assert held.owed() == {"A": 350, "B": 600}


def test_a_return_goes_back_into_stock_and_is_owed_again(issued):
    issued.save("shipments/1", *BOTH_CAME, "2024-03-08,A,RICE,,-100")
    issued.round("03-10")
    assert (issued.on_hand(), issued.lists("03-10")) == ({"RICE": 100}, {"03-12 A": 100})


def test_food_that_shipped_and_never_came_gets_a_warning_and_stock_stops_at_0(issued):
    issued.save("shipments/1", BOTH_CAME[0], "2024-03-07,B,RICE,,600")
    assert "by 100 lb of RICE (row 3)" in " ".join(issued.round("03-10")["warnings"])
    assert issued.moved() == {"received": 1000, "shipped": -1100, "counted": 100}


def test_the_next_food_of_its_kind_bears_a_discard(held):
    held.save("discards/1", "2024-03-06,RICE,,250,Mice")
    held.save("donations/2", "2024-03-08,RICE,Rice,16,25,400")
    held.round("03-10")
    assert (held.ordered("03-10"), held.supply()) == (150, {"2024-03": 1600})
    assert held.ledger(3) == {"received": 1600, "adjusted": -250, "shipped": 1350}
    (row,) = held.rows("select * from stock_movements where movement = 'discarded'")
    assert (row["reason"], str(row["last_day"])) == ("Mice", "2025-03-01")


def test_a_discard_that_could_be_of_food_in_date_says_how_it_was_taken(house):
    receipts = ("2024-03-01,KALE,Produce,,,300", "2024-03-24,KALE,Produce,,,200")
    house.open(NOBODY_COMES.replace("4th", "3rd")).save("donations/1", *receipts)
    house.round("03-03")
    house.round("03-31")
    house.save("discards/1", "2024-04-02,KALE,,350")
    said = " ".join(house.round("04-07")["warnings"])
    assert "300 lb of KALE (row 2) were taken to be food that had already expired" in said
    assert (house.moved()["expired"], house.ledger(3)["expired"]) == (-150, 300)
    assert house.column("select sum(expired_lb) from stock_ledger") == [
        300
    ]  # April's is not below 0.


def test_a_first_count_is_the_opening_stock_and_no_donation(house):
    house.open().put(
        "counts/opening.csv", "date,item,category,cases,case_lb\n2024-02-29,BEANS,Canned,30,20\n"
    )
    outcome = house.round("03-03")
    assert (house.lists("03-03"), outcome["warnings"]) == ({"03-05 A": 300, "03-07 B": 300}, [])
    assert (house.supply(), house.ledger(3)) == ({}, {"adjusted": 600, "shipped": 600})


@pytest.mark.parametrize(("counted", "is_warned"), [(1050, False), (1075, True), (900, True)])
def test_a_count_sets_its_items_alone_and_warns_beyond_5_percent(held, counted, is_warned):
    held.save("counts/1", "2024-03-04,OATS,,200")
    held.save("counts/2", f"2024-03-08,RICE,,{counted - 400}", "2024-03-08,rice,,400")
    held.round("03-10")
    assert held.on_hand() == {"RICE": counted, "OATS": 200}
    assert held.ordered("03-10") == max(counted - 1000, 0)
    assert len(held.warnings("count-differs")) == is_warned


@pytest.mark.parametrize("folder", ["counts", "discards"])
def test_an_unknown_item_gets_its_row_and_the_nearest_known_one(held, folder):
    held.save(f"{folder}/1", "2024-03-08,OATS,,100", "2024-03-08,RIEC,,100")
    said = " ".join(held.round("03-10")["warnings"])
    assert '1.csv, 2024-03-08: no receipt has "RIEC" (row 3, left out' in said
    assert 'the nearest known item is "RICE"' in said
    assert held.on_hand() == {"RICE": 1000, "OATS": 100}


def test_files_in_any_order_twice_and_corrected_give_the_same_books(tmp_path):
    files = {
        "shipments/1": ["2024-03-07,B,RICE,,300", "2024-03-08,B,RICE,,-50"],
        "discards/1": ["2024-03-06,RICE,,25,Torn"],
        "counts/1": ["2024-03-07,RICE,,650"],
    }
    books = []
    for number, order in enumerate(list(permutations(files))[::2]):
        house = Warehouse(tmp_path / str(number)).open()
        house.save("donations/rice", RICE)
        house.round("03-03")
        house.round("03-10")
        for name in order:
            house.save(name, *(row.replace("300", "400") for row in files[name]))
            house.cli("ingest")
            house.save(name, *files[name])
            house.save(f"{name} copy", *files[name])
            house.cli("ingest")
        views = house.views()
        books.append(
            [views[name] for name in ("stock_movements", "stock_on_hand", "agency_balances")]
        )
        assert (house.on_hand(), house.owed()) == ({"RICE": 700}, {"A": 500, "B": 250})
    assert books[0] == books[1] == books[2]


def test_stock_shows_what_is_on_hand_owed_and_free(house):
    house.open(TWO_AGENCIES.replace("Thursday", "4th Thursday")).save("donations/1", RICE)
    house.cli("ingest")
    assert house.json("stock")["kinds"][0]["free_lb"] == 1000
    house.round("03-03")
    house.save("donations/2", "2024-03-04,OATS,Cereal,20,10,200,,2024-06-01")
    house.cli("ingest")
    found = house.json("stock")
    assert found["kinds"] == [
        {"kind": "dry", "program": None, "on_hand_lb": 1200, "reserved_lb": 500, "owed_lb": 500}
        | {"free_lb": 200, "last_day": "2024-06-01", "expiring_lb": 200, "advanced_lb": 0}
        | {"held_lb": 0}
    ]
    assert house.json("stock", "--through", "2024-03-05")["kinds"][0]["on_hand_lb"] == 700
    assert "OATS OATS dry – 20 200 0 2024-06-01" in " ".join(
        house.cli("stock", "--by", "item").stdout.split()
    )
    assert "already run through" in house.cli("stock", "--through", "2024-03-01", status=2).stderr


def test_stock_names_the_setting_that_it_needs(bank):
    assert "deliveries = true" in bank.with_march().cli("stock", status=2).stderr


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_count_sheet_that_is_filled_in_is_a_count(held, suffix):
    sheet = held.home / f"count.{suffix}"
    held.cli("stock", "--through", "2024-03-08", "--count-sheet", sheet)
    assert "already there" in held.cli("stock", "--count-sheet", sheet, status=2).stderr
    cases, filled = {"RICE": 39, "OATS": 0}, io.BytesIO()
    if suffix == "csv":
        header, *rows = csv.reader(sheet.read_text().splitlines())
        for row in rows:
            row[header.index("cases")] = str(cases[row[header.index("item")]])
        filled.write("\n".join(map(",".join, [header, *rows])).encode())
    else:
        book = openpyxl.load_workbook(sheet)
        header = next(book.active.values)
        for row in book.active.iter_rows(min_row=2):
            row[header.index("cases")].value = cases[row[header.index("item")].value]
        book.save(filled)
    held.put(f"counts/count.{suffix}", filled.getvalue())
    held.round("03-10")
    assert held.on_hand() == {"RICE": 975}
