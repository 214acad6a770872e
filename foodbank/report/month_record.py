"""What the reports read from the store."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import pandas as pd
import sqlalchemy as sa

from foodbank.model.tradeoff import TradeOff
from foodbank.planning.networks import network_of
from foodbank.pounds import total_lb
from foodbank.records import Draw, Run
from foodbank.report import sentences
from foodbank.report.reasons import with_reasons
from foodbank.store import runs, stock
from foodbank.store.rows import Record, records


@dataclass(frozen=True)
class Standing:
    """A month's run, and what can change around it."""

    run: Run
    warnings: list[str]
    ledger: list[Record]


@dataclass(frozen=True, eq=False)
class MonthRecord(Standing):
    """A month's run, or one of its rounds."""

    table: pd.DataFrame  # by agency id, with each agency's reason
    orders: pd.DataFrame
    draws: list[Draw]
    rounds: list[Record]
    frontier: list[Record]
    advice: list[Record]
    files: list[Record]

    @property
    def period(self) -> date:
        return self.run.period

    @cached_property
    def model(self) -> tuple[TradeOff, pd.DataFrame]:
        """Built again from the run's own inputs, with its lines."""
        earlier = self.orders[self.orders.earlier_lb > 0]
        earlier = earlier.assign(order_lb=earlier.earlier_lb)
        kept = [*earlier.order_lb, *(draw.offered_lb for draw in self.draws)]
        lost_lb = max(total_lb([self.run.available_lb, -total_lb(kept)]), 0)
        network, lines, _ = network_of(self.table, self.draws, earlier, lost_lb)
        return TradeOff.of(network), lines

    @property
    def summary(self) -> list[str]:
        expired_lb = total_lb(draw.expired_lb for draw in self.draws)
        return sentences.summary(
            self.run, self.table, min(expired_lb, self.model[0].network.lost_lb)
        )

    @property
    def remarks(self) -> list[str]:
        return sentences.remarks(self.run, self.table, *self.model)


def has_orders(run: Run) -> bool:
    """Whether there is more to pick from than one figure for each agency."""
    return bool(run.stocking) or run.is_round or run.round_number > 1


def standings(connection: sa.Connection, months: Collection[Run]) -> list[Standing]:
    """A month's warnings are its own, and those of the census that it used."""
    warnings, ledgers = defaultdict(list), defaultdict(list)
    for row in records(connection, "select * from data_warnings"):
        warnings[row["period"]].append(row)
    for row in records(connection, "select * from stock_ledger"):
        pounds = {name: round(lb, 6) for name, lb in row.items() if name.endswith("_lb")}
        ledgers[row["period"]].append(row | pounds)
    found = []
    for run in months:
        of_census = warnings[run.census_period]
        query = "select file_name from run_files where run_id = :run and kind = 'census'"
        used = records(connection, query, run=run.run_id) if of_census else []
        names = {row["file_name"] for row in used}
        own = warnings[run.period] + [
            w for w in of_census if w["agency_id"] or w["file_name"] in names
        ]
        ledger = sorted(ledgers[run.period], key=lambda row: (row["kind"], row["program"] or ""))
        found.append(Standing(run, sorted({row["message"] for row in own}), ledger))
    return found


def load(connection: sa.Connection, standing: Standing) -> MonthRecord:
    run = standing.run

    def of_run(view: str, order: str) -> list[Record]:
        query = f"select * from {view} where run_id = :run order by {order}"
        return records(connection, query, run=run.run_id)

    return MonthRecord(
        **vars(standing),
        table=with_reasons(run, runs.allocations(connection, run.run_id)),
        orders=runs.orders(connection, run.run_id),
        draws=stock.draws(connection, [run.run_id]),
        rounds=rounds_of(connection, run.period),
        frontier=of_run("frontier_points", "point"),
        advice=of_run("capacity_advice", "priority"),
        files=of_run("run_files", "kind, file_name"),
    )


def load_all(connection: sa.Connection, months: Collection[Run]) -> list[MonthRecord]:
    return [load(connection, standing) for standing in standings(connection, months)]


def rounds_of(connection: sa.Connection, period: date) -> list[Record]:
    query = "select * from round_history where period = :p and is_in_force order by round_number"
    return records(connection, query, p=period)


def fill_rates_since(connection: sa.Connection, first: date) -> pd.DataFrame:
    query = """
        select period, agency_id, agency_name, demand_lb, allocated_lb, fill_rate
        from current_allocations where period >= :first order by period"""
    return pd.DataFrame(records(connection, query, first=first))
