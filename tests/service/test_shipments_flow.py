"""The monthly flow on a workspace that has shipments and a census, and no donations."""

import pytest
from processes import FOODBANK, finished, wait_for
from support import CENSUS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]


def test_a_run_with_only_shipments_measures_them_and_shows_the_figures(bank, service):
    bank.put("census/agencies.csv", CENSUS)
    lines = "2024-03-05,N,100\n2024-03-06,S,700\n2024-03-21,W,200\n"
    bank.put("shipments/march.csv", f"date,agency_id,pounds\n{lines}")
    command = [*FOODBANK, "run", "--period", "2024-03"]
    assert "0.5556" in finished(command, **bank.variables, PREFECT_API_URL=service.api.url)
    (artifact,) = (each for each in service.api.find("artifacts") if each["key"] == "actual-kpis")
    assert "| 2024-03 | 1,000 | 0.5556 | 0.8095 | – | West |" in artifact["data"]
    run = service.api.ended({"id": artifact["flow_run_id"]})
    assert run["state_type"] == "COMPLETED"
    assert service.api.find("artifacts", run) == [artifact]
    assert wait_for(
        lambda: "measure-shipments" in [t["name"] for t in service.api.find("task_runs", run)]
    )
    assert "West</a> was furthest behind" in (bank.home / "reports/index.html").read_text()
