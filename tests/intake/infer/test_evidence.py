"""What the columns that are none of ours say about a donations file, with innocent twins."""

import pytest
from savers import cured, read, refusal, table, with_settings

A, B, C, D = "2024-03-04", "2024-03-11", "2024-03-18", "2024-03-25"
KG = 1 / 0.45359237


def pounds(text, name="a.csv", **options):
    return read(table(text), name=name, **options).rows.pounds.tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # A product
        (f"Date,Boxes,Lbs,Line Lbs | {A},3,20,60 | {B},1,8,8", [60, 8]),
        (f"Date,Total Weight,Qty,Weight | {A},60,3,20 | {B},16,2,8", [60, 16]),
        (f"Date,Qty,Wt,Load kg | {A},3,20,60", [60 * KG]),
        (f"Date,Qty,Unit Wt,Ext Wt | {A},3,20,60", [60]),
        (f"Date,Quantity,Unit weight (kg) | {A},4,2.5", [10 * KG]),
        (f"Date,Pallets,# of Boxes,Pounds per box | {A},1,4,25 | Total,1,4,", [100]),
        # A running total, a group's total and a difference
        (f"Date,Day lbs,Pounds | {C},7,42 | {B},25,35 | {A},10,10", [7, 25, 10]),
        (f"Date,Line wt,Weight | {A},10,35 | {A},25,35 | {B},7,7", [10, 25, 7]),
        (f"Date,Weight,Pallet wt,Food | {A},540,40,500 | {B},345,45,300", [500, 300]),
        (f"Date,Gross Weight,Net Weight | {A},540,500", [500]),
        (f"Date,Gross kg,Tare | {A},540,40 | {B},10,", [500 * KG, 10 * KG]),
        (f"Date,Weight (kg),Weight (lb) | {A},100,220.5", [220.5]),
        # Units
        (f"Date,Tonnes | {A},1.5", [1500 * KG]),
        (f"Date,Weight (metric tons) | {A},2", [2000 * KG]),
        (f"Date,Net oz | {A},24", [1.5]),
        (f"Date,Weight | {A},10 lb 8 oz | {B},500 g | {C},12oz", [10.5, KG / 2, 0.75]),
        (f"Date,Pounds,Ounces | {A},,12 | {B},3, | {C},1,4", [0.75, 3, 1.25]),
        (f"Date,Kg,Grams | {A},2,500", [2.5 * KG]),
        (f"Date,Weight,In | {A},10,Kilos | {B},16,oz", [10 * KG, 1]),
        (f"Weights in kilograms | Date,Weight | {A},10", [10 * KG]),
        (f"Date,Weight | ,(kg) | {A},10", [10 * KG]),
        (f"Date,Weight | {A},10 | * Unit: kg", [10 * KG]),
        # A status
        (f"Date,Lbs,State | {A},10,Complete | {B},99,CANCELLED", [10]),
        (f"Date,Lbs,Void? | {A},10, | {B},99,x | {C},5,N", [10, 5]),
        (f"Date,Lbs,IsDeleted | {A},10,0 | {B},99,1", [10]),
        (f"Date,Lbs,Notes | {A},10,late | {B},99,VOID", [10]),
        (f"Date,Lbs,Pickup Status | {A},10,Done | {B},,No show | {C},9,Rejected - mould", [10]),
        (f"Date,Lbs,Status | {A},10,OK | {B},99,Void | {C},5,OK | ,114,", [10, 5]),
        (f"Date,Lbs,Status | {A},10,OK | {B},99,Void | {C},5,OK | ,15,", [10, 5]),
        # Totals with a date
        (f"Date,Donor,Lbs | {A},Ash,10 | {A},Total for Ash,10 | {B},Elm,7", [10, 7]),
        (f"Date,Donor,Lbs | {A},Ash Total,17 | {A},Ash,10 | {B},Ash,7", [10, 7]),
        (f"Date,Donor,Lbs | {A},Ash,10 | {B},Elm,7 | {D},All stores,17", [10, 7]),
        (f"Date,Donor,Lbs | {A},Ash,10 | {A},Elm,7 | {A},,17 | {B},Oak,4 | {B},,4", [10, 7, 4]),
        (f"Date,Lbs,Row | {A},10,Detail | {B},7,Detail | {B},17,Subtotal", [10, 7]),
        (f"Date,Donor,Lbs | {A},Ash,10 | {B},Elm,7 | {B},Week 1,17", [10, 7]),
    ],
)
def test_where_one_reading_is_plainly_right_it_is_taken(text, expected):
    assert pounds(text) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        f"Date,Donor,Weight | {A},Total Foods,10 | {B},Sum Sum Bakery,20 | {C},Total Foods,30",
        f"Date,Donor,Weight | {A},Ash,10 | {B},Elm,20 | {C},All Saints,30",
        f"Date,Donor,Weight | {A},Ash,10 | {B},Elm,20 | {C},,30",
        f"Date,Donor,Weight | {A},Ash,10 | {B},Grocery Total,20 | {C},Oak,30",
        f"Date,Weight,Status | {A},10,Posted | {B},20,Posted | {C},30,Posted",
        f"Date,Weight,Status | {A},10,Received | {B},20,Put away | {C},30,",
        f"Date,Weight,Status | {A},10,A7 | {B},20,A7 | {C},30,A7",
        f"Date,Weight,Tax Receipt Status | {A},10,Sent | {B},20,Pending | {C},30,Void",
        f"Date,Weight,Donor Status | {A},10,Active | {B},20,Lapsed | {C},30,Active",
        f"Date,Weight,Reason | {A},10,Rejected | {B},20,Surplus | {C},30,Cancelled",
        f"Date,Weight,State | {A},10,IN | {B},20,OH | {C},30,IN",
        f"Date,Weight,Type | {A},10,Retail | {B},20,Food drive | {C},30,Purchase",
        f"Date,Weight,Source | {A},10,Retail | {B},20,Distribution | {C},30,Farm",
        f"Date,Weight,Method | {A},10,Pickup | {B},20,Drop-off | {C},30,Shipped",
        f"Date,Weight,Donor Type | {A},10,Agency | {B},20,Vendor | {C},30,Agency",
        f"Date,From,To,Weight | {A},Ash,Depot,10 | {B},Elm,Depot,20 | {C},Oak,Annex,30",
        f"Date,Weight,Void | {A},10,No | {B},20,No | {C},30,",
        f"Date,Donor,Agency,Weight | {A},Ash,Hill,10 | {B},Elm,Dale,20 | {C},Oak,,30",
        f"Date,Cases,Weight | {A},2,10 | {B},4,20 | {C},3,30",
        f"Date,Cases,Case Weight,Weight | {A},2,5,10 | {B},4,5,20 | {C},3,10,30",
        f"Date,Cases,Unit,Weight | {A},2,case,10 | {B},4,box,20 | {C},3,lb,30",
        f"Date,Weight,Price,Amount | {A},10,2,20 | {B},20,2,40 | {C},30,3,90",
        f"Date,Weight,Per lb,Total Value | {A},10,2,20 | {B},20,2,40 | {C},30,3,90",
        f"Date,Weight,YTD lbs | {A},10,10 | {B},20,30 | {C},30,60",
        f"Date,Weight,Running Total lbs | {A},10,110 | {B},20,130 | {C},30,160",
        f"Date,Weight,Pallets | {A},10,1 | {B},20,1 | {C},30,1",
        f"Date,Gross,Tare,Weight | {A},12,2,10 | {B},23,3,20 | {C},31,1,30",
        f"Date,Weight,Produce,Dairy | {A},10,8,2 | {B},20,15,5 | {C},30,20,10",
        f"Date,Weight,Distributed,Remaining | {A},10,2,8 | {B},20,5,15 | {C},30,10,20",
        f"Date,Lbs,Oz | {A},10,160 | {B},20,320 | {C},30,480",
        f"Date,Lbs,Can size (oz) | {A},10,15 | {B},20,12 | {C},30,8",
        f"Date,Weight,Unit,Grade | {A},10,North,G | {B},20,South,T | {C},30,North,G",
        f"Date,Item,Weight | {A},Rice 25 kg,10 | {B},Flour (1 kg),20 | {C},Oats,30",
        f"Weights in pounds | Date,Weight | {A},10 | {B},20 | {C},30",
        f"Tons of Hope food drive | Date,Weight | {A},10 | {B},20 | {C},30",
        f"Date,Weight,Entered | {A},10,2024-04-02 | {B},20,2024-04-02 | {C},30,2024-04-02",
        f"Date,Weight,Expires | {A},10,2024-04-02 | {B},20,2024-04-09 | {C},30,2024-04-20",
        f"Posting Date,Document Date,Weight | {A},2024-02-28,10 | {B},{A},20 | {C},{C},30",
    ],
)
def test_an_ordinary_file_reads_as_it_stands(text):
    reading = read(table(text))
    assert reading.rows.pounds.tolist() == [10, 20, 30]
    assert set(reading.rows.date.dt.month) == {3}


@pytest.mark.parametrize(
    ("text", "named", "expected"),
    [
        (f"Date,Qty,Weight,Extended | {A},3,20,60 | {B},2,8,16", "Extended", [60, 16]),
        (f"Date,Weight,Ext Lbs | {A},20,60 | {B},8,16", "Ext Lbs", [60, 16]),
        (f"Date,Today,Pounds | {A},10,10 | {B},25,35 | {C},7,42", "running total", [10, 25, 7]),
        (f"Date,Weight,Spoiled,Usable | {A},50,5,45 | {B},30,2,28", "Usable", [45, 28]),
        (f"Date,Weight,Tare | {A},50,5", "Tare", [45]),
        (f"Date,Lbs,Oz | {A},10.5,8", "Oz", [11]),
        (f"Date,Lbs,Flow | {A},10,I | {B},7,O", "Flow", [10]),
        (f"Date,Lbs,Leg | {A},10,Inbound | {B},7,To pantry", "Leg", [10]),
        (f"Date,Lbs,Role | {A},10,Supplier | {B},7,Beneficiary", "Role", [10]),
        (f"Date,Lbs,Side | {A},10,giver | {B},7,taker", "taker", [10]),
        (f"Date,Lbs,Org Type | {A},10,Donor | {B},7,Agency", "Org Type", [10]),
        (f"Date,Lbs,D/C | {A},10,Debit | {B},7,Credit", "D/C", [10]),
        (f"Date,Lbs,Receipt State | {A},10,Posted | {B},7,Storno", "Storno", [10]),
        (f"Date,From,To,Lbs | {A},Ash,Depot,10 | {B},Depot,Hill,7", "Depot", [10]),
        (
            f"Date,K,Lbs,Saldo | {A},p,10,60 | {B},q,7,53 | {C},p,5,58 | {D},q,9,49",
            '"Saldo" falls',
            [10, 5],
        ),
        (f"Date,Lbs,Activity | {A},10,Gift | {B},7,Issued", "Activity", [10]),
        (f"Date,Lbs,Status | {A},10,Posted | {B},7,Pending | {C},3,Void", "Pending", [10]),
        (f"Date,Lbs,Status | {A},10,Posted | {B},7,Storniert", "Storniert", [10]),
        (f"Date,Lbs,Picked up? | {A},10,Yes | {B},7,No", "Picked up?", [10]),
        (f"Date,Lbs,Status | {A},90,OK | {B},7,Void | {B},-7,OK", "Void", [90, 7, -7]),
        (f"Date,Donor,Recipient,Lbs | {A},Ash,,10 | {B},,Hill,7", "Recipient", [10]),
        (f"Date,Weight | {A},10 | Some were weighed in kg", "Some were", [10 * KG]),
        (f"Date,Weight,Note | {A},10,scale was in kilos", "in kilos", [10 * KG]),
        (f"Date,Weight,UOM | {A},10,kg | {B},7,", "row 3", [10 * KG, 7]),
        (f"Date,Weight,UOM | {A},10,lb | {B},7,cases", "cases", [10, 7]),
        (f"Date,Tons | {A},2", "tons", [4000]),
        (f"Date,Apples,Pears | {A},10,7", "Apples", None),
        (f"Date,Lbs In,Lbs Out | {A},10,7", "Lbs Out", None),
        (f"Date,Produce,Dairy | {A},10,7", "sum_columns", None),
    ],
)
def test_a_doubt_is_refused_by_name_and_its_cure_works(text, named, expected):
    assert named in refusal(table(text))
    found = cured(table(text), which=0 if expected else 1).rows.pounds.tolist()
    assert found == pytest.approx(expected or [10, 7])


def test_subtotals_in_unknown_words_are_refused_at_their_rows():
    text = table(
        f"Date,Donor,Lbs | {A},Ash,11 | {A},Elm,7 | {A},N,18 | {B},Oak,4 | {B},Fir,9 | {B},S,13"
    )
    assert [line.split(",")[1] for line in refusal(text).splitlines()[:-1]] == [" row 4", " row 7"]
    assert len(cured(text).rows) == 6
    assert len(with_settings('columns.pounds = "Lbs"', text).warnings) == 2


def test_a_remark_that_casts_doubt_on_a_row_is_a_warning():
    reading = read(table(f"Date,Lbs,Memo | {A},10,late | {B},7,keyed in error | {C},3,"))
    assert reading.rows.pounds.tolist() == [10, 7, 3]
    assert [warning[:28] for warning in reading.warnings] == ['Row 3 says "keyed in error",']


def test_a_receipts_total_on_each_of_its_lines_is_refused():
    lines = f"1,{A},Rice,50 | 1,{A},Oats,50 | 2,{B},Rice,9 | 2,{B},Tea,9"
    assert "every line of a receipt" in refusal(table(f"Receipt No,Date,Item,Total lbs | {lines}"))


def test_a_heading_for_food_going_out_refuses_the_rows_below_it():
    assert "row 3" in refusal(table(f"Date,Lbs | {A},10 | Food going out, | {B},7"))


def test_the_day_of_arrival_beats_the_day_of_typing():
    for header in ("Timestamp,When was it collected?", "Timestamp,Date", "Datetime,Rescued"):
        reading = read(table(f"{header},Lbs | 2024-04-01 09:00,2024-03-30,5"))
        assert reading.rows.date[0].month == 3, header
    unclear = table("Date,Harvested,Lbs | 2024-04-01,2024-03-30,5")
    assert "two months" in refusal(unclear)
    assert cured(unclear).rows.date[0].month == 3


def test_a_mapped_column_keeps_its_unit_checks():
    mapped = {"columns": {"pounds": ["Qty", "Mass (g)", "Lbs/Case", "Value ($)"]}}
    assert pounds(f"Date,Qty,UOM | {A},10,KG", **mapped) == pytest.approx([10 * KG])
    assert pounds(f"Date,Mass (g) | {A},1000", **mapped) == pytest.approx([KG])
    assert '"CS" in column "UOM"' in refusal(table(f"Date,Qty,UOM | {A},10,CS"), **mapped)
    for header in ("Lbs/Case", "Value ($)"):
        assert "may not be the weight" in refusal(table(f"Date,{header} | {A},10"), **mapped)
    settings = 'columns = { pounds = "Lbs/Case", multiply_by = "N" }'
    assert with_settings(settings, table(f"Date,N,Lbs/Case | {A},3,10")).rows.pounds[0] == 30


def test_an_exclusion_does_not_let_other_doubtful_rows_through():
    text = table(f"Date,Lbs,Status | {A},10,Posted | {B},7,Pending | {C},3,Voided")
    reading = with_settings('row_filter.Status.not = "pending"', text)
    assert reading.rows.pounds.tolist() == [10]


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("Report | Day in,Who,Mass, | 2024-03-04,Ash,10,late", '"Day in", "Who" and "Mass"'),
        ("Who,Mass, | Ash,n/a,late | Elm,5,", '"Who" and "Mass"'),
        ("Printed:,2024-04-02 | Who,Mass,2023 | Ash,5,6", '"Who", "Mass" and "2023"'),
        ("2024-03-04,Ash,10 | 2024-03-05,Elm,7 | a,b,c", "no header was found"),
        ("Ash,10 | Elm,7", "no header was found"),
    ],
)
def test_a_refusal_never_quotes_a_data_row_as_the_header(text, header):
    said = refusal(table(text))
    assert header in said
    assert "Ash" not in said
