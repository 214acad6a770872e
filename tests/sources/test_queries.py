"""Sources that query another system's database, on SQLite and on a real PostgreSQL."""

import os
from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
import sqlalchemy as sa
from processes import free_port
from support import CENSUS, changed_url

from foodbank.settings import Settings
from foodbank.sources.folder import SourceFolder
from foodbank.sources.queries import as_cell, months_to_ask

BY_MONTH = "select day as date, lb as pounds from gifts where day between :first_day and :last_day"


class Warehouse:
    """Another system's database, which the bank's source "erp" reads."""

    def __init__(self, bank, url):
        self.bank, self.engine = bank, sa.create_engine(url, poolclass=sa.NullPool)
        os.environ["ERP_URL"] = url
        self.run("create table gifts (day date, lb numeric(9, 3), weighed_at timestamp)")
        self.run("insert into gifts values ('2024-01-31', 12.125, '2024-01-31 15:00:00')")
        self.run("insert into gifts values ('2024-03-04', 600, '2024-03-04 09:00:00')")
        self.ask(BY_MONTH)

    def run(self, statement):
        with self.engine.begin() as connection:
            result = connection.exec_driver_sql(statement)
            return result.all() if result.returns_rows else None

    def ask(self, query):
        since = 'since = "2024-01"' if ":first_day" in query else ""
        self.bank.configure(
            '[sources.erp]\nkind = "donations"\ndatabase_url_variable = "ERP_URL"\n'
            f'query = """{query}"""\n{since}'
        )


@pytest.fixture(autouse=True)
def _in_april(monkeypatch):
    monkeypatch.setattr(Settings, "today", lambda _: date(2024, 4, 10))


@pytest.fixture
def erp(bank, tmp_path):
    return Warehouse(bank, f"sqlite:///{tmp_path}/erp.db")


@pytest.fixture(params=["sqlite", "postgresql"])
def any_erp(request, bank):
    if request.param == "sqlite":
        return request.getfixturevalue("erp")
    return Warehouse(bank, request.getfixturevalue("postgres_url"))


def test_corrected_rows_follow_and_a_month_that_loses_all_its_rows_fails(bank, any_erp):
    bank.put("census/agencies.csv", CENSUS)
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-01": 12.125, "2024-03": 600}
    again = bank.cli("ingest", "--fetch")
    assert "gave nothing new" in again.stdout
    assert [line[-7:] for line in again.stderr.splitlines() if "Querying" in line] == [
        "2024-02",
        "2024-03",
        "2024-04",
    ]
    # Saved by hand, a file with only later days would add to the month.
    any_erp.run("update gifts set day = '2024-03-18', lb = 650 where lb = 600")
    bank.cli("ingest", "--fetch")
    assert bank.supply()["2024-03"] == 650

    any_erp.run("update gifts set day = '2024-02-18' where lb = 650")
    said = bank.cli("round", "--through", "2024-03-20", status=1).stderr
    assert 'The source "erp" failed. Its query gives no rows for 2024-03' in said
    assert not (bank.home / "inbox/donations/fetched/erp/2024-02.csv").exists()
    bank.cli(*said.split("`")[1].split()[1:])
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-01": 12.125, "2024-02": 650}


def test_a_query_that_would_lose_each_months_last_day_fails_and_its_cure_works(bank, any_erp):
    any_erp.ask(BY_MONTH.replace("where day", "where weighed_at"))
    assert "lose the rows of 2024-01-31" in bank.cli("ingest", "--fetch", status=1).stderr
    as_date = "date(weighed_at)" if any_erp.engine.name == "sqlite" else "cast(weighed_at as date)"
    any_erp.ask(BY_MONTH.replace("where day", f"where {as_date}"))
    bank.cli("ingest", "--fetch")
    assert bank.supply() == {"2024-01": 12.125, "2024-03": 600}


def test_a_query_cannot_write(bank, any_erp):
    writes = [
        "with gone as (select 1) delete from gifts",
        "with gone as (delete from gifts returning *) select * from gone",
        "select 1; commit; delete from gifts; commit",
    ]
    if any_erp.engine.name == "postgresql":
        any_erp.run("create function wipe() returns void language sql as 'delete from gifts'")
        writes.append("select wipe()")
    for query in writes:
        any_erp.ask(query)
        assert "Its query failed" in bank.cli("ingest", "--fetch", status=1).stderr
    assert len(any_erp.run("select * from gifts")) == 2


def test_postgresqls_casts_may_follow_a_parameter(bank, postgres_url):
    Warehouse(bank, postgres_url).ask(BY_MONTH.replace("_day", "_day::timestamp"))
    bank.cli("ingest", "--fetch")
    assert len(bank.supply()) == 2


def test_a_refused_old_month_is_asked_again_until_it_is_corrected(bank, erp):
    erp.run("insert into gifts values ('2024-01-02', 'heavy', null)")
    assert '"heavy" is not a number' in bank.cli("ingest", "--fetch", status=1).stderr
    erp.run("update gifts set lb = 8 where lb = 'heavy'")
    bank.cli("ingest", "--fetch")
    assert bank.supply()["2024-01"] == 20.125


def test_a_query_with_no_month_gives_one_file(bank, erp):
    erp.ask("select day as date, lb as pounds from gifts")
    (file,) = bank.json("ingest", "--fetch")["files"]
    assert (file["file"], file["rows"]) == ("inbox/donations/fetched/erp/erp.csv", 2)
    erp.run("delete from gifts")
    assert "gives no rows, and it gave some" in bank.cli("ingest", "--fetch", status=1).stderr


def test_a_database_that_cannot_be_used_is_explained_without_its_password(bank, erp, postgres_url):
    for address, words in [
        (f"postgresql://ana:hunter2@127.0.0.1:{free_port()}/erp", "does not answer"),
        (changed_url(postgres_url, password="hunter2", database="absent"), "refused the conn"),
        ("postgresql://ana:hunter2@x@127.0.0.1:port/erp", "must look like"),
        ("absent://ana:hunter2@127.0.0.1/erp", "needs a driver"),
        ("sqlite:///absent.db", "There is no file"),
        ("", "The variable ERP_URL is not set"),
    ]:
        os.environ["ERP_URL"] = address
        said = bank.cli("ingest", "--fetch", status=1).stderr
        assert words in said
        assert "hunter2" not in said


@pytest.mark.parametrize(
    ("last_run", "first_month"), [(None, 1), (date(2024, 9, 1), 7), (date(2024, 5, 20), 3)]
)
def test_no_month_is_missed_while_the_service_is_down(tmp_path, last_run, first_month):
    months = months_to_ask(date(2024, 1, 1), date(2024, 9, 9), last_run, SourceFolder(tmp_path, ()))
    assert months == [date(2024, month, 1) for month in range(first_month, 10)]


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        (Decimal("1.250"), "1.2500"),
        (Decimal("1E+3"), "1000"),
        (4512.0, "4512"),
        (0.00001, "0.00001"),
        (datetime(2024, 4, 1, 2, 30, tzinfo=UTC), "2024-03-31 22:30:00"),
        (None, ""),
    ],
)
def test_a_value_is_written_so_that_it_reads_one_way(value, cell):
    assert as_cell(value, ZoneInfo("America/New_York")) == cell
