"""Inboxes as people really fill them, and other organisations' own files."""

import json
import shutil

import pandas as pd
import pytest
from support import ROOT

from foodbank.delivery_days import parse_delivery_days

# Where a case allows several results, we give its figures, but for these.
REFUSED = (
    "actual-weight-beside-weight",
    "book-stock-beside-the-count",
    "delivered-cases-beside-cases",
    "deliveries-sheet-beside-pickups",
    "delivery-rows-among-pickups",
    "ledger-in-other-words",
    "order-total-on-lines-under-id",
    "picked-but-not-shipped",
    "same-people-on-a-sheet-by-district",
    "state-total-after-a-row-filter",
    "state-total-off-by-rounding",
    "suggested-sum-includes-ids",
    "unduplicated-beside-total-people",
)


@pytest.mark.parametrize("case", sorted(ROOT.glob("tests/cases/inputs/*")), ids=lambda c: c.name)
def test_an_inbox_gives_its_expected_result(bank, case):
    shutil.copytree(case / "inbox", bank.home / "inbox", dirs_exist_ok=True)
    expected = json.loads((case / "expect.json").read_text())
    if "settings" in expected:
        bank.configure(expected.pop("settings"))
    if "supply_lb" not in expected or case.name in REFUSED:
        said = bank.cli("ingest", status=1).stderr
        assert [word for word in expected["refused_naming"] if word not in said] == []
        assert [word for word in expected.get("refusal_without", []) if word in said] == []
        assert "Nothing was allocated" in bank.cli("allocate", status=1).stderr
        return
    bank.cli("ingest")
    expected.pop("refused_naming", None)
    assert bank.supply() == pytest.approx(expected.pop("supply_lb"), abs=1e-3)
    if words := expected.pop("warning_naming", None):
        warnings = bank.column("select message from data_warnings")
        assert any(all(word in warning for word in words) for warning in warnings)
        return
    if by_month := expected.pop("shipped_lb", None):
        shipped = bank.pairs("select period, shipped_lb from actual_kpis")
        assert {f"{period:%Y-%m}": lb for period, lb in shipped.items()} == by_month
    for agency, days in expected.pop("delivery_days", {}).items():
        stored = bank.pairs("select agency_id, delivery_days from census_history")
        assert parse_delivery_days(stored[agency]) == parse_delivery_days(days)
    for name, by_agency in expected.items():
        bank.run()
        assert bank.pairs(f"select agency_id, {name} from current_allocations") == by_agency


def test_a_food_rescues_files_are_not_doubled_by_their_totals(bank, public):
    for path in (public / "food-link").glob("*.csv"):
        bank.put(f"donations/{path.name}", path.read_bytes())
    bank.cli("ingest")
    assert bank.supply() == {"2020-04": 107_676.6, "2020-09": 71_288.75, "2020-10": 169_878.4}
    assert bank.column("select receipts from monthly_supply order by period") == [231, 248, 284]


def test_the_virginia_census_allocates_18_months_on_estimated_capacities(bank, public):
    census = bank.put("census/v.csv", (public / "virginia/southeastern-virginia.csv").read_bytes())
    months = pd.DataFrame(bank.json("check", census, "--kind", "census")["months"])
    receipts = pd.DataFrame({"date": months.period + "-01", "pounds": months.distributed_lb})
    bank.put("donations/handed-out.csv", receipts.to_csv(index=False))
    bank.run()
    sources = "select capacity_source, count(*) from current_allocations group by capacity_source"
    assert bank.pairs(sources) == {"estimated": 18 * 11}
    assert bank.supply()["2020-01"] == 1_413_933
    ways = {way["policy"]: way for way in bank.json("compare", "--period", "2020-01")["policies"]}
    assert [round(ways[way]["equity"], 3) for way in ("actual", "no-waste")] == [0.808, 0.976]
    assert ways["no-waste"]["allocated_lb"] == 1_413_933
    jumps = bank.column("select message from data_warnings where period = '2020-04-01'")
    assert any("is 1, after 853" in message for message in jumps)
