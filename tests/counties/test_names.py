"""Which county a text means, and which need it has."""

import pytest

from foodbank import us_counties
from foodbank.errors import DataError
from foodbank.planning.counties.area import Area
from foodbank.planning.counties.names import CountyError
from foodbank.planning.counties.need import NeedRow, bundled_need, need_of_files

POVERTY = us_counties.poverty_counts()
TABLES = {state: bundled_need(POVERTY, 2023, state) for state in (None, "GA", "VA", "MO")}


def table_of(*rows, state=None):
    """Return the need of a file's rows, each given as county, state, fips, year and people."""
    rows = [NeedRow(*row, None, "need.csv", "", number) for number, row in enumerate(rows, 2)]
    return need_of_files(rows, TABLES[state].names)


def shares(text, counties=()):
    area = Area.of(TABLES["GA"], counties)
    placement = area.place(text)
    found = {area.table.names.label(county): share for county, share in placement.shares.items()}
    return placement.fault or found


@pytest.mark.parametrize(
    ("state", "text", "fips"),
    [
        *(("GA", text, "13011") for text in ("BANKS", " banks  county ", "Banks Co.", "Banks Co")),
        *(("GA", text, "13011") for text in ("Banks County, Georgia", "County of Banks", "13011")),
        *(("GA", text, "37043") for text in ("Clay, NC", "Clay (North Carolina)", "clay nc")),
        ("GA", "Clay", "13061"),
        ("GA", "De Kalb", "13089"),
        ("GA", "1001", "01001"),
        ("GA", "Doña Ana, NM", "35013"),
        ("GA", "Saint Tammany, LA", "22103"),
        ("GA", "Prince Georges County, MD", "24033"),
        ("MO", "Sainte Genevieve", "29186"),
        ("MO", "Saint Louis City", "29510"),
        ("MO", "St Louis County", "29189"),
        ("VA", "City of Richmond", "51760"),
        ("VA", "Richmond County", "51159"),
        ("VA", "James City", "51095"),
        ("VA", "Norfolk", "51710"),
        ("VA", "King & Queen", "51097"),
        (None, "Banks", "13011"),
    ],
)
def test_a_county_is_found_however_it_is_written(state, text, fips):
    assert TABLES[state].names.find(text).fips == fips


@pytest.mark.parametrize("state", TABLES)
def test_every_county_has_a_label_of_its_own_by_which_it_is_found(state):
    names = TABLES[state].names
    assert len(names.counties) == 3143
    assert [each for each in names.counties if names.find(names.label(each)) != each] == []


@pytest.mark.parametrize(
    ("state", "text", "words"),
    [
        ("VA", "Richmond", 'ambiguous: there are "Richmond County" and "Richmond city"'),
        (None, "Jackson", "or set state"),
        ("GA", "Bnaks", 'The nearest is "Banks"'),
        ("GA", "Stevens", 'The nearest is "Stephens". Other states have "Stevens, KS"'),
        ("GA", "Banks, Hart", 'write "Banks; Hart"'),
        ("GA", "Banks, NC", "is not a county of NC"),
        ("VA", "Norfolk County", "is not a county of VA"),
    ],
)
def test_a_name_that_is_not_plain_is_refused_with_its_cure(state, text, words):
    with pytest.raises(CountyError) as refused:
        TABLES[state].names.find(text)
    assert words in str(refused.value)


def test_an_agency_serves_its_counties_equally_or_by_their_shares():
    assert shares("Banks; Hart") == {"Banks": 0.5, "Hart": 0.5}
    assert shares("Banks 70%; Hart 30%") == {"Banks": 0.7, "Hart": 0.3}
    assert shares("Clay, NC (62.5%); 37.5% Towns;") == {"Clay, NC": 0.625, "Towns": 0.375}
    assert shares("Banks 33%; Hart 33%; White 33%")["Hart"] == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Banks 70%; Hart 20%", "add up to 90%"),
        ("Banks 70%", "add up to 70%"),
        ("Banks 70%; Hart", "one share for each county or none"),
        ("Banks 70%, Hart 30%", "with a semicolon"),
        ("Banks 120%; Hart -20%", "negative"),
    ],
)
def test_shares_must_add_up(text, words):
    assert words in shares(text)


def test_the_listed_counties_settle_a_name_and_leave_the_others_outside():
    assert shares("Clay", ["Banks", "Clay, NC"]) == {"Clay, NC": 1}
    assert shares("Banks 70%; Hart 30%", ["Banks"]) == {"Banks": 0.7}
    with pytest.raises(DataError, match=r'counties in foodbank\.toml: "Harts".*nearest is "Hart"'):
        shares("Banks", ["Harts"])


def test_a_month_has_the_need_of_the_latest_year_up_to_its_own_or_else_the_first():
    table = table_of(("Ash", None, None, 2021, 10), ("ASH", None, None, 2023, 30))
    ash = table.names.find("ash")
    assert [table.need_in(ash, year).people for year in range(2020, 2025)] == [10, 10, 10, 30, 30]


def test_a_file_of_names_gets_its_codes_from_the_state_and_other_areas_get_none():
    rows = [("BANKS", None, None, None, 10), ("North Zone", None, None, None, 5)]
    assert [each.fips for each in table_of(*rows, state="GA").needs] == ["13011", None]
    assert [each.fips for each in table_of(*rows).needs] == [None, None]


def test_areas_in_any_script_keep_apart():
    names = table_of(*((name, None, None, None, 1) for name in ("東区", "西区", "Łódź"))).names
    assert [names.find(text).name for text in ("西区", "ŁODZ")] == ["西区", "Łódź"]


def test_a_need_row_that_is_ambiguous_or_gives_a_county_a_second_need_is_refused():
    with pytest.raises(DataError, match=r'need\.csv, row 2: "Richmond" is ambiguous'):
        table_of(("Richmond", None, None, None, 10), state="VA")
    with pytest.raises(DataError, match=r"row 3: Banks County has another need in .* row 2"):
        table_of(("Banks", None, None, None, 10), (None, None, "13011", None, 11), state="GA")
