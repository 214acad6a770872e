"""Read the settings. A FOODBANK_* variable beats foodbank.toml, which beats the default."""

import os
import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Self

import pydantic
from pydantic_settings import BaseSettings, EnvSettingsSource, SettingsConfigDict
from pydantic_settings import SettingsError as UnparsableError

from foodbank.errors import SettingsError
from foodbank.settings.allocation import AllocationSettings
from foodbank.settings.reading import ReadingSettings
from foodbank.settings.reports import ReportSettings
from foodbank.settings.service import ServiceSettings
from foodbank.settings.sources import SourceSettings

_POLICY_SETTINGS = ("policy", "theta", "min_efficiency")


class Settings(
    ServiceSettings,
    SourceSettings,
    ReadingSettings,
    AllocationSettings,
    ReportSettings,
    BaseSettings,
):
    """Every setting of a workspace. docs/settings.md describes each."""

    model_config = SettingsConfigDict(env_prefix="FOODBANK_", env_ignore_empty=True, frozen=True)

    @classmethod
    def settings_customise_sources(cls, *args: Any, **sources: Any) -> tuple[Any, ...]:
        """Keep pydantic from reading the environment by itself."""
        return (sources["init_settings"],)  # `load` layers the file and the variables itself.

    @classmethod
    def load(cls, path: Path) -> Self:
        """Return the settings of the file at `path` and of the environment.

        The file may be missing. Raises a SettingsError that names each wrong setting and where it
        was set.
        """
        in_file, in_variables = _read_file(path), _read_variables()
        _require_known(in_file, cls.model_fields, path.name)
        origin = dict.fromkeys(in_file, path.name) | dict.fromkeys(in_variables, "the environment")
        # The three policy settings are one choice, so a variable for any of them replaces all.
        if any(name in in_variables for name in _POLICY_SETTINGS):
            in_file = {name: in_file[name] for name in in_file if name not in _POLICY_SETTINGS}
        try:
            settings = cls(**(in_file | in_variables))
        except pydantic.ValidationError as error:
            faults = [
                f"{fault['loc'][0]} in {origin[str(fault['loc'][0])]}: "
                f"{fault['msg'].removeprefix('Value error, ')}."
                for fault in error.errors()
            ]
            raise SettingsError("\n".join(faults)) from None
        settings.terms()  # Raises if the settings contradict each other.
        return settings


def setting_despite_faults(path: Path, name: str) -> str:
    """Return a setting of text, such as `notify_block`, without checking the other settings.

    A run that fails on a wrong setting must still be able to say so.
    """
    try:
        in_file = _read_file(path).get(name)
    except SettingsError:
        in_file = None
    return os.environ.get(f"FOODBANK_{name.upper()}") or str(in_file or "")


def _read_file(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except FileNotFoundError:
        return {}
    except UnicodeError:
        raise SettingsError(f"{path.name} is not UTF-8. Save it again as UTF-8.") from None
    except (OSError, tomllib.TOMLDecodeError) as error:
        hint = 'Text needs quotes, as in policy = "no-waste".'
        raise SettingsError(f"{path.name} cannot be read: {error}. {hint}") from None


def _read_variables() -> dict[str, Any]:
    ours = [name.upper() for name in os.environ if name.upper().startswith("FOODBANK_")]
    known = [
        f"FOODBANK_{name.upper()}" for name in ("home", "workspace_id", *Settings.model_fields)
    ]
    not_for_tests = [name for name in ours if not name.startswith("FOODBANK_TEST_")]
    _require_known(not_for_tests, known, "the environment")
    try:
        return EnvSettingsSource(Settings)()
    except UnparsableError as error:
        raise SettingsError(f"{error}. In a variable, write a table as JSON.") from None


def _require_known(names: Iterable[str], known: Iterable[str], where: str) -> None:
    for name in names:
        if name not in known:
            near = get_close_matches(name, list(known), n=1)
            cure = f"Did you mean {near[0]}?" if near else "Remove it."
            raise SettingsError(f"{name} in {where} is not a setting. {cure}")
