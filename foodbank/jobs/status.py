"""Where every month stands."""

from typing import Any

from foodbank.errors import DataError
from foodbank.jobs.shared.month_inputs import month_inputs, refused_files
from foodbank.periods import add_months
from foodbank.store import doubts, inputs, runs
from foodbank.store.rows import records
from foodbank.words import amount
from foodbank.workspace import Workspace


def status(workspace: Workspace) -> dict[str, Any]:
    with workspace.database.read() as connection:
        supplies, current = inputs.supplies(connection), runs.current(connection)
        kpis = {row["period"]: row for row in records(connection, "select * from monthly_kpis")}
        months = []
        for period in sorted({*supplies, *current}):
            run = current.get(period)
            try:
                digest, state = month_inputs(connection, period).sha256, "due"
            except DataError:
                digest, state = None, "no census" if period in supplies else "no donations"
            changed = run is not None and run.inputs_sha256 != digest
            if run and run.is_approved:
                state = "approved"
            elif run and digest:
                state = "changed" if changed else "allocated"
            elif not run and add_months(period, 1) > workspace.settings.today():
                state = "not over"
            known = kpis.get(period) or {"period": period, "supply_lb": supplies[period]}
            months.append({**known, "state": state, "inputs_changed": changed})
        return {
            "months": months,
            "notices": [_since_approval(m) for m in months if m["state"] == "approved"],
            "refused": refused_files(workspace, connection),
            "warnings": doubts.messages(connection),
        }


def _since_approval(month: dict[str, Any]) -> str:
    line = "{period:%Y-%m} was approved by {approved_by} on {approved_at:%Y-%m-%d}.".format(**month)
    if not month["inputs_changed"]:
        return line
    changes = [
        f"{name} {'+' * (change > 0)}{amount(change)} lb"
        for name in ("supply", "demand", "capacity")
        if (change := month[f"{name}_change_lb"])
    ]
    return (
        f"{line} Its inputs have changed since: {', '.join(changes) or 'the totals are the same'}."
    )
