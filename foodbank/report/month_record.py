"""What the reports read from the store about a month or a round."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

import pandas as pd
import sqlalchemy as sa

from foodbank.model.tradeoff import TradeOff
from foodbank.planning.networks import network_of
from foodbank.pounds import total_lb
from foodbank.records import Draw, Run
from foodbank.report import sentences
from foodbank.report.counties.reasons import load_allocations
from foodbank.report.reasons import with_reasons
from foodbank.stock.journal.history import has_deliveries
from foodbank.store import runs, stock
from foodbank.store.data_warnings import TOPICS_OF_EVERY_MONTH
from foodbank.store.rows import Record, records


@dataclass(frozen=True)
class RunOverview:
    """A run, with what can change while it stays in force: its month's warnings and ledger.

    It is quick to load, and says whether the run's reports must be written again.
    """

    run: Run
    warnings: list[str]
    ledger: list[Record]  # rows of the view stock_ledger

    def ledger_lb(self, column: str) -> float:
        """Return the sum of one column of the month's ledger."""
        return total_lb(row[column] for row in self.ledger)

    @property
    def left_lb(self) -> float:
        """What a month's run leaves, apart from its reserve. It is `left_lb` in monthly_kpis."""
        run = self.run
        closing_lb = (
            self.ledger_lb("closing_lb") if self.ledger else run.available_lb - run.order_lb
        )
        return max(closing_lb - run.reserve_lb, 0.0)


class RebuiltModel(NamedTuple):
    """A stored run's model, with a row in `lines` for each of its kinds and programs."""

    trade_off: TradeOff
    lines: pd.DataFrame


@dataclass(frozen=True, eq=False)
class MonthRecord(RunOverview):
    """All that the reports show of a month's run, or of one of its rounds."""

    table: pd.DataFrame  # a row for each agency, in order of id, with its reason
    orders: pd.DataFrame  # a row for each agency, kind and program
    draws: list[Draw]
    # These are rows of the views round_history, frontier_points, capacity_advice and run_files.
    rounds: list[Record]
    frontier: list[Record]
    advice: list[Record]
    files: list[Record]

    @property
    def period(self) -> date:
        """The first day of the run's month."""
        return self.run.period

    @cached_property
    def model(self) -> RebuiltModel:
        """The run's model, built again from the inputs that were stored with it."""
        earlier = self.orders[self.orders.earlier_lb > 0]
        earlier = earlier.assign(order_lb=earlier.earlier_lb)
        usable_lb = total_lb([*earlier.order_lb, *(draw.offered_lb for draw in self.draws)])
        lost_lb = max(total_lb([self.run.available_lb, -self.run.reserve_lb, -usable_lb]), 0)
        # An agency that has left keeps its need in the table, and takes no part in what remains.
        demand_lb = self.table.demand_lb.mask(self.table.limited_by == "left", 0.0)
        agencies = self.table.assign(demand_lb=demand_lb)
        network, lines, _ = network_of(agencies, self.draws, earlier, lost_lb)
        return RebuiltModel(TradeOff.of(network), lines)

    @property
    def flow(self) -> sentences.FoodFlow:
        """Where the food came from and went: by a month's ledger, or as a round found it."""
        if self.run.is_round or not self.ledger:
            return self._flow_when_issued()
        return sentences.FoodFlow(
            donated_lb=self.ledger_lb("received_lb"),
            from_stock_lb=self.ledger_lb("opening_lb"),
            withdrawn_lb=self.ledger_lb("short_lb"),
            adjusted_lb=self.ledger_lb("adjusted_lb"),
            ordered_lb=self.ledger_lb("shipped_lb"),
            expired_lb=self.ledger_lb("expired_lb"),
            left_lb=self.ledger_lb("closing_lb"),
        )

    def _flow_when_issued(self) -> sentences.FoodFlow:
        run = self.run
        # Stock that was out of date when the month opened is no part of its available pounds.
        lost_lb = self.model.trade_off.network.lost_lb
        expired_lb = min(total_lb(draw.expired_lb for draw in self.draws), lost_lb)
        beyond_donations_lb = run.available_lb - run.supply_lb
        withdrawn_lb = min(max(beyond_donations_lb, 0), self.ledger_lb("short_lb"))
        adjusted_lb = self.ledger_lb("adjusted_lb")
        return sentences.FoodFlow(
            donated_lb=run.supply_lb,
            from_stock_lb=beyond_donations_lb - withdrawn_lb - adjusted_lb,
            adjusted_lb=adjusted_lb,
            withdrawn_lb=withdrawn_lb,
            ordered_lb=run.order_lb,
            expired_lb=expired_lb,
            left_lb=run.available_lb - run.order_lb - expired_lb,
        )

    @property
    def summary(self) -> list[str]:
        """The run in a few sentences."""
        return sentences.summary(self.run, self.table, self.flow)

    @property
    def remarks(self) -> list[str]:
        """Sentences on who gets nothing, and on food that could have shipped."""
        return sentences.remarks(self.run, self.table, self.model.trade_off, self.model.lines)


def overviews(connection: sa.Connection, months: Collection[Run]) -> list[RunOverview]:
    """Return each run with its month's warnings and ledger."""
    warnings, ledgers = defaultdict(list), defaultdict(list)
    for row in records(connection, "select * from data_warnings"):
        warnings[row["period"]].append(row)
    for row in records(connection, "select * from stock_ledger"):
        pounds = {name: round(lb, 6) for name, lb in row.items() if name.endswith("_lb")}
        ledgers[row["period"]].append(row | pounds)
    of_every_month = [row for row in warnings[None] if row["kind"] in TOPICS_OF_EVERY_MONTH]
    found = []
    for run in months:
        rows = warnings[run.period] + _on_its_census(connection, run, warnings[run.census_period])
        rows += of_every_month
        ledger = sorted(ledgers[run.period], key=lambda row: (row["kind"], row["program"] or ""))
        found.append(RunOverview(run, sorted({row["message"] for row in rows}), ledger))
    return found


def _on_its_census(connection: sa.Connection, run: Run, warnings: list[Record]) -> list[Record]:
    """Return those of the warnings that are about an agency, or about a census the run used."""
    if not warnings:
        return []
    query = "select file_name from run_files where run_id = :run and kind = 'census'"
    used = {row["file_name"] for row in records(connection, query, run=run.run_id)}
    return [row for row in warnings if row["agency_id"] or row["file_name"] in used]


def load(connection: sa.Connection, overview: RunOverview) -> MonthRecord:
    """Return the whole record of one run."""
    run = overview.run

    def rows_of(view: str, order: str) -> list[Record]:
        query = f"select * from {view} where run_id = :run order by {order}"
        return records(connection, query, run=run.run_id)

    return MonthRecord(
        run=run,
        warnings=overview.warnings,
        ledger=overview.ledger,
        table=with_reasons(
            run, load_allocations(connection, run), has_deliveries(run), run.reserve_lb
        ),
        orders=runs.orders(connection, run.run_id),
        draws=stock.draws(connection, [run.run_id]),
        rounds=runs.round_history(connection, run.period),
        frontier=rows_of("frontier_points", "point"),
        advice=rows_of("capacity_advice", "priority"),
        files=rows_of("run_files", "kind, file_name"),
    )


def load_all(connection: sa.Connection, months: Collection[Run]) -> list[MonthRecord]:
    """Return the whole record of each run."""
    return [load(connection, overview) for overview in overviews(connection, months)]
