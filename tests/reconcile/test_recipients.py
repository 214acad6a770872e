import pandas as pd
import pytest

from foodbank.reconcile.recipients import match_to_census

CENSUS = [("0042", "North Pantry"), ("S-1", "South"), ("West Kitchen", "West Kitchen")]


def matched(shipments, census=CENSUS):
    frames = (
        pd.DataFrame(rows, columns=["agency_id", "agency_name"]) for rows in (shipments, census)
    )
    return match_to_census(*frames).tolist()


@pytest.mark.parametrize(
    ("agency_id", "name", "expected"),
    [
        ("0042", "Renamed Since", "0042"),
        ("42", "42", "0042"),
        ("42", "NORTH", "0042"),
        ("42", "Eastside Shelter", None),
        ("s-1", "South", "S-1"),
        ("north  pantry", "north  pantry", "0042"),
        ("77", "west kitchen", "West Kitchen"),
        ("77", "South", None),
        ("Nobody", "Nobody", None),
    ],
)
def test_a_shipment_finds_its_agency_as_a_later_census_would(agency_id, name, expected):
    assert matched([(agency_id, name)]) == [expected]


def test_several_spellings_in_one_month_are_one_agency():
    spellings = [("42", "42"), ("042", "North"), ("0042", "0042"), ("North Pantry", "North Pantry")]
    assert matched(spellings) == ["0042"] * 4


def test_a_shipment_that_could_be_for_two_agencies_is_for_neither():
    assert matched([("7", "7")], [("07", "Ash"), ("007", "Elm")]) == [None]
    assert matched([("Hope", "Hope")], [("1", "Hope"), ("2", "Hope")]) == [None]


def test_of_two_names_that_look_alike_a_shipment_is_for_the_one_that_it_spells():
    census = [("1", "St. Mary's"), ("2", "ST MARYS")]
    spellings = [(name, name) for name in ("St. Mary's", "ST MARYS", "st marys")]
    assert matched(spellings, census) == ["1", "2", None]


def test_no_census_matches_nothing():
    assert matched([("42", "North")], []) == [None]
    assert matched([]) == []
