"""What the reports read from the store."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.records import Run
from foodbank.report.sentences import reasons
from foodbank.store import runs
from foodbank.store.rows import Record, records


@dataclass(frozen=True, eq=False)
class MonthRecord:
    run: Run
    table: pd.DataFrame  # by agency id, with each agency's reason
    frontier: list[Record]
    advice: list[Record]
    files: list[Record]
    warnings: list[str]

    @property
    def period(self) -> date:
        return self.run.period


def month_warnings(connection: sa.Connection, run: Run) -> list[str]:
    """Those of the month itself, and those of the census that it used."""
    census = "period = :census" if run.census_period else "period is null"
    query = f"""
        select message from data_warnings
        where period = :month or ({census} and (agency_id is not null or file_name in (
            select file_name from run_files where run_id = :run and kind = 'census')))"""
    values = {"census": run.census_period} if run.census_period else {}
    found = records(connection, query, month=run.period, run=run.run_id, **values)
    return sorted({row["message"] for row in found})


def run_of(months: dict[date, Run], period: date) -> Run:
    if period not in months:
        raise DataError(f"{period:%Y-%m} has not been allocated. Run `foodbank run` first.")
    return months[period]


def load(connection: sa.Connection, run: Run) -> MonthRecord:
    def of_run(view: str, order: str) -> list[Record]:
        query = f"select * from {view} where run_id = :run order by {order}"
        return records(connection, query, run=run.run_id)

    table = runs.allocations(connection, run.run_id)
    return MonthRecord(
        run,
        table.assign(reason=reasons(run, table)),
        of_run("frontier_points", "point"),
        of_run("capacity_advice", "priority"),
        of_run("run_files", "kind, file_name"),
        month_warnings(connection, run),
    )


def fill_rates_since(connection: sa.Connection, first: date) -> pd.DataFrame:
    query = """
        select period, agency_id, agency_name, demand_lb, allocated_lb, fill_rate
        from current_allocations where period >= :first order by period"""
    return pd.DataFrame(records(connection, query, first=first))
