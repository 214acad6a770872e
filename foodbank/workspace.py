"""The folder that holds a food bank's settings, inbox, database and reports."""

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
    """Progress that nobody watches."""


def home_folder(given: Path | None = None) -> Path:
    return Path(given or os.environ.get("FOODBANK_HOME") or ".").expanduser().resolve()


@dataclass(frozen=True)
class Workspace:
    home: Path
    settings: Settings

    @classmethod
    def open(cls, home: Path | None = None) -> "Workspace":
        home = home_folder(home)
        if not home.is_dir():
            raise SettingsError(
                f"There is no folder {home}. Make a workspace with `foodbank init`."
            )
        return cls(home, Settings.load(home / "foodbank.toml"))

    @property
    def inbox(self) -> Path:
        return self.home / "inbox"

    @property
    def reports(self) -> Path:
        return self.home / "reports"

    @property
    def database_address(self) -> str | Path:
        url = self.settings.database_url
        return url.get_secret_value() if url else self.home / DEFAULT_FILE

    @cached_property
    def database(self) -> Database:
        return self.own(self.database_address)

    def own(self, address: str | Path) -> Database:
        """A database that refuses all use unless it is this workspace's."""
        return Database(address, self.settings.lock_wait_seconds, partial(require_own, self.home))

    def require_inbox(self) -> None:
        if not self.inbox.is_dir():
            raise SettingsError(
                f"{self.home} has no inbox folder. Run `foodbank init` there, or name your "
                "workspace with --home."
            )
