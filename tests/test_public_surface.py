"""A script written against a release keeps working: things are added, never changed or moved."""

import json
import re
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from support import ROOT
from surface import surface

_COMPARE = "surface / calls / compare --period 2024-03 no-waste theta=1 / json"
# An argument that was required may become optional, since every earlier call still gives it.
_IS_REQUIRED = r"surface / commands / [^/]+ / [^/]+ / 0"
# A corrected result is no break. `compare` showed whichever of the benchmark's optima GLOP found.
CORRECTED = {
    "surface-0001": [
        f"{_COMPARE} / agencies / 1 / benchmark was 483.333333, and is 400.0",
        f"{_COMPARE} / agencies / 2 / benchmark was 416.666667, and is 500.0",
    ]
}


def breaks(then, now, place="surface"):
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from breaks(value, now.get(key, "nothing"), f"{place} / {key}")
    elif isinstance(then, list) and isinstance(now, list) and len(now) >= len(then):
        for at, value in enumerate(then):
            yield from breaks(value, now[at], f"{place} / {at}")
    elif then != now and not (re.fullmatch(_IS_REQUIRED, place) and then is True):
        yield f"{place} was {then!r}, and is {now!r}"


@cache
def todays_surface():
    with TemporaryDirectory() as folder:
        return json.loads(json.dumps(surface(Path(folder))))


@pytest.mark.parametrize(
    "record", sorted(ROOT.glob("tests/fixtures/surface-*.json")), ids=lambda p: p.stem
)
def test_all_that_a_release_offered_is_still_there(record):
    now = todays_surface()
    assert list(breaks(json.loads(record.read_text()), now)) == CORRECTED.get(record.stem, [])


def test_a_lost_key_a_moved_column_and_a_changed_figure_are_breaks():
    then = {"gone": None, "columns": ["a", "b"], "lb": 1}
    assert len(list(breaks(then, {"columns": ["a", "new", "b"], "lb": 2}))) == 3
    assert not list(breaks(then, then | {"columns": ["a", "b", "new"], "more": 1}))
