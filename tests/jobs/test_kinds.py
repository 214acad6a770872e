"""Kinds of food, storage and programs, from the inbox to the sheets."""

import csv
from datetime import date

import openpyxl
import pytest
from support import BY_KIND, CENSUS, HOSTILE_NAMES

from foodbank.errors import SettingsError
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings

ORDERS = "select agency_id, kind, program, order_lb from current_orders"


def orders(bank):
    return {tuple(row.values())[:3]: row["order_lb"] for row in bank.rows(ORDERS)}


def sheet(bank, name, folder="2024-03"):
    with (bank.home / "reports" / folder / name).open(encoding="utf-8") as rows:
        return list(csv.DictReader(rows))


def test_frozen_food_and_tefap_go_only_where_they_may(any_bank):
    any_bank.with_kinds().run()
    assert orders(any_bank) == {
        ("N", "dry", None): 100,
        ("S", "frozen", None): 250,
        ("W", "dry", "TEFAP"): 200,
        ("W", "frozen", None): 50,
    }
    limits = any_bank.pairs("select agency_id, limited_by from current_allocations")
    assert limits == {"N": "storage", "S": "policy", "W": "policy"}
    kept = any_bank.pairs("select kind, storage from current_orders")
    assert kept == {"dry": "dry", "frozen": "frozen"}
    assert not any_bank.run().months


def test_the_sheets_give_pounds_by_kind_and_name_the_limit(bank):
    bank.with_kinds().ingest()
    bank.cli("allocate")
    shares = {(r["agency_id"], r["kind"]): r["percent_of_kind"] for r in sheet(bank, "orders.csv")}
    assert shares["N", "dry"] == shares["W", "dry"] == "100"
    assert (shares["S", "frozen"], shares["W", "frozen"]) == ("83.333333", "16.666667")
    heading, north, south, _ = openpyxl.load_workbook(
        bank.home / "reports/2024-03/orders.xlsx"
    ).active.values
    assert heading[3:] == ("dry lb", "dry (TEFAP) lb", "frozen lb", "total_lb", "reason")
    assert north[3:] == (100, 0, 0, 100, "Held back: it has no freezer and does not take TEFAP.")
    assert "food that is not TEFAP" in south[-1]
    bank.cli("export", "--out", bank.home / "reports/out")
    assert sheet(bank, "orders.csv", "out") == sheet(bank, "orders.csv")


def test_advice_says_whose_freezer_would_gain_the_most(bank):
    bank.with_kinds().run()
    (advice,) = bank.rows("select * from capacity_advice")
    assert (advice["agency_id"], advice["storage"]) == ("N", "frozen")
    # 100 lb more bring all three to 200 lb, from a Gini of 1/6.
    assert (advice["extra_capacity_lb"], advice["equity_gain"]) == pytest.approx((100, 1 / 6))
    (held,) = bank.json("query", "storage_bottlenecks")
    assert (held["agency_id"], held["storage_limits"], held["missed_lb"]) == (
        "N",
        "frozen",
        pytest.approx(100),
    )


def test_compare_shows_each_kind_shared_out_by_itself(bank):
    bank.with_kinds().run()
    agencies = bank.json("compare", "--period", "2024-03")["agencies"]
    assert [a["each-kind"] for a in agencies] == pytest.approx([100 / 3, 550 / 3, 1150 / 3])
    assert [a["spreadsheet"] for a in agencies] == pytest.approx([100, 200, 200])


def test_plan_takes_a_supply_by_kind(bank):
    census = bank.with_kinds().home / "inbox/census/agencies.csv"
    supply = ["--supply", "dry=100", "--supply", "Dry/tefap=200", "--supply", "frozen=300"]
    planned = bank.json("plan", census, "--period", "2024-03", *supply)["orders"]
    bank.run()
    assert {(o["agency_id"], o["kind"], o["program"]): o["order_lb"] for o in planned} == orders(
        bank
    )
    wrong = bank.cli("plan", census, "--period", "2024-03", "--supply", "icy=1", status=2)
    assert "The kinds are dry, bakery" in wrong.stderr
    plain = bank.json("plan", census, "--period", "2024-03", "--supply", "600")
    assert [row["order_lb"] for row in plain["allocations"]] == [200] * 3


def test_without_by_kind_the_columns_change_nothing(bank):
    bank.with_kinds().configure("")
    bank.run()
    assert orders(bank) == {(agency, "food", None): 200 for agency in "NSW"}
    bank.cli("report")
    assert not (bank.home / "reports/2024-03/orders.csv").exists()


def test_a_month_keeps_its_kinds_until_it_is_named_with_a_policy(bank):
    bank.with_kinds().run()
    bank.cli("report")
    bank.configure("")
    assert "keeps its own policy, rates and kinds" in " ".join(bank.run().notices)
    assert ("N", "dry", None) in orders(bank)
    bank.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    assert ("N", "food", None) in orders(bank)
    assert not (bank.home / "reports/2024-03/pick-slips.html").exists()


def test_a_changed_limit_or_category_makes_the_month_due(bank):
    bank.with_kinds().run()
    for name, old, new in (
        ("census/agencies.csv", ",0,", ",30,"),
        ("donations/march.csv", "Meat", "Dairy"),
    ):
        bank.put(name, (bank.home / "inbox" / name).read_text().replace(old, new))
        assert len(bank.run().months) == 1
    assert bank.orders() == {"N": 200, "S": 200, "W": 200}


def test_an_unknown_category_and_an_unlisted_program_get_warnings(bank):
    bank.with_march().configure(BY_KIND)
    receipts = "date,pounds,category,program\n2024-03-04,60,Soap,\n2024-03-05,40,Rice,CSFP Box\n"
    bank.put("donations/march.csv", receipts)
    said = " ".join(bank.run().warnings)
    assert "no kind lists Soap (60 lb)" in said
    assert "food of CSFP Box (40 lb) may go to any agency" in said
    assert bank.pairs("select kind, shipped_lb from stock_ledger") == {"dry": 40, "other": 60}


@pytest.mark.parametrize(
    ("category", "storage", "kind"),
    [
        ("BREAD & BAKERY", None, "bakery"),
        ("Meat/Protein", None, "frozen"),
        ("Non-perishables", None, "dry"),
        ("Dairy and Eggs", None, "chilled"),
        ("Meat/Protein", "dry", "dry"),
        ("Produce", "chilled", "produce"),
        ("Produce", "frozen", "frozen"),
        (None, "chilled", "chilled"),
        (None, None, "other"),
    ],
)
def test_a_receipts_kind_follows_its_category_within_its_storage(category, storage, kind):
    assert InventorySettings(STANDARD_KINDS).kind_of(category, storage).name == kind


def test_frozen_food_that_no_kind_takes_never_ships_as_dry():
    assert InventorySettings(STANDARD_KINDS[:1]).kind_of("Meat", "frozen").storage == "frozen"


def test_a_program_is_a_whole_word_that_is_not_denied():
    program_of = InventorySettings(STANDARD_KINDS, ("TEFAP", "CSFP")).program_of
    texts = ["tefap", "USDA TEFAP Bonus", "Non-TEFAP", "TEFAPX", "Donated", None]
    assert list(map(program_of, texts)) == ["TEFAP", "TEFAP", "", "", "", ""]
    texts = ["T.E.F.A.P.", "U.S.D.A. ＴＥＦＡＰ", "Gov.TEFAP", "non-T.E.F.A.P."]
    assert list(map(program_of, texts)) == ["TEFAP", "TEFAP", "TEFAP", ""]


def kind(name, more='storage = "dry"\nshelf_life_days = 3'):
    return f"[kinds.{name}]\n{more}\n"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("carry_over = true", "carry_over needs by_kind"),
        ('by_kind = true\nprograms = ["A", "B", "C", "D", "E"]', "at most 4"),
        ('by_kind = true\nprograms = ["A", "a"]', "one name twice"),
        ("".join(kind(f"k{n}") for n in range(21)), "at most 20"),
        (kind("a", 'storage = "warm"'), r'\[kinds.a\] has storage "warm". Write storage'),
        (kind("a", 'storage = "dry"'), r"\[kinds.a\] needs shelf_life_days"),
        (kind("a", "days = 3"), r"\[kinds.a\] has days"),
        ('kinds = "dry"', "a table of its own"),
        (
            f'{kind("a")}categories = ["Fruit"]\n{kind("b")}categories = ["fruits"]',
            r'"fruits" is listed by \[kinds.a\] and by \[kinds.b\]. Take it out of one',
        ),
        ("capacity_headroom = 10", "capacity_headroom in foodbank.toml"),
    ],
)
def test_a_wrong_setting_is_refused_with_its_place_and_cure(bank, settings, words):
    bank.configure(settings)
    with pytest.raises(SettingsError, match=words):
        bank.workspace  # noqa: B018


def test_own_kinds_replace_the_standard_ones_and_their_names_stay_text(bank):
    bank.with_kinds().configure(f'{BY_KIND}{kind(repr(HOSTILE_NAMES[1]))}categories = ["Rice"]')
    bank.ingest()
    bank.cli("allocate")
    assert set(bank.column("select kind from stock_ledger")) == {"=1+1", "other"}
    heading = next(openpyxl.load_workbook(bank.home / "reports/2024-03/orders.xlsx").active.rows)
    assert (heading[3].value, heading[3].data_type) == ("=1+1 lb", "s")
    assert {row["kind"] for row in sheet(bank, "orders.csv")} == {"'=1+1", "other"}


def test_headroom_raises_estimates_only_and_the_report_names_it(bank):
    bank.with_march().put(
        "census/agencies.csv", "agency,demand_lb,capacity,distributed\nA,900,,200\nB,900,100,500\n"
    )
    assert "700 lb are left while an estimated capacity" in " ".join(bank.run().warnings)
    bank.configure("capacity_headroom = 0.1")
    assert not bank.run().months
    bank.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    assert bank.orders() == {"A": 220, "B": 100}
    assert "capacity_headroom" in (bank.home / "reports/2024-03/report.html").read_text()


def test_plain_pounds_have_a_ledger_too(any_bank):
    any_bank.with_march().put(
        "census/agencies.csv", CENSUS.replace(",1500", ",50").replace(",900", ",50")
    )
    any_bank.run()
    (row,) = any_bank.rows("select * from stock_ledger")
    assert tuple(row.values()) == (date(2024, 3, 1), "food", None, 0, 1000, 0, 200, 0, 800, 0)
