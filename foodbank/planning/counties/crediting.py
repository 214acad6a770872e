"""Credit a month's pounds to its counties, for ways of sharing that are tried and not stored."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from foodbank.model.month import Floats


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
