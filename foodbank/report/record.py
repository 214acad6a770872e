"""What the reports read from the store."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.report.sentences import reasons
from foodbank.store import runs
from foodbank.store.rows import Record, records


@dataclass(frozen=True, eq=False)
class MonthRecord:
    kpis: Record  # with the run's settings
    table: pd.DataFrame  # by agency id, with each agency's reason
    frontier: list[Record]
    advice: list[Record]
    files: list[Record]
    warnings: list[str]

    @property
    def period(self) -> date:
        return self.kpis["period"]  # type: ignore[no-any-return]


def all_kpis(connection: sa.Connection) -> dict[date, Record]:
    query = """
        select k.*, h.lb_per_meal, h.meals_per_day, h.round_to_lb, h.version, h.created_at
        from monthly_kpis k join run_history h on h.run_id = k.run_id order by k.period"""
    return {row["period"]: row for row in records(connection, query)}


def month_warnings(connection: sa.Connection, kpis: Record) -> list[str]:
    """Those of the month itself, and those of the census that it used."""
    census = "period = :census" if kpis["census_period"] else "period is null"
    query = f"""
        select message from data_warnings
        where period = :month or ({census} and (agency_id is not null or file_name in (
            select file_name from run_files where run_id = :run and kind = 'census')))"""
    values = {"census": kpis["census_period"]} if kpis["census_period"] else {}
    found = records(connection, query, month=kpis["period"], run=kpis["run_id"], **values)
    return sorted({row["message"] for row in found})


def kpis_of(months: dict[date, Record], period: date) -> Record:
    if period not in months:
        raise DataError(f"{period:%Y-%m} has not been allocated. Run `foodbank run` first.")
    return months[period]


def month_record(connection: sa.Connection, period: date) -> MonthRecord:
    kpis = kpis_of(all_kpis(connection), period)

    def of_run(view: str, order: str) -> list[Record]:
        query = f"select * from {view} where run_id = :run order by {order}"
        return records(connection, query, run=kpis["run_id"])

    table = runs.allocations(connection, kpis["run_id"])
    return MonthRecord(
        kpis,
        table.assign(reason=reasons(kpis, table)),
        of_run("frontier_points", "point"),
        of_run("capacity_advice", "priority"),
        of_run("run_files", "kind, file_name"),
        month_warnings(connection, kpis),
    )


def fill_rates_since(connection: sa.Connection, first: date) -> pd.DataFrame:
    query = """
        select period, agency_id, agency_name, demand_lb, allocated_lb, fill_rate
        from current_allocations where period >= :first order by period"""
    return pd.DataFrame(records(connection, query, first=first))
