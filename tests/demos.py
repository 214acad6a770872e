"""The demos, each run once for all the tests that look at it."""

import json
from unittest import mock

from shortcuts import made_once
from support import Bank

from foodbank.cli.flags import open_workspace
from foodbank.jobs.allocate import allocate
from foodbank.jobs.ingest import ingest
from foodbank.jobs.report import publish
from foodbank.jobs.shipments import measure
from foodbank.planning.terms import Request
from foodbank.steps.outcome import Outcome

DEMOS = {"monthly": [], **{name: [f"--{name}"] for name in ("weekly", "warehouse", "counties")}}


def monthly_jobs_without_prefect(home, *_):
    """Stand in for `run_flow`. `make smoke` runs demos through the real flow."""
    workspace = open_workspace(home)
    outcome = Outcome().add(ingest(workspace)).add(allocate(workspace, Request()))
    return outcome.add(measure(workspace)).add(publish(workspace))


def demo(name):
    """Return a demo's workspace with its reports, and as `printed` what `--json` gave.

    All tests share it, so copy it before you change it.
    """

    def run(folder):
        with mock.patch("foodbank.service.run_flow.run_flow", monthly_jobs_without_prefect):
            done = Bank(folder / "elsewhere").cli("demo", *DEMOS[name], folder / "demo", "--json")
        (folder / "printed.json").write_text(done.stdout)

    folder = made_once(f"demo-{name}", run)
    bank = Bank(folder / "demo")
    bank.printed = json.loads((folder / "printed.json").read_text())
    return bank
