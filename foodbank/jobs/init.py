"""Make a workspace. A file that is already there is never overwritten."""

from datetime import date, timedelta
from pathlib import Path

from foodbank.errors import SettingsError
from foodbank.intake.file_types import FILE_TYPES, FileType
from foodbank.intake.inbox import list_inbox
from foodbank.settings import Settings
from foodbank.store.identity import DEFAULT_FILE, MARKER

_EXAMPLE = Path(__file__).parents[1] / "example"
_SETTINGS = Path("foodbank.toml")
# The Sundays of the weekly example's quarter.
ROUND_DAYS = [date(2020, 10, 4) + timedelta(weeks=week) for week in range(13)]


def init(home: Path, warehouse: bool = False) -> list[Path]:
    """Make the inbox, the settings file and the templates, and return the files that are new."""
    for file_type in FILE_TYPES:
        (home / "inbox" / file_type).mkdir(parents=True, exist_ok=True)
    settings = (_EXAMPLE / _SETTINGS).read_bytes()
    if warehouse:
        settings = settings.replace(b"# deliveries = false", b"deliveries = true")
    files = {
        Path("templates", f"{name}.csv"): f"{_template_header(each, warehouse)}\n".encode()
        for name, each in FILE_TYPES.items()
    }
    return _write_missing(home, {_SETTINGS: settings, **files})


def _template_header(file_type: FileType, warehouse: bool) -> str:
    """Return the usual columns, or every column for a warehouse."""
    if not warehouse:
        return file_type.usual_columns
    return ",".join(column.name for column in file_type.columns if not column.is_helper)


def init_example(
    home: Path, weekly: bool = False, warehouse: bool = False, counties: bool = False
) -> None:
    """Make an example's workspace, by default the monthly one, unless the folder has other data."""
    wanted = {"warehouse": warehouse, "weekly": weekly, "counties": counties}
    source = _EXAMPLE / next((name for name, is_wanted in wanted.items() if is_wanted), "")
    files = {path.relative_to(source): path.read_bytes() for path in source.glob("inbox/*/*.csv")}
    files[Path("README.md")] = (_EXAMPLE / "README.md").read_bytes()
    files[_SETTINGS] = (source / _SETTINGS).read_bytes()
    settings = Settings.load(home / _SETTINGS)
    # Users' files may have the same names as an example's, so only their contents can tell.
    is_this_example = any(
        (home / name).is_file() and (home / name).read_bytes() == content
        for name, content in files.items()
        if name.parent.name == "donations"
    )
    if settings.database_url or (_has_data(home) and not is_this_example):
        raise SettingsError(
            f"{home} is a workspace with other data, which the example's pounds would join. "
            "Give the demo a new folder."
        )
    needs_own_settings = warehouse or counties or settings.deliveries
    if not is_this_example and (home / _SETTINGS).exists() and needs_own_settings:
        raise SettingsError(
            f"{home} has settings of its own, which would change the example. "
            "Give the demo a new folder."
        )
    _write_missing(home, files)
    init(home, warehouse)


def _has_data(home: Path) -> bool:
    has_database = (home / DEFAULT_FILE).exists() or (home / MARKER).exists()
    return has_database or bool(list_inbox(home / "inbox")[0])


def _write_missing(home: Path, files: dict[Path, bytes]) -> list[Path]:
    new = {home / name: content for name, content in files.items() if not (home / name).exists()}
    for path, content in new.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return list(new)
