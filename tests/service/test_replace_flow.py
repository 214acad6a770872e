"""The round's flow takes `replace`, as the command does."""

import sys

import pytest
from processes import finished
from warehouses import DELIVERIES, RICE, Warehouse

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("service")]
START = """
from prefect.flows import load_flow_from_entrypoint
from foodbank.resources import bundled
load_flow_from_entrypoint(f"{bundled('flows')}/round.py:round")(through="2024-03-05", replace=True)
"""


def test_the_flow_replaces_the_rest_of_a_week(tmp_path, service):
    house = Warehouse(tmp_path).open()
    house.save("donations/1", RICE)
    house.round("03-03")
    house.configure(f"{DELIVERIES}closed_days = [2024-03-07]")
    said = finished(
        [sys.executable, "-c", START], **house.variables, PREFECT_API_URL=service.api.url
    )
    assert (house.lists("03-03"), house.lists("03-05")) == ({"03-05 A": 500}, {"03-08 B": 500})
    assert "2024-03-07, Birch Kitchen: withdrawn" in said
