"""A workspace to test with, driven as a user drives it."""

import atexit
import html
import io
import json
import os
import re
import sys
import uuid
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from subprocess import CompletedProcess
from unittest import mock

import psycopg
import pytest
import sqlalchemy as sa

from foodbank import cli
from foodbank.jobs.allocate import allocate
from foodbank.jobs.ingest import ingest
from foodbank.planning.terms import Request
from foodbank.resources import sql_files
from foodbank.steps.outcome import Outcome
from foodbank.store.database import Database
from foodbank.store.migrate import migrate
from foodbank.store.rows import records
from foodbank.workspace import Workspace

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
EXAMPLE_CENSUS = ROOT / "foodbank/example/inbox/census/census-2020-01.csv"

# With 1,000 lb, no-waste gives 100, 300 and 600 lb: North is held at 10%, the others get 30%.
CENSUS = """agency_id,agency_name,county,people,demand_lb,capacity_lb
N,North,Ash,10,1000,100
S,South,Ash,20,1000,900
W,West,Elm,50,2000,1500
"""
MARCH = "date,pounds,donor\n2024-03-04,600,Farm\n2024-03-18,400,Shop\n"
BY_KIND = 'by_kind = true\nprograms = ["TEFAP"]\n'
# North can take only the 100 lb of rice. South and West share the other 500 lb evenly.
KIND_CENSUS = """agency_id,agency_name,county,demand_lb,frozen_capacity_lb,programs
N,North,Ash,1000,0,
S,South,Ash,1000,,
W,West,Elm,1000,,TEFAP
"""
KIND_MARCH = """date,pounds,donor,category,program
2024-03-04,100,Mill,Rice,Donated
2024-03-05,200,USDA,Rice,TEFAP
2024-03-18,300,Farm,Meat,
"""
HOSTILE_NAMES = ["<script>alert(1)</script>", "=1+1", "[bold]a|b", "<img src=x onerror=alert(1)>"]


def postgres_admin_url():
    if not (url := os.environ.get("FOODBANK_TEST_POSTGRES_URL")):
        pytest.skip("FOODBANK_TEST_POSTGRES_URL is not set")
    return url


def as_admin(*statements, url=None):
    with psycopg.connect(url or postgres_admin_url(), autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


def changed_url(url, **parts):
    return sa.make_url(url).set(**parts).render_as_string(hide_password=False)


@contextmanager
def new_postgres_database(options=""):
    name = f"foodbank_test_{uuid.uuid4().hex}"
    as_admin(f"create database {name} {options}")
    try:
        yield changed_url(postgres_admin_url(), database=name)
    finally:
        as_admin(f"drop database {name} with (force)")


def migrated_postgres():
    """Give a new database that already has our tables and views, as a copy of one made earlier."""
    return new_postgres_database(f"template {_migrated_template()}")


@cache
def _migrated_template():
    until_the_tests_end = ExitStack()
    url = until_the_tests_end.enter_context(new_postgres_database())
    atexit.register(until_the_tests_end.close)
    migrate(Database(url))
    return sa.make_url(url).database


@contextmanager
def some_on_postgresql(how_many):
    """Give a function that returns so many new databases' URLs, and then None for SQLite."""
    with ExitStack() as databases:
        urls = iter([databases.enter_context(migrated_postgres()) for _ in range(how_many)])
        yield lambda: next(urls, None)


class Bank:
    def __init__(self, home, url=None):
        self.home, self.url = home, url
        for kind in ("donations", "census"):
            (home / "inbox" / kind).mkdir(parents=True, exist_ok=True)

    @property
    def variables(self):
        return {"FOODBANK_HOME": str(self.home), "FOODBANK_DATABASE_URL": self.url or ""}

    @property
    def workspace(self):
        with mock.patch.dict(os.environ, self.variables):
            return Workspace.open()

    def put(self, name, content):
        path = self.home / "inbox" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def with_march(self):
        self.put("census/agencies.csv", CENSUS)
        self.put("donations/march.csv", MARCH)
        return self

    def with_kinds(self):
        self.configure(BY_KIND)
        self.put("census/agencies.csv", KIND_CENSUS)
        self.put("donations/march.csv", KIND_MARCH)
        return self

    def configure(self, text):
        (self.home / "foodbank.toml").write_text(text)

    def ingest(self, **options):
        migrate(self.workspace.database)
        return ingest(self.workspace, **options)

    def run(self):
        """Ingest and allocate, with no reports. Any error fails the test."""
        outcome = Outcome().add(self.ingest())
        assert not outcome.errors
        assert not outcome.add(allocate(self.workspace, Request())).errors
        return outcome

    def cli(self, *arguments, status=0):
        out, err = io.StringIO(), io.StringIO()
        with (
            mock.patch.dict(os.environ, self.variables),
            mock.patch.object(sys, "argv", ["foodbank", *map(str, arguments)]),
            redirect_stdout(out),
            redirect_stderr(err),
            pytest.raises(SystemExit) as ended,
        ):
            cli.main()
        assert ended.value.code == status, out.getvalue() + err.getvalue()
        return CompletedProcess(arguments, status, out.getvalue(), err.getvalue())

    def json(self, *arguments, status=0):
        return json.loads(self.cli(*arguments, "--json", status=status).stdout)

    def _read(self):
        workspace = self.workspace
        schema = workspace.settings.database_schema
        return Database(workspace.database_address, schema=schema).read()

    def rows(self, query):
        with self._read() as connection:
            return records(connection, query)

    def column(self, query):
        return [next(iter(row.values())) for row in self.rows(query)]

    def pairs(self, query):
        return dict(tuple(row.values()) for row in self.rows(query))

    def supply(self):
        pounds = self.pairs("select period, supply_lb from monthly_supply")
        return {f"{period:%Y-%m}": lb for period, lb in pounds.items()}

    def orders(self):
        return self.pairs("select agency_id, order_lb from current_allocations")

    def views(self):
        """Every view, without the times and flow run ids that differ from run to run."""
        with self._read() as connection:
            views = {v: records(connection, f"select * from {v}") for v in sql_files("views")}
        return {
            view: sorted(
                (
                    {k: v for k, v in row.items() if not k.endswith(("_at", "flow_run_id"))}
                    for row in rows
                ),
                key=lambda row: str([v for v in row.values() if not isinstance(v, float)]),
            )
            for view, rows in views.items()
        }


def page_text(bank, name="2024-03/report.html"):
    """Return the words that a page of reports/ shows, with single spaces between them."""
    page = (bank.home / "reports" / name).read_text("utf-8")
    page = re.sub(r"<(script|style|svg)\b.*?</\1>", "", page, flags=re.S)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def assert_same_views(found, expected):
    """SQLite and PostgreSQL may sum floats in different orders."""
    assert found.keys() == expected.keys()
    for view, rows in expected.items():
        assert len(found[view]) == len(rows), view
        for ours, theirs in zip(found[view], rows, strict=True):
            close = {k: pytest.approx(v, rel=1e-12) for k, v in theirs.items() if type(v) is float}
            assert ours == theirs | close, view
