"""These are the options that several commands share, and the code that reads them."""

import math
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from foodbank.errors import SettingsError
from foodbank.intake.options import Kind
from foodbank.periods import parse_period

if TYPE_CHECKING:
    from foodbank.workspace import Workspace

_MOST_SUPPLY_LB = 1e15  # Not far above this, a float can no longer count whole pounds.


def month_option(name: str, help: str) -> object:
    """Return an option that takes a month as YYYY-MM, and gives the date of its first day."""
    return Option(name, parser=parse_period, metavar="YYYY-MM", help=help)


def parse_supplies(texts: list[str]) -> dict[str, float]:
    """Return the pounds of each `--supply KIND=LB` by kind. Plain pounds have the kind ""."""
    parts = [text.rpartition("=") for text in texts]
    names = [name.strip() for name, _, _ in parts]
    distinct_kinds = {name.casefold() for name in names if name}
    if any(names) and len(distinct_kinds) < len(names):
        raise SettingsError(
            "Name another kind in each --supply: --supply dry=900 --supply frozen=100."
        )
    return {name: parse_supply(text) for name, (_, _, text) in zip(names, parts, strict=True)}


def parse_supply(text: str) -> float:
    """Return the pounds in one `--supply`, which may have thousands separators."""
    from foodbank.intake.values.numbers import read_number

    number = read_number(text)
    in_range = math.isfinite(number.point) and 0 <= number.point <= _MOST_SUPPLY_LB
    if number.unit not in (None, "lb") or not in_range:
        raise SettingsError(f'--supply must be pounds, 0 or more, such as 2838584; not "{text}".')
    return number.point


Home = Annotated[
    Path | None,
    Option(metavar="DIR", help="The workspace. Else FOODBANK_HOME, else the current folder."),
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Period = Annotated[date, month_option("--period", "The month.")]
OnePeriod = Annotated[date | None, month_option("--period", "Only this month.")]
PolicyName = Annotated[
    str | None,
    Option("--policy", help="no-waste, efficient, equitable, or a position from 0 to 1."),
]
Theta = Annotated[float | None, Option(help="The penalty on unequal fill rates, 0 or more.")]
MinEfficiency = Annotated[float | None, Option(help="The least share of the food to ship.")]
FileType = Annotated[Kind, Option("--kind", help="What the file holds.")]
SkipBadRows = Annotated[
    bool, Option("--skip-bad-rows", help="Take a file's good rows, and list the bad ones.")
]


def open_workspace(home: Path | None) -> "Workspace":
    """Open the workspace and migrate its database. A folder with no inbox gets no database."""
    from foodbank.cli.output import progress
    from foodbank.store.migrate import migrate
    from foodbank.workspace import Workspace

    workspace = Workspace.open(home)
    database = workspace.database
    if database.file and not database.file.exists():
        workspace.require_inbox()
    if done := migrate(database):
        progress(done)
    return workspace
