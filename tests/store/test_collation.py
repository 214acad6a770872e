"""No result depends on the language in which PostgreSQL sorts text."""

from support import assert_same_views, new_postgres_database
from warehouses import Warehouse

from foodbank.resources import sql_files

ENGLISH = "template template0 locale_provider icu icu_locale 'en-US'"
# By their bytes capitals come first, and in English they do not. Every figure ties.
CENSUS = """agency_id,agency_name,county,people,capacity_lb,programs,delivery_days
a,ash pantry,de Kalb,900,100,TEFAP,Tuesday
B,Birch Kitchen,Elm,900,100,TEFAP,Tuesday
c,cedar shelf,de Kalb,900,9000,TEFAP,Tuesday
D,Dogwood,Elm,900,9000,TEFAP,Tuesday
"""
RECEIPTS = """date,item,item_name,category,donor,pounds,program,best_before
2024-03-01,pnut,Peanut butter,canned,acme,5000,TEFAP,2025-01-01
2024-03-02,pnut,PEANUT BUTTER,canned,acme,5000,TEFAP,2025-01-01
2024-03-01,RICE,Rice,Rice,Mill,10000,TEFAP,2025-01-01
"""
SHIPMENTS = """date,agency_id,item,item_name,pounds
2024-03-05,a,pnut,Peanut butter,10
2024-03-05,a,pnut,PEANUT BUTTER,20
2024-03-05,B,RICE,Rice,30
"""


def test_views_and_queries_are_the_same_after_a_move_to_an_english_database(tmp_path):
    house = Warehouse(tmp_path).open(CENSUS)
    house.put("donations/march.csv", RECEIPTS)
    house.round("03-03")
    house.put("shipments/march.csv", SHIPMENTS)
    house.round("04-01")
    views = house.views()
    reports = {name: house.rows(query) for name, query in sql_files("reports").items()}

    with new_postgres_database(ENGLISH) as url:
        house.cli("move-database", url)
        house.url = url
        assert house.column("select 'a' < 'B'") == [True]
        assert_same_views(house.views(), views)
        for name, query in sql_files("reports").items():
            assert texts(house.rows(query)) == texts(reports[name]), name


def texts(rows):
    return [[value for value in row.values() if isinstance(value, str)] for row in rows]
