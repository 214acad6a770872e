"""What a script can see of foodbank. Run against a release, this writes that release's record:

python tests/surface.py > tests/fixtures/surface-NNNN.json
"""

import inspect
import json
import sqlite3
import sys
import tempfile
from contextlib import closing, redirect_stderr, redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from unittest import mock

import openpyxl
import pandas as pd
import typer
from prefect.flows import load_flow_from_entrypoint

import foodbank
from foodbank import cli
from foodbank.resources import bundled
from foodbank.settings import Settings

CENSUS = "agency_id,county,people,capacity_lb\nN,Ash,30,100\nS,Ash,40,900\nW,Elm,50,1500\n"
RECEIPTS = "date,pounds,donor,category\n2024-03-04,600,Farm,Dairy\n2024-03-18,400,Shop,Bread\n"
CALLS = (
    "check {home}/inbox/donations/a.csv --kind donations",
    "check {home}/inbox/census/a.csv --kind census",
    "plan {home}/inbox/census/a.csv --supply 1,000 --period 2024-03 --min-efficiency 0.9",
    "ingest",
    "allocate",
    "allocate --period 2024-03 --theta 0.1",
    "compare --period 2024-03 no-waste theta=1",
    "approve 2024-03 --by director",
    "status",
    "query kpi_trend",
    "export --from 2024-03 --to 2024-03",
    "report --period 2024-03",
    "reopen 2024-03",
    "forget donations/a.csv",
    "allocate --period 2024-13",
)
WEEKLY = 'by_kind = true\ncarry_over = true\nprograms = ["TEFAP"]\n'
WEEKLY_CENSUS = "agency_id,people,frozen_capacity_lb,programs\nN,30,0,\nS,40,200,\nW,50,,TEFAP\n"
WEEKLY_RECEIPTS = (
    "date,pounds,category,program\n2024-03-04,90,Rice,TEFAP\n2024-03-05,300,Meat,\n"
    "2024-03-12,60,Fruit,\n"
)
WEEKLY_CALLS = (
    "check {home}/inbox/donations/a.csv --kind donations",
    "round --through 2024-03-10 --dry-run",
    "round --through 2024-03-10",
    "round --through 2024-03-17",
    "round --cancel",
    "allocate",
    "compare --period 2024-03",
    "status",
)
WAREHOUSE = 'deliveries = true\nprograms = ["TEFAP"]\n'
WAREHOUSE_CENSUS = "agency_id,people,delivery_days\nN,300,Tuesday\nS,400,4th Thursday\n"
WAREHOUSE_RECEIPTS = (
    "date,item,category,cases,case_lb,pounds,best_before\n2024-03-01,RICE,Rice,28,25,700,\n"
    "2024-03-01,MILK,Dairy,2,10,20,2024-03-02\n"
)
WAREHOUSE_FILES = {
    "shipments": "date,agency_id,item,pounds\n2024-03-05,N,RICE,200\n",
    "discards": "date,item,pounds,reason\n2024-03-06,RICE,25,Torn\n",
    "counts": "date,item,pounds\n2024-03-08,RICE,450\n",
}
WAREHOUSE_CALLS = (
    *(f"check {{home}}/inbox/{kind}/a.csv --kind {kind}" for kind in WAREHOUSE_FILES),
    "round --through 2024-03-03",
    "round --through 2024-03-10",
    "stock",
    "allocate",
    "status",
    "agency N --from 2024-03 --to 2024-03",
    "query item_recipients --item RICE",
)


def _call(line):
    out, status = StringIO(), None
    with (
        mock.patch.object(sys, "argv", ["foodbank", *line.split()]),
        redirect_stdout(out),
        redirect_stderr(StringIO()),
    ):
        try:
            cli.main()
        except SystemExit as ended:
            status = ended.code
    with suppress(ValueError):
        return {"status": status, "json": _shape(json.loads(out.getvalue()))}
    return {"status": status}


def _shape(value):
    """Keys and figures. Sentences are for people, and may be reworded."""
    if isinstance(value, dict):
        return {key: _shape(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_shape(each) for each in value[:3] if not isinstance(each, str)]
    return (
        round(value, 6) if isinstance(value, float) else "text" if isinstance(value, str) else value
    )


def _parameters(function):
    return [
        f"{p.name} {p.kind.name} {'required' if p.default is p.empty else repr(p.default)}"
        for p in inspect.signature(function).parameters.values()
    ]


def _calls(home, lines, census, receipts, settings=None, files=None):
    _call(f"init {home}")
    if settings:
        (home / "foodbank.toml").write_text(settings)
    (home / "inbox/census/a.csv").write_text(census)
    (home / "inbox/donations/a.csv").write_text(receipts)
    for kind, text in (files or {}).items():
        (home / "inbox" / kind / "a.csv").write_text(text)
    return {line: _call(f"{line.format(home=home)} --json --home {home}") for line in lines}


def _weekly(home):
    calls = _calls(home, WEEKLY_CALLS, WEEKLY_CENSUS, WEEKLY_RECEIPTS, WEEKLY)
    first = home / "reports/2024-03/round-1"
    book = openpyxl.load_workbook(first / "orders.xlsx")
    return {
        "calls": calls,
        "files": dict.fromkeys(path.name for path in first.glob("[a-z]*")),
        "csv": (first / "orders.csv").read_text().partition("\n")[0].split(","),
        "sheets": {sheet.title: list(next(sheet.values)) for sheet in book},
    }


def _warehouse(home):
    inputs = WAREHOUSE_CENSUS, WAREHOUSE_RECEIPTS, WAREHOUSE, WAREHOUSE_FILES
    calls = _calls(home, WAREHOUSE_CALLS, *inputs)
    first = home / "reports/deliveries/2024-03-03"
    book = openpyxl.load_workbook(first / "deliveries.xlsx")
    return {
        "calls": calls,
        "files": dict.fromkeys(path.name for path in first.glob("[a-z]*")),
        "csv": (first / "deliveries.csv").read_text().partition("\n")[0].split(","),
        "sheets": {sheet.title: list(next(sheet.values)) for sheet in book},
    }


def surface(folder):
    home = folder / "monthly"
    calls = _calls(home, CALLS, CENSUS, RECEIPTS)
    with closing(sqlite3.connect(home / "foodbank.db")) as database:
        names = [n for (n,) in database.execute("select name from sqlite_master where type='view'")]
        views = {n: [c[1] for c in database.execute(f"pragma table_info({n})")] for n in names}
        reports = {
            path.stem: [column[0] for column in database.execute(path.read_text()).description]
            for path in (bundled("sql") / "reports").glob("*.sql")
        }
    month = home / "reports/2024-03"
    book = openpyxl.load_workbook(month / "allocations.xlsx")
    agencies = pd.DataFrame({"demand_lb": [1000, 1000, 2000], "capacity_lb": [100, 900, 1500]})
    result = foodbank.allocate(agencies=agencies, supply_lb=1000, policy=0.5, round_to_lb=5)
    return {
        "commands": {
            name: {p.opts[0]: [p.required, str(p.default)] for p in command.params}
            for name, command in typer.main.get_command(cli.app).commands.items()
        },
        "calls": calls,
        "weekly": _weekly(folder / "weekly"),
        "warehouse": _warehouse(folder / "warehouse"),
        "settings": {name: repr(field.default) for name, field in Settings.model_fields.items()},
        "views": views,
        "queries": reports,
        "files": dict.fromkeys(path.name for path in month.glob("[a-z]*")),
        "csv": (month / "allocations.csv").read_text().partition("\n")[0].split(","),
        "sheets": book.sheetnames,
        "workbook": list(next(book["Allocations"].values)),
        "workbook_kpis": [row[0] for row in book["KPIs and settings"].values],
        "flows": {
            flow.name: _parameters(flow.fn)
            for name in ("monthly", "round", "study", "approval")
            for flow in [load_flow_from_entrypoint(f"{bundled('flows') / name}.py:{name}")]
        },
        "python": {
            "names": dict.fromkeys(foodbank.__all__),
            "allocate": _parameters(foodbank.allocate),
            "frontier": _parameters(foodbank.frontier),
            "table": _shape(result.table.to_dict("list")),
            "kpis": _shape(result.kpis),
            "points": list(foodbank.frontier(agencies=agencies, supply_lb=1000)),
        },
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps(surface(Path(folder)), indent=1, sort_keys=True))
