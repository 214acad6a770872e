"""The frame that makes reports/ one site: its menu, and the links between its pages.

A part of the site, such as the stock page, is a `Section`. To add one, give it an item in `MENU`,
and list the function that returns it in `jobs/report.py:_load_sections`. Its template extends
base.html, and may use `root`, the way up to reports/, and `agency_link(agency_id, agency_name)`.
For a name inside a sentence, build the sentence from `rendering.linkable` names, and show it
`with_links`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sa
from markupsafe import Markup, escape

from foodbank.report.agencies import addresses
from foodbank.report.rendering import LINKABLE, render


class MenuItem(NamedTuple):
    """One of the links that stand on every page."""

    title: str
    address: str  # below reports/
    question: str  # that the page answers, for the index


HOME = MenuItem("Home", "index.html", "")
AGENCIES = MenuItem("Agencies", "agencies.html", "Why did we get less?")
STOCK = MenuItem("Stock", "stock.html", "What is on hand?")
COUNTIES = MenuItem("Counties", "counties.html", "Is each county served fairly?")
YEARS = MenuItem("Years", "years.html", "How was our year?")
PLAN = MenuItem("Plan", "plan/plan.html", "What can we expect next month?")
MENU = (HOME, AGENCIES, STOCK, COUNTIES, YEARS, PLAN)


class Page:
    """A template with its values. The site adds the menu once it knows where the page stands."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template, self.values = template, values


Files = Mapping[str, Page | bytes]  # by name


@dataclass(frozen=True)
class Section:
    """A part of the site that has an item in the menu."""

    item: MenuItem
    # Anything whose repr changes whenever the files would. Every run loads it, so it should be
    # quick. With None there is nothing to show: the item leaves the menu, and the files go.
    source: object | None
    # Called only if the source has changed. It returns the files by their address below reports/.
    build: Callable[[sa.Connection], Files]
    other_files: Sequence[str] = ()  # those beside the item's own page, such as a workbook

    @property
    def addresses(self) -> list[str]:
        """The addresses of all its files, below reports/."""
        return [self.item.address, *self.other_files]


@dataclass(frozen=True)
class Site:
    """What all the pages of one workspace share."""

    reports: Path
    name: str  # of the food bank; may be empty
    menu: Sequence[MenuItem]
    agency_files: Mapping[str, str] = field(default_factory=dict)  # their pages, by id

    @classmethod
    def as_written(cls, reports: Path, name: str) -> "Site":
        """Return the site as the last run left it, for a command that adds one page to it."""
        return cls(reports, name, [item for item in MENU if (reports / item.address).is_file()])

    @cached_property
    def frame(self) -> object:
        """What, if it changes, means that every page must be written again.

        A new agency is no such change, since a page's name nearly always follows from its id.
        """
        files = self.agency_files
        unusual = sorted(name for each, name in files.items() if name != addresses.file_name(each))
        return self.name, list(self.menu), bool(files), unusual

    def rendered(self, folder: Path, files: Files) -> dict[str, bytes]:
        """Return the contents of the files of a folder of the site, by name."""
        return {
            name: self.render(folder / name, file) if isinstance(file, Page) else file
            for name, file in files.items()
        }

    def render(self, path: Path, page: Page) -> bytes:
        """Return a page as the file at `path`, which sets the way from it to the other pages."""
        address = path.relative_to(self.reports)
        root = "../" * len(address.parent.parts)
        return render(
            page.template,
            site=self,
            address=address.as_posix(),
            root=root,
            agency_link=partial(self._agency_link, root),
            with_links=partial(self._with_links, root),
            **page.values,
        )

    def _agency_link(self, root: str, agency_id: str, agency_name: str) -> Markup:
        """Return an agency's name as HTML, which links to its page if it has one."""
        if name := self.agency_files.get(agency_id):
            address = f"{root}{addresses.FOLDER}/{name}"
            return Markup('<a href="{}">{}</a>').format(address, agency_name)
        return escape(agency_name)

    def _with_links(self, root: str, text: str) -> Markup:
        """Return text as HTML, with a link for each name in it that is `linkable`."""
        html, end = Markup(), 0
        for name in LINKABLE.finditer(text):
            html += text[end : name.start()] + self._agency_link(root, name[1], name[2])
            end = name.end()
        return html + text[end:]
