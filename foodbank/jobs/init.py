"""Make a workspace. A file that is already there is never overwritten."""

from datetime import date, timedelta
from pathlib import Path

from foodbank.errors import SettingsError
from foodbank.intake.inbox import list_inbox
from foodbank.intake.options import KINDS
from foodbank.settings import Settings
from foodbank.store.identity import DEFAULT_FILE, MARKER

_EXAMPLE = Path(__file__).parents[1] / "example"
# The Sundays of the weekly example's quarter.
ROUND_DAYS = [date(2020, 10, 4) + timedelta(weeks=week) for week in range(13)]
_JANUARY = Path("inbox/donations/2020-01.csv")
_TEMPLATES = {
    "donations.csv": "date,pounds,donor,category,receipt_id\n",
    "census.csv": "period,agency_id,agency_name,county,people,capacity_lb,distributed_lb\n",
    "shipments.csv": "date,agency_id,agency_name,pounds,item,category,program,cases,order_id\n",
    "discards.csv": "date,item,category,program,cases,case_lb,pounds,reason\n",
    "counts.csv": "date,item,item_name,category,program,cases,case_lb,pounds,best_before\n",
}


def init(home: Path) -> list[Path]:
    """Make the inbox, the settings file and the templates, and return the files that are new."""
    for file_type in KINDS:
        (home / "inbox" / file_type).mkdir(parents=True, exist_ok=True)
    files = {Path("templates", name): header.encode() for name, header in _TEMPLATES.items()}
    return _write_missing(
        home, {Path("foodbank.toml"): (_EXAMPLE / "foodbank.toml").read_bytes(), **files}
    )


def init_example(home: Path, weekly: bool = False) -> None:
    """Make the monthly or the weekly example workspace, unless the folder has other data."""
    source = _EXAMPLE / "weekly" if weekly else _EXAMPLE
    files = {path.relative_to(source): path.read_bytes() for path in source.glob("inbox/*/*.csv")}
    files[Path("README.md")] = (_EXAMPLE / "README.md").read_bytes()
    files[Path("foodbank.toml")] = (source / "foodbank.toml").read_bytes()
    present = {file.path.relative_to(home) for file in list_inbox(home / "inbox")[0]}
    has_database = (home / DEFAULT_FILE).exists() or (home / MARKER).exists()
    names_a_database = Settings.load(home / "foodbank.toml").database_url
    # The two examples share their files' names, and only the monthly one has January.
    holds_monthly_example = _JANUARY in present
    wants_monthly_example = not weekly
    is_this_example = (
        not present.isdisjoint(files) and holds_monthly_example == wants_monthly_example
    )
    if names_a_database or ((present or has_database) and not is_this_example):
        raise SettingsError(
            f"{home} is a workspace with other data, which the example's pounds would join. "
            "Give the demo a new folder."
        )
    _write_missing(home, files)
    init(home)


def _write_missing(home: Path, files: dict[Path, bytes]) -> list[Path]:
    new = {home / name: content for name, content in files.items() if not (home / name).exists()}
    for path, content in new.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(new)
