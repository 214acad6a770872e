"""Need files, the county of a shipment, and a census of agencies and counties alone."""

import pytest
from savers import as_xlsx, read, refusal, table
from support import SHARED

from foodbank.intake.options import ReadOptions
from foodbank.intake.read import read_file, read_path

PUBLIC = SHARED / "data/public/need"
public = pytest.mark.skipif(not PUBLIC.exists(), reason="other organisations' files are absent")
BANKS, CLARKE = ("13011", "Banks County", "GA"), ("13059", "Clarke County", "GA")
S1701 = """"GEO_ID","NAME","S1701_C01_001E","S1701_C02_001E","S1701_C02_001M",
"Geography","Geographic Area Name","Estimate!!Total","Estimate!!Below","Margin of Error!!Below",
"0400000US13","Georgia","10556000","1423000","15000",
"0500000US13011","Banks County, Georgia","18000","2500","600",
"0500000US13059","Clarke County, Georgia","118000","31000","2000",
"""


def values(rows, names=("fips", "county", "state", "year", "people")):
    rows = rows[list(names)]
    return list(map(tuple, rows.astype(object).where(rows.notna(), None).to_numpy()))


def need(text, name="need.csv", **options):
    data = text.encode() if "\n" in text else table(text).encode()
    return read_file(data, name, "need", ReadOptions(**options))


@public
@pytest.mark.parametrize(
    ("name", "counties", "people"),
    [
        ("ers-poverty-2023.csv", 3143, {2023: (2400, 28637)}),
        ("est19all.xls", 3141, {2019: (2454, 30277)}),
        ("meal_gap_2020.xlsx", 6285, {2020: (2390, 19010), 2019: (2540, 20980)}),
    ],
)
def test_a_published_table_is_read_as_downloaded(name, counties, people):
    reading = read_path(PUBLIC / name, "need", ReadOptions())

    assert values(reading.rows[reading.rows.fips.isin([BANKS[0], CLARKE[0]])]) == [
        (*county, year, count)
        for year, counts in people.items()
        for county, count in zip((BANKS, CLARKE), counts, strict=True)
    ]
    assert (len(reading.rows), reading.warnings) == (counties, [])


@public
def test_the_published_table_of_states_is_refused_with_the_download_to_take():
    error = refusal((PUBLIC / "ACSST5Y2023.S1701-Data.csv").read_bytes(), "need")
    assert "has no county in it" in error
    assert "S1701, choose your counties" in error


def test_table_s1701_gives_the_people_below_the_poverty_level_and_its_names_year():
    reading = need(S1701, "ACSST5Y2023.S1701-Data.csv")
    assert values(reading.rows) == [(*BANKS, 2023, 2500), (*CLARKE, 2023, 31000)]


def test_of_a_row_for_each_measure_only_the_people_in_poverty_count():
    text = (
        "FIPS_Code,Stabr,Area_Name,Attribute,Value | 13000,GA,Georgia,POVALL_2023,1400000 | "
        "13011,GA,Banks County,POVALL_2023,2400 | 13011,GA,Banks County,PCTPOVALL_2023,12.3 | "
        "13011,GA,Banks County,POV017_2023,700"
    )
    assert values(need(text).rows) == [(*BANKS, 2023, 2400)]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("county,people | Banks,2400 | Total,2400", [(None, "Banks", None, None, 2400)]),
        ("county,people", []),
        ("fips,people | 0,99 | 1,50 | 1000,50 | 1001,7", [("01001", None, "AL", None, 7)]),
        ("State,County FIPS,people | GA,0,99 | GA,11,7", [("13011", None, "GA", None, 7)]),
        ("fips,people,year | 13011,7,2019-2023 | 13059,.,2023", [("13011", None, "GA", 2023, 7)]),
        ('Name,People | "Clay, NC",7 | Source: ours,', [(None, "Clay", "NC", None, 7)]),
        ("Area,Province,People | Ward 1,Ontario,7", [(None, "Ward 1", "Ontario", None, 7)]),
    ],
)
def test_a_table_of_ones_own_is_read(text, rows):
    assert values(need(text).rows) == rows


@pytest.mark.parametrize(
    ("first", "counts"), [("Georgia,30", False), ("Statewide,30", False), ("Washington,90", True)]
)
def test_a_row_with_no_code_is_a_state_only_if_it_sums_the_others(first, counts):
    rows = need(f"county,people | {first} | Banks,10 | Hart,20").rows
    assert len(rows) == 2 + counts


def test_a_demand_is_read_in_pounds():
    rows = need("county,Demand (kg) | Leeds,1000").rows
    assert rows.demand_lb.tolist() == [pytest.approx(2204.62, abs=0.01)]


def test_sheets_of_districts_and_states_are_left():
    header = ["FIPS", "State", "Name", "People"]
    book = as_xlsx(
        {
            "County": [header, [13011, "GA", "Banks County", 7]],
            "Cong District": [["FIPS", "State", "District", "People"], [1301, "GA", "First", 90]],
            "State": [header, [13, "GA", "Georgia", 900]],
        }
    )
    assert values(read(book, "need").rows) == [(*BANKS, None, 7)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,People | Georgia,9 | Ohio,8", "has no county in it. At data.census.gov"),
        ("State,People | Georgia,9", "Map the Meal Gap"),
        ("GEO_ID,S1701_C02_001E | 1400000US13011970100,9", "has no county in it"),
        (
            'Label (Grouping),"Banks County, Georgia!!Total!!Estimate" | Population,9',
            "its counties are columns",
        ),
        ("Year,Banks County,Hart County | 2023,9,8", "its counties are columns"),
        ("county,Poverty Percent | Banks,12.5", "no column for people or demand_lb"),
        ("county,people | Banks,12.5%", 'row 2, column "people": "12.5%" is not a number'),
        ("county,people | Banks,-4", "is negative"),
        ("county,people | Banks, | Hart,4", 'row 2, column "people": a blank cell gives no people'),
        ("county,people | Banks,3 | ,4", 'row 3, column "county": figures with no county'),
        ("fips,state,people | 13011,GA,4 | 13059,NC,4", '"13059" is not the FIPS code'),
        ("county,year,people | Banks,last,4", '"last" is not a year'),
        ("county,people | Banks,4 | BANKS County,5", "row 3: BANKS County is also in row 2"),
    ],
)
def test_what_is_no_need_by_county_is_refused(text, words):
    assert words in refusal(table(text), "need")


def test_a_shipment_keeps_its_county_as_written():
    text = "Date,Agency,Lbs,County | 2024-03-04,Hill,5,Banks 70%; Hart 30% | 2024-03-04,Elm,5,"
    rows = read(table(text), "shipments").rows
    assert values(rows, ["county"]) == [("Banks 70%; Hart 30%",), (None,)]


@pytest.mark.parametrize(
    "text",
    [
        "Agency,County | Hill,Banks | Agency,County | Elm,Hart | Printed: today,",
        "Agency,County,People | Hill,Banks, | Elm,Hart,",
    ],
)
def test_a_census_needs_no_people_only_where_need_goes_by_county(text):
    rows = read(table(text), "census", need_by="county").rows
    assert values(rows, ["agency_id", "county", "people"]) == [
        ("Hill", "Banks", None),
        ("Elm", "Hart", None),
    ]
    assert 'set need_by = "county"' in refusal(table(text), "census")


def test_by_county_people_are_still_found_under_an_unusual_header():
    text = "Agency,County,Neighbors Served | Hill,Banks,40 | Elm,Hart,"
    rows = read(table(text), "census", need_by="county").rows
    assert values(rows, ["people"]) == [(40,), (None,)]


def test_by_county_an_agency_with_neither_people_nor_a_county_is_refused():
    error = refusal(table("Agency,County | Hill, | Elm,Hart"), "census", need_by="county")
    assert 'row 2, column "County": a blank cell gives no county' in error
