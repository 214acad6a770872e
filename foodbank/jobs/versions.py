"""A new version of a file replaces its rows for the months it now holds."""

from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from foodbank.intake.findings import Reading
from foodbank.intake.inbox import InboxFile
from foodbank.store import inputs, warnings
from foodbank.store.warnings import Doubt
from foodbank.words import amount, count
from foodbank.workspace import Progress

Change = tuple[str, date | None]  # a kind of file, and a period


@dataclass(frozen=True, eq=False)
class Arrival:
    file: InboxFile
    sha256: str
    read_with: str
    reading: Reading

    def holds(self, period: date | None) -> bool:
        rows = self.reading.rows
        months = (
            rows.date.dt.to_period("M").dt.start_time.dt.date if "date" in rows else rows.period
        )
        return period in set(months)


def store_version(connection: sa.Connection, arrival: Arrival, progress: Progress) -> list[Change]:
    file, reading = arrival.file, arrival.reading
    if len(reading.rows) >= 250_000:
        progress(f"{file}: storing {len(reading.rows):,} rows")
    older = [b for b in inputs.current_batches(connection, file.kind) if b.name == file.name]
    about = {"kind": file.kind, "name": file.name, "sha256": arrival.sha256}
    held = inputs.add_file(
        connection, {**about, "read_with": arrival.read_with}, reading.rows, reading.rejected
    )
    # The same bytes read under other settings may fall in other months, so all old rows go.
    replaced = [b for b in older if b.period in held or b.sha256 == arrival.sha256]
    inputs.end_batches(connection, replaced, "replaced")
    notes = [("file", f"{file.name}: {warning}") for warning in reading.warnings]
    if bad := {(problem.sheet, problem.row) for problem in reading.rejected}:
        left_out = (
            f"{file.name}: {count(len(bad), 'bad row')} left out. See the view rejected_rows."
        )
        notes.append(("rejected-rows", left_out))
    doubts = [Doubt(p, kind, note, batch_id=b) for p, b in held.items() for kind, note in notes]
    if file.kind == "donations":
        doubts += _replacement_doubts(connection, file.name, older, replaced)
    warnings.add(connection, doubts)
    return [(file.kind, period) for period in {*held, *(batch.period for batch in replaced)}]


def _replacement_doubts(
    connection: sa.Connection, name: str, older: list[inputs.Stored], replaced: list[inputs.Stored]
) -> list[Doubt]:
    doubts = []
    versions = {batch.file_id for batch in replaced}
    current = [b for b in inputs.current_batches(connection, "donations") if b.name == name]
    for period, batch in {batch.period: batch for batch in current}.items():
        was, now = (sum(b.total_lb for b in bs if b.period == period) for bs in (older, current))
        if batch.file_id in versions:
            message = (
                f"the new {name} no longer holds this month, and its {amount(now)} lb still "
                "count. If those rows were misdated, run `foodbank forget` with "
                f"--period {period:%Y-%m}."
            )
            doubts.append(
                Doubt(period, "month-kept", f"{period:%Y-%m}: {message}", None, batch.batch_id)
            )
        elif now < was - 1e-6 and any(b.period == period for b in replaced):
            message = f"the new {name} lowers its total from {amount(was)} lb to {amount(now)} lb."
            doubts.append(
                Doubt(period, "lowered", f"{period:%Y-%m}: {message}", None, batch.batch_id)
            )
    return doubts
