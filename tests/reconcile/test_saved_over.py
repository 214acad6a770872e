"""A file saved over the last, under the same name."""

import re
import shlex
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CENSUS, Bank


def export(*days, more="", extra=0):
    """Two receipts a day, of 100 lb and of the day's number."""
    rows = (
        f"2024-03-{day:02},{100 + extra},Farm\n2024-03-{day:02},{day + extra},Shop\n"
        for day in days
    )
    return f"date,pounds,donor\n{''.join(rows)}{more}"


def pounds(*days):
    return sum(100 + day for day in days)


def save(bank, *versions, name="donations/export.csv"):
    for version in versions:
        bank.put(name, version)
        done = bank.ingest()
    return done


def follow(bank, message):
    bank.cli(*shlex.split(re.search("`foodbank (forget .*?)`", message)[1]))


WEEKS = [range(1, 8), range(8, 15), range(15, 22)]
ALL = range(1, 22)


def test_each_weeks_export_adds_to_the_month(any_bank):
    done = save(any_bank, *(export(*week) for week in WEEKS))
    assert any_bank.supply() == {"2024-03": pounds(*ALL)}
    assert "Adds to the 1,505 lb" in done.notices[0]
    save(any_bank, export(31, more="2024-04-01,900,Farm\n"), export(more="2024-04-08,800,Farm\n"))
    assert any_bank.supply() == {"2024-03": pounds(*ALL, 31), "2024-04": 1700}
    assert any_bank.rows("select * from data_warnings") == []


def test_a_standing_weekly_gift_adds_each_week(bank):
    gift = "date,pounds,receipt_id\n2024-03-{0},50,1\n2024-03-{0},70,{1}\n"
    assert not save(bank, gift.replace(",1\n", ",A{1}\n").format("04", 2)).errors
    assert not save(bank, gift.replace(",1\n", ",A{1}\n").format("11", 3)).errors
    assert bank.supply() == {"2024-03": 240}


@pytest.mark.parametrize(
    ("version", "expected"),
    [
        (export(*WEEKS[2], extra=1), pounds(*ALL) + 14),
        (export(*WEEKS[0], extra=1), pounds(*ALL) + 14),
        (export(*range(15, 26)), pounds(*range(1, 26))),
        (export(*range(1, 26), extra=-1), pounds(*range(1, 26)) - 50),
        (export(*range(16, 22)), pounds(*ALL) - 115),
        (export(*range(15, 21)), pounds(*ALL) - 121),
        (export(15, 16, 17, 19, 20, 21), pounds(*ALL) - 118),
    ],
    ids=["last", "first", "longer", "month-to-date", "no-first-day", "no-last-day", "no-middle"],
)
def test_an_export_of_the_same_days_corrects_those_days_only(bank, version, expected):
    assert not save(bank, *(export(*week) for week in WEEKS), version).errors
    assert bank.supply() == {"2024-03": expected}


@pytest.mark.parametrize(
    "version",
    [
        export(more="2024-03-10,50,Mill\n"),
        export(more="2024-03-14,50,Mill\n"),
        export(more="2024-03-02,50,Mill\n"),
        export(more="2024-03-08,50,Mill\n2024-03-14,5,Mill\n"),
        export(more="2024-03-10,50,Mill\n2024-04-02,5,Mill\n"),
        export(*WEEKS[2], more="2024-03-10,50,Mill\n"),
        export(*range(9, 16)),
        export(*range(14, 21)),
        export(8, 9, 10),
    ],
    ids=["late", "last-day", "earlier", "ends", "april", "mixed", "slid", "edge", "shorter"],
)
def test_an_export_that_may_add_or_replace_is_refused(bank, version):
    (error,) = save(bank, export(*WEEKS[1]), version).errors
    assert "new name" in error
    assert "`foodbank forget donations/export.csv --period 2024-03`" in error
    assert bank.supply() == {"2024-03": pounds(*WEEKS[1])}


def test_a_late_receipt_does_not_replace_a_months_only_day(bank):
    assert save(bank, export(1), export(*range(2, 9), more="2024-03-01,5,Mill\n")).errors


@pytest.mark.parametrize("cure", ["add", "replace"])
def test_both_cures_work(any_bank, cure):
    name, late = "donations/week's export.csv", export(more="2024-03-10,50,Farm\n")
    any_bank.put("census/agencies.csv", CENSUS)
    (error,) = save(any_bank, export(*WEEKS[0]), export(*WEEKS[1]), late, name=name).errors
    assert "Nothing was allocated" in any_bank.cli("allocate", status=1).stderr
    if cure == "add":
        path = any_bank.home / "inbox" / name
        path.rename(path.with_stem(f"{path.stem} 2"))
    else:
        follow(any_bank, error)
    any_bank.run()
    assert any_bank.supply() == {"2024-03": 50 + pounds(*range(1, 15)) * (cure == "add")}


def test_the_cure_of_adding_names_the_rows_that_would_double(bank):
    assert "less the 2 rows already stored" in save(bank, export(1, 2, 3), export(3, 4)).errors[0]


def test_a_receipt_moved_to_a_later_day_is_known_by_its_id(bank):
    save(bank, *(f"date,pounds,receipt_id\n2024-03-{day},50,R1\n" for day in (10, 20)))
    assert bank.supply() == {"2024-03": 50}


def test_the_same_rows_moved_to_another_month_get_a_warning(bank):
    (warning,) = save(bank, export(4, 5), export(4, 5).replace("-03-", "-04-")).warnings
    follow(bank, warning)
    assert bank.supply() == {"2024-04": pounds(4, 5)}


def test_a_changed_setting_reads_the_last_week_again_and_keeps_the_others(bank):
    save(bank, export(*WEEKS[0]), export(*WEEKS[1]))
    bank.configure('[row_filter]\ndonor = "Farm"')
    assert not bank.ingest().errors
    assert bank.supply() == {"2024-03": pounds(*WEEKS[0]) + 700}


def census(month, north):
    rows = f"{month},N,{north}\n{month},S,500\n"
    return f"month,agency,demand_lb\n{rows}" if month else f",agency,demand_lb\n{rows}"


def demand(bank):
    bank.put("donations/march.csv", export(4))
    bank.run()
    return bank.pairs("select agency_id, demand_lb from current_allocations")["N"]


def test_a_census_saved_again_without_its_month_rules(any_bank):
    save(any_bank, census("2024-03", 100), name="census/list.csv")
    assert demand(any_bank) == 100
    save(any_bank, census("", 200), name="census/list.csv")
    assert demand(any_bank) == 200


def test_a_census_moved_to_an_earlier_month_leaves_the_later_one(bank):
    save(bank, census("2024-04", 100), census("2024-03", 100), name="census/list.csv")
    current = "select distinct period from census_history where status = 'current'"
    assert [f"{period:%Y-%m}" for period in bank.column(current)] == ["2024-03"]


@pytest.mark.parametrize(
    "versions",
    [
        [census("2024-03", 100), census("2024-02", 200)],
        [census("2024-02", 200), census("2024-03", 100), census("", 200)],
        [census("2024-02", 200) + "2024-03,N,100\n2024-03,S,500\n", census("2024-02", 200)],
    ],
    ids=["earlier", "standing", "dropped"],
)
def test_a_census_whose_old_rows_still_rule_gets_a_warning_with_the_cure(bank, versions):
    warning = save(bank, *versions, name="census/list.csv").warnings[-1]
    assert warning.startswith("2024-03: the new list.csv no longer holds this month")
    assert demand(bank) == 100
    follow(bank, warning)
    assert demand(bank) == 200
    assert warning not in bank.column("select message from data_warnings")


def test_next_months_census_saved_over_the_last_is_no_mistake(bank):
    done = save(bank, census("2024-03", 100), census("2024-04", 120), name="census/list.csv")
    assert (demand(bank), done.warnings) == (100, [])
    assert "2024-04" in save(bank, census("2024-05", 120), name="census/list.csv").warnings[0]


@settings(max_examples=25)
@given(st.sets(st.integers(1, 31), min_size=2), st.data())
def test_however_a_month_is_cut_and_sent_again_each_pound_counts_once(tmp_path_factory, days, data):
    bank, days = Bank(tmp_path_factory.mktemp("bank")), sorted(days)
    cuts = sorted(data.draw(st.sets(st.integers(1, len(days) - 1), max_size=3)))
    weeks = [days[a:b] for a, b in pairwise([0, *cuts, len(days)])]
    again = data.draw(st.sampled_from([*weeks, days]))
    assert not save(bank, *(export(*week) for week in weeks), export(*again, extra=1)).errors
    assert bank.supply() == {"2024-03": pounds(*days) + 2 * len(again)}
