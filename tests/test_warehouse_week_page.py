import pytest
from manual import assert_shows, follow
from support import ROOT


def test_the_week_goes_as_its_page_says(tmp_path):
    bank = follow((ROOT / "docs/warehouse-week.md").read_text("utf-8"), tmp_path)

    # The page's shipments are the first lists, with nothing for the agency that did not come.
    listed = """select delivery_date, agency_id, item,
        case when agency_id = 'A2' then 0 else pounds end as pounds
        from delivery_lines where through_date = '2024-03-10' order by 1, 2, 3"""
    shipped = """select date as delivery_date, agency_id, item, pounds
        from shipment_history order by 1, 2, 3"""
    assert bank.rows(shipped) == bank.rows(listed)
    assert bank.pairs("select movement, sum(pounds) from stock_movements group by movement") == {
        "counted": 2400 - 80,
        "received": 2600 + 480 + 1400,
        "shipped": -1190 - 800 - 1208 - 1142,
        "discarded": -1000,
    }
    last_week = "from delivery_lines where through_date = '2024-03-24'"
    assert bank.pairs(f"select agency_id, sum(pounds) {last_week} group by 1")["M1"] == 500
    assert bank.column(f"select item {last_week} and agency_id = 'A3'") == ["CHIX"]
    assert bank.column("select on_hand_lb from stock_on_hand where item = 'PNUT'") == [60]
    assert (bank.home / "count.xlsx").is_file()


def test_a_page_may_leave_lines_out_but_not_change_them():
    assert_shows("...\nRice  5\n...", "Item lb\nRice 5\nBeans 7\n")
    for shown in ("...\nRice 6\n...", "...\nRice 5", ""):
        with pytest.raises(AssertionError):
            assert_shows(shown, "Item lb\nRice 5\nBeans 7\n")
