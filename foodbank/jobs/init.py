"""Make a workspace. A file that is already there is never overwritten."""

from pathlib import Path

from foodbank.errors import SettingsError
from foodbank.intake.inbox import list_inbox
from foodbank.intake.options import KINDS
from foodbank.settings import Settings
from foodbank.store.identity import DEFAULT_FILE, MARKER

_EXAMPLE = Path(__file__).parents[1] / "example"
_TEMPLATES = {
    "donations.csv": "date,pounds,donor,category,receipt_id\n",
    "census.csv": "period,agency_id,agency_name,county,people,capacity_lb,distributed_lb\n",
}


def init(home: Path) -> list[Path]:
    """Returns the files that it made."""
    for kind in KINDS:
        (home / "inbox" / kind).mkdir(parents=True, exist_ok=True)
    files = {Path("templates", name): header.encode() for name, header in _TEMPLATES.items()}
    return _add(home, {Path("foodbank.toml"): (_EXAMPLE / "foodbank.toml").read_bytes(), **files})


def init_example(home: Path) -> None:
    paths = [_EXAMPLE / "README.md", *sorted(_EXAMPLE.glob("inbox/*/*.csv"))]
    files = {path.relative_to(_EXAMPLE): path.read_bytes() for path in paths}
    present = {file.path.relative_to(home) for file in list_inbox(home / "inbox")[0]}
    has_database = (home / DEFAULT_FILE).exists() or (home / MARKER).exists()
    names_one = Settings.load(home / "foodbank.toml").database_url
    if names_one or (present.isdisjoint(files) and (present or has_database)):
        raise SettingsError(
            f"{home} is a workspace with other data, which the example's pounds would join. "
            "Give the demo a new folder."
        )
    init(home)
    _add(home, files)


def _add(home: Path, files: dict[Path, bytes]) -> list[Path]:
    new = {home / name: content for name, content in files.items() if not (home / name).exists()}
    for path, content in new.items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    return list(new)
