"""From a round's agencies and stock to its tables, and the checks that stand before storing."""

import numpy as np
import pytest
from months_in_memory import BY_KIND, April, census
from support import KIND_CENSUS

from foodbank.errors import SolverError
from foodbank.model.tradeoff import TradeOff
from foodbank.planning import solving


def with_kinds(agencies=KIND_CENSUS):
    april = April(agencies, inventory=BY_KIND)
    return april.receive(100, "dry").receive(200, "dry", "TEFAP").receive(300, "frozen")


def orders(april):
    rows = april.drafts[-1].solved.orders
    return {(row.agency_id, row.kind, row.program): row.order_lb for row in rows.itertuples()}


def test_food_that_nobody_can_take_stays_and_is_named():
    april = with_kinds("agency_id,demand_lb,frozen_capacity_lb\nN,900,0\n")
    april.round()
    said = "No agency has the storage or the program for 200 lb of dry (TEFAP) and 300 lb"
    assert said in april.remarks()
    assert orders(april) == {("N", "dry", ""): 100}


def test_an_agency_that_can_take_no_kind_is_told_why():
    april = April(KIND_CENSUS, inventory=BY_KIND).receive(300, "frozen")
    assert april.round() == {"S": 150, "W": 150}
    assert "Storage limits or programs leave nothing for 1 agency" in april.remarks()
    assert "none of the food in stock: it has no freezer" in april.column("reason")["N"]


@pytest.mark.parametrize("policy", ["no-waste", "efficient", "equitable", "theta=1"])
@pytest.mark.parametrize("kind", [None, "dry"])
@pytest.mark.parametrize("other_agency", ["", "D,1000,0,", "D,30000,,0"])
def test_a_wrong_split_in_a_later_round_fails_glops_check(monkeypatch, policy, kind, other_agency):
    header = "agency_id,demand_lb,capacity_lb,dry_capacity_lb\n"
    april = April(f"{header}A,1000,,\n", policy, **({"inventory": BY_KIND} if kind else {}))
    april.receive(100, kind).round(7)
    april.agencies = census(f"{header}A,1000,,\nB,1000,,\nC,1000,,\n{other_agency}\n")
    april.receive(350, kind)
    right = TradeOff.shares

    def wrong(trade_off, fill_rate):
        pounds = right(trade_off, fill_rate)
        pounds[1:3] = pounds[1:3].sum(), 0  # such as 50, 300 and 0 for 50, 150 and 150
        return pounds

    monkeypatch.setattr(TradeOff, "shares", wrong)
    with pytest.raises(SolverError, match=r"2024-04 was not allocated.*the agencies' pounds"):
        april.round()


def test_kinds_that_do_not_add_up_to_an_agencys_pounds_are_never_stored(monkeypatch):
    right = solving.split
    monkeypatch.setattr(solving, "split", lambda *parts: right(*parts) * np.array([1, 1, 0.5]))
    with pytest.raises(SolverError, match="agency S: has kinds that do not add up"):
        with_kinds().round()
