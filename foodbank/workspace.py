"""A workspace is the folder that holds a food bank's settings, inbox, database and reports."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from foodbank.errors import SettingsError
from foodbank.settings import Settings
from foodbank.store.database import Database
from foodbank.store.identity import DEFAULT_FILE, require_own

Progress = Callable[[str], None]


def quiet(message: str) -> None:
    """Discard a line of progress that nobody watches."""


def home_folder(given: Path | None = None) -> Path:
    """Return the workspace's folder: the given one, else FOODBANK_HOME, else the current one."""
    return Path(given or os.environ.get("FOODBANK_HOME") or ".").expanduser().resolve()


@dataclass(frozen=True)
class Workspace:
    """A workspace's folder with its settings, which is where every job starts."""

    home: Path
    settings: Settings

    @classmethod
    def open(cls, home: Path | None = None) -> "Workspace":
        """Return the workspace in `home_folder(home)`, with its settings read and checked."""
        home = home_folder(home)
        if not home.is_dir():
            raise SettingsError(
                f"There is no folder {home}. Make a workspace with `foodbank init`."
            )
        return cls(home, Settings.load(home / "foodbank.toml"))

    @property
    def inbox(self) -> Path:
        """The folder where users save their files. We only ever read it."""
        return self.home / "inbox"

    @property
    def reports(self) -> Path:
        """The folder that runs write pages and sheets to."""
        return self.home / "reports"

    @property
    def database_address(self) -> str | Path:
        """The URL in the settings, which may hold a password, or else the default SQLite file."""
        url = self.settings.database_url
        return url.get_secret_value() if url else self.home / DEFAULT_FILE

    @cached_property
    def database(self) -> Database:
        """The database that the settings name."""
        return self.guarded_database(self.database_address, self.settings.database_schema)

    def guarded_database(self, address: str | Path, schema: str | None = None) -> Database:
        """Return the database at `address`, which refuses all use unless it is this workspace's."""
        guard = partial(require_own, self.home)
        return Database(address, self.settings.lock_wait_seconds, guard, schema)

    def require_inbox(self) -> None:
        """Raise a SettingsError if the folder has no inbox, and so is probably no workspace."""
        if not self.inbox.is_dir():
            raise SettingsError(
                f"{self.home} has no inbox folder. Run `foodbank init` there, or name your "
                "workspace with --home."
            )
