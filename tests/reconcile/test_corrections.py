"""A corrected file under a new name is never added to the old one, and a twin always is."""

import re
import shlex
from random import Random

import pytest
from support import CENSUS, Bank

DAYS, DONORS, POUNDS = [3, 5, 11, 20], ["Oak", "Elm", "Ash", "Oak"], [310, 42, 980, 75]


def receipts(days=DAYS, pounds=POUNDS, **columns):
    columns = {"date": [f"2024-03-{day:02}" for day in days], "pounds": pounds, **columns}
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


FIRST = receipts(donor=DONORS)
IDS = ["R1", "R2", "R3", "R4"]
CORRECTED = {
    "reweighed": (FIRST, "b.csv", receipts(pounds=[300, 40, 955, 71], donor=DONORS)),
    "half reweighed": (FIRST, "b.csv", receipts(pounds=[310, 42, 98, 750], donor=DONORS)),
    "from kg": (FIRST, "b.csv", receipts(pounds=[683.4, 92.6, 2160.5, 165.3], donor=DONORS)),
    "by name": (FIRST, "a v2.txt", receipts(pounds=[31, 420, 9, 7], donor=DONORS)),
    "no donors": (receipts(), "a (1).csv", receipts(pounds=[300, 40, 955, 71])),
    "respelled": (FIRST, "b.csv", receipts(donor=[f"{donor} Inc" for donor in DONORS])),
    "redated": (FIRST, "a final.csv", receipts(days=[4, 6, 12, 21], donor=DONORS)),
    "one row more": (
        FIRST,
        "b.csv",
        receipts([*DAYS, 22], [300, 40, 955, 71, 8], donor=[*DONORS, "Fir"]),
    ),
    "one donor, by id": (
        receipts(donor=DONORS, receipt_id=IDS),
        "b.csv",
        receipts(donor=["Fir", *DONORS[1:]], receipt_id=IDS),
    ),
}
TWINS = {
    "other donors": (FIRST, "a east.csv", receipts(pounds=[300, 40, 955, 71], donor=list("WXYZ"))),
    "other food": (FIRST, "b.csv", receipts(pounds=[12, 400, 66, 230], donor=DONORS)),
    "no donors": (receipts(), "b.csv", receipts(pounds=[300, 40, 955, 71])),
    "next weeks": (FIRST, "a (1).csv", receipts(days=[24, 25, 26, 27], donor=DONORS)),
    "a late one": (FIRST, "a 2.csv", receipts([5], [40], donor=["Elm"])),
    "other categories": (
        receipts(donor=DONORS, category=["Dairy"] * 4),
        "a bread.csv",
        receipts(pounds=[300, 40, 955, 71], donor=DONORS, category=["Bread"] * 4),
    ),
    "other ids": (
        receipts(donor=DONORS, receipt_id=IDS),
        "a 2.csv",
        receipts(pounds=[300, 40, 955, 71], donor=DONORS, receipt_id=[5, 6, 7, 8]),
    ),
    "standard pallets": (
        receipts(pounds=[500] * 4, donor=DONORS),
        "b.csv",
        receipts(pounds=[500] * 4, donor=list("WXYZ")),
    ),
}


def total(*files):
    return sum(float(line.split(",")[1]) for file in files for line in file.splitlines()[1:])


@pytest.mark.parametrize(("first", "name", "second"), CORRECTED.values(), ids=CORRECTED)
def test_a_corrected_file_under_a_new_name_is_refused(bank, first, name, second):
    bank.put("donations/a.csv", first)
    bank.ingest()
    bank.put(f"donations/{name}", second)
    (error,) = bank.ingest().errors
    assert "a.csv" in error
    assert name in error
    assert bank.supply() == {"2024-03": total(first)}


@pytest.mark.parametrize(("first", "name", "second"), TWINS.values(), ids=TWINS)
def test_other_food_on_the_same_days_counts_too(bank, first, name, second):
    bank.put("donations/a.csv", first)
    bank.put(f"donations/{name}", second)
    assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": total(first, second)}


def test_two_files_that_are_both_right_count_once_they_share_a_sheet(bank):
    first, name, second = CORRECTED["reweighed"]
    bank.put("donations/a.csv", first)
    bank.ingest()
    bank.put(f"donations/{name}", second)
    assert "together in one sheet" in bank.ingest().errors[0]
    bank.put(f"donations/{name}", first + second.partition("\n")[2])
    assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": total(first, second)}


@pytest.mark.parametrize(
    ("kind", "wrong", "right"),
    [
        ("donations", FIRST, FIRST.replace("980", "890")),
        ("census", CENSUS.replace("2000", "200"), CENSUS),
    ],
    ids=["donations", "census"],
)
def test_rivals_hold_up_allocation_and_end_alike_in_any_order(tmp_path, kind, wrong, right):
    files, ends = {"wrong": wrong, "right": right}, []
    for number, order in enumerate([[files], [["wrong"], ["right"]], [["right"], ["wrong"]]]):
        bank = Bank(tmp_path / str(number))
        bank.put(*(("census/c.csv", CENSUS) if kind == "donations" else ("donations/d.csv", FIRST)))
        for names in order:
            for name in names:
                bank.put(f"{kind}/{name}.csv", files[name])
            errors = bank.ingest().errors
        assert "Nothing was allocated" in bank.cli("allocate", status=1).stderr
        (bank.home / "inbox" / kind / "wrong.csv").unlink()
        if cure := re.search("wrong.csv was stored earlier.*?`foodbank (.*?)`", errors[0]):
            bank.cli(*shlex.split(cure[1]))
        bank.run()
        ends.append((bank.supply(), bank.orders()))
    assert ends[0] == ends[1] == ends[2]
    assert ends[0][0] == {"2024-03": total(right if kind == "donations" else FIRST)}


@pytest.mark.parametrize("weights", [range(1, 60), [25, 50, 100]], ids=["any", "standard"])
@pytest.mark.parametrize("shared", [True, False], ids=["same donors", "own donors"])
def test_two_busy_branches_are_not_taken_for_each_other(bank, weights, shared):
    random, files = Random(1), []
    for branch in ("east", "west"):
        days = sorted(random.choices(range(1, 32), k=300))
        donors = [f"{'' if shared else branch}{random.randrange(6)}" for _ in days]
        ids = {"receipt_id": [f"{branch}{n}" for n in range(300)]} if len(weights) == 3 else {}
        pounds = random.choices(weights, k=300)
        files.append(receipts(days, pounds, donor=donors, **(ids if shared else {})))
        bank.put(f"donations/{branch}.csv", files[-1])
    assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": total(*files)}


def test_of_two_copies_the_one_that_states_storage_counts(bank):
    bank.put("donations/a.csv", FIRST)
    bank.put("donations/b.csv", receipts(donor=DONORS, storage=["frozen"] * 4))
    bank.ingest()
    assert bank.column("select storage from current_receipts") == ["frozen"] * 4


def test_censuses_must_agree_on_storage_limits_once_those_count(bank):
    for name, limit in (("a", 200), ("b", 300)):
        bank.put(f"census/{name}.csv", f"agency,people,frozen_capacity_lb\nHill,5,{limit}\n")
    assert not bank.ingest().errors
    bank.configure("by_kind = true")
    assert "different values" in bank.ingest().errors[0]
    (bank.home / "inbox/census/a.csv").unlink()
    bank.cli("forget", "a.csv")
    assert not bank.ingest().errors


FULL = receipts([3, 5, 11, 20, 25], [310, 9500, 980, 75, 12], donor=[*DONORS, "Oak"])


def rows_of(*kept):
    lines = FULL.splitlines(keepends=True)
    return lines[0] + "".join(lines[number] for number in kept)


@pytest.mark.parametrize(
    ("name", "kept"),
    [
        ("march revised.csv", [1, 3, 4, 5]),
        ("march per Dana.csv", [1, 2, 4, 5]),
        ("March v2.txt", [1, 2, 3, 4]),
    ],
)
def test_a_file_with_a_row_deleted_under_a_new_name_is_refused(bank, name, kept):
    bank.put("donations/march.csv", FULL)
    bank.ingest()
    bank.put(f"donations/{name}", rows_of(*kept))
    (error,) = bank.ingest().errors
    assert "but for 1 row" in error
    bank.cli(*shlex.split(re.search("`foodbank (forget .*?)`", error)[1]))
    assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": total(rows_of(*kept))}


@pytest.mark.parametrize(
    ("whole", "part", "kept"),
    [
        ("march.csv", "march so far.csv", [1, 2, 3, 4]),
        ("march.csv", "march oak.csv", [1, 4, 5]),
        ("march final.csv", "march.csv", [1, 3, 4, 5]),
        ("2024.csv", "2024 march.csv", [1, 3, 4, 5]),
    ],
    ids=["an earlier export", "one donor", "a late receipt", "the year has a late receipt"],
)
def test_a_part_of_a_file_is_a_copy(bank, whole, part, kept):
    bank.put(f"donations/{whole}", FULL)
    bank.put(f"donations/{part}", rows_of(*kept))
    assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": total(FULL)}
