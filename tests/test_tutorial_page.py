"""docs/tutorial.md shows what its commands print, and what the report then says."""

import re
import subprocess
import sys

import pytest
from demos import monthly_jobs_without_prefect
from manual import follow
from processes import give_prefects_state
from support import ROOT, Bank

PAGE = (ROOT / "docs/tutorial.md").read_text("utf-8")


def command_in_a_process_of_its_own(bank, *arguments, status=0):
    if arguments[0] == "run":
        give_prefects_state(bank.home / ".prefect")
    command = [sys.executable, "-m", "foodbank", *arguments]
    ended = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert ended.returncode == status, ended.stderr
    return ended


def test_the_month_goes_as_the_tutorial_says(tmp_path, monkeypatch):
    monkeypatch.setattr("foodbank.service.run_flow.run_flow", monthly_jobs_without_prefect)
    bank = follow(PAGE, tmp_path)

    weights = ["people", "demand_lb", "capacity_lb", "order_lb"]
    assert re.findall(r"^\| (\w+ \w+ \| .*) \|$", PAGE, re.M) == [
        " | ".join(
            [row["agency_name"], *(f"{row[x]:,.0f}" for x in weights), f"{row['fill_rate']:.1%}"]
        )
        for row in bank.rows("select * from current_allocations order by agency_name")
    ]
    assert bank.column("select approved_by from monthly_kpis") == ["Dana"]


@pytest.mark.slow
def test_the_tutorial_holds_with_a_real_prefect_server(tmp_path, monkeypatch):
    monkeypatch.setattr(Bank, "cli", command_in_a_process_of_its_own)
    bank = follow(PAGE, tmp_path)

    assert bank.column("select count(flow_run_id) from run_history") == [1]
