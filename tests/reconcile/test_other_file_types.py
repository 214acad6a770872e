"""Shipments, discards and counts come, change and go as donations do."""

from datetime import date
from itertools import permutations

import pytest
from savers import as_xlsx
from support import CENSUS, Bank

from foodbank.store.dated_rows import counted_rows

SHIPPED = "date,agency_id,item,pounds,order_id\n"
MARCH = ["2024-03-04,N,RICE,50,7", "2024-03-04,N,OATS,50,7", "2024-03-11,S,RICE,80,8"]
APRIL = ["2024-04-01,N,RICE,30,9", "2024-04-02,W,OATS,20,10"]
FOOD = "date,item,pounds\n"
ONE_OF_EACH = {
    "shipments": SHIPPED + "\n".join(MARCH),
    "discards": f"{FOOD}2024-03-04,RICE,100\n2024-03-11,OATS,80",
    "counts": f"{FOOD}2024-03-04,RICE,100\n2024-03-04,OATS,80",
}


def shipments(*lines, with_orders=True):
    rows = [SHIPPED.strip(), *lines]
    return "\n".join(row if with_orders else row.rpartition(",")[0] for row in rows) + "\n"


def counted(bank, file_type, *days):
    with bank.workspace.database.read() as connection:
        return counted_rows(connection, file_type, *days)


def pounds(bank, file_type):
    return counted(bank, file_type).pounds.sum()


def save(bank, name, *versions):
    for version in versions:
        bank.put(name, version)
        done = bank.ingest()
    return done


@pytest.mark.parametrize("file_type", ONE_OF_EACH)
def test_a_file_is_checked_stored_copied_corrected_and_forgotten(any_bank, file_type):
    content = ONE_OF_EACH[file_type]
    path = any_bank.put(f"{file_type}/a.csv", content)
    (month,) = any_bank.json("check", path, "--kind", file_type)["months"]
    assert (month["period"], month["pounds"]) == ("2024-03", 180)
    assert any_bank.ingest().files[0]["pounds"] == 180
    assert not save(any_bank, f"{file_type}/b.csv", content).errors
    statuses = f"select status, sum(pounds) from {file_type[:-1]}_history group by status"
    assert any_bank.pairs(statuses) == {"current": 180, "copy": 180}
    any_bank.cli("forget", f"{file_type}/b.csv")
    assert not save(any_bank, f"{file_type}/a.csv", content.replace(",80", ",85")).errors
    assert any_bank.pairs(statuses) == {"current": 185, "replaced": 180, "withdrawn": 180}
    assert any_bank.supply() == {}


@pytest.mark.parametrize("file_type", ONE_OF_EACH)
def test_a_refused_file_holds_up_allocation(bank, file_type):
    bank.with_march().put(f"{file_type}/a.csv", ONE_OF_EACH[file_type].replace(",80", ",8O"))
    assert '"8O"' in bank.ingest().errors[0]
    assert "Nothing was allocated" in bank.cli("allocate", status=1).stderr


def test_shipments_and_a_census_need_no_donations(bank):
    bank.put("census/agencies.csv", CENSUS)
    assert not save(bank, "shipments/a.csv", shipments(*MARCH, *APRIL)).errors
    rows = counted(bank, "shipments", date(2024, 3, 11), date(2024, 4, 1))
    assert list(zip(rows.file_name, rows.row_number, strict=True)) == [("a.csv", 4), ("a.csv", 5)]


@pytest.mark.parametrize("with_orders", [True, False])
def test_a_year_to_date_export_beside_monthly_ones_counts_once(tmp_path, with_orders):
    files = {"march": MARCH, "april": APRIL, "year": [*MARCH, "2024-03-08,W,RICE,5,11", APRIL[0]]}
    for number, order in enumerate(permutations(files)):
        bank = Bank(tmp_path / str(number))
        for name in order:
            content = shipments(*files[name], with_orders=with_orders)
            assert not save(bank, f"shipments/{name}.csv", content).errors
        assert pounds(bank, "shipments") == 235


def test_an_export_that_names_agencies_without_ids_is_still_a_copy(bank):
    bank.put("shipments/a.csv", "date,agency_id,agency_name,pounds\n2024-03-04,7,Hill,50\n")
    assert not save(bank, "shipments/b.csv", "date,agency,pounds\n2024-03-04,HILL,50\n").errors
    assert pounds(bank, "shipments") == 50


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        (["2024-03-04,N,BEANS,50,7", "2024-03-04,N,CORN,20,7"], 250),
        (["2024-03-18,N,RICE,50,7"], 230),
        ([MARCH[2], "2024-03-11,S,OATS,15,8", "2024-03-12,W,RICE,5,9"], 200),
    ],
    ids=["other items", "the rest a fortnight later", "exports that overlap"],
)
def test_an_orders_lines_may_stand_in_two_files(bank, second, expected):
    bank.put("shipments/a.csv", shipments(*MARCH))
    done = save(bank, "shipments/b.csv", shipments(*second))
    assert not done.errors
    assert pounds(bank, "shipments") == expected


@pytest.mark.parametrize("with_orders", [True, False])
@pytest.mark.parametrize("change", [(",80", ",88"), ("S,RICE", "W,RICE")], ids=["weight", "agency"])
def test_corrected_shipments_under_a_new_name_are_refused(bank, change, with_orders):
    first = shipments(*MARCH, with_orders=with_orders)
    save(bank, "shipments/a.csv", first)
    assert "a.csv and b.csv" in save(bank, "shipments/b.csv", first.replace(*change)).errors[0]
    assert pounds(bank, "shipments") == 180


def test_two_weeks_under_one_name_add_up_though_an_order_spans_both(any_bank):
    weeks = shipments("2024-03-04,N,RICE,50,7"), shipments("2024-03-11,N,RICE,50,7")
    assert not save(any_bank, "shipments/week.csv", *weeks).errors
    assert pounds(any_bank, "shipments") == 100


@pytest.mark.parametrize(
    ("file_type", "head", "line"),
    [
        ("shipments", "date,agency,pounds", "2024-03-04,{},50"),
        ("shipments", "date,agency,item,pounds", "2024-03-04,N,{},50"),
        ("shipments", "date,agency,category,pounds", "2024-03-04,N,{},50"),
        ("discards", "date,item,pounds", "2024-03-04,{},50"),
        ("counts", "date,item,pounds", "2024-03-04,{},50"),
        ("donations", "date,item,pounds", "2024-03-04,{},50"),
    ],
)
def test_equal_lines_for_other_agencies_or_items_are_no_copies(bank, file_type, head, line):
    bank.configure("deliveries = true")
    for name, subject in (("a.csv", "Ash"), ("a 2.csv", "Elm")):
        bank.put(f"{file_type}/{name}", f"{head}\n{line.format(subject)}\n")
    done = bank.ingest()
    assert not done.errors
    assert not [warning for warning in done.warnings if "a 2.csv and" in warning]
    assert pounds(bank, file_type) == 100


def test_a_sheet_for_each_agency_with_one_standing_order_is_no_summary(bank):
    def sheet(agency):
        lines = [[date(2024, 3, 4), agency, item, 50] for item in ("RICE", "OATS")]
        return [["date", "agency", "item", "pounds"], *lines]

    assert not save(bank, "shipments/a.xlsx", as_xlsx({"N": sheet("N"), "S": sheet("S")})).errors
    assert pounds(bank, "shipments") == 200


@pytest.mark.parametrize("name", ["count.csv", "count v2.csv"])
@pytest.mark.parametrize(
    "change", [("-04", "-02"), ("-04", "-11"), ("RICE", "CORN", "OATS", "PEAS")], ids=str
)
def test_counts_of_other_days_or_items_stand_side_by_side(bank, name, change):
    second = ONE_OF_EACH["counts"]
    for old, new in zip(change[::2], change[1::2], strict=True):
        second = second.replace(old, new)
    save(bank, "counts/count.csv", ONE_OF_EACH["counts"])
    done = save(bank, f"counts/{name}", second)
    assert (done.errors, pounds(bank, "counts")) == ([], 360)


def test_two_counts_of_one_item_on_one_day_must_agree(bank):
    save(bank, "counts/a.csv", ONE_OF_EACH["counts"])
    (error,) = save(bank, "counts/b.csv", f"{FOOD}2024-03-04,RICE,90\n").errors
    assert 'different counts of "RICE" on 2024-03-04' in error
    assert not save(bank, "counts/b.csv", f"{FOOD}2024-03-04,RICE,100\n2024-03-04,CORN,5\n").errors
    assert pounds(bank, "counts") == 185


def test_a_recount_of_one_item_does_not_wipe_out_the_others(bank):
    whole = f"{ONE_OF_EACH['counts']}\n2024-03-04,CORN,5\n"
    (error,) = save(bank, "counts/a.csv", whole, f"{FOOD}2024-03-04,RICE,90\n").errors
    assert "only a part" in error
    assert pounds(bank, "counts") == 185


@pytest.mark.parametrize("file_type", ["discards", "counts"])
def test_stock_files_get_a_notice_while_deliveries_is_off(bank, file_type):
    notices = save(bank, f"{file_type}/a.csv", ONE_OF_EACH[file_type]).notices
    assert any("deliveries = true" in notice for notice in notices)
    bank.configure("deliveries = true")
    notices = save(bank, f"{file_type}/b.csv", f"{FOOD}2024-04-01,RICE,1\n").notices
    assert not any("deliveries = true" in notice for notice in notices)


RECEIVED = "date,item,cases,case_lb,pounds\n2024-03-01,0042,10,20,200\n2024-03-10,0042,10,,250\n"
IN_CASES = "date,item,cases\n2024-02-28,42,1\n2024-03-05,42,2\n2024-03-12,42,3\n2024-03-12,X,0\n"


def test_bare_cases_are_weighed_by_receipts_that_arrive_with_them(any_bank):
    any_bank.configure("deliveries = true")
    any_bank.put("donations/a.csv", RECEIVED)
    assert not save(any_bank, "counts/a.csv", IN_CASES).errors
    assert counted(any_bank, "counts").pounds.tolist() == [20, 40, 75, 0]
    path = any_bank.home / "inbox/counts/a.csv"
    assert any_bank.json("check", path, "--kind", "counts")["months"][1]["pounds"] == 115


def test_cases_of_unknown_weight_name_their_row_and_cure(bank):
    bank.configure("deliveries = true")
    bank.put("donations/a.csv", RECEIVED)
    (error,) = save(bank, "discards/a.csv", f"{IN_CASES}2024-03-13,0043,4\n").errors
    assert 'inbox/discards/a.csv, row 6: it gives 4 cases of item "0043"' in error
    assert '"0042"' in error
    assert "its pounds or its case_lb" in error
    assert (bank.supply(), pounds(bank, "discards")) == ({"2024-03": 450}, 0)
    assert not bank.ingest(skip_bad_rows=True).errors
    assert bank.pairs("select row_number, value from rejected_rows") == {6: "0043"}
    bank.configure('deliveries = true\ndate_order = "mdy"')
    assert (bank.ingest().errors, pounds(bank, "discards")) == ([], 135)


@pytest.mark.parametrize("together", [True, False])
def test_a_receipt_of_a_known_item_needs_no_category_or_weight(any_bank, together):
    any_bank.configure('deliveries = true\nprograms = ["TEFAP"]')
    head = "date,item,category,program,cases,pounds\n"
    any_bank.put("donations/b.csv", f"{head}2024-03-01,HAM,Meat,TEFAP,10,200\n")
    if not together:
        any_bank.ingest()
    later = "2024-03-08,HAM,,,3,\n2024-03-09,HAM,Meat,,1,20\n2024-03-10,NEW,,,1,5\n"
    assert not save(any_bank, "donations/a.csv", head + later).errors
    rows = any_bank.rows("select category, program, pounds from current_receipts order by date")
    expected = [("Meat", "TEFAP", 60), ("Meat", None, 20), (None, None, 5)]
    assert [tuple(row.values()) for row in rows[1:]] == expected
    checked = any_bank.json("check", any_bank.home / "inbox/donations/a.csv", "--kind", "donations")
    assert checked["months"][0]["supply_lb"] == 85


def test_check_weighs_cases_by_the_files_own_receipts_with_no_database(bank):
    bank.configure("deliveries = true")
    path = bank.put("donations/a.csv", f"{RECEIVED}2024-03-12,42,2,,\n")
    assert bank.json("check", path, "--kind", "donations")["months"][0]["supply_lb"] == 500
    path = bank.put("counts/a.csv", IN_CASES)
    assert "row 2" in bank.cli("check", path, "--kind", "counts", status=1).stderr


def test_the_opening_count_gives_a_case_weight_too(bank):
    bank.configure("deliveries = true")
    save(bank, "counts/opening.csv", "date,item,cases,case_lb\n2024-03-10,HEN,40,20\n")
    assert not save(bank, "counts/b.csv", "date,item,cases\n2024-03-17,HEN,16\n").errors
    assert counted(bank, "counts").pounds.tolist() == [800, 320]


def test_init_makes_a_folder_and_a_readable_template_for_each_type(bank):
    bank.cli("init", bank.home / "new")
    for file_type in ONE_OF_EACH:
        assert (bank.home / "new/inbox" / file_type).is_dir()
        bank.cli("check", bank.home / f"new/templates/{file_type}.csv", "--kind", file_type)
