"""What was ordered and what has lapsed in all months, without reading all months.

A tally is kept with the runs that it sums. A run's figures never change, so a tally is brought up
to date by adding the runs that it lacks, and taking off those that are no longer in force.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Literal

import sqlalchemy as sa

from foodbank.store import deliveries
from foodbank.store.warehouse_rows import ACCOUNT, insert_rows, pounds_by_account
from foodbank.store.warehouse_tables import tallied_runs, tallies
from foodbank.warehouse_records import Account

Figure = Literal["ordered", "lapsed"]
_DECIMALS = 6  # as in the journal, so that a run that is added and taken off leaves no trace


def total_lb(
    connection: sa.Connection, figure: Figure, run_ids: Collection[int]
) -> dict[Account, float]:
    """Return a figure's sum over these runs. A run's orders include its month's earlier ones."""
    query = sa.select(*tallies.c[ACCOUNT], tallies.c.pounds).where(tallies.c.figure == figure)
    totals = defaultdict(float, pounds_by_account(connection, query))
    tallied, wanted = _tallied(connection, figure), set(run_ids)
    for sign, changed in ((1, wanted - tallied), (-1, tallied - wanted)):
        for account, pounds in _summed(connection, figure, changed).items():
            totals[account] += sign * pounds
    return {account: lb for account, exact in totals.items() if (lb := round(exact, _DECIMALS))}


def bring_up_to_date(connection: sa.Connection, figure: Figure, run_ids: Collection[int]) -> None:
    """Store a figure's sum over these runs, so that `total_lb` has only later ones to add."""
    tallied, wanted = _tallied(connection, figure), set(run_ids)
    if tallied == wanted:
        return
    totals = total_lb(connection, figure, wanted)
    connection.execute(tallies.delete().where(tallies.c.figure == figure))
    rows = ((figure, *account, pounds) for account, pounds in totals.items())
    insert_rows(connection, tallies, tallies.c.keys(), rows)
    gone = (tallied_runs.c.figure == figure) & tallied_runs.c.run_id.in_(tallied - wanted)
    connection.execute(tallied_runs.delete().where(gone))
    new = ((figure, run_id) for run_id in wanted - tallied)
    insert_rows(connection, tallied_runs, tallied_runs.c.keys(), new)


def _tallied(connection: sa.Connection, figure: Figure) -> set[int]:
    query = sa.select(tallied_runs.c.run_id).where(tallied_runs.c.figure == figure)
    return set(connection.scalars(query))


def _summed(connection: sa.Connection, figure: Figure, run_ids: set[int]) -> dict[Account, float]:
    if not run_ids:
        return {}
    if figure == "lapsed":
        return deliveries.lapsed_lb(connection, run_ids)
    return deliveries.ordered_lb(connection, run_ids, with_earlier_rounds=True)
