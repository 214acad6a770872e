"""Credit a month's pounds to its counties, for ways of sharing that are tried and not stored."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
import sqlalchemy as sa

from foodbank.errors import DataError
from foodbank.model.month import Floats
from foodbank.planning.agencies import last_twelve_months
from foodbank.planning.counties.placing import need_table, placements, shares_table
from foodbank.planning.rounds import RoundInputs
from foodbank.settings import Settings
from foodbank.steps.counties.need import load_area, load_counties_of
from foodbank.store import counties


@dataclass(frozen=True, eq=False)
class Crediting:
    """The counties of a month's service area, and the share that each agency has in them."""

    need: pd.DataFrame  # each `county` with its `people` and `demand_lb`; empty if none is known
    members: pd.DataFrame  # `county` and `share`, with the agency's position in `row`

    def credited(self, pounds: Mapping[str, Floats]) -> pd.DataFrame:
        """Return the counties, with a column for each named way of sharing among the agencies."""
        row, share = self.members.row.to_numpy(int), self.members.share.astype(float)
        sums = {
            name: (share * by_agency[row]).groupby(self.members.county).sum()
            for name, by_agency in pounds.items()
        }
        return self.need.assign(
            **{
                name: self.need.county.map(lb).astype(float).fillna(0.0)
                for name, lb in sums.items()
            }
        )


def load_crediting(connection: sa.Connection, settings: Settings, month: RoundInputs) -> Crediting:
    """Return how the pounds of the agencies in `month.needs` count for the counties."""
    try:
        area = load_area(connection, settings.service_area)
    except DataError:
        need = pd.DataFrame(columns=["county", "fips", "people", "demand_lb"])
        return Crediting(need, pd.DataFrame(columns=["row", "county", "share"]))
    written = load_counties_of(connection, month.period, month.needs).county
    placed = placements(area, written)
    named_before = counties.with_agencies(connection, last_twelve_months(month.period))
    need = need_table(area, area.counties_named(placed, named_before), month.period, month.terms)
    rows = pd.DataFrame({"written": written.to_numpy(object)}, dtype=object).reset_index(
        names="row"
    )
    return Crediting(need, rows.merge(shares_table(area, placed)))
