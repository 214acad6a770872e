import gc
import os
import shutil
from unittest import mock

import pytest
import shortcuts
from hypothesis import HealthCheck, settings
from processes import serving
from support import ROOT, SHARED, Bank, migrated_postgres, new_postgres_database
from warehouses import Warehouse

from foodbank.jobs import init
from foodbank.service.environment import NO_TELEMETRY

for name in list(os.environ):
    if name.startswith(("FOODBANK_", "PREFECT_")) and not name.startswith("FOODBANK_TEST_"):
        del os.environ[name]
os.environ.update(NO_TELEMETRY)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure(config):
    shortcuts.share_a_folder(config)
    shortcuts.speed_up_connections()


def pytest_collection_modifyitems(items):
    """Begin with the tests that wait for servers and schedules, so that others fill the wait."""
    items.sort(key=lambda item: item.path.parent.name != "service")


def pytest_collection_finish():
    """Collect garbage less often, and never among all that the test modules imported."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FOODBANK_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _own_environment():
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture(autouse=True)
def _quick_new_databases(request, monkeypatch):
    monkeypatch.setattr("foodbank.store.migrate._our_tables_at", shortcuts.our_tables_at)
    if not _tests_the_store(request):
        monkeypatch.setattr("foodbank.store.migrate._run_scripts", shortcuts.run_scripts_quickly)


@pytest.fixture(autouse=True)
def _only_the_reports_that_are_read(request, monkeypatch):
    if request.path.parent.name in ("jobs", "reconcile"):
        shortcuts.leave_out_what_nobody_reads(monkeypatch)


def _tests_the_store(request):
    return "store" in request.path.relative_to(ROOT).parts


@pytest.fixture
def bank(tmp_path):
    """An empty workspace on SQLite."""
    return Bank(tmp_path / "bank")


@pytest.fixture
def house(tmp_path):
    """An empty workspace on SQLite, with the short ways to ask about its warehouse."""
    return Warehouse(tmp_path / "bank")


@pytest.fixture
def postgres_url():
    with new_postgres_database() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def any_bank(request, tmp_path):
    """An empty workspace on each database in turn."""
    if request.param == "sqlite":
        yield Bank(tmp_path / "bank")
        return
    with new_postgres_database() if _tests_the_store(request) else migrated_postgres() as url:
        yield Bank(tmp_path / "bank", url)


def _allocate_the_example(home):
    init.init_example(home)
    Bank(home).run()


@pytest.fixture
def example(tmp_path):
    """The example with its twelve months allocated, and no reports yet."""
    allocated = shortcuts.made_once("example", _allocate_the_example)
    return Bank(shutil.copytree(allocated, tmp_path / "example"))


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `foodbank serve`, with its `bank` and its `api`.

    Tests that use it have the mark xdist_group("service"), so that only one worker starts it.
    """
    bank = Bank(tmp_path_factory.mktemp("served"))
    with serving(bank) as process:
        process.bank = bank
        yield process


@pytest.fixture
def public():
    if not (SHARED / "data/public").is_dir():
        pytest.skip("other organisations' files are not part of the project")
    return SHARED / "data/public"


@pytest.fixture(scope="session")
def _browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(_browser):
    """A Chromium tab that lists its `faults` and `requests_made`."""
    page = _browser.new_page()
    page.faults, page.requests_made = [], []
    page.on("console", lambda said: said.type == "error" and page.faults.append(said.text))
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on("dialog", lambda dialog: (page.faults.append("a dialog opened"), dialog.dismiss()))
    page.on("request", lambda request: page.requests_made.append(request.url))
    yield page
    page.close()
