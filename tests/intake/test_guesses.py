"""A guess that could change the pounds is never silent, and an ordinary file raises nothing."""

import shlex
import tomllib

import pytest
from demos import demo
from savers import as_xlsx, read, refusal, table, with_settings
from support import page_text

from foodbank.reconcile.left_words import FileWords, layout_warnings

A, B, C = "2024-03-04", "2024-03-11", "2024-03-18"
ON = {"deliveries": True, "by_kind": True}


def warnings_of(kind, *texts):
    readings = [read(table(text), kind, **ON) for text in texts]
    files = [FileWords(kind, "a.csv", reading.left_words) for reading in readings]
    return [each for reading in readings for each in reading.warnings] + layout_warnings(files, {})


def sizes(reading):
    return reading.rows["pounds" if "pounds" in reading.rows else "people"].tolist()


@pytest.mark.parametrize(
    ("kind", "text", "named"),
    [
        ("shipments", f"Date,Site,Lbs,Geliefert | {A},H,400,400 | {B},D,300,120", "Geliefert"),
        ("shipments", f"Date,Site,Weight,Shipped Weight | {A},H,400,380", "Shipped Weight"),
        ("shipments", f"Date,Site,Weight,Signed | {A},H,-40,40 | {B},D,-30,0", "Signed"),
        ("shipments", f"Date,Site,Qty,Case Wt,Qty Out | {A},H,9,20,7 | {B},D,5,10,4", "Qty Out"),
        ("shipments", f"Date,Site,Cases,Case Wt,No. Taken | {A},H,9,20,9 | {B},D,9,5,2", "Taken"),
        ("donations", f"Date,Lbs,Bruecke | {A},410,398 | {B},77,81 | {C},1200,1130", "Bruecke"),
        ("donations", f"Date,Boxes,Lbs per Box,Kept | {A},9,20,9 | {B},5,10,3", "Kept"),
        ("shipments", f"Date,Site,Cases,Case Wt,Loaded | {A},H,20,5,6 | {B},D,9,5,3", "Loaded"),
        ("shipments", f"Date,Site,Lbs,Lbs at Receipt | {A},H,40,38 | {B},D,30,30", "Receipt"),
        ("counts", f"Date,Item,Qty,Case Wt,Floor | {A},I1,20,5,16 | {A},I2,10,5,9", "Floor"),
        ("discards", f"Date,Item,Lbs,Binned | {A},I1,40,40 | {B},I2,30,12", "Binned"),
        ("counts", f"Date,Item,Pounds,Physical Count | {A},I1,90,90 | {A},I2,60,55", "Physical"),
        ("counts", f"Date,Item,Cases,Case Wt,Recount | {A},I1,9,20, | {A},I2,6,10,5", "Recount"),
        (
            "shipments",
            f"Date,Site,Cases,Case Wt,On Truck | {A},H,30,5,30 | {A},D,20,5,4 | {B},H,9,5,2 | "
            f"{B},D,14,5,6 | {C},H,25,5,11",
            "On Truck",
        ),
        ("census", "Agency,People,Audit | A,100,100 | B,250,210 | C,80,80", "Audit"),
        ("census", "Agency,Demand,Agreed | A,1000,1000 | B,2500,900", "Agreed"),
        ("need", "County,State,People,Redone | Ash,GA,900,900 | Elm,GA,700,650", "Redone"),
    ],
)
def test_a_second_figure_for_the_same_rows_is_refused(kind, text, named):
    assert named in refusal(table(text), kind, **ON)


def test_a_second_figure_is_found_however_late_it_differs():
    rows = [f"{A},S{n},{20 + n % 7},{20 + n % 7}" for n in range(2500)]
    text = " | ".join(["Date,Site,Lbs,Got", *rows, f"{B},H,50,5"])
    assert "row 2502" in refusal(table(text), "shipments")


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        # Figures of something else, which meet ours in some rows
        ("shipments", f"Date,Site,Lbs,Lbs Ordered | {A},H,40,40 | {B},D,30,50", [40, 30]),
        ("shipments", f"Date,Site,Lbs,Value | {A},H,40,40 | {B},D,30,45", [40, 30]),
        ("shipments", f"Date,Site,Lbs,Units | {A},H,40,40 | {B},D,240,10", [40, 240]),
        ("shipments", f"Date,Site,Cases,Pallets,Lbs | {A},H,2,2,40 | {B},D,60,1,900", [40, 900]),
        ("shipments", f"Date,Site,Line,Cases,Lbs | {A},H,1,4,80 | {A},H,2,2,30", [80, 30]),
        ("shipments", f"Date,Site,Lbs,Got,Status | {A},H,4,4,Sent | {B},D,3,0,Void", [4]),
        ("donations", f"Date,Lbs,Produce,Dairy | {A},40,40,0 | {B},30,10,5", [40, 30]),
        ("donations", f"Date,Qty,Pack,Total Lbs | {A},1,24,24 | {B},3,10,30", [24, 30]),
        ("donations", f"Date,Lbs,Mahl | {A},120,100 | {B},60,50 | {C},36,30", [120, 60, 36]),
        ("census", "Agency,People,Households,Adults | A,40,40,40 | B,90,30,55", [40, 90]),
        ("census", "Agency,People,Previous People | A,40,40 | B,90,85", [40, 90]),
        # Lines that weigh the same, and are no order's total
        (
            "shipments",
            f"Order,Date,Site,Item,Lbs | 1,{A},H,a,50 | 1,{A},H,b,50 | 2,{B},D,a,50 | 2,{B},D,b,50",
            [50] * 4,
        ),
        (
            "shipments",
            f"Order,Date,Site,Item,Cases,Lbs | 1,{A},H,a,2,50 | 1,{A},H,b,2,50 | "
            f"2,{B},D,a,1,25 | 2,{B},D,b,1,25",
            [50, 50, 25, 25],
        ),
        (
            "shipments",
            f"Date,Site,Lbs | {A},H,10 | {A},D,20 | {A},M,30 | {A},K,60",
            [10, 20, 30, 60],
        ),
        ("counts", f"Date,Item,Cases,Lbs | {A},I1,0,0 | {A},I2,2,30", [0, 30]),
        (
            "shipments",
            f"Date,Site,Item,Cases,Lbs | {A},H,a,10,200 | {A},H,b,5,200",
            [200, 200],
        ),
        # One item on two rows of a count, which is no recount
        ("counts", f"Date,Item,Lbs | {A},I1,900 | {A},I1,120", [900, 120]),
        ("counts", f"Date,Item,Bin,Lbs | {A},I1,A-01,90 | {A},I1,A-02,85", [90, 85]),
        ("counts", f"Date,Item,Lbs | {A},I1,90 | {B},I1,85", [90, 85]),
        # Figures and dates that are no status
        ("donations", f"Date,Lbs,Temp | {A},4,34 | {A},5,34 | {B},6,38 | {C},7,38", [4, 5, 6, 7]),
        ("shipments", f"Date,Site,Lbs,Expires | {A},H,4,2025-01-31 | {B},D,3,", [4, 3]),
        ("census", "Partner,People | A,4 | B,9", [4, 9]),
        # One of two like-named columns has values of the right type
        ("donations", f"Date,Received,Lbs | {A},Yes,40", [40]),
        ("donations", f"Date,Weight,Weight | {A},heavy,40 | {B},heavy,9", [40, 9]),
        ("donations", f"Date,Pounds,Weight,Donor,Donor Name | {A},,40,,Ash", [40]),
        ("counts", f"Date,Item,Qty,Qty,Case Wt | {A},I1,cs,3,10", [30]),
        ("census", "Agency,Clients,Individuals | A,all ages,40", [40]),
        # A pack size, and one column of counts
        ("donations", f"Date,Description,Qty | {A},OATS 12/8 OZ,2", [12]),
        ("donations", f"Date,Pack Weight,Quantity,Pallets | {A},6/5 LB,2,1", [60]),
        ("donations", f"Date,Pack Size,Qty,UOM | {A},25 lb,2,CS | {B},4/10 lb,1,CS", [50, 40]),
        ("shipments", f"Date,Site,Item,Pack,Cases | {A},H,I1,6/5 LB,2", [60]),
        ("counts", f"Date,Item,Pack,Count | {A},I1,6/5 LB,3", [90]),
        # Ceres, with its columns that describe a row
        (
            "shipments",
            "Posting Date,Sell-to Agency No.,Location Code,UNC Product Source,Quantity,"
            f"Invoiced Quantity,Gross Weight | {A},A1,MAIN,Retail,-2,-2,-40 | "
            f"{B},A2,EAST,Farm,-3,0,-30",
            [40, 30],
        ),
        # Columns of ids, dates, or one value for each agency
        ("donations", f"Date,Lbs,Ticket,Keyed | {A},4,T-101,{B} | {B},9,T-102,{C}", [4, 9]),
        ("census", "Agency,People,Contact | A,4,Ann | B,9,Bo", [4, 9]),
    ],
)
def test_an_ordinary_file_is_read_without_a_warning(kind, text, expected):
    assert sizes(read(table(text), kind, **ON)) == expected
    assert warnings_of(kind, text) == []


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        (
            "shipments",
            f"Date,Site,Lbs,Wo | {A},H,40,weg | {B},D,30,WEG | {C},H,25,im Lager",
            '"Wo": im Lager (25 lb) and weg (70 lb)',
        ),
        ("shipments", f"Date,Site,Lbs,Gone | {A},H,40,1 | {B},D,30,0", "0 (30 lb) and 1 (40 lb)"),
        ("shipments", f"Date,Site,Lbs,Signed for delivery | {A},H,4,{A} | {B},D,3,", "blank (3"),
        ("shipments", f"Date,Site,Item,Cases,Step | {A},H,I1,4,x | {B},D,I1,3,y", "x (1 row)"),
        ("donations", f"Date,Lbs,Status | {A},40,Received | {B},30,Approved", "Approved (30 lb)"),
        ("discards", f"Date,Item,Lbs,QA | {A},I1,40,tossed | {B},I2,30,review", "review (30 lb)"),
        ("counts", f"Date,Item,Lbs,Try | {A},I1,40,1st | {A},I1,38,2nd", "2nd (38 lb)"),
        ("counts", f"Date,Item,Lbs,Go | {A},I1,40,1 | {A},I2,9,1 | {A},I1,38,2", "2 (38 lb)"),
        ("shipments", f"Date,Site,Lbs,At | {A},H,40,40-Gone | {B},D,30,20-Here", "20-Here (30"),
        ("shipments", f"Date,Site,Delivered Cases,Lbs | {A},H,2,0", "Row 2 counts as 0 lb"),
        ("census", "Agency,People,List | A,4,on | B,9,on | C,5,waiting", "waiting (5 people)"),
        ("shipments", f"Date,Site,Qty,Lbs | {A},H,2,40 | {B},D,3,0", "Row 3 counts as 0 lb"),
        (
            "shipments",
            f"Date,Site,Ctns,Lbs | {A},H,7,168 | {A},D,3,40.5 | {B},H,11,330 | {B},D,9,0",
            'its "Ctns" is 9',
        ),
        (
            "shipments",
            f"Date,Site,Lbs,Cd | {A},H,40,3 | {A},D,30,3 | {B},H,20,3 | {B},D,25,1",
            "1 (25 lb) and 3 (90 lb)",
        ),
        ("shipments", f"Date,Site,Lbs,Signed | {A},H,4,{A} 10:05 | {B},D,3,", "blank (3 lb)"),
        (
            "counts",
            f"Date,Item,Lbs | {A},I1,400 | {A},I2,90 | {A},I1,380",
            "Row 4 may be a recount",
        ),
        (
            "shipments",
            f"Date,Site,Item,Cases,Weight | {A},H,a,7,528 | {A},H,b,12,528",
            "the same on every line",
        ),
        ("shipments", f"Order,Date,Site,Item,Weight | 1,{A},H,a,528 | 1,{A},H,b,528", "the same"),
        ("need", "FIPS,County,People | 13011,Banks, | 13059,Clarke,900", "no need for Banks"),
        ("donations", f"Date,Boxes,Lbs | {A},2,0.0", 'its "Boxes" is 2'),
        ("counts", f"Date,Item,Cases,Lbs | {A},I1,2,0", "Row 2 counts as 0 lb"),
    ],
)
def test_what_may_not_count_as_it_was_read_is_one_warning(kind, text, words):
    (warning,) = warnings_of(kind, text)
    assert words in warning


def test_words_divide_the_pounds_of_a_layout_though_each_file_has_only_one():
    files = (f"Date,Site,Lbs,Wo | {A},H,40,weg", f"Wo,Date,Site,Lbs | hier,{B},H,25")
    assert warnings_of("shipments", files[0]) == []
    (warning,) = warnings_of("shipments", *files)
    assert "hier (25 lb) and weg (40 lb)" in warning


@pytest.mark.parametrize("word", ["Picked", "Loaded", "Approved", "Confirmed", "Staged"])
def test_an_order_that_has_not_left_is_no_shipment(word):
    text = f"Date,Site,Lbs,Status | {A},H,40,Delivered | {B},D,30,{word}"
    assert word in refusal(table(text), "shipments")


def test_a_status_of_many_words_is_known_under_any_header():
    steps = ("Draft", "Scheduled", "Staged", "Delivered", "Invoiced", "Paid")
    rows = " | ".join(f"{A},S{n},{40 + n},{step}" for n, step in enumerate(steps))
    said = refusal(table(f"Date,Site,Lbs,Workflow | {rows}"), "shipments")
    assert '"Workflow" = ["Delivered", "Invoiced", "Paid"]' in said


def test_one_command_confirms_a_layout_for_all_its_files_and_for_no_other(any_bank):
    bank, header = any_bank.with_march(), "Date,Agency,Lbs,Lane"
    bank.put("shipments/out 1.csv", table(f"{header} | {A},North,40,left | {B},South,30,right"))
    bank.put("shipments/out 2.csv", table(f"{header} | 2024-04-02,North,5,left"))
    bank.run()
    bank.cli("report")
    of_layouts = "select message from data_warnings where kind = 'layout'"
    (warning,) = bank.column(of_layouts)
    assert "left (45 lb) and right (30 lb)" in page_text(bank)
    bank.cli(*shlex.split(warning.rpartition("foodbank ")[2]))
    assert bank.column(of_layouts) == []
    assert [*tomllib.loads((bank.home / "foodbank.toml").read_text())] == ["confirmed_layouts"]
    bank.put("shipments/may.csv", table(f"{header} | 2024-05-02,West,5,a | 2024-05-03,West,6,b"))
    assert bank.run().months == []
    assert bank.column(of_layouts) == []
    other = bank.put("shipments/x.csv", table(f"{header},Z | {C},West,7,a, | {C},North,8,b,"))
    bank.ingest()
    assert len(bank.column(of_layouts)) == 1
    bank.cli("map", other, "--kind", "shipments", "--leave-out", "Lane=b", "--confirm")
    bank.ingest()
    assert bank.column(of_layouts) == []
    assert 8 not in bank.column("select pounds from shipment_history where status = 'current'")


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (
            "shipments",
            f"Beleg,Date,Site,Item,Weight | x,{A},H,a,70 | x,{A},H,b,70 | y,{A},H,a,31 | "
            f"y,{A},H,c,31",
        ),
        ("shipments", f"Ref,Date,Site,Item,Order Lbs | x,{A},H,a,70 | x,{A},H,b,70 | y,{B},D,a,9"),
        (
            "donations",
            f"Date,Donor,Item,Total Lbs | {A},Ash,a,70 | {A},Ash,b,70 | {B},Elm,a,9 | {B},Elm,b,9",
        ),
    ],
)
def test_an_orders_total_on_each_line_is_refused_even_once_it_is_mapped(kind, text):
    weight = text.split(" | ")[0].split(",")[-1]
    for mapped in ({}, {"files": {"*": {"columns": {"pounds": [weight]}}}}):
        assert "the same on every line" in refusal(table(text), kind, **mapped)


COUNTIES = "Ash,1101 | Elm,2302 | Oak,554"


@pytest.mark.parametrize(
    ("rows", "settings", "totals"),
    [
        (f"Norland,3958 | {COUNTIES}", "", ["Norland"]),
        ("Ash,1101 | Elm,2302 | Norland,3955 | Oak,554", "", ["Norland"]),
        (f"{COUNTIES} | Norland,3960", "", ["Norland"]),
        (f"Union,91200 | Norland,3956 | {COUNTIES}", "", ["Union", "Norland"]),
        (f"Norland,3958 | {COUNTIES} | Sud,931 | Fir,420 | Yew,510", "", ["Norland", "Sud"]),
        (f"Norland,3958 | {COUNTIES}", 'row_filter.Area.not = "Elm"', ["Norland"]),
        (f"Union,91200 | Norland,3958 | {COUNTIES}", 'row_filter.Area.not = "Union"', ["Norland"]),
    ],
)
def test_a_total_to_within_rounding_is_refused_even_once_it_is_mapped(rows, settings, totals):
    mapped = tomllib.loads(f'columns = {{ agency_name = ["Area"], people = ["Poor"] }}\n{settings}')
    for rule in mapped.get("row_filter", {}).values():
        rule["not"] = [rule["not"]]
    said = refusal(table(f"Area,Poor | {rows}"), "census", **mapped)
    assert [line.split('"')[3] for line in said.splitlines()[:-1]] == totals


def test_a_total_that_is_named_so_is_skipped_though_it_is_rounded():
    assert len(read(table(f"Agency,People | {COUNTIES} | Statewide,3958"), "census").rows) == 3


def test_a_total_among_shipments_is_refused_too():
    rows = " | ".join(f"{A},{row}" for row in f"{COUNTIES} | Norland,3958".split(" | "))
    assert "row 5" in refusal(table(f"Date,Agency,Lbs | {rows}"), "shipments")


def test_a_sheet_with_each_agencys_sum_of_another_sheets_lines_is_refused():
    header = ["Date", "Agency", "Lbs"]
    lines = [header, [A, "H", 412], [B, "D", 95], [B, "H", 230], [C, "D", 61]]
    book = {"Lines": lines, "By partner": [header, [C, "H", 642], [C, "D", 156]]}
    assert 'sheet "By partner" may only count again' in refusal(as_xlsx(book), "shipments")
    book["By partner"][1][2] = 640
    assert len(read(as_xlsx(book), "shipments").rows) == 6


def test_sheets_of_other_agencies_are_all_read_though_their_sums_are_near():
    header = ["Agency", "People"]
    book = {
        "North": [header, ["A", 400], ["B", 630]],
        "South": [header, ["C", 2], ["D", 8], ["E", 990]],
    }
    assert len(read(as_xlsx(book), "census").rows) == 5


@pytest.mark.parametrize("header", ["As of", "Month Ending", "Stichtag"])
def test_a_census_with_one_day_in_each_month_is_a_census_by_month(header):
    text = f"Agency,{header},People | A,1/31/2024,5 | B,1/31/2024,7 | A,2/29/2024,6"
    rows = read(table(text), "census").rows
    assert [f"{period:%Y-%m}" for period in rows.period] == ["2024-01", "2024-01", "2024-02"]


def test_a_census_that_dates_each_agency_once_stays_a_standing_one():
    text = "Agency,Joined,People | A,2019-01-31,5 | B,2021-06-30,7"
    assert read(table(text), "census").rows.period.isna().all()


@pytest.mark.parametrize("figure", ["Lbs", "Cases"])
def test_found_food_among_discards_is_called_so(figure):
    text = f"Date,Item,Case Wt,{figure} | {A},I1,1,-90 | {A},I2,1,-80 | {A},I3,1,2"
    assert '"2" is food that was found' in refusal(table(text), "discards")


def test_the_released_way_to_call_a_sum_no_total_still_reads_the_file():
    text = table(f"Agency,People | Norland,3957 | {COUNTIES}")
    reading = with_settings('columns.people = "People"', text, "census")
    assert (len(reading.rows), len(reading.warnings)) == (4, 1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["monthly", "weekly", "warehouse"])
def test_the_demos_files_and_our_own_sheets_raise_no_warning(name):
    bank = demo(name)
    assert {"file", "layout", "left-out"}.isdisjoint(bank.column("select kind from data_warnings"))
    sheets = sorted(bank.home.glob("reports/**/deliveries.*"))
    sheets = [path for path in sheets if path.suffix in (".csv", ".xlsx")]
    assert bool(sheets) == (name == "warehouse")
    for path in sheets:
        reading = read(path.read_bytes(), "shipments", **ON)
        words = FileWords("shipments", path.name, reading.left_words)
        assert reading.warnings + layout_warnings([words], {}) == []
