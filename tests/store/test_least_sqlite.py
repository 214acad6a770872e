"""foodbank works on the least SQLite that it names, and says so on an older one."""

import os
import subprocess
import sys

import pytest
from support import ROOT

from foodbank.store.database import LEAST_SQLITE

# This Python was built for a later SQLite. Loaded lazily, it does not miss what it never calls.
PYTEST_ON_THE_LEAST = f"""
import os, sys
usual = sys.getdlopenflags()
sys.setdlopenflags(os.RTLD_LAZY)
import sqlite3
sys.setdlopenflags(usual)
assert sqlite3.sqlite_version_info[:2] == {LEAST_SQLITE}, sqlite3.sqlite_version

import pytest
sys.exit(pytest.main(sys.argv[1:]))
"""
# Between them, these make and upgrade databases, and use nearly every command, view and query.
TESTS = [
    "tests/test_public_surface.py",
    "tests/store/test_migrations.py::test_a_database_of_every_release_opens_whole",
]


@pytest.mark.slow
def test_commands_views_and_upgrades_work_on_the_least_sqlite():
    if not (folder := os.environ.get("FOODBANK_TEST_LEAST_SQLITE")):
        pytest.skip("FOODBANK_TEST_LEAST_SQLITE does not name a folder with that library")
    command = [sys.executable, "-c", PYTEST_ON_THE_LEAST, "-q", "-k", "not postgres", *TESTS]
    variables = os.environ | {"LD_LIBRARY_PATH": folder}
    done = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_an_older_sqlite_is_refused_with_the_cure(bank, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 7, 17))
    said = bank.with_march().cli("ingest", status=1).stderr
    assert "needs SQLite 3.26 or later, and this Python has 3.7.17" in " ".join(said.split())
    assert "SQLite 3.26" in (ROOT / "docs/operations.md").read_text("utf-8")
