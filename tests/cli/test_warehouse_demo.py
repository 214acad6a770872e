import runpy
import shutil

import demos
import pytest
from support import ROOT, Bank

from foodbank.cli.init import play_warehouse_quarter
from foodbank.intake.file_types import FILE_TYPES
from foodbank.jobs import demo, init


def test_the_example_is_what_its_script_makes():
    script = runpy.run_path(ROOT / "scripts/make_warehouse_example.py")
    folder = script["FOLDER"]
    saved = {
        path.relative_to(folder).as_posix(): path.read_text() for path in folder.glob("*/*/*.csv")
    }
    assert saved == script["files"]()


def test_the_quarter_has_clean_books_and_all_that_its_readme_promises(tmp_path):
    bank = demos.demo("warehouse")
    assert (bank.printed["errors"], bank.printed["warnings"]) == ([], [])
    assert bank.rows("select * from data_warnings") == []
    assert [each["through_date"] for each in bank.printed["rounds"]] == [*map(str, demo.ROUND_DAYS)]

    moved = "select date, sum(pounds) from stock_movements where movement = '{}' group by date"
    opening_lb, found_lb = bank.pairs(f"{moved.format('counted')} order by date").values()
    assert opening_lb == 50_383.5
    assert -1000 < found_lb < 0
    assert list(bank.pairs(moved.format("discarded")).values()) == [-1200]

    lists = bank.rows(
        """select l.agency_id, l.delivery_date, coalesce(sum(s.pounds), 0) / l.pounds as taken
        from pick_lists l left join shipment_history s on s.order_id = l.order_id
        where l.is_confirmed group by l.order_id"""
    )
    collected = [each for each in lists if each["taken"]]
    assert 0.02 < 1 - len(collected) / len(lists) < 0.1
    short = {each["agency_id"] for each in collected if each["taken"] != pytest.approx(1)}
    assert short == set(demo.AGENCIES_TAKING_HALF)
    assert len({each["agency_id"] for each in collected}) == 60
    days_of_the_closed = {
        f"{each['delivery_date']:%m-%d}" for each in lists if each["agency_id"] == "A117"
    }
    assert days_of_the_closed & {"10-17", "10-24", "10-31", "11-07"} == {"10-17", "11-07"}

    again = Bank(shutil.copytree(bank.home, tmp_path / "again"))
    init.init_example(again.home, warehouse=True)
    second = play_warehouse_quarter(again.workspace)
    assert (second.files, second.rounds, second.errors) == ([], [], [])


def test_the_two_examples_cannot_be_asked_for_together(bank, tmp_path):
    said = bank.cli("demo", "--weekly", "--warehouse", tmp_path / "new", status=2).stderr
    assert "Give just one" in said
    assert not (tmp_path / "new").exists()


def test_a_real_file_with_the_name_of_an_examples_keeps_the_demo_out(bank):
    bank.put("donations/2023-10.csv", "date,pounds\n2023-10-02,500\n")
    assert "other data" in bank.cli("demo", "--warehouse", bank.home, status=2).stderr
    assert [path.name for path in bank.home.rglob("*.*")] == ["2023-10.csv"]


@pytest.mark.parametrize(
    ("there", "flags"),
    [
        ({}, ["--warehouse"]),
        ({}, ["--weekly"]),
        ({"weekly": True}, []),
        ({"warehouse": True}, []),
        ({"warehouse": True}, ["--weekly"]),
    ],
)
def test_one_example_keeps_out_of_anothers_folder(bank, there, flags):
    init.init_example(bank.home, **there)
    assert "new folder" in bank.cli("demo", *flags, bank.home, status=2).stderr


@pytest.mark.parametrize(("made", "asked"), [([], ["--warehouse"]), (["--warehouse"], [])])
def test_the_demo_does_not_run_on_settings_that_would_change_it(bank, made, asked):
    bank.cli("init", *made)
    assert "settings of its own" in bank.cli("demo", *asked, bank.home, status=2).stderr


def test_a_warehouse_starts_with_deliveries_on_and_every_column(bank):
    assert "foodbank round" in bank.cli("init", "--warehouse").stdout
    assert bank.workspace.settings.deliveries
    values = {"date": "2024-03-04", "pounds": "50", "agency_id": "A", "people": "10", "item": "R"}
    values["county"] = "Ash"
    only_in_exports = {"multiply_by", "tare", "year", "state_fips", "measure"}
    for name, file_type in FILE_TYPES.items():
        header = (bank.home / f"templates/{name}.csv").read_text().strip()
        columns = header.split(",")
        assert set(file_type.by_name) - set(columns) <= only_in_exports
        row = ",".join(values.get(column, "") for column in columns)
        (bank.home / f"inbox/{name}/filled.csv").write_text(f"{header}\n{row}\n")
    assert [each["status"] for each in bank.json("ingest")["files"]] == ["stored"] * 6


def test_init_says_that_it_kept_settings_without_deliveries(bank):
    bank.cli("init")
    assert "need deliveries = true" in bank.cli("init", "--warehouse").stdout
    assert not bank.workspace.settings.deliveries
