"""Find the due months, and store runs and rounds. All of it needs the writer's lock."""

from dataclasses import dataclass, field
from datetime import date

import sqlalchemy as sa

from foodbank import __version__
from foodbank.errors import DataError
from foodbank.jobs.shared import ledger
from foodbank.jobs.shared.month_inputs import Books, refused_files
from foodbank.planning.due import Due, is_up_to_date, kept_terms, months_due
from foodbank.planning.rounds import Draft, draft_of
from foodbank.planning.terms import Request
from foodbank.report.sentences import remarks
from foodbank.store import runs, stock
from foodbank.store.rows import Record, records
from foodbank.workspace import Workspace


@dataclass
class Booked:
    months: list[Record] = field(default_factory=list)  # rows of monthly_kpis
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


@dataclass
class Desk:
    """One write transaction. `done` gathers what there is to tell of it."""

    workspace: Workspace
    connection: sa.Connection
    flow_run_id: str | None = None
    done: Booked = field(default_factory=Booked)

    def require_no_refused_file(self) -> None:
        if refused := refused_files(self.workspace, self.connection):
            held_up = (
                "Nothing was allocated, since the month would be short of what a refused file "
                "holds. Correct the file or take it out of the inbox, then run again."
            )
            raise DataError("\n".join([*dict.fromkeys(refused.values()), held_up]))

    def find_due(self, request: Request, before: date = date.max) -> Due:
        settings, books = self.workspace.settings, Books(self.connection)
        # A month whose donations were all withdrawn must not go on showing pounds to ship.
        emptied = sorted(books.current.keys() - set(books.months))
        if emptied := [period for period in emptied if not books.current[period].is_approved]:
            for period in emptied:
                runs.retire(self.connection, period)
            ledger.refresh(self.connection, emptied)
            books = Books(self.connection)
        terms = settings.terms()
        due = months_due(
            request,
            settings.today(),
            [period for period in books.months if period < before],
            books.current,
            lambda period: books.terms(terms, request, period),
            lambda period: books.digest(period, books.terms(terms, request, period), keep=True),
        )
        due.notices += kept_terms(request, terms, books.booked.values())
        due.notices += [
            f"{p:%Y-%m} has no donations left, so it has no current run." for p in emptied
        ]
        return due

    def close(self, request: Request, period: date, ready: Draft | None = None) -> bool:
        """Give the month its run, unless it has the right one or is approved."""
        books = Books(self.connection)
        terms = books.terms(self.workspace.settings.terms(), request, period)
        month, run = books.inputs(period, terms), books.current.get(period)
        if is_up_to_date(run, month.sha256, terms) or (run and run.is_approved):
            return False
        self.book(ready if ready and ready.is_of(month) else draft_of(month))
        query = "select * from monthly_kpis where period = :p"
        self.done.months += records(self.connection, query, p=period)
        # Later open months must not be left ordering what this one has now taken.
        for later in sorted(books.current.keys() & books.months) * terms.inventory.carry_over:
            if later > period and any(x.short_lb for x in stock.ledger(self.connection, later)):
                self.close(Request(), later)
        return True

    def book(self, ready: Draft) -> None:
        month, period, solved = ready.inputs, ready.inputs.period, ready.solved
        about = month.terms.stored() | {
            "census_period": month.census_period,
            "inputs_sha256": month.sha256,
            "round_number": month.round_number,
            "through_date": month.through_date,
            "version": __version__,
            "solver_status": solved.solution.solver_status,
            "flow_run_id": self.flow_run_id,
            **ready.hindsight,
        }
        run_id = runs.add(
            self.connection,
            period,
            ready.kpis,
            month.batch_ids,
            ready.parts,
            bool(month.through),
            **about,
        )
        stock.add_draws(self.connection, run_id, ready.draws)
        ledger.refresh(self.connection, [period])
        runs.set_digest(self.connection, period, period, month.sha256)
        said = remarks(ready.kpis, solved.table, solved.solution.trade_off, solved.lines)
        self.done.warnings += [f"{period:%Y-%m}: {remark}" for remark in said]
        query = "select kind, message from data_warnings where period = :p order by message"
        found = records(self.connection, query, p=period)
        self.done.warnings += [row["message"] for row in found if row["kind"] in ledger.DOUBTS]
