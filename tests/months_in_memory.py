"""April's rounds with no database: each is given what the one before it would have stored."""

import io
from datetime import date, timedelta

import pandas as pd

from foodbank.columns import AGENCY_COLUMNS
from foodbank.model.policy import Policy
from foodbank.planning.agencies import agencies_for
from foodbank.planning.rounds import EarlierRounds, RoundInputs, draft_of
from foodbank.planning.terms import Terms
from foodbank.records import Lot, LotKey
from foodbank.report.reasons import with_reasons
from foodbank.report.sentences import remarks
from foodbank.stock.kinds import STANDARD_KINDS, InventorySettings
from foodbank.stock.ledger.lots import plain_lot
from foodbank.stock.ledger.offer import make_offer

APRIL = date(2024, 4, 1)
BY_KIND = InventorySettings(STANDARD_KINDS, ("TEFAP",))
KINDS = {kind.name: kind for kind in STANDARD_KINDS}


def census(text):
    """The agencies of a standing census, written as CSV under our own column names."""
    rows = pd.read_csv(io.StringIO(text))
    numbers = [spec.name for spec in AGENCY_COLUMNS if spec.is_number]
    lacking = {spec.name: None for spec in AGENCY_COLUMNS if spec.name not in rows}
    rows = rows.assign(**lacking).assign(agency_name=rows.agency_id, period=None)
    return agencies_for(APRIL, None, rows.astype(dict.fromkeys(numbers, float)))


class April:
    def __init__(self, agencies, policy="no-waste", round_to_lb=1.0, **terms):
        self.agencies, self.drafts, self.lots = census(agencies), [], {}
        self.terms = Terms(Policy.parse(policy), 1.2, 1.0, round_to_lb, **terms)

    def receive(self, pounds, kind=None, program="", day=1):
        lot = plain_lot(APRIL, 0)
        if kind:
            last_day = APRIL + timedelta(day - 1 + KINDS[kind].shelf_life_days)
            lot = Lot.received(LotKey(kind, program, last_day, APRIL), KINDS[kind].storage, 0)
        so_far_lb = self.lots.get(lot.key, lot).received_lb
        self.lots[lot.key] = Lot.received(lot.key, lot.storage, so_far_lb + pounds)
        return self

    def inputs(self, day=30, **more):
        through, lots, earlier = APRIL.replace(day=day), list(self.lots.values()), None
        if self.drafts:
            solved, draws = self.drafts[-1].solved, self.drafts[-1].draws
            earlier = EarlierRounds(self.drafts.copy(), solved.table, solved.orders, draws)
        first_through = self.drafts[0].inputs.through if earlier else through
        offer = make_offer(lots, earlier.draws if earlier else [], [], {}, first_through, through)
        return RoundInputs(
            period=APRIL,
            through=through,
            closes_month=day == 30,
            terms=self.terms,
            supply_lb=sum(lot.received_lb for lot in lots),
            census_period=None,
            agencies=self.agencies,
            batch_ids=set(),
            lots=lots,
            earlier=earlier,
            moved=[],
            offer=offer,
            **more,
        )

    def round(self, day=30, **more):
        """Issue a round, or by default close the month. Return what it sends, by agency."""
        self.drafts.append(draft_of(self.inputs(day, **more)))
        return {agency: lb for agency, lb in self.column("to_ship_lb").items() if lb}

    def column(self, name):
        """A column of the latest round's sheet, by agency."""
        draft = self.drafts[-1]
        sheet = with_reasons(draft.kpis, draft.solved.table)
        return dict(zip(sheet.agency_id, sheet[name], strict=True))

    def remarks(self):
        solved = self.drafts[-1].solved
        return " ".join(remarks(solved.kpis, solved.table, solved.solution.trade_off, solved.lines))
