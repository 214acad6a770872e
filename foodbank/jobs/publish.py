"""Write the reports. A stored run stands whatever happens here."""

import hashlib
import re
from datetime import date
from pathlib import Path

from filelock import FileLock

from foodbank import __version__
from foodbank.errors import DataError
from foodbank.jobs.outcome import Outcome
from foodbank.model.allocation import Solution
from foodbank.model.frontier import exact_frontier
from foodbank.model.month import Month
from foodbank.model.policy import Policy, selecting
from foodbank.periods import PERIOD_PATTERN, add_months
from foodbank.report import pages, record, sheets
from foodbank.report.files import replace_file
from foodbank.store.rows import Record
from foodbank.workspace import Progress, Workspace, quiet

MOST_STOPS = 40
_MONTH_FILES = ("report.html", "allocations.xlsx", "allocations.csv")
# Says what a folder was written from, so that a run cut short is finished by the next one.
_STAMP = ".written-from"


def publish(
    workspace: Workspace,
    period: date | None = None,
    force: bool = False,
    progress: Progress = quiet,
) -> Outcome:
    """Bring the reports up to date. `force` writes them again, for `period` or for every month."""
    outcome = Outcome()
    try:
        with FileLock(workspace.reports / ".lock"):
            _publish(workspace, period, force, progress, outcome)
    except OSError as error:
        outcome.warnings.append(
            f"The reports were not written ({error}). The stored runs stand. Mend that, then run "
            "`foodbank report`."
        )
    return outcome


def _publish(
    workspace: Workspace, period: date | None, force: bool, progress: Progress, outcome: Outcome
) -> None:
    with workspace.database.read() as connection:
        months = record.all_kpis(connection)
        wanted = {period: record.kpis_of(months, period)} if period else months
        sources = {p: (k, record.month_warnings(connection, k)) for p, k in wanted.items()}
    for month, source in sources.items():
        folder = workspace.reports / f"{month:%Y-%m}"
        if force or _is_stale(folder, _MONTH_FILES, source):
            progress(f"Writing the report for {month:%Y-%m}")
            _write(folder, _month_files(workspace, month), source, outcome)
    _remove_retired(workspace.reports, {f"{month:%Y-%m}" for month in months})
    if months and (force or _is_stale(workspace.reports, ("index.html",), months)):
        with workspace.database.read() as connection:
            first = add_months(max(months), 1 - pages.MOST_MAPPED_MONTHS)
            rates = record.fill_rates_since(connection, first)
        index = pages.history_page(list(months.values()), rates)
        _write(workspace.reports, {"index.html": index}, months, outcome)


def export(
    workspace: Workspace, first: date | None, last: date | None, out: Path | None
) -> Outcome:
    with workspace.database.read() as connection:
        periods = [p for p in record.all_kpis(connection) if (first or p) <= p <= (last or p)]
        months = [record.month_record(connection, period) for period in periods]
    if not months:
        raise DataError("No month in that range has been allocated. See `foodbank status`.")
    folder = out or workspace.reports / f"export-{periods[0]:%Y-%m}-to-{periods[-1]:%Y-%m}"
    outcome = Outcome()
    _write(folder, _sheets(months), None, outcome)
    return outcome


def _sheets(months: list[record.MonthRecord]) -> dict[str, bytes]:
    return {
        "allocations.xlsx": sheets.allocations_xlsx(months),
        "allocations.csv": sheets.allocations_csv(months),
    }


def _month_files(workspace: Workspace, period: date) -> dict[str, bytes]:
    with workspace.database.read() as connection:
        month = record.month_record(connection, period)
    return {"report.html": pages.month_page(month, slider_stops(month)), **_sheets([month])}


def slider_stops(stored: record.MonthRecord) -> list[Record]:
    """Frontier points from the efficient end to the equitable end, on the run's own inputs."""
    month = Month.of(stored.kpis["supply_lb"], stored.table.demand_lb, stored.table.capacity_lb)
    if month.regime != "constrained":
        return []
    frontier = exact_frontier(month)
    chosen, _ = Policy.parse(stored.kpis["policy"]).choose(frontier)
    stops = []
    for point in reversed(frontier.sample(MOST_STOPS, chosen)):
        policy = selecting(frontier, point)
        solution = Solution.at(month, frontier, policy)
        stop = {
            "is_chosen": point == chosen,
            "setting": f"{policy.setting} = {policy.value!r}".replace("'", '"'),
            "order_lb": solution.order_lb(stored.kpis["round_to_lb"]),
            "fill_rate": solution.allocated_lb() / stored.table.demand_lb.replace(0, 1).to_numpy(),
        }
        stops.append(solution.kpis() | stop)
    return stops


def _digest(source: object) -> bytes:
    return hashlib.sha256(repr((__version__, source)).encode()).hexdigest().encode()


def _is_stale(folder: Path, names: tuple[str, ...], source: object) -> bool:
    if not all((folder / name).is_file() for name in (*names, _STAMP)):
        return True
    return (folder / _STAMP).read_bytes() != _digest(source)


def _write(folder: Path, contents: dict[str, bytes], source: object, outcome: Outcome) -> None:
    faults = {name: replace_file(folder / name, content) for name, content in contents.items()}
    outcome.warnings += filter(None, faults.values())
    outcome.reports += [str(folder / name) for name, fault in faults.items() if not fault]
    if source is not None and not any(faults.values()):
        replace_file(folder / _STAMP, _digest(source))


def _remove_retired(reports: Path, current: set[str]) -> None:
    """A sheet of pounds must not outlive its month's run."""
    for stamp in reports.glob(f"[0-9]*/{_STAMP}"):
        if re.fullmatch(PERIOD_PATTERN, stamp.parent.name) and stamp.parent.name not in current:
            _remove(stamp.parent, _MONTH_FILES)
    if not current and (reports / _STAMP).exists():
        _remove(reports, ("index.html",))


def _remove(folder: Path, names: tuple[str, ...]) -> None:
    for name in (*names, _STAMP):
        (folder / name).unlink(missing_ok=True)
