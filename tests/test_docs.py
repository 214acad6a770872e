import doctest
import re
import runpy

import pytest
from support import ROOT

from foodbank.resources import sql_files
from foodbank.settings import Settings

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def read(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_command_page_is_what_help_says():
    script = runpy.run_path(ROOT / "scripts/make_command_page.py")
    assert read("commands.md") == script["page"]()


def test_every_setting_is_documented_and_the_example_is_valid(bank):
    text = read("settings.md").partition("## Every setting")[2]
    assert set(re.findall(r"^\| `(\w+)` \|", text, re.M)) == set(Settings.model_fields)
    bank.configure(re.search(r"```toml\n(.*?)```", text, re.S)[1])
    assert bank.workspace.settings.round_to_lb == 50


def test_every_column_of_every_view_is_documented(bank):
    bank.ingest()
    sections = dict(part.split("\n", 1) for part in read("sql.md").split("\n## ")[1:])
    shared = sections.pop("Shared columns")
    assert set(sections) == set(sql_files("views"))
    for view, text in sections.items():
        columns = bank.column(f"select name from pragma_table_info('{view}')")
        assert [name for name in columns if f"`{name}`" not in shared + text] == [], view


def test_the_python_example_prints_what_it_shows():
    failed, tried = doctest.testfile(str(ROOT / "docs/python.md"), False, encoding="utf-8")
    assert tried > failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.M)
            assert anchor in [h.lower().replace(",", "").replace(" ", "-") for h in headings]
