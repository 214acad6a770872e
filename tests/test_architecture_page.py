"""docs/architecture.md names real code, and its example is what the product does."""

import importlib
import re
from functools import reduce

from support import ROOT

PAGE = (ROOT / "docs/architecture.md").read_text("utf-8")


def rows_starting_with(pattern):
    lines = re.findall(rf"^\| {pattern} \|.*", PAGE, re.M)
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def test_every_function_and_class_that_it_names_is_defined_in_that_file():
    named = re.findall(r"`([\w/]+)\.py:([\w.]+)`", PAGE)
    assert len(named) > 30
    for path, name in named:
        module = importlib.import_module(f"foodbank.{path.replace('/', '.')}")
        reduce(getattr, name.split("."), module)
        assert getattr(module, name.partition(".")[0]).__module__ == module.__name__


def test_every_file_and_folder_that_it_names_exists():
    paths = re.findall(r"`((?:foodbank|flows|migrations|scripts|sql|tests)/[\w/.*]*)`", PAGE)
    assert len(paths) > 20
    assert [path for path in paths if not list(ROOT.glob(re.sub(r"NNNN\w*", "*", path)))] == []


def test_its_example_gives_the_orders_and_the_ledger_that_it_shows(bank):
    bank.configure("by_kind = true\ncarry_over = true")
    bank.put("census/a.csv", "agency,demand_lb,capacity_lb\nPantry,9000,3000\n")
    bank.put("donations/june.csv", re.search(r"```csv\n(.*?)```", PAGE, re.S)[1])
    for day in ("2024-06-07", "2024-06-14", "2024-07-05"):
        bank.cli("round", "--through", day)

    orders = bank.rows("select * from round_orders order by through_date")
    assert [(row[0], row[3]) for row in rows_starting_with(r"2024-\d\d-\d\d")] == [
        (str(row["through_date"]), f"{row['order_lb']:,.0f} {row['kind']}") for row in orders
    ]
    columns = ["opening_lb", "received_lb", "shipped_lb", "expired_lb", "closing_lb"]
    assert rows_starting_with(r"2024-\d\d") == [
        [f"{row['period']:%Y-%m}", row["kind"], *(f"{row[name]:,.0f}" for name in columns)]
        for row in bank.rows("select * from stock_ledger order by period, kind")
    ]

    bank.put(
        "donations/june.csv", "date,pounds,category\n2024-06-01,1000,Dairy\n2024-06-03,2500,Rice"
    )
    assert "700 lb that shipped as bakery" in bank.cli("ingest").stdout
