"""No pound is counted twice, and none is lost, as files come, change and go."""

import hashlib
from datetime import date
from itertools import permutations, product

import pytest
from savers import as_xlsx
from support import MARCH, Bank

HEAD = "date,pounds,donor\n"
APRIL = "2024-04-02,50,Farm\n"
MARCH_ROWS = [["date", "pounds"], [date(2024, 3, 4), 600], [date(2024, 3, 18), 400]]


def statuses(bank):
    return bank.pairs("select status, sum(pounds) from receipt_history group by status")


def test_each_row_traces_to_its_file_and_row(any_bank):
    any_bank.with_march().run()
    digest = hashlib.sha256(MARCH.encode()).hexdigest()
    traced = "select file_name, sha256, row_number from current_receipts where donor = 'Shop'"
    assert any_bank.rows(traced) == [{"file_name": "march.csv", "sha256": digest, "row_number": 3}]
    rows = "select agency_id, row_number from current_allocations where file_name = 'agencies.csv'"
    assert any_bank.pairs(rows) == {"N": 2, "S": 3, "W": 4}
    assert digest in any_bank.column("select sha256 from run_files")


def test_a_month_saved_over_the_last_keeps_the_last(any_bank):
    any_bank.with_march().run()
    any_bank.put("donations/march.csv", HEAD + APRIL)
    any_bank.run()
    assert any_bank.supply() == {"2024-03": 1000, "2024-04": 50}


def test_a_new_version_replaces_its_months_and_warns_of_a_lower_total(any_bank):
    any_bank.with_march().run()
    any_bank.put("donations/march.csv", MARCH.replace("600", "60"))
    assert "from 1,000 lb to 460 lb" in any_bank.run().warnings[0]
    assert statuses(any_bank) == {"current": 460, "replaced": 1000}
    any_bank.put("donations/march.csv", MARCH)
    any_bank.run()
    assert any_bank.supply() == {"2024-03": 1000}
    assert any_bank.rows("select * from data_warnings") == []


def test_copies_count_once_in_whatever_order_they_arrive(tmp_path):
    arrivals = {
        "march.csv": MARCH,
        "copy.xlsx": as_xlsx(MARCH_ROWS),
        "year.csv": f"{MARCH}2024-03-29,5,Farm\n2024-03-29,5,Farm\n{APRIL}",
    }
    counted = []
    for number, order in enumerate(permutations(arrivals)):
        bank = Bank(tmp_path / str(number))
        for name in order:
            bank.put(f"donations/{name}", arrivals[name])
            assert not bank.ingest().errors
        assert bank.supply() == {"2024-03": 1010, "2024-04": 50}
        counted.append(bank.views()["current_receipts"])
    assert all(each == counted[0] for each in counted)


def test_receipt_ids_tell_a_copy_from_a_twin(any_bank):
    head = "date,pounds,receipt_id\n"
    any_bank.put("donations/a.csv", f"{head}2024-03-01,10,1\n2024-03-01,20,2\n")
    any_bank.put("donations/b.csv", f"{head}2024-03-01,20,2\n2024-03-01,10,3\n")
    any_bank.ingest()
    assert statuses(any_bank) == {"current": 40, "copy": 20}
    any_bank.put("donations/c.csv", f"{head}2024-03-01,11,1\n")
    assert 'receipt "1" different weights' in any_bank.ingest().errors[0]
    assert any_bank.supply() == {"2024-03": 40}


@pytest.mark.parametrize("batches", [["ab"], ["a", "b"], ["b", "a"]])
def test_files_that_share_most_rows_are_refused_by_name(bank, batches):
    for names in batches:
        for name in names:
            bank.put(f"donations/{name}.csv", f"{MARCH}2024-03-20,{ord(name)},Mill\n")
        errors = bank.ingest().errors
    assert "a.csv and b.csv, for 2024-03, share 2 of 3 rows" in errors[0]
    assert "Nothing was allocated" in bank.cli("allocate", status=1).stderr


def test_a_sheet_that_repeats_another_counts_once(bank):
    path = bank.put("donations/a.xlsx", as_xlsx({"March": MARCH_ROWS, "All": MARCH_ROWS}))
    bank.ingest()
    assert bank.supply() == {"2024-03": 1000}
    assert bank.json("check", path, "--kind", "donations")["months"][0]["supply_lb"] == 1000


def test_a_month_below_zero_is_refused_and_a_return_is_not(any_bank):
    any_bank.put("donations/returns.csv", f"{HEAD}2024-03-09,(200),Farm\n")
    assert "below zero" in any_bank.ingest().errors[0]
    any_bank.with_march().run()
    assert any_bank.supply() == {"2024-03": 800}


def test_a_refused_file_holds_up_allocation_until_it_is_mended_or_gone(any_bank):
    bad = any_bank.with_march().put("donations/bad.csv", f"{HEAD}{APRIL}2024-04-03,12O,Shop\n")
    assert 'bad.csv, row 3, column "pounds": "12O"' in any_bank.cli("ingest", status=1).stderr
    assert any_bank.supply() == {"2024-03": 1000}
    assert "12O" in any_bank.cli("allocate", status=1).stderr
    assert "12O" in any_bank.cli("status").stdout
    assert any_bank.orders() == {}
    bad.unlink()
    any_bank.cli("allocate")
    assert any_bank.orders() == {"N": 100, "S": 300, "W": 600}


def test_skipped_bad_rows_are_kept_in_a_view(any_bank):
    any_bank.with_march().put("donations/march.csv", f"{MARCH}2024-03-20,12O,Shop\n")
    assert "1 bad row left out" in any_bank.cli("ingest", "--skip-bad-rows").stdout
    any_bank.run()
    assert any_bank.supply() == {"2024-03": 1000}
    assert any_bank.pairs("select row_number, value from rejected_rows") == {4: "12O"}
    any_bank.with_march().run()
    assert any_bank.rows("select * from rejected_rows") == []


def test_taking_a_file_out_changes_nothing_and_forgetting_withdraws_it(any_bank):
    any_bank.with_march().run()
    before = any_bank.views()
    (any_bank.home / "inbox/donations/march.csv").unlink()
    any_bank.run()
    assert any_bank.views() == before
    any_bank.cli("forget", "march.csv")
    assert "was forgotten" in any_bank.with_march().run().notices[0]
    assert (any_bank.supply(), any_bank.orders()) == ({}, {})
    assert statuses(any_bank) == {"withdrawn": 1000}


def test_forgetting_one_of_two_copies_leaves_the_other_counting(any_bank):
    any_bank.with_march().put("donations/copy.csv", MARCH)
    any_bank.run()
    any_bank.cli("forget", "inbox/donations/copy.csv")
    assert statuses(any_bank) == {"current": 1000, "withdrawn": 1000}
    assert any_bank.supply() == {"2024-03": 1000}


def test_a_changed_reading_setting_reads_the_files_again(bank):
    bank.put("donations/a.csv", "date,pounds\n03/04/2024,5\n")
    for order, month in (("mdy", "2024-03"), ("dmy", "2024-04")):
        bank.configure(f'date_order = "{order}"')
        bank.ingest()
        assert bank.supply() == {month: 5}


def test_two_censuses_of_a_month_join_unless_they_disagree(any_bank):
    any_bank.put("census/east 2024-03.csv", "agency,people\nA,1\nB,2\n")
    any_bank.put("census/west 2024-03.csv", "agency,people\nB,2\nC,3\n")
    any_bank.with_march().run()
    assert sorted(any_bank.orders()) == ["A", "B", "C"]
    any_bank.put("census/west 2024-03.csv", "agency,people\nB,9\n")
    assert "east 2024-03.csv, row 3, and west 2024-03.csv, row 2" in any_bank.ingest().errors[0]


def test_data_that_looks_wrong_is_stored_with_a_warning(any_bank):
    census = "month,agency,people\n2022-01,A,853\n2022-01,B,5\n2022-02,A,1\n"
    any_bank.put("census/a.csv", census)
    any_bank.put("donations/a.csv", f"{MARCH}{APRIL}2099-01-01,1,Farm\n")
    said = any_bank.cli("ingest").stdout
    warnings = any_bank.rows("select period, kind, message from data_warnings")
    assert {(f"{warning['period']:%Y-%m}", warning["kind"]) for warning in warnings} == {
        ("2022-02", "people-jump"),
        ("2022-02", "agency-dropped"),
        ("2024-04", "supply-jump"),
        ("2099-01", "future-date"),
        *product(("2024-03", "2024-04", "2099-01"), ("old-census", "file")),  # a far date
    }
    assert all(warning["message"] in said for warning in warnings)
