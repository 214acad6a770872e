"""What really shipped. The census is support.CENSUS: needs of 1,000, 1,000 and 2,000 lb."""

import csv
from collections import defaultdict
from datetime import date
from statistics import mean

import pytest
from support import BY_KIND, CENSUS, KIND_CENSUS, MARCH

from foodbank.settings import Settings

MAR = date(2024, 3, 1)
HEADER = "date,agency_id,pounds\n"
# Fill rates of 0.1, 0.7 and 0.1. The same 1,000 lb could have given 0.1, 0.3 and 0.3.
SHIPPED = f"{HEADER}2024-03-05,N,100\n2024-03-06,S,450\n2024-03-20,S,250\n2024-03-21,W,200\n"
NO_CAPACITIES = "agency_id,agency_name,demand_lb\nN,North,1000\nS,South,1000\nW,West,2000\n"


def pairwise_equity(rates):
    return 1 - sum(abs(a - b) for a in rates for b in rates) / (2 * len(rates) * sum(rates))


def kpis(bank):
    return bank.rows("select * from actual_kpis order by period")


def shipped(bank):
    return bank.pairs("select agency_id, sum(shipped_lb) from agency_shipments group by agency_id")


def capacities(bank, period="2024-03-01"):
    query = f"select * from current_allocations where period = '{period}'"
    return {
        row["agency_id"]: (row["capacity_lb"], row["capacity_source"]) for row in bank.rows(query)
    }


def with_shipments(bank, text=SHIPPED, census=CENSUS):
    bank.put("census/agencies.csv", census)
    bank.put("shipments/sent.csv", text)
    return bank


@pytest.fixture
def set_today(monkeypatch):
    return lambda day: monkeypatch.setattr(Settings, "today", lambda _: date.fromisoformat(day))


def test_real_equity_stands_beside_the_best_on_the_same_pounds(any_bank):
    assert not with_shipments(any_bank).ingest().errors
    (month,) = kpis(any_bank)
    expected = {
        "period": MAR,
        "shipped_lb": 1000,
        "unlisted_lb": 0,
        "agencies": 3,
        "agencies_unserved": 0,
        "equity": pytest.approx(pairwise_equity([0.1, 0.7, 0.1])),
        "utiloquity": pytest.approx(pairwise_equity([1, 7 / 9, 2 / 15])),
        "people_equity": pytest.approx(pairwise_equity([0.1, 0.7, 0.1, 0.1])),
        "min_fill_rate": pytest.approx(0.1),
        "best_equity": pytest.approx(pairwise_equity([0.1, 0.3, 0.3])),
        "to_move_lb": pytest.approx(400),
        "furthest_behind": "West",  # North has as little, but can take no more.
    }
    assert {name: month[name] for name in expected} == expected
    rows = any_bank.rows("select * from agency_shipments order by agency_id")
    assert [
        (r["agency_name"], r["county"], r["kind"], r["program"], r["shipped_lb"]) for r in rows
    ] == [
        ("North", "Ash", "food", None, 100),
        ("South", "Ash", "food", None, 700),
        ("West", "Elm", "food", None, 200),
    ]


def test_nothing_counts_as_zero_and_too_much_is_not_cut(bank):
    lines = "2024-03-05,S,1500\n2024-03-05,W,600\n2024-03-06,W,400\n2024-03-07,N,-20\n"
    assert not with_shipments(bank, HEADER + lines).ingest().errors
    (month,) = kpis(bank)
    assert month["equity"] == pytest.approx(pairwise_equity([0, 1.5, 0.5]))
    assert (month["agencies_unserved"], month["min_fill_rate"], month["shipped_lb"]) == (1, 0, 2480)


def test_an_unlisted_agency_stays_out_of_equity_until_the_census_lists_it(bank):
    (warning,) = with_shipments(bank, f"{SHIPPED}2024-03-22,E,250\n").ingest().warnings
    assert "250 lb went to 1 agency not on the census" in warning
    (month,) = kpis(bank)
    assert (month["shipped_lb"], month["unlisted_lb"]) == (1250, 250)
    assert month["equity"] == pytest.approx(pairwise_equity([0.1, 0.7, 0.1]))
    assert month["best_equity"] == pytest.approx(pairwise_equity([0.1, 0.3, 0.3]))
    assert shipped(bank)["E"] == 250

    bank.put("census/agencies.csv", f"{CENSUS}E,East,Elm,10,1000,500\n")
    bank.ingest()
    assert kpis(bank)[0]["equity"] == pytest.approx(pairwise_equity([0.1, 0.7, 0.1, 0.25]))
    assert bank.column("select message from data_warnings") == []


def test_shipments_with_no_census_count_their_pounds_and_claim_no_equity(bank):
    bank.put("shipments/sent.csv", SHIPPED)
    assert "has no census" in bank.ingest().warnings[0]
    (month,) = kpis(bank)
    assert (month["shipped_lb"], month["unlisted_lb"], month["equity"]) == (1000, 1000, None)
    bank.cli("allocate")
    assert "equity is not known" in (bank.home / "reports/index.html").read_text()
    assert "shipments and no census" in bank.cli("compare", "--period", "2024-03", status=1).stderr


def test_shipments_that_give_only_names_go_to_the_censuss_ids(bank):
    text = (
        "date,agency_name,pounds\n2024-03-05,NORTH,100\n2024-03-06,South,200\n2024-03-07,south,50\n"
    )
    assert not with_shipments(bank, text).ingest().warnings
    assert shipped(bank) == {"N": 100, "S": 250}


def test_a_year_to_date_export_counts_once_and_forgetting_takes_a_month_away(any_bank):
    with_shipments(any_bank).put("shipments/ytd.csv", f"{SHIPPED}2024-04-02,N,40\n")
    any_bank.ingest()
    assert [month["shipped_lb"] for month in kpis(any_bank)] == [1000, 40]
    any_bank.cli("forget", "ytd.csv")
    assert [month["shipped_lb"] for month in kpis(any_bank)] == [1000]
    any_bank.cli("forget", "sent.csv")
    assert kpis(any_bank) == [] == any_bank.rows("select * from agency_shipments")


def test_only_the_months_that_a_file_touches_are_measured_again(bank):
    with_shipments(bank).ingest()
    assert bank.ingest().shipments == []
    bank.put("shipments/april.csv", f"{HEADER}2024-04-02,N,40\n")
    assert [month["period"].month for month in bank.ingest().shipments] == [4]
    bank.put("census/2024-04.csv", NO_CAPACITIES)
    assert [month["period"].month for month in bank.ingest().shipments] == [4]


def test_a_month_with_no_run_follows_the_settings_and_an_allocated_one_keeps_its_own(bank):
    text = "date,agency_id,pounds,category\n2024-03-05,N,100,Meat\n2024-04-05,N,100,Meat\n"
    with_shipments(bank, text, "agency_id,people\nN,10\n").put("donations/a.csv", MARCH)
    bank.run()
    bank.configure("lb_per_meal = 2\nby_kind = true\n")
    assert [month["state"] for month in bank.json("status")["shipments"]] == ["measured", "due"]
    bank.cli("allocate")
    assert [month["demand_lb"] for month in kpis(bank)] == [372, 600]
    assert bank.column("select kind from agency_shipments order by period") == ["food", "frozen"]
    bank.cli("allocate", "--period", "2024-03", "--policy", "no-waste")
    assert [month["demand_lb"] for month in kpis(bank)] == [620, 600]


def test_a_known_item_takes_its_receipts_kind_and_case_weight(any_bank):
    any_bank.configure(f"{BY_KIND}deliveries = true\n")
    any_bank.put(
        "donations/a.csv",
        "date,pounds,item,category,program,case_lb\n"
        "2024-02-04,300,A1,Meat,TEFAP,30\n2024-02-05,100,B2,Rice,,\n2024-02-06,100,B2,Rice,TEFAP,\n",
    )
    lines = [
        "date,agency_id,pounds,cases,item,category,program",
        "2024-03-05,W,,2,A1,,",
        "2024-03-05,W,11,,B2,,Donated",
        "2024-03-05,W,12,,B2,,TEFAP",
        "2024-03-05,W,13,,C3,Dairy,",
        "2024-03-05,W,14,,D4,Gadgets,",
    ]
    outcome = with_shipments(any_bank, "\n".join(lines), KIND_CENSUS).ingest()
    assert not outcome.errors
    rows = any_bank.rows("select * from agency_shipments")
    assert {(row["kind"], row["program"]): row["shipped_lb"] for row in rows} == {
        ("frozen", "TEFAP"): 60,
        ("dry", None): 11,
        ("dry", "TEFAP"): 12,
        ("chilled", None): 13,
        ("other", None): 14,
    }


JANUARY_AND_FEBRUARY = f"{HEADER}2024-01-05,N,120\n2024-01-06,S,800\n2024-02-05,N,90\n"
LATE_MARCH = f"{HEADER}2024-03-05,N,150\n2024-03-06,S,500\n"
UNKNOWN = (None, "unknown")
ESTIMATED = {"N": (150, "estimated"), "S": (800, "estimated"), "W": UNKNOWN}


def with_two_months(bank):
    with_shipments(bank, JANUARY_AND_FEBRUARY, NO_CAPACITIES).put("donations/a.csv", MARCH)
    return bank


def test_capacities_come_from_three_finished_months_and_only_for_who_got_something(any_bank):
    with_two_months(any_bank).run()
    assert set(capacities(any_bank).values()) == {UNKNOWN}
    any_bank.run()  # This saves the digest of the month's inputs.
    any_bank.put("shipments/march.csv", LATE_MARCH)
    any_bank.ingest()
    assert any_bank.json("status")["months"][0]["state"] == "changed"
    any_bank.run()
    assert capacities(any_bank) == ESTIMATED
    assert [month["utiloquity"] is None for month in kpis(any_bank)] == [True, True, False]
    any_bank.cli("forget", "march.csv")
    any_bank.run()
    assert set(capacities(any_bank).values()) == {UNKNOWN}


def test_a_running_month_gives_a_capacity_once_it_has_ended(bank, set_today):
    set_today("2024-03-31")
    with_two_months(bank).put("shipments/march.csv", LATE_MARCH)
    bank.ingest()
    for _ in range(2):
        bank.cli("allocate", "--period", "2024-03")
    assert set(capacities(bank).values()) == {UNKNOWN}
    assert bank.json("status")["shipments"][-1]["state"] == "not over"
    set_today("2024-04-01")
    status = bank.json("status")
    assert status["shipments"][-1]["state"] == "due"
    bank.cli("allocate")
    assert capacities(bank) == ESTIMATED


def test_the_censuss_own_figures_beat_the_shipments(bank):
    with_two_months(bank).put("shipments/march.csv", LATE_MARCH)
    header = "agency_id,agency_name,demand_lb,capacity_lb,distributed_lb\n"
    bank.put("census/2024-01.csv", f"{header}N,North,1000,,\nS,South,1000,,600\nW,West,2000,,\n")
    bank.put("census/2024-03.csv", f"{header}N,North,1000,70,\nS,South,1000,,\nW,West,2000,,\n")
    bank.run()
    assert capacities(bank) == {"N": (70, "stated"), "S": (600, "estimated"), "W": UNKNOWN}


def test_shipments_over_a_year_old_give_no_capacity(bank):
    text = f"{JANUARY_AND_FEBRUARY}2023-04-30,N,130\n2023-03-31,N,900\n"
    with_two_months(bank).put("shipments/sent.csv", text)
    bank.run()
    assert capacities(bank)["N"] == (130, "estimated")


def test_an_approved_month_keeps_its_orders_and_shows_the_new_capacities(bank):
    with_two_months(bank).run()
    bank.cli("approve", "2024-03")
    orders = bank.orders()
    bank.put("shipments/march.csv", LATE_MARCH)
    bank.run()
    assert bank.orders() == orders
    assert bank.column("select capacity_change_lb from monthly_kpis") == [950]


@pytest.mark.parametrize("has_donations", [True, False])
def test_compare_has_a_row_for_what_shipped(bank, has_donations):
    if has_donations:
        bank.put("donations/a.csv", MARCH)
    with_shipments(bank, f"{SHIPPED}2024-03-22,E,250\n").run()
    result = bank.json("compare", "--period", "2024-03")
    assert [agency["actual"] for agency in result["agencies"]] == [100, 700, 200]
    equity = {row["policy"]: row["equity"] for row in result["policies"]}
    (month,) = kpis(bank)
    assert equity["actual"] == pytest.approx(month["equity"])
    assert equity["no-waste"] == pytest.approx(month["best_equity"])


def test_shipments_and_a_census_are_enough_for_every_command(any_bank):
    with_shipments(any_bank)
    assert "West" in any_bank.cli("ingest").stdout
    for arguments in (
        ["allocate"],
        ["allocate", "--period", "2024-03"],
        ["report", "--period", "2024-03"],
    ):
        any_bank.cli(*arguments)
    history = any_bank.home / "reports/index.html"
    assert "West</a> was furthest behind" in history.read_text()
    assert "measured" in any_bank.cli("status").stdout
    any_bank.cli("forget", "sent.csv")
    any_bank.cli("allocate")
    assert not history.exists()


def test_northeast_georgias_exports_are_read_untouched(bank, public):
    for export in (public / "georgia/exports").iterdir():
        bank.put(f"shipments/{export.name}", export.read_bytes())
        assert not bank.ingest().errors
        rows = bank.rows("select * from agency_shipments")
        found = (
            sum(row["shipped_lb"] for row in rows),
            len({row["agency_id"] for row in rows}),
            sum(row["shipped_lb"] for row in rows if row["period"] == MAR),
        )
        assert (
            found == {"BANKS": (365_978.5, 9, 36_113), "TOWNS": (147_895, 3, 6126)}[export.name[:5]]
        )
        bank.cli("forget", export.name)


def test_northeast_georgias_counties_had_a_mean_equity_of_seventy_percent(bank, public):
    def read(name):
        return list(csv.reader((public / "georgia" / name).read_text().splitlines()))[1:]

    people, sent = dict(read("county-poverty.csv")), read("county-months.csv")
    bank.put("census/a.csv", "agency_name,people\n" + "\n".join(map(",".join, people.items())))
    lines = (f"{month}-15,{county},{pounds}" for month, county, pounds in sent)
    bank.put("shipments/a.csv", "date,agency_name,pounds\n" + "\n".join(lines))
    assert not bank.ingest().errors

    per_person = defaultdict(lambda: dict.fromkeys(people, 0.0))
    for month, county, pounds in sent:
        per_person[month][county] += float(pounds) / float(people[county])
    expected = [pairwise_equity(per_person[month].values()) for month in sorted(per_person)]
    assert len(expected) == 36
    assert [month["equity"] for month in kpis(bank)] == pytest.approx(expected)
    assert mean(expected) == pytest.approx(0.70, abs=0.005)
