"""The reserve and the plan, through the commands."""

import shutil

import pytest
from support import Bank, page_text

from foodbank.steps.allocate.next_plan import plan_artifacts

RESERVE = "by_kind = true\ncarry_over = true\nspread_months = 3\n"
CENSUS = "agency_id,agency_name,demand_lb\nN,North,10000\nS,<b>South</b>,30000\n"


def donate(bank, month, *foods):
    rows = "".join(f"2024-{month:02}-05,{pounds},{category}\n" for pounds, category in foods)
    bank.put(f"donations/{month}.csv", f"date,pounds,category\n{rows}")


def with_rice(bank, settings, *pounds, census=CENSUS):
    bank.configure(settings)
    bank.put("census/agencies.csv", census)
    for month, lb in enumerate(pounds, start=1):
        donate(bank, month, (lb, "Rice"))
    return bank


def test_a_rich_month_is_spread_over_the_next(any_bank):
    outcome = with_rice(any_bank, RESERVE, 1000, 1000, 1000, 4000, 1000, 400).run()

    query = "select {} from monthly_kpis order by period"
    assert any_bank.column(query.format("order_lb")) == [1000, 1000, 1000, 2000, 1667, 1244]
    assert any_bank.column(query.format("reserve_lb")) == [0, 0, 0, 2000, 1333, 489]
    assert any_bank.column(query.format("efficiency")) == [1] * 6
    assert not [each for each in outcome.warnings if "unshipped" in each or "left" in each]
    assert "2024-01: Nothing is held in reserve: the usual supply takes 3" in str(outcome.notices)
    assert not any_bank.run().months


@pytest.fixture(scope="module")
def allocated(tmp_path_factory):
    bank = with_rice(Bank(tmp_path_factory.mktemp("ahead")), RESERVE, 900, 1000, 1100, 4000)
    bank.ingest()
    bank.cli("allocate")
    bank.cli("report")
    return bank


@pytest.fixture
def april(allocated, tmp_path):
    return Bank(shutil.copytree(allocated.home, tmp_path / "copy"))


def test_the_report_the_sheet_status_and_compare_say_what_is_in_reserve(allocated):
    why = "The reserve is for leaner months: food beyond the usual 1,000 lb a month is spread"
    page = page_text(allocated, "2024-04/report.html")
    assert why in page
    assert "2,000 lb go to the reserve, and nothing is left" in page
    assert "unshipped" not in page
    assert "held in reserve" in (allocated.home / "reports/2024-04/allocations.csv").read_text()
    assert f"2,000 lb are held in reserve. {why}" in allocated.cli("status").stdout
    compared = allocated.json("compare", "--period", "2024-04")
    assert {row["allocated_lb"] for row in compared["policies"]} == {2000}


def test_a_correction_that_moves_the_usual_supply_makes_the_month_due(april):
    april.cli("approve", "2024-03")
    donate(april, 2, (700, "Rice"))
    april.run()
    assert april.column("select usual_supply_lb from monthly_kpis order by period")[-1] == 900


def test_a_run_writes_the_plan_and_links_it(allocated):
    page = page_text(allocated, "plan/plan.html")
    assert "Plan for May 2024" in page
    assert "This is a plan, and no order" in page
    assert "In April 2024 the usual supply was off by 75.0%" in page
    assert "<b>South</b> 1,275 1,288 1,300" in page
    assert 'href="plan/plan.html"' in (allocated.home / "reports/index.html").read_text()


def test_a_plan_stores_nothing_and_the_next_report_replaces_a_what_if(april):
    before = april.views()
    planned = april.json("plan", "--supply", "9000")
    assert [row["supply_lb"] for row in planned["cases"]] == [1000, 9000, 9000]
    assert "With 9,000 lb of donations and 2,000 lb in stock" in page_text(april, "plan/plan.html")
    assert april.views() == before
    april.cli("allocate")
    assert "With 1,050 lb of donations" in page_text(april, "plan/plan.html")


@pytest.mark.parametrize(
    "settings",
    [
        "",
        RESERVE + 'state = "GA"\nneed_by = "county"\nkeep_share = 0.3\n',
        "deliveries = true\nspread_months = 2\nusual_supply_lb = 1200\n",
    ],
)
def test_a_plan_is_the_allocation_when_the_donations_turn_out_as_planned(bank, settings):
    bank.configure(settings)
    bank.put(
        "census/agencies.csv",
        "agency_id,county,people,frozen_capacity_lb,capacity_lb,minimum_lb\n"
        "A,Banks,90,0,5000,450\nB,Banks,50,,,\nC,Hart,200,,5000,\n",
    )
    for month, size in enumerate([2, 2, 2, 9], start=1):
        donate(bank, month, (300 * size, "Rice"), (100 * size, "Meat"), (200 * size, "Produce"))
        bank.put(f"shipments/{month}.csv", f"date,agency_id,pounds\n2023-{month + 8:02}-09,B,150\n")
    bank.run()
    planned = bank.json("plan")
    donate(bank, 5, (600, "Rice"), (200, "Meat"), (400, "Produce"))
    bank.run()

    query = "select agency_id, kind, order_lb from current_orders where period = '2024-05-01'"
    keys = ("agency_id", "kind", "order_lb")
    assert sorted([row[key] for key in keys] for row in planned["orders"]) == sorted(
        list(row.values()) for row in bank.rows(query)
    )
    assert [row["capacity_source"] for row in planned["allocations"]][1] == "estimated"
    assert (planned["kpis"]["reserve_lb"] > 0) == bool(settings)


def test_a_round_keeps_the_reserve_off_the_pick_lists(bank):
    with_rice(bank, "deliveries = true\nspread_months = 3\nusual_supply_lb = 3100\n", 12_700)
    bank.cli("round", "--through", "2024-01-07")
    assert bank.column("select sum(pounds) from delivery_lines") == [700 + 4000]
    assert "8,000 lb are held in reserve" in bank.cli("stock").stdout

    bank.cli("round", "--through", "2024-01-14")
    assert bank.column("select sum(pounds) from delivery_lines") == [1400 + 3767]
    planned = bank.json("plan")
    assert (planned["kpis"]["period"], planned["kpis"]["order_lb"]) == ("2024-01-01", 6300)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "3 finished months of donations in the year before, and it has 2. Give --supply"),
        (("--period", "2024-02"), "2024-02 is allocated already"),
        (("--supply", "dry=5"), "plain pounds"),
        (("census.csv",), "With a census file, give --supply and --period"),
    ],
)
def test_a_plan_that_cannot_be_made_says_why(bank, arguments, words):
    with_rice(bank, "", 100, 100).run()
    assert words in " ".join(bank.cli("plan", *arguments, status=2).stderr.split())


def test_a_reserve_needs_carry_over(bank):
    bank.configure("spread_months = 3")
    assert "spread_months needs carry_over" in bank.cli("status", status=2).stderr


def test_a_stated_supply_of_millions_gives_a_plan_with_no_history(bank):
    with_rice(bank, "usual_supply_lb = 2600000").ingest()
    planned = bank.json("plan", "--period", "2024-03")
    assert [(row["case"], row["supply_lb"]) for row in planned["cases"]] == [("usual", 2_600_000)]
    assert [row["lean_lb"] for row in planned["allocations"]] == [None, None]
    assert "too few finished months to tell a lean" in page_text(bank, "plan/plan.html")


def test_the_artifact_has_each_agencys_pounds_with_its_name_as_text(allocated):
    workspace = allocated.workspace
    with workspace.database.read() as connection:
        (artifact,) = plan_artifacts(connection, workspace.settings)
    assert (artifact.key, artifact.description) == ("plan", "Plan for May 2024")
    assert r"| \<b\>South\</b\> | 1,275 | 1,288 | 1,300 |" in artifact.content


def test_a_fault_in_next_months_census_is_on_the_plans_page_and_fails_no_run(bank):
    settings = 'state = "GA"\nneed_by = "county"\nusual_supply_lb = 100'
    with_rice(bank, settings, 100, census="agency_id,county\nN,Banks\n").run()
    bank.put("census/2024-02.csv", "agency_id,county\nN,Bonks\n")
    bank.ingest()
    bank.cli("report")
    assert '"Bonks" is not a county' in page_text(bank, "plan/plan.html")
    assert (bank.home / "reports/plan/plan.csv").read_text().count("\n") == 1
