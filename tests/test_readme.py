import re
import sqlite3
from contextlib import closing

from support import EXAMPLE_CENSUS, ROOT

README = (ROOT / "README.md").read_text("utf-8")


def table_after(text):
    """Return the cells of the first table after this text, without the line under its header."""
    table = re.search(r"(^\|.*\n)+", README.partition(text)[2], re.M)[0]
    header, _, *rows = (re.findall(r"\| `?(.*?)`? (?=\|)", line) for line in table.splitlines())
    return header, rows


def test_the_query_gives_the_result_that_is_shown(example):
    query = re.search(r"```sql\n(.*?)```", README, re.S)[1]
    with closing(sqlite3.connect(example.home / "foodbank.db")) as database:
        found = database.execute(query)
        columns = [column[0] for column in found.description]
        assert table_after(query) == (columns, [list(map(str, row)) for row in found])


def test_the_policies_do_what_their_table_says(bank):
    _, rows = table_after("### The choice it makes")
    assert len(rows) == 3
    for policy, *shown in rows:
        october = ("--supply", "2838584", "--period", "2020-10", "--policy", policy)
        plan = bank.json("plan", EXAMPLE_CENSUS, *october)
        given_nothing = [each for each in plan["allocations"] if not each["order_lb"]]
        kpis = plan["kpis"]
        assert shown == [
            f"{kpis['efficiency']:.1%}",
            f"{kpis['equity']:.3f}",
            str(len(given_nothing)),
        ]


def test_the_table_of_pages_has_every_page_of_the_manual():
    listed = re.findall(r"\(docs/(.*?)\)", README.partition("## Manual")[2])
    assert sorted(listed) == sorted(page.name for page in ROOT.glob("docs/*.md"))


def test_every_picture_is_on_some_page():
    pages = README + "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    assert [each.name for each in ROOT.glob("docs/*.png") if f'{each.name}"' not in pages] == []
