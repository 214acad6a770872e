"""What a month says of itself: missed pounds, what really shipped, and lowered donations."""

import pytest
from releases import FIXTURES, restore
from support import MARCH, page_text


def test_missed_pounds_are_those_that_the_food_would_have_given(any_bank):
    # With no limit, A would share with C alone at 14%, and B with C at 45%.
    census = "agency,demand_lb,capacity_lb\nA,90000,5000\nB,10000,0\nC,10000,\n"
    any_bank.put("census/a.csv", census)
    any_bank.put("donations/a.csv", "date,pounds\n2024-03-04,14000\n")
    any_bank.run()
    rows = any_bank.json("query", "capacity_bottlenecks")
    missed_lb = {row["agency_id"]: row["missed_lb"] for row in rows}
    assert missed_lb == pytest.approx({"A": 7600, "B": 4500})
    advice = any_bank.pairs("select is_upper_bound, extra_capacity_lb from capacity_advice")
    assert advice == {False: pytest.approx(7600)}


def test_an_earlier_releases_advice_is_marked_and_its_page_gives_the_right_figure(bank):
    # 1,250 lb for 4,000 lb of need would bring North from 100 lb to 312.5. It was told 383.
    restore(FIXTURES[0], bank)
    bank.cli("report")
    assert "North 10.0% 31.2% 212 " in page_text(bank)
    assert bank.column("select is_upper_bound from capacity_advice") == [True]
    assert bank.column("select missed_lb from missed_pounds") == pytest.approx([212.5])


def test_shipping_more_than_was_donated_is_not_an_efficiency_above_one(bank):
    bank.with_march().put("shipments/a.csv", "date,agency_id,pounds\n2024-03-20,W,1830\n")
    bank.run()
    compared = bank.json("compare", "--period", "2024-03")
    actual = compared["policies"][-1]
    assert (actual["policy"], actual["efficiency"], actual["leftover_lb"]) == ("actual", 1, 0)
    assert "830 lb more than the other rows" in compared["notices"][-1]


def test_plain_pounds_have_no_stock_to_call_short(bank):
    bank.with_march().run()
    bank.put("donations/march.csv", MARCH.replace("400", "300"))
    assert bank.ingest().warnings == [
        "2024-03: the new march.csv lowers its total from 1,000 lb to 900 lb."
    ]


def test_rounds_of_plain_pounds_that_pass_the_donations_get_a_warning(bank):
    bank.with_march().cli("round", "--through", "2024-03-31")
    bank.put("donations/march.csv", MARCH.replace("400", "300"))
    said = " ".join(bank.ingest().warnings)
    assert "the orders are 100 lb more than the donations now come to" in said


def test_a_name_that_fits_two_agencies_is_not_called_unlisted(bank):
    bank.put("census/a.csv", "agency_id,agency,demand_lb\n1,St. Mary's,900\n2,ST MARYS,500\n")
    rows = "2024-03-05,St. Mary's,700\n2024-03-06,ST MARYS,400\n2024-03-07,st marys,40\n"
    bank.put("shipments/a.csv", f"date,agency,pounds\n{rows}")
    (warning,) = bank.ingest().warnings
    assert '40 lb went to "st marys", which could be the census\'s agency 1 or 2' in warning
    shipped_lb = bank.pairs("select agency_id, shipped_lb from agency_shipments")
    assert shipped_lb == {"1": 700, "2": 400, "st marys": 40}
