"""Each report query against figures worked out independently.

Under no-waste, North is held at its 100 lb and South and West share the rest 1 : 2.
"""

import csv
import io
import shutil
import subprocess
from datetime import date

import pytest
from support import CENSUS, ROOT, Bank, migrated_postgres

FEB_23, JAN, FEB = date(2023, 2, 1), date(2024, 1, 1), date(2024, 2, 1)
RECEIPTS = """date,pounds,donor,category
2023-02-10,400,Farm,Produce
2024-01-10,700,Farm,Produce
2024-01-11,300,Shop,Dairy
2024-02-10,1000,Shop,Produce
"""
# Fill rates 0.1, b, b have a Gini of 2 (b - 0.1) / (3 (0.1 + 2b)).
EQUITY_JAN, EQUITY_FEB = 1 - 0.4 / 2.1, 1 - 0.6 / 2.7
# Utilizations are 1, 1/9, 2/15 in February 2023, then 1, 1/3, 2/5, then 1, 4/9, 8/15.
UTILOQUITY = [1 - 80 / 168, 1 - 20 / 78, 1 - 50 / 267]
EXPECTED = {
    "kpi_trend": [
        (FEB_23, "no-waste", 400, 1, 1, UTILOQUITY[0], None, None),
        (JAN, "no-waste", 1000, 1, EQUITY_JAN, UTILOQUITY[1], 0, EQUITY_JAN - 1),
        (FEB, "no-waste", 1300, 1, EQUITY_FEB, UTILOQUITY[2], 0, EQUITY_FEB - EQUITY_JAN),
    ],
    "year_on_year": [
        (FEB_23, 400, None, None, None, 1, None),
        (JAN, 1000, None, None, None, EQUITY_JAN, None),
        (FEB, 1300, 400, 2.25, 0, EQUITY_FEB, 1),
    ],
    "agency_year_to_date": [
        ("N", "North", FEB, 2, 200, 2000, 0.1),
        ("S", "South", FEB, 2, 700, 2000, 0.35),
        ("W", "West", FEB, 2, 1400, 4000, 0.35),
    ],
    "underserved_agencies": [("N", "North", JAN, FEB, 2, 150 + 225)],
    "capacity_bottlenecks": [("N", "North", 3, 0.1, 150 + 225)],
    "pounds_per_person_by_county": [
        (FEB_23, "Ash", 30, 200, 200 / 30),
        (FEB_23, "Elm", 50, 200, 4),
        (JAN, "Ash", 30, 400, 400 / 30),
        (JAN, "Elm", 50, 600, 12),
        (FEB, "Ash", 30, 500, 500 / 30),
        (FEB, "Elm", 50, 800, 16),
    ],
    "top_donors": [
        ("Shop", 2, 1300, 13 / 27, date(2024, 2, 10)),
        ("Farm", 2, 1100, 11 / 27, date(2024, 1, 10)),
        ("Mill", 1, 300, 3 / 27, date(2024, 2, 20)),
    ],
    "top_categories": [
        ("Produce", 3, 2100, 21 / 27, date(2024, 2, 10)),
        ("Dairy", 2, 600, 6 / 27, date(2024, 2, 20)),
    ],
    "pounds_by_kind": [
        (period, "food", None, 0, lb, lb, 0, 0, 0, 0)
        for period, lb in ((FEB_23, 400), (JAN, 1000), (FEB, 1300))
    ],
    # Plain pounds neither expire nor need a freezer. Months by kind are tested with their jobs.
    "expiry_by_kind": [("food", 2700, 0, 0)],
    "expiry_by_donor": [],
    "storage_bottlenecks": [],
    # These have no rows without shipments. test_shipments_pages.py gives them some.
    "shipped_by_county_and_quarter": [],
    "ordered_against_shipped": [],
    "census_from_shipments": [],
    # These two need items, and are tested with the deliveries.
    "item_recipients": [],
    "program_inventory": [],
    "run_changes": [
        (FEB, 3, 4, "W", "West", 600, 800, 200),
        (FEB, 3, 4, "S", "South", 300, 400, 100),
    ],
}

# The same pounds, as shipments alone. North is sent 50 lb less than it can take in January.
SHIPMENTS = "date,agency_id,pounds\n" + "".join(
    f"{day},{agency_id},{pounds}\n"
    for day, sent in ((FEB_23, (100, 100, 200)), (JAN, (50, 350, 600)), (FEB, (100, 400, 800)))
    for agency_id, pounds in zip("NSW", sent, strict=True)
)
# Fill rates 0.05, 0.35 and 0.3, and utilizations 1/2, 7/18 and 2/5.
SHIPPED_EQUITY_JAN, SHIPPED_UTILOQUITY_JAN = 1 - 0.6 / 2.1, 1 - 20 / 348
FROM_SHIPMENTS = {
    "kpi_trend": [
        (FEB_23, None, 400, None, 1, UTILOQUITY[0], None, None),
        (JAN, None, 1000, None, SHIPPED_EQUITY_JAN, SHIPPED_UTILOQUITY_JAN, None, -0.6 / 2.1),
        (FEB, None, 1300, None, EQUITY_FEB, UTILOQUITY[2], None, EQUITY_FEB - SHIPPED_EQUITY_JAN),
    ],
    "year_on_year": [
        (FEB_23, 400, None, None, None, 1, None),
        (JAN, 1000, None, None, None, SHIPPED_EQUITY_JAN, None),
        (FEB, 1300, 400, 2.25, 0, EQUITY_FEB, 1),
    ],
    "agency_year_to_date": [
        ("N", "North", FEB, 2, 150, 2000, 0.075),
        ("W", "West", FEB, 2, 1400, 4000, 0.35),
        ("S", "South", FEB, 2, 750, 2000, 0.375),
    ],
    "underserved_agencies": [("N", "North", JAN, FEB, 2, 200 + 225)],
    "capacity_bottlenecks": EXPECTED["capacity_bottlenecks"],
    "pounds_per_person_by_county": EXPECTED["pounds_per_person_by_county"],
}
EXPECTED |= {name: [(*row, "allocations") for row in EXPECTED[name]] for name in FROM_SHIPMENTS}


def filled(bank):
    bank.put("census/a.csv", CENSUS)
    for receipts in (RECEIPTS, f"{RECEIPTS}2024-02-20,300,Mill,Dairy\n"):
        bank.put("donations/a.csv", receipts)
        bank.run()
    return bank


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def three_months(request, tmp_path_factory):
    if request.param == "sqlite":
        yield filled(Bank(tmp_path_factory.mktemp("queries")))
        return
    with migrated_postgres() as url:
        yield filled(Bank(tmp_path_factory.mktemp("queries"), url))


def assert_as_expected(text, expected_rows):
    rows = list(csv.reader(io.StringIO(text)))[1:]
    assert len(rows) == len(expected_rows)
    for row, expected in zip(rows, expected_rows, strict=True):
        for cell, value in zip(row, expected, strict=True):
            if isinstance(value, int | float):
                assert float(cell) == pytest.approx(value, abs=1e-6), row
            else:
                assert cell == str(value or ""), row


@pytest.mark.parametrize("name", EXPECTED)
def test_a_query_gives_the_right_figures(three_months, name):
    assert_as_expected(three_months.cli("query", name, "--csv").stdout, EXPECTED[name])
    assert len(three_months.json("query", name)) == len(EXPECTED[name])


@pytest.mark.parametrize("name", EXPECTED)
def test_a_query_runs_unchanged_in_the_databases_own_shell(three_months, name):
    shell = ["sqlite3", "-csv", "-header", three_months.home / "foodbank.db"]
    if three_months.url:
        shell = ["psql", "--csv", "-X", three_months.url]
    if not shutil.which(shell[0]):
        pytest.skip(f"{shell[0]} is not installed")
    query = (ROOT / f"sql/reports/{name}.sql").read_text()
    assert_as_expected(subprocess.check_output(shell, input=query, text=True), EXPECTED[name])


def test_the_queries_that_can_work_from_shipments_alone_do(any_bank):
    any_bank.put("census/a.csv", CENSUS)
    any_bank.put("shipments/a.csv", SHIPMENTS)
    any_bank.run()
    for name, rows in FROM_SHIPMENTS.items():
        found = any_bank.cli("query", name, "--csv").stdout
        assert_as_expected(found, [(*row, "shipments") for row in rows])
    by_kind = any_bank.json("query", "pounds_by_kind")
    assert [(row["received_lb"], row["shipped_lb"]) for row in by_kind] == [
        (None, 400),
        (None, 1000),
        (None, 1300),
    ]


def test_with_no_name_every_query_is_listed(bank):
    assert {query["name"] for query in bank.json("query")} == set(EXPECTED)


def test_the_views_of_the_frontier_and_the_advice(three_months):
    january = "where period = '2024-01-01'"
    chosen = three_months.pairs(f"select ceiling, is_chosen from frontier_points {january}")
    assert chosen == {0.1: False, 0.3: True, 0.9: False}
    advice = f"select agency_id, extra_capacity_lb from capacity_advice {january}"
    assert three_months.pairs(advice) == {"N": pytest.approx(150)}
