"""The first file with a set of headers gives the layout, and later ones are read by it."""

import pytest

PROVES_ORDER = "Day Received,Net Lbs,Source\n25/03/2024,10,Farm\n"
LEAVES_IT_OPEN = "Day Received,Net Lbs,Source\n03/04/2024,5,Farm\n"
BOTH = {"2024-03": 10, "2024-04": 5}


@pytest.mark.parametrize("together", [True, False])
def test_a_later_file_is_read_by_the_first_ones_layout(any_bank, together):
    any_bank.put("donations/a.csv", PROVES_ORDER)
    notices = [] if together else any_bank.ingest().notices
    any_bank.put("donations/b.csv", LEAVES_IT_OPEN)
    notices += any_bank.ingest().notices
    assert any_bank.supply() == BOTH
    (first,) = [notice for notice in notices if "first file of its layout" in notice]
    assert first.startswith("inbox/donations/a.csv")
    (layout,) = any_bank.rows("select * from file_layouts")
    assert (layout["kind"], layout["first_file_name"]) == ("donations", "a.csv")
    assert layout["headers"] == "Day Received; Net Lbs; Source"
    assert "Dates are day first." in layout["description"]


def test_other_headers_give_another_layout(bank):
    bank.put("donations/a.csv", PROVES_ORDER)
    bank.put("donations/b.csv", "date,pounds\n2024-04-01,5\n")
    assert sum("first file of its layout" in notice for notice in bank.ingest().notices) == 2
    assert sorted(bank.column("select first_file_name from file_layouts")) == ["a.csv", "b.csv"]


def test_a_layout_keeps_what_a_later_file_proves(bank):
    for name, content in (("a", "2024-03-01"), ("b", "25/02/2024"), ("c", "03/04/2024")):
        bank.put(f"donations/{name}.csv", f"date,pounds\n{content},{ord(name)}\n")
        assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": 97, "2024-02": 98, "2024-04": 99}
    assert bank.column("select first_file_name from file_layouts") == ["a.csv"]


def test_check_shows_the_layout_and_stores_nothing(bank):
    path = bank.put("donations/a.csv", PROVES_ORDER)
    assert "Its layout is new" in bank.cli("check", path, "--kind", "donations").stdout
    assert [each.name for each in bank.home.iterdir()] == ["inbox"]
    bank.ingest()
    before, path = bank.views(), bank.put("donations/b.csv", LEAVES_IT_OPEN)
    said = bank.cli("check", path, "--kind", "donations").stdout
    assert "the stored layout that a.csv gave" in said
    assert "2024-04" in said
    assert bank.views() == before


def test_check_works_though_the_database_cannot_be_read(bank):
    (bank.home / "foodbank.db").write_text("not a database, and long enough to be looked at" * 9)
    checked = bank.json("check", bank.put("donations/a.csv", PROVES_ORDER), "--kind", "donations")
    assert checked["months"][0]["supply_lb"] == 10
    assert "stored layouts could not be read" in checked["notices"][0]


def test_a_layout_goes_with_the_last_file_that_was_read_by_it(any_bank):
    any_bank.put("donations/a.csv", PROVES_ORDER)
    any_bank.put("donations/b.csv", LEAVES_IT_OPEN)
    any_bank.ingest()
    for name, layouts in (("a.csv", 1), ("b.csv", 0)):
        any_bank.cli("forget", name)
        assert len(any_bank.rows("select * from file_layouts")) == layouts
