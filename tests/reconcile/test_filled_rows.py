"""What a row takes from its item's other rows follows those, in any order of arrival."""

import pytest
from warehouses import Warehouse

DISCARD = "date,item,cases,reason\n2024-03-06,RICE,4,Mice\n"


@pytest.fixture
def house(tmp_path):
    return Warehouse(tmp_path / "bank").open()


def discarded(house):
    return house.column("select pounds from discard_history where status = 'current'")


def test_a_corrected_case_weight_reaches_every_row_that_took_it(any_bank):
    house = Warehouse(any_bank.home, any_bank.url).open()
    house.save("donations/1", "2024-02-20,RICE,Rice,40,250")
    house.put("donations/2.csv", "date,item,cases,pounds\n2024-03-02,rice,2,\n")
    house.put("discards/1.csv", DISCARD).rename(gone := house.home / "inbox/discards/old.csv")
    assert not house.ingest().errors
    assert (discarded(house), house.supply()["2024-03"]) == ([1000], 500)
    gone.unlink()
    house.save("donations/1", "2024-02-20,RICE,Rice,40,25,,TEFAP")
    outcome = house.round("03-10")
    assert (discarded(house), house.supply()["2024-03"]) == ([100], 50)
    assert house.moved() == {"received": 1050, "discarded": -100}
    assert house.column("select distinct program from stock_movements") == ["TEFAP"]
    assert "discards/old.csv: 1 row of 2024-03 took another" in " ".join(outcome["notices"])


def test_a_row_takes_the_same_weight_whichever_receipt_comes_first_and_after_one_goes(house):
    house.save("donations/later", "2024-04-10,RICE,Rice,10,50")
    house.put("discards/1.csv", DISCARD)
    house.ingest()
    assert discarded(house) == [200]
    house.save("donations/earlier", "2024-01-10,RICE,Rice,10,25")
    house.ingest()
    assert discarded(house) == [100]
    house.cli("forget", "earlier.csv")
    assert (discarded(house), house.warnings("case-weight-gone")) == ([200], [])
    house.cli("forget", "later.csv")
    (warning,) = house.warnings("case-weight-gone")
    assert warning.startswith("1.csv, row 2: no receipt or count shows any more what a case of")
    assert discarded(house) == [200]


def test_an_item_that_only_a_count_knows_serves_a_receipt_of_bare_cases(house):
    house.put("counts/opening.csv", "date,item,category,cases,case_lb\n2024-02-29,HEN,Meat,40,20\n")
    house.put("donations/1.csv", "date,item,cases\n2024-03-02,HEN,5\n")
    house.round("03-03")
    assert house.supply() == {"2024-03": 100}
    assert house.pairs("select kind, sum(on_hand_lb) from stock_on_hand group by 1") == {
        "frozen": 900
    }
