"""Every declared census column reaches a month's inputs, and editing it makes the month due."""

from datetime import date

import pandas as pd
import pytest
from support import Bank

from foodbank.columns import AGENCY_COLUMNS, ColumnSpec
from foodbank.model.policy import Policy
from foodbank.planning import agencies
from foodbank.planning.terms import Request, Terms
from foodbank.steps.allocate.month_inputs import load_month

# A column is listed here only if no value of it can change a month's pounds by itself.
NO_INPUT_OF_A_MONTH = {
    "distributed_lb": "it counts through the capacity that is estimated from it",
    "delivery_days": "it says when the pounds are picked",
    "closed": "it says when the pounds are picked",
    "declines": "it says which items make up the pounds",
}
# Two values that a column may hold, by what it holds.
VALUES = {
    "weight": ("500", "600"),
    "count": ("50", "60"),
    "limit": ("200", "300"),
    "text": ("Ash", "Elm"),
    "agency id": ("N", "S"),
    "programs": ("TEFAP", "CSFP"),
    "delivery days": ("Mon", "Tue"),
    "closed days": ("2024-03-05", "2024-03-06"),
}
FIRST_ROW = {spec.name: VALUES[spec.holds][0] for spec in AGENCY_COLUMNS}


@pytest.fixture(scope="module")
def month_with(tmp_path_factory):
    """Give a function that stores a census of one row, and returns March's inputs."""
    bank = Bank(tmp_path_factory.mktemp("columns"))
    bank.configure('deliveries = true\nprograms = ["TEFAP", "CSFP"]')
    bank.put("donations/march.csv", "date,pounds,category\n2024-03-04,600,Rice\n")

    def month(row):
        bank.put("census/agencies.csv", f"{','.join(row)}\n{','.join(row.values())}\n")
        assert not bank.ingest().errors
        workspace = bank.workspace
        with workspace.database.read() as connection:
            return load_month(connection, workspace.settings.terms(), Request(), date(2024, 3, 1))

    return month


@pytest.fixture(scope="module")
def before(month_with):
    return month_with(FIRST_ROW)


@pytest.mark.parametrize("spec", AGENCY_COLUMNS, ids=lambda spec: spec.name)
def test_editing_a_column_changes_the_months_inputs(month_with, before, spec):
    after = month_with(FIRST_ROW | {spec.name: VALUES[spec.holds][1]})

    assert after.agencies[spec.name].tolist() != before.agencies[spec.name].tolist()
    assert (after.sha256 == before.sha256) == (spec.name in NO_INPUT_OF_A_MONTH)


def test_a_new_column_changes_a_digest_only_where_it_is_given(before, monkeypatch):
    terms = Terms(Policy.parse("no-waste"), 1.2, 3, 1)
    released = agencies.digested_values(before.agencies, terms)
    van = ColumnSpec("van_lb", "weight", "What its van carries.", is_optional=True)
    monkeypatch.setattr(agencies, "AGENCY_COLUMNS", (*AGENCY_COLUMNS, van))

    assert agencies.digested_values(before.agencies.assign(van_lb=pd.NA), terms) == released
    assert agencies.digested_values(before.agencies.assign(van_lb=0.0), terms) != released


def test_released_digests_hold_these_columns_and_no_others():
    """One more here would make every stored month due."""
    assert [spec.name for spec in AGENCY_COLUMNS if spec.digested == "always"] == [
        *("agency_id", "agency_name", "county", "people", "demand_lb", "capacity_lb"),
        *("dry_capacity_lb", "chilled_capacity_lb", "frozen_capacity_lb", "programs"),
    ]
