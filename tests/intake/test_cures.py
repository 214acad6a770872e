"""Each setting that a refusal offers, copied into foodbank.toml, gives what it promised."""

import tomllib

import pytest
from savers import Inbox, as_xlsx, cures_in, table, with_settings

from foodbank.settings.reading import ReadingSettings

A, B, C, D = "2024-03-04", "2024-03-11", "2024-03-18", "2024-03-25"
KG = 1 / 0.45359237
LOG = [["Date", "Donor", "Lbs"], [A, "Ash", 10], [B, "Elm", 5]]
SHIPPED = "Date,Agency,Item"


def sizes_after_each_cure(kind, content, earlier=None, settings=""):
    def options(text):
        chosen = ReadingSettings(**tomllib.loads(f"{settings}\n{text}"))
        return vars(chosen.read_options())

    def inbox():
        fresh = Inbox()
        if earlier:
            fresh.read(earlier, kind, name="2024-02.csv", **options(""))
        return fresh

    found = []
    for cure in cures_in(inbox().refusal(content, kind, **options(""))):
        if "Your Header" not in cure:  # That one is for the reader to fill in.
            rows = inbox().read(content, kind, **options(cure)).rows
            found.append(pytest.approx(rows["pounds" if "pounds" in rows else "people"].tolist()))
    return found


@pytest.mark.parametrize(
    ("kind", "text", "results"),
    [
        # Which column
        ("donations", f"Date,Lbs,Lbs | {A},10,7", [[10], [7]]),
        ("donations", f"Date,Lbs,Scale Lbs | {A},500,410", [[410], [500]]),
        ("donations", f"Date,Qty,Weight,Extended | {A},3,20,60 | {B},2,8,16", [[60, 16], [20, 8]]),
        ("donations", f"Date,Weight,Tare | {A},50,5", [[45], [50]]),
        ("donations", f"Date,Lbs,Oz | {A},10.5,8", [[11], [10.5]]),
        ("donations", f"Date,Roots,Greens | {A},10,7", [[10, 7]]),
        ("donations", f"Date,Roots,Greens,Sum | {A},10,7,17", [[17]]),
        ("donations", f"Date,Case Weight,Cases Booked,Cases Loaded | {A},25,20,16", [[500], [400]]),
        ("donations", f"Date,Lbs per Box,Boxes,Kept | {A},2,9,9 | {B},3,5,4", [[18, 12], [18, 15]]),
        ("donations", f"Date,Pack,Qty Sent,Qty Kept | {A},6/5 LB,3,2", [[90], [60]]),
        (
            "shipments",
            f"{SHIPPED},Case Weight,Cases Booked,Cases Loaded | {A},H,I1,25,20,16",
            [[400], [500]],
        ),
        (
            "shipments",
            f"{SHIPPED},Case Weight,Cases,Taken | {A},H,I1,25,20,16 | {B},D,I2,10,5,5",
            [[400, 50], [500, 50]],
        ),
        (
            "shipments",
            f"{SHIPPED},Case Weight,Cases,Taken,Lbs | {A},H,I1,25,20,16,500 | {B},D,I2,10,5,5,50",
            [[500, 50], [400, 50]],
        ),
        (
            "shipments",
            f"{SHIPPED},Cases,Taken,Lbs | {A},H,I1,20,16,500 | {B},D,I2,5,5,50",
            [[500, 50]],
        ),
        (
            "shipments",
            f"{SHIPPED},Pack,Cases,Taken | {A},H,I1,6/5 LB,4,3 | {B},D,I2,2/5 LB,5,5",
            [[90, 50], [120, 50]],
        ),
        ("shipments", f"{SHIPPED},Cases,Case Wt,Lbs | {A},H,I1,2,24,30", [[30]]),
        ("counts", f"Date,Item,Lbs,Recount | {A},I1,90, | {A},I2,60,55", [[90, 60]]),
        ("census", "Agency,Clients,Distinct Clients | A,40,10", [[10], [40]]),
        ("census", "ID,Site,People | 1,St Luke,9 | 2,Dale,5 | 3,ST. LUKE,70", [[9, 5, 70]]),
        (
            "census",
            "Agency,Seen,People | A,2024-02-09,5 | B,2024-02-12,4 | A,2024-03-08,6",
            [[5, 4, 6]],
        ),
        # Which unit and sign
        ("donations", f"Date,Tons | {A},2", [[4000]]),
        ("donations", f"Date,Weight | {A},10 | Some were weighed in kg", [[10 * KG]]),
        ("donations", f"Date,Weight,UOM | {A},10,kg | {B},7,", [[10 * KG, 7]]),
        ("donations", f"Date,Weight,UOM | {A},10,lb | {B},7,cases", [[10, 7]]),
        ("donations", f"Date,Lbs,UOM | {A},10,kg", [[10]]),
        ("donations", f"Date,Weight,Qty,UOM | {A},10,3,kg", [[10 * KG]]),
        ("shipments", f"Date,Agency,Lbs | {A},H,100 | {B},D,-90", [[100, -90], [-100, 90]]),
        # Which rows
        ("donations", f"Date,Lbs,Status | {A},10,Posted | {B},7,Pending | {C},3,Void", [[10]]),
        ("donations", f"Date,Lbs,Status | {A},90,OK | {B},7,Void | {B},-7,OK", [[90, 7, -7]]),
        ("donations", f"Date,Donor,Recipient,Lbs | {A},Ash,,10 | {B},,Hill,7", [[10]]),
        ("donations", f"Date,From,To,Lbs | {A},Ash,Depot,10 | {B},Depot,Hill,7", [[10]]),
        (
            "donations",
            f"Date,K,Lbs,Saldo | {A},p,10,60 | {B},q,7,53 | {C},p,5,58 | {D},q,9,49",
            [[10, 5]],
        ),
        ("donations", f"Date,Art,Lbs | {A},zu,90 | {B},ab,-40 | {C},ab,-30", [[90]]),
        ("donations", f"Date,Lbs | {A},90 | {B},-40 | {C},-30", []),
        ("shipments", f"Date,Agency,Lbs,Status | {A},H,9,Shipped | {B},D,7,Picked", [[9]]),
        ("census", "Agency,People,Status | A,10,Active | B,20,Ruht", [[10]]),
        (
            "census",
            "Agency,People | A,110 | B,231 | C,50 | Norland,392",
            [[110, 231, 50], [110, 231, 50, 392]],
        ),
        ("donations", f"Date,Lbs | {A},110 | {A},231 | {B},50 | {C},391", [[110, 231, 50, 391]]),
        ("donations", f"No,Date,Item,Total Lbs | 1,{A},Rice,50 | 1,{A},Oats,50", [[50, 50]]),
    ],
)
def test_each_cure_of_a_refused_file_gives_its_result(kind, text, results):
    assert sizes_after_each_cure(kind, text) == results


@pytest.mark.parametrize(
    ("kind", "earlier", "text", "results"),
    [
        (
            "donations",
            f"Date,Day lbs,Pounds | {A},10,10",
            f"Date,Day lbs,Pounds | {B},25,25 | {C},7,32",
            [[25, 7], [25, 32]],
        ),
        ("donations", f"Date,Lbs,Oz | {A},5,", f"Date,Lbs,Oz | {B},5,80", [[5], [10]]),
        ("donations", f"In kg | Date,Weight | {A},1", f"Date,Weight | {B},10", [[10 * KG]]),
        ("donations", "Donor,Tag,Lbs | Ash,,10", f"Donor,Tag,Lbs | Ash,{A},7", [[7]]),
        ("shipments", f"Date,Site,Lbs | {A},H,-9", f"Date,Site,Lbs | {B},H,7", [[7], [-7]]),
        (
            "census",
            "ID,Month,Site,People | 1,2024-01,Ash,9 | 2,2024-01,Elm,9",
            "ID,Month,Site,People | 1,2024-02,Ash,1 | 2,2024-02,Elm,2 | 3,2024-03,Elm,3",
            [[1, 2, 3], [1, 2, 3]],
        ),
    ],
)
def test_each_cure_of_a_file_that_contradicts_its_layout_gives_its_result(
    kind, earlier, text, results
):
    assert sizes_after_each_cure(kind, text, earlier) == results


@pytest.mark.parametrize(
    ("kind", "sheets", "results"),
    [
        ("donations", {"Log": LOG, "Shipped": LOG[:2]}, [[10, 5]]),
        ("donations", {"Log": LOG, "Summary": [LOG[0], [A, "Oak", 99]]}, [[10, 5]]),
        ("donations", {"Log": LOG, "More": [["Date", "Donor", "Mass"], [C, "Oak", 3]]}, [[10, 5]]),
        (
            "shipments",
            {
                "Sites": [["Date", "Site", "Lbs"], [A, "H", 40], [A, "D", 31], [B, "M", 9]],
                "Routes": [["Date", "Customer", "Lbs"], [A, "East", 71], [B, "West", 9]],
            },
            [[40, 31, 9]],
        ),
        (
            "census",
            {
                "Regions": [["Name", "People"], ["East", 710], ["West", 291]],
                "Towns": [["Name", "People"], ["Ash", 400], ["Elm", 310], ["Oak", 290]],
                "Top": [["Name", "People"], ["Norland", 1050]],
            },
            [[400, 310, 290]],
        ),
    ],
)
def test_each_cure_of_a_refused_workbook_gives_its_result(kind, sheets, results):
    assert sizes_after_each_cure(kind, as_xlsx(sheets)) == results


def test_a_cure_keeps_what_an_earlier_filter_left_out():
    text = "Agency,People | Union,9000 | Norland,391 | A,110 | B,231 | C,50"
    found = sizes_after_each_cure("census", text, settings='row_filter.Agency.not = "Union"')
    assert found[0] == [110, 231, 50]


@pytest.mark.parametrize(("header", "cell"), [("Case Weight", 30), ("Pack", "6/5 LB")])
def test_beside_the_weight_of_a_case_the_cure_names_the_count_and_adds_nothing_up(header, cell):
    text = f"Date,Item,Book,Found,{header} | {A},I1,20,16,{cell}"
    (cure,) = cures_in(Inbox().refusal(text, "counts"))
    settings = cure.replace("Your Header", "Found")
    assert with_settings(settings, table(text), "counts").rows.pounds.tolist() == [480]


@pytest.mark.parametrize("name", ["cases", "multiply_by"])
@pytest.mark.parametrize("kind", ["donations", "shipments", "counts"])
def test_a_count_that_a_setting_names_is_the_one_that_is_read(kind, name):
    text = table(f"{SHIPPED},Case Weight,Cases,Loaded | {A},H,I1,25,20,16")
    rows = Inbox().read(text.encode(), kind, deliveries=True, columns={name: ["Loaded"]}).rows
    assert (rows.pounds[0], rows.cases[0]) == (400, 16)


def test_a_stored_layout_that_reads_another_count_than_its_setting_gives_way():
    inbox, text = Inbox(), f"Date,Case Weight,Cases Booked,Cases Loaded | {A},25,20,16"
    named = {"columns": {"multiply_by": ["Cases Loaded"]}}
    inbox.read(text, **named)
    inbox.stored = {
        key: its.replace("casesloaded", "casesbooked") for key, its in inbox.stored.items()
    }
    assert inbox.pounds(text, **named) == [400]
